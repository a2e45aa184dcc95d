//! Repairing the objects of a scene, cutting out their negative bodies, and turning them into parts.

use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use scadkit_model::scene::{
    Body, Mesh, Object, Part, Placement, Role, Scene, Shape, SharedEdits, Transform,
};
use scadkit_model::{Diagnostic, Job};

use super::copies;
use crate::limits::{is_in_range, out_of_range};
use crate::operations::combine::combining;
use crate::operations::repair::{self, Subject};
use crate::values::{Instance, Key};

/// Makes every body a closed solid, and subtracts the negative ones from the rest of their object.
pub(super) fn repair(objects: &mut Vec<Object>, file: &Path, job: &Job) -> Result<(), Diagnostic> {
    let mut edits = SharedEdits::default();
    for object in objects.iter_mut() {
        for body in &mut object.bodies {
            job.cancel.check()?;
            let mut outcome = Ok(());
            edits.apply(&mut body.mesh, (), |mesh| {
                outcome = repair::solid(take(mesh), Subject::File(file), job).map(|it| *mesh = it);
            });
            outcome?;
        }
        subtract_negative_bodies(object, job)?;
        object.bodies.retain(|body| !body.mesh.triangles.is_empty());
        remove_unusable_placements(object, file, job);
    }
    objects.retain(|object| !object.bodies.is_empty() && !object.placements.is_empty());
    Ok(())
}

fn subtract_negative_bodies(object: &mut Object, job: &Job) -> Result<(), Diagnostic> {
    let cutters = solids(object.bodies.extract_if(.., |body| body.negative));
    if cutters.is_empty() {
        return Ok(());
    }
    for body in &mut object.bodies {
        let mesh = Arc::unwrap_or_clone(take(&mut body.mesh));
        let solid = Instance::of_mesh(Key::of(cutters.len()), mesh);
        let rest = combining(job, |combiner| combiner.subtract(solid, cutters.clone()))?;
        body.mesh = mesh_of(&rest);
    }
    Ok(())
}

fn remove_unusable_placements(object: &mut Object, file: &Path, job: &Job) {
    let bounds = object.bodies.iter().filter_map(|body| body.mesh.bounds());
    let Some(bounds) = bounds.reduce(|all, next| all.union(next)) else { return };
    let copy = || format!("a copy of an object in `{}`", file.display());
    object.placements.retain(|Placement { transform, .. }| {
        let corner =
            |at: usize| [0, 1, 2].map(|axis| [bounds.min, bounds.max][at >> axis & 1][axis]);
        let fault = if !(0..8).all(|at| is_in_range(&transform.point(corner(at)))) {
            out_of_range(copy())
        } else if transform.determinant() == 0.0 {
            Diagnostic::omission(format!("{} is left out: it is scaled flat", copy()))
        } else {
            return true;
        };
        job.diagnose(fault);
        false
    });
}

/// Turns the objects of a repaired scene into parts that are closed solids. The bodies of a lone
/// object stay apart, as an assembly; otherwise each copy of an object becomes one part.
pub fn flatten(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    if !scene.is_one_object() {
        unite_bodies(&mut scene.objects, job)?;
    }
    scene.flatten();
    Ok(scene)
}

/// Leaves each object with one body. Slicers store each copy on a plate as an object of its own, so
/// those are found first.
fn unite_bodies(objects: &mut [Object], job: &Job) -> Result<(), Diagnostic> {
    if objects.iter().all(|object| object.bodies.len() == 1) {
        return Ok(());
    }
    let originals = copies::originals(objects, job)?;
    let unite = |(object, original): (&Object, &Option<_>)| {
        let is_due = original.is_none() && object.bodies.len() > 1;
        let solids = || solids(object.bodies.iter().cloned());
        is_due.then(|| combining(job, |it| it.unite(solids())).map(|whole| mesh_of(&whole)))
    };
    let unions: Vec<_> = objects.par_iter().zip(&originals).map(unite).collect();
    for (at, (object, original)) in objects.iter_mut().zip(originals).enumerate() {
        let (original, onto_copy) = original.unwrap_or((at, Transform::IDENTITY));
        let Some(whole) = unions[original].clone() else { continue };
        object.bodies = vec![Body::new(take(&mut object.bodies[0].name), whole?)];
        object.placements.iter_mut().for_each(|it| it.transform = onto_copy.then(it.transform));
    }
    Ok(())
}

/// Makes an object of each part that is a solid to be printed, or one of all parts of an assembly.
pub(super) fn from_parts(scene: &mut Scene) {
    let is_solid =
        |part: &mut Part| part.role == Role::Body && matches!(part.shape, Shape::Mesh(_));
    let bodies = scene.parts.extract_if(.., is_solid).filter_map(|part| match part.shape {
        Shape::Mesh(mesh) => Some(Body::new(part.name, mesh)),
        _ => None,
    });
    let bodies: Vec<Body> = bodies.collect();
    if !bodies.is_empty() && take(&mut scene.metadata.assembly) {
        scene.objects.push(Object::new(&scene.metadata.title, bodies));
    } else {
        let alone = |mut body: Body| Object::new(take(&mut body.name), [body]);
        scene.objects.extend(bodies.into_iter().map(alone));
    }
}

/// Makes a part of each copy of each body, for an operation that combines all parts anyway.
pub(super) fn explode(scene: &mut Scene) {
    for Object { bodies, placements, .. } in take(&mut scene.objects) {
        for body in bodies {
            let mut single = Object::new("", [body]);
            single.placements.clone_from(&placements);
            scene.objects.push(single);
        }
    }
    scene.flatten();
}

/// Each has its index as its key.
fn solids(bodies: impl Iterator<Item = Body>) -> Vec<Instance> {
    let solid =
        |(at, body): (usize, Body)| Instance::of_mesh(Key::of(at), Arc::unwrap_or_clone(body.mesh));
    bodies.enumerate().map(solid).collect()
}

fn mesh_of(solid: &Instance) -> Arc<Mesh> {
    Arc::new(if solid.has_volume() { solid.mesh().into_owned() } else { Mesh::default() })
}
