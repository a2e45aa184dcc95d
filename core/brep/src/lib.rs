//! From meshes to boundary representations (B-reps): faces on surfaces, bounded by edges on curves.

mod curved;
mod pinches;
mod polyhedral;
mod seams;
mod split;

use meshbrep::{Brep, Surface};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::{DisjointSets, area, manifold_twins, triangle_of};
use scadkit_model::scene::{Mesh, Surfaces};
use scadkit_model::{Cancel, Diagnostic};

/// How far an edge may lie from its faces, in millimetres, and how wide a face must be at least.
const TOLERANCE: f64 = 1e-6;

/// The same where there are curved surfaces, whose edges may be splines. A tenth of it would double
/// their size.
const CURVED_TOLERANCE: f64 = 1e-5;

/// Edges shorter than this many tolerances are collapsed, so that no face is narrower than one.
const MIN_EDGE: f64 = 20.0;

/// One closed, connected surface.
pub struct Shell {
    /// Its faces. Its report lists the triangles of `mesh` that each stands for.
    pub brep: Brep,
    /// What it was made from. Only the surfaces that could be kept are named.
    pub mesh: Mesh,
    /// The area of the triangles whose surfaces could not be kept.
    pub flattened_area: f64,
}

/// The solids of a closed mesh. Each is an outer shell, followed by those of its cavities.
pub fn solids(
    mesh: &Mesh,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Vec<Shell>>, Diagnostic> {
    let mut mesh = mesh.clone();
    let tolerance = if mesh.surfaces.is_empty() { TOLERANCE } else { CURVED_TOLERANCE };
    scadkit_mesh::remove_slivers(&mut mesh, MIN_EDGE * tolerance);
    let mut shells = scadkit_mesh::shells(&mesh);
    // What is thinner than the tolerance all over is a skin that rounding has left.
    shells.retain(|shell| {
        let area: f64 = shell.triangles.iter().map(|&at| area(&mesh, at as usize)).sum();
        shell.volume.abs() > TOLERANCE * area
    });
    let owners = scadkit_mesh::shell_owners(&mesh, &shells, &Cancel::default())?;
    let convert = |shell: &scadkit_mesh::Shell| {
        Shell::new(mesh.extract(shell.triangles.iter().map(|&at| at as usize)), is_cancelled)
    };
    let converted: Vec<Shell> = shells.par_iter().map(convert).collect::<Result<_, _>>()?;
    let mut solids: Vec<Vec<Shell>> = shells.iter().map(|_| Vec::new()).collect();
    for (at, shell) in converted.into_iter().enumerate() {
        let solid = &mut solids[owners[at]];
        solid.insert(if owners[at] == at { 0 } else { solid.len() }, shell);
    }
    solids.retain(|solid| !solid.is_empty());
    Ok(solids)
}

impl Shell {
    fn new(mut mesh: Mesh, is_cancelled: &dyn Fn() -> bool) -> Result<Self, Diagnostic> {
        let twins = manifold_twins(&mesh)
            .ok_or_else(|| Diagnostic::error("a mesh is not closed, and so is no solid"))?;
        mesh.surfaces = one_for_each_face(&mesh.surfaces, &twins);
        let (brep, mut mesh) = curved::reconstruct(&mesh, &twins, is_cancelled)?
            .unwrap_or_else(|| (polyhedral::reconstruct(&mesh, &twins), mesh));
        let mut flattened_area = 0.0;
        let faces = brep.faces.iter().zip(&brep.report.face_triangles);
        let flat = faces.filter(|(face, _)| matches!(face.surface, Surface::Plane { .. }));
        for &at in flat.flat_map(|(_, triangles)| triangles) {
            if mesh.surfaces.tags.get_mut(at as usize).and_then(Option::take).is_some() {
                flattened_area += area(&mesh, at as usize);
            }
        }
        Ok(Self { brep, mesh, flattened_area })
    }
}

/// Gives each connected piece of a surface a tag of its own, so that it can fail on its own.
fn one_for_each_face(surfaces: &Surfaces, twins: &[u32]) -> Surfaces {
    let mut faces = DisjointSets::new(surfaces.tags.len());
    for (at, tag) in surfaces.tags.iter().enumerate().filter(|(_, tag)| tag.is_some()) {
        let neighbours = twins[3 * at..][..3].iter().map(|&twin| triangle_of(twin));
        for other in neighbours.filter(|&other| surfaces.tags.get(other) == Some(tag)) {
            faces.join(at as u32, other as u32);
        }
    }
    let (mut divided, mut tags) = (Surfaces::default(), FxHashMap::default());
    for (at, face) in faces.roots().into_iter().enumerate() {
        if let Some(&surface) = surfaces.of(at) {
            let tag = *tags.entry(face).or_insert_with(|| divided.add(surface));
            divided.set(at, tag);
        }
    }
    divided
}
