//! Making solids of the meshes that users supply.

use std::fmt;
use std::path::Path;

use scadkit_model::scene::Mesh;
use scadkit_model::{Diagnostic, Job, Limit};

use crate::boxes::{self, Extent, Item};
use crate::cache::Key;
use crate::convert::combining;
use crate::solid::Placed;

/// Where a mesh comes from.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Polyhedron,
    File(&'a Path),
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Subject::Polyhedron => f.write_str("this polyhedron"),
            Subject::File(path) => write!(f, "the mesh in `{}`", path.display()),
        }
    }
}

/// `mesh` as a solid, with a warning if that took repairs. Empty, with an omission, if it has a
/// hole that cannot be closed.
pub(crate) fn solid(mesh: Mesh, subject: Subject, job: &Job) -> Result<Mesh, Diagnostic> {
    job.limits.check(Limit::Triangles, mesh.triangles.len() as u64)?;
    let is_finite = |triangle: &[u32; 3]| {
        mesh.corners(*triangle).as_flattened().iter().all(|at| at.is_finite())
    };
    if !mesh.vertices.as_flattened().iter().all(|at| at.is_finite())
        && !mesh.triangles.iter().all(is_finite)
    {
        job.diagnose(Diagnostic::omission(format!(
            "{subject} is left out: it has a corner that is not finite"
        )));
        return Ok(Mesh::default());
    }
    let had_faces = !mesh.triangles.is_empty();
    let (mesh, repairs) = scadkit_mesh::repair(mesh);
    if let Some(hole) = repairs.holes.first() {
        let mut omission = Diagnostic::omission(format!("{subject} is left out: it has {hole}"));
        if repairs.holes.len() > 1 {
            omission = omission.note(format!("it has {} holes in all", repairs.holes.len()));
        }
        job.diagnose(omission.hint("every edge of a solid must lie between two faces"));
        return Ok(Mesh::default());
    }
    if had_faces && mesh.triangles.is_empty() {
        job.diagnose(Diagnostic::omission(format!("{subject} is left out: it encloses no volume")));
    } else if repairs.is_noteworthy() {
        job.diagnose(Diagnostic::warning(format!("{subject} was repaired: {repairs}")));
    }
    job.cancel.check()?;
    unite_shells(mesh, subject, job)
}

/// Leaves `mesh` as it is unless its bodies share some space.
fn unite_shells(mesh: Mesh, subject: Subject, job: &Job) -> Result<Mesh, Diagnostic> {
    let shells = scadkit_mesh::shells(&mesh).into_iter().filter(|shell| shell.volume > 0.0);
    let mut items: Vec<Item> = shells
        .enumerate()
        .map(|(id, shell)| Item::new(Extent::around(shell.bounds, 0.0), id))
        .collect();
    if boxes::clusters(&mut items).len() == items.len() {
        return Ok(mesh);
    }
    let bodies = scadkit_mesh::bodies(&mesh).into_iter().enumerate();
    let bodies = bodies.map(|(at, body)| Placed::of_mesh(Key::of(at), body)).collect();
    let united = combining(job, |combiner| combiner.unite(bodies))?.mesh().into_owned();
    if united.volume() >= mesh.volume() * (1.0 - 1e-7) {
        return Ok(mesh);
    }
    job.diagnose(Diagnostic::warning(format!(
        "{subject} was repaired: overlapping shells were united"
    )));
    Ok(united)
}
