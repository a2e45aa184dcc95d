//! The B-rep of a mesh whose triangles name their true surfaces.
//!
//! meshbrep takes the topology from the mesh, and works out edges and corners on the surfaces.
//! Where the two disagree, the facets at fault stay flat, and it tries again.

use std::ops::RangeInclusive;
use std::panic::catch_unwind;

use glam::DVec3;
use meshbrep::{Brep, Options, Tolerances};
use scadkit_model::Diagnostic;
use scadkit_model::scene::{Mesh, Surface};

use crate::blame::blame;
use crate::flatten::Flattener;
use crate::pinches::pinched_faces;
use crate::risers::{Stitched, stitch};
use crate::split::Splitter;
use crate::tagged::TaggedMesh;
use crate::{CURVED_TOLERANCE, TOLERANCE};

/// Each attempt takes as long as the first, and may uncover a fault that the last one hid.
const ATTEMPTS: RangeInclusive<usize> = 6..=16;

/// Within that range, the triangles of all attempts together.
const MAX_WORK: usize = 100_000;

/// After so many, more is flattened than is known to be at fault.
const MAX_LOCAL_ATTEMPTS: usize = 3;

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
    tagged: &mut TaggedMesh,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Option<(Brep, Mesh)>, Diagnostic> {
    let (mut flattener, mut splitter) = (Flattener::new(tagged), Splitter::default());
    let max_attempts = (MAX_WORK / tagged.len().max(1)).clamp(*ATTEMPTS.start(), *ATTEMPTS.end());
    for attempts in 1..=max_attempts {
        let risers = flattener.settle(tagged, is_cancelled)?;
        if (0..tagged.len()).all(|at| tagged.face(at).is_none()) {
            break;
        }
        if attempts > MAX_LOCAL_ATTEMPTS {
            flattener.lose_patience();
        }
        let stitched = stitch(tagged, &risers);
        // meshbrep asserts what a tangle of slivers can break.
        let fault = match catch_unwind(|| attempt(&stitched)).unwrap_or(Err(Fault::new())) {
            Ok(brep) => return Ok(Some((brep, stitched.mesh))),
            Err(fault) => fault,
        };
        let fault: Vec<usize> = fault.into_iter().map(|at| stitched.sources[at as usize]).collect();
        let is_on_planes = fault.iter().all(|&at| tagged.mesh.surfaces.of(at).is_none());
        if is_on_planes && splitter.split(tagged, &fault) {
            continue;
        }
        let (places, unlocated) = blame(tagged, fault);
        if !places.is_empty() || !unlocated.is_empty() {
            flattener.flatten(tagged, places, &unlocated);
        } else if !flattener.give_up_failed(tagged) {
            break;
        }
    }
    Ok(None)
}

fn attempt(Stitched { mesh, planes, plane_indices, .. }: &Stitched) -> Result<Brep, Fault> {
    let (curved, flat) =
        (mesh.surfaces.table.iter().map(to_meshbrep), mesh.surfaces.table.len() as u32);
    let of_risers = plane_indices.iter().map(|index| flat + 1 + index);
    let of_others = mesh.surfaces.tags[plane_indices.len()..].iter().map(|tag| tag.unwrap_or(flat));
    let tagged = &meshbrep::TaggedMesh {
        positions: mesh.vertices.clone(),
        triangles: mesh.triangles.clone(),
        triangle_surface: of_risers.chain(of_others).collect(),
        surfaces: curved
            .chain([meshbrep::Surface::Faceted])
            .chain(planes.iter().cloned())
            .collect(),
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
    let gap = Gap::of(mesh);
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
    fn of(mesh: &Mesh) -> Self {
        let mut gap = Self::default();
        for (at, &triangle) in mesh.triangles.iter().enumerate() {
            let Some(surface) = mesh.surfaces.of(at) else { continue };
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
