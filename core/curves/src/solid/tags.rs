//! Finding the true surface of each triangle of a result.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_geometry::{Origin, Provenance};
use scadkit_mesh::edges::{centroid, manifold_twins, triangle_of};
use scadkit_model::scene::{Mesh, Surface, Surfaces};

/// A facet of a piece, in its final place.
#[derive(Clone, Copy)]
struct Facet {
    surface: Surface,
    /// The same for all facets of that surface.
    id: (usize, Option<u32>),
    /// About how far it is from the surface.
    depth: f64,
}

impl Facet {
    fn of(origin: Origin) -> Option<Self> {
        let Origin { mesh, triangle, instance, .. } = origin;
        let transform = origin.transform();
        let surface = mesh.surfaces.of(triangle)?.transformed(&transform)?;
        let corners = mesh.corners(mesh.triangles[triangle]);
        let [a, b, c] = corners.map(|corner| DVec3::from(transform.point(corner)));
        let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0];
        let depth = furthest(&surface, &middles.map(Into::into));
        Some(Self { surface, id: (instance, mesh.surfaces.tags[triangle]), depth })
    }

    /// A flat face in the plane of a facet may reach far beyond it, and is then no part of its surface.
    fn covers(&self, mesh: &Mesh, index: usize) -> bool {
        furthest(&self.surface, &mesh.corners(mesh.triangles[index])) <= 2.0 * self.depth + 1e-7
    }
}

pub(super) fn surfaces_of(mesh: &Mesh, provenance: &Provenance) -> Surfaces {
    let trace = |at: usize| {
        let normal = mesh.area_normal(mesh.triangles[at]);
        let facet = Facet::of(provenance.trace(centroid(mesh, at).into(), normal)?)?;
        facet.covers(mesh, at).then_some(facet)
    };
    let all = (0..mesh.triangles.len()).into_par_iter().with_min_len(1024);
    let mut facets: Vec<_> = all.map(trace).collect();
    spread(&mut facets, mesh);
    let (mut surfaces, mut tags) = (Surfaces::default(), FxHashMap::default());
    for (at, facet) in facets.into_iter().enumerate() {
        if let Some(Facet { surface, id, .. }) = facet {
            let tag = *tags.entry(id).or_insert_with(|| surfaces.add(surface));
            surfaces.set(at, tag);
        }
    }
    surfaces
}

/// A flat face that continues a facet is a polyhedron's way to continue its surface.
fn spread(facets: &mut [Option<Facet>], mesh: &Mesh) {
    let mut pending: Vec<usize> = (0..facets.len()).filter(|&at| facets[at].is_some()).collect();
    let Some(twins) = (!pending.is_empty()).then(|| manifold_twins(mesh)).flatten() else { return };
    let normal = |at: usize| DVec3::from(mesh.area_normal(mesh.triangles[at])).normalize();
    while let Some(at) = pending.pop() {
        for other in twins[3 * at..][..3].iter().map(|&twin| triangle_of(twin)) {
            if facets[other].is_none()
                && normal(at).distance(normal(other)) <= 1e-8
                && facets[at].is_some_and(|facet| facet.covers(mesh, other))
            {
                facets[other] = facets[at];
                pending.push(other);
            }
        }
    }
}

fn furthest(surface: &Surface, points: &[[f64; 3]]) -> f64 {
    points.iter().map(|&point| surface.distance_and_normal(point).0.abs()).fold(0.0, f64::max)
}
