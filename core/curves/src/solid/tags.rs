//! Finding the true surface of each triangle of a result.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_geometry::{Origin, Provenance};
use scadkit_mesh::edges::{manifold_twins, triangle_of};
use scadkit_model::scene::{Mesh, Surfaces};

pub(super) fn surfaces_of(mesh: &Mesh, provenance: &Provenance) -> Surfaces {
    let trace = |&triangle: &[u32; 3]| {
        let center = mesh.corners(triangle).map(DVec3::from).iter().sum::<DVec3>() / 3.0;
        provenance.trace(center.into(), mesh.area_normal(triangle))
    };
    let origins: Vec<_> = mesh.triangles.par_iter().with_min_len(1024).map(trace).collect();
    let (mut surfaces, mut tags) = (Surfaces::default(), FxHashMap::default());
    let tag = |origin: Option<Origin>| {
        let origin = origin?;
        let own = &origin.mesh.surfaces;
        let surface = own.of(origin.triangle)?;
        *tags
            .entry((origin.instance, own.tags[origin.triangle]))
            .or_insert_with(|| Some(surfaces.add(surface.transformed(&origin.transform())?)))
    };
    surfaces.tags = origins.into_iter().map(tag).collect();
    spread(&mut surfaces.tags, mesh);
    surfaces
}

/// A flat face that continues a facet is a polyhedron's way to continue its surface.
fn spread(tags: &mut [Option<u32>], mesh: &Mesh) {
    let mut pending: Vec<usize> = (0..tags.len()).filter(|&at| tags[at].is_some()).collect();
    let Some(twins) = (!pending.is_empty()).then(|| manifold_twins(mesh)).flatten() else { return };
    let normal = |at: usize| DVec3::from(mesh.area_normal(mesh.triangles[at])).normalize();
    while let Some(at) = pending.pop() {
        for other in twins[3 * at..][..3].iter().map(|&twin| triangle_of(twin)) {
            if tags[other].is_none() && normal(at).distance(normal(other)) <= 1e-8 {
                tags[other] = tags[at];
                pending.push(other);
            }
        }
    }
}
