//! The B-rep of a mesh whose triangles name their true surfaces.
//!
//! meshbrep takes the topology from the mesh, and works out edges and corners on the surfaces.
//! Where the two disagree, the surfaces at fault are left as facets, and it tries again.

use std::panic::catch_unwind;

use glam::DVec3;
use meshbrep::{Brep, Options, TaggedMesh, Tolerances};
use rustc_hash::FxHashSet;
use scadkit_mesh::edges::{manifold_twins, triangle_of};
use scadkit_model::scene::{Mesh, Surface};
use scadkit_model::{Diagnostic, Interrupted};

use super::pinches::pinched_faces;
use super::split::Splitter;
use super::{CURVED_TOLERANCE, TOLERANCE, seams};

/// Each attempt takes as long as the first, and may uncover a fault that the last one hid.
const MAX_ATTEMPTS: usize = 10;

/// An edge may move by this many times the largest gap between the mesh and its surfaces. It moves
/// furthest where they meet at a glancing angle.
const MAX_EDGE_SHIFT: f64 = 25.0;

/// The share of the volume between mesh and surfaces by which its estimate may be off.
const MAX_VOLUME_ERROR: f64 = 0.25;

/// The triangles at which an attempt failed; none if the fault has no place.
type Fault = Vec<u32>;

