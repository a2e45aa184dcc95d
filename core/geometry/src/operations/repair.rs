//! Repairing the meshes that users supply.

use std::fmt;
use std::path::Path;

use scadkit_mesh::Shell;
use scadkit_model::scene::{HeightMap, Mesh};
use scadkit_model::{Diagnostic, Job, Limit};

use crate::bvh::{self, Aabb, Item};
use crate::kernel;
use crate::limits::{is_in_range, out_of_range};
use crate::operations::combine::combining;
use crate::values::{Instance, Key};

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
    let is_usable = |&vertex: &u32| mesh.vertices.get(vertex as usize).is_none_or(is_in_range);
    if !is_in_range(mesh.vertices.as_flattened())
        && !mesh.triangles.as_flattened().iter().all(is_usable)
    {
        job.diagnose(out_of_range(subject));
        return Ok(Mesh::default());
    }
    let had_faces = !mesh.triangles.is_empty();
    let (mesh, repairs) = scadkit_mesh::repair(mesh, job.cancel)?;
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
    } else if repairs.needs_warning() {
        job.diagnose(Diagnostic::warning(format!("{subject} was repaired: {repairs}")));
    }
    if repairs.is_one_shell { Ok(mesh) } else { unite_shells(mesh, subject, job) }
}

/// The solid under a height map from `file`. Empty, with an omission, if it is out of range.
pub(crate) fn relief(map: &HeightMap, file: &Path, job: &Job) -> Result<Mesh, Diagnostic> {
    let mesh = scadkit_mesh::height_map_solid(map, job.limits, job.cancel)?;
    if is_in_range(mesh.vertices.as_flattened()) {
        return Ok(mesh);
    }
    job.diagnose(out_of_range(format_args!("the height map in `{}`", file.display())));
    Ok(Mesh::default())
}

/// Leaves `mesh` as it is unless its bodies share some space.
fn unite_shells(mesh: Mesh, subject: Subject, job: &Job) -> Result<Mesh, Diagnostic> {
    let shells = scadkit_mesh::shells(&mesh);
    let mut items: Vec<Item> = (shells.iter().filter(|shell| shell.volume > 0.0))
        .enumerate()
        .map(|(id, shell)| Item::new(Aabb::around(shell.bounds, 0.0), id))
        .collect();
    if bvh::clusters(&mut items).len() == items.len() || are_apart(&mesh, &shells, job)? {
        return Ok(mesh);
    }
    let bodies = scadkit_mesh::bodies(&mesh, job.cancel)?.into_iter().enumerate();
    let bodies = bodies.map(|(at, body)| Instance::of_mesh(Key::of(at), body)).collect();
    let united = combining(job, |combiner| combiner.unite(bodies))?.mesh().into_owned();
    if united.volume() >= mesh.volume() * (1.0 - 1e-7) {
        return Ok(mesh);
    }
    job.diagnose(Diagnostic::warning(format!(
        "{subject} was repaired: overlapping shells were united"
    )));
    Ok(united)
}

/// Whether no shell touches another, and no body lies in the material of another.
fn are_apart(mesh: &Mesh, shells: &[Shell], job: &Job) -> Result<bool, Diagnostic> {
    if kernel::shells_may_touch(mesh, shells, job.cancel) {
        return Ok(false);
    }
    let enclosing = scadkit_mesh::enclosing_shells(mesh, shells, job.cancel)?;
    let is_buried = |(shell, around): (&Shell, Option<usize>)| {
        shell.volume > 0.0 && around.is_some_and(|around| shells[around].volume > 0.0)
    };
    Ok(!shells.iter().zip(enclosing).any(is_buried))
}