/// Also returns the mesh that it was made from, which may have more triangles. `None` if no curved
/// surface is left.
pub(super) fn reconstruct(
    mesh: &Mesh,
    twins: &[u32],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Option<(Brep, Mesh)>, Diagnostic> {
    if mesh.surfaces.is_empty() {
        return Ok(None);
    }
    let flat = mesh.surfaces.table.len() as u32;
    let tag = |at: usize| mesh.surfaces.tags.get(at).copied().flatten().unwrap_or(flat);
    let mut tags: Vec<u32> = (0..mesh.triangles.len()).map(tag).collect();
    let (mut mesh, mut twins, mut splitter) = (mesh.clone(), twins.to_vec(), Splitter::default());
    for _ in 0..MAX_ATTEMPTS {
        seams::flatten_unsound(&mesh, &twins, &mut tags, flat);
        if is_cancelled() {
            return Err(Interrupted.into());
        } else if tags.iter().all(|&tag| tag == flat) {
            break;
        }
        // meshbrep asserts what a tangle of slivers can break.
        let fault = match catch_unwind(|| attempt(&mesh, &tags)).unwrap_or(Err(Fault::new())) {
            Ok(brep) => return Ok(Some((brep, mesh))),
            Err(fault) => fault,
        };
        let is_flat = |at: usize| tags[at] == flat;
        if fault.iter().all(|&at| is_flat(at as usize))
            && splitter.split(&mut mesh, &twins, &fault, is_flat)
        {
            tags.resize(mesh.triangles.len(), flat);
            twins = manifold_twins(&mesh).expect("splitting a triangle keeps the mesh closed");
            continue;
        }
        let culprits = nearest_surfaces(fault, &tags, flat, &twins);
        if culprits.is_empty() {
            break;
        }
        tags.iter_mut().filter(|tag| culprits.contains(tag)).for_each(|tag| *tag = flat);
    }
    Ok(None)
}

fn attempt(mesh: &Mesh, tags: &[u32]) -> Result<Brep, Fault> {
    let surfaces = mesh.surfaces.table.iter().map(to_meshbrep);
    let tagged = &TaggedMesh {
        positions: mesh.vertices.clone(),
        triangles: mesh.triangles.clone(),
        triangle_surface: tags.to_vec(),
        surfaces: surfaces.chain([meshbrep::Surface::Faceted]).collect(),
    };
    let tolerances = Tolerances { fit: 0.4 * CURVED_TOLERANCE, ..Tolerances::default() };
    let brep = meshbrep::reconstruct_located(tagged, &Options { tolerances, should_stop: None })
        .map_err(|failure| failure.triangles)?;
    let triangles_of = |face: usize| brep.report.face_triangles[face].iter().copied();
    let validation = meshbrep::validate(&brep, CURVED_TOLERANCE);
    if !validation.is_valid() {
        return Err(validation
            .error_faces
            .iter()
            .flat_map(|&it| triangles_of(it as usize))
            .collect());
    }
    let pinched = pinched_faces(&brep);
    if !pinched.is_empty() {
        return Err(pinched.into_iter().flat_map(triangles_of).collect());
    }
    let gap = Gap::of(mesh, tags);
    let has_strayed = |&face: &usize| {
        let mut coedges = brep.faces[face].loops.iter().flat_map(|it| &it.coedges);
        let shifts = &brep.report.edge_chain_deviation;
        coedges.any(|it| shifts[it.edge as usize] > MAX_EDGE_SHIFT * gap.widest + TOLERANCE)
    };
    let strayed: Fault = (0..brep.faces.len()).filter(has_strayed).flat_map(triangles_of).collect();
    let error = validation.shell_volumes.iter().sum::<f64>() - mesh.volume() - gap.signed_volume;
    let is_same_solid = error.abs() <= MAX_VOLUME_ERROR * gap.volume + TOLERANCE * mesh.area();
    if strayed.is_empty() && is_same_solid && brep.shells.len() == 1 {
        Ok(brep)
    } else {
        Err(strayed)
    }
}

/// The space between a mesh and its true surfaces.
#[derive(Default)]
struct Gap {
    widest: f64,
    volume: f64,
    /// What the surfaces add to the mesh's volume.
    signed_volume: f64,
}

impl Gap {
    fn of(mesh: &Mesh, tags: &[u32]) -> Self {
        let mut gap = Self::default();
        for (&triangle, &tag) in mesh.triangles.iter().zip(tags) {
            let Some(surface) = mesh.surfaces.table.get(tag as usize) else { continue };
            let [a, b, c] = mesh.corners(triangle).map(DVec3::from);
            let area_normal = DVec3::from(mesh.area_normal(triangle));
            // This rule integrates a cubic exactly, which is enough also at the tip of a cone.
            let middles = [a.midpoint(b), b.midpoint(c), c.midpoint(a)].map(|it| (it, 8.0));
            let corners = [a, b, c].map(|it| (it, 3.0));
            for (point, weight) in
                [((a + b + c) / 3.0, 27.0)].into_iter().chain(middles).chain(corners)
            {
                let (distance, normal) = surface.distance_and_normal(point.into());
                let volume = -distance * area_normal.dot(normal.into()) * weight / 120.0;
                gap.widest = gap.widest.max(distance.abs());
                gap.volume += volume.abs();
                gap.signed_volume += volume;
            }
        }
        gap
    }
}

/// The curved surfaces among `triangles`, or else the fewest steps away from them.
fn nearest_surfaces(
    mut triangles: Fault,
    tags: &[u32],
    flat: u32,
    twins: &[u32],
) -> FxHashSet<u32> {
    let mut is_seen = vec![false; tags.len()];
    loop {
        triangles.retain(|&at| !std::mem::replace(&mut is_seen[at as usize], true));
        let own = triangles.iter().map(|&at| tags[at as usize]);
        let curved: FxHashSet<u32> = own.filter(|&tag| tag != flat).collect();
        if !curved.is_empty() || triangles.is_empty() {
            return curved;
        }
        let around = triangles.iter().flat_map(|&at| &twins[3 * at as usize..][..3]);
        triangles = around.map(|&twin| triangle_of(twin) as u32).collect();
    }
}

fn to_meshbrep(surface: &Surface) -> meshbrep::Surface {
    use meshbrep::Surface as To;
    match *surface {
        Surface::Cylinder { origin, axis, radius } => To::Cylinder { origin, axis, radius },
        Surface::Cone { apex, axis, slope } => To::Cone { apex, axis, slope },
        Surface::Sphere { center, radius } => To::Sphere { center, radius },
        Surface::Torus { center, axis, major, minor } => {
            To::Torus { center, axis, major_radius: major, minor_radius: minor }
        }
        _ => To::Faceted,
    }
}
