//! Finding the objects that are copies of each other, so that they are stored and built once.

use std::mem::take;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Object, Scene, Transform};
use scadkit_model::{Diagnostic, Job};

use super::objects;
use crate::values::Key;

/// How far the vertices of a copy may be off, as a share of the largest coordinate. It allows for
/// the rounding of the transforms that placed it, and for no more.
const TOLERANCE: f64 = 1e-12;

/// Makes an object of each solid part, and one object with several placements of those that are
/// copies. It keeps the name of the first. Bodies with different names are no copies.
pub(super) fn share_copies(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    objects::from_parts(&mut scene);
    let originals = originals(&scene.objects, job)?;
    for (at, original) in originals.into_iter().enumerate() {
        let Some((original, onto_copy)) = original else { continue };
        let mut placements = take(&mut scene.objects[at]).placements;
        placements.iter_mut().for_each(|it| it.transform = onto_copy.then(it.transform));
        scene.objects[original].placements.append(&mut placements);
    }
    scene.objects.retain(|object| !object.placements.is_empty());
    Ok(scene)
}

/// For each object that is a copy, the first of its kind and the transform from that onto it.
///
/// A copy may be moved and turned about Z, but not tilted or mirrored: slicers expect all copies of
/// an object to stand the same way up.
pub(super) fn originals(
    objects: &[Object],
    job: &Job,
) -> Result<Vec<Option<(usize, Transform)>>, Diagnostic> {
    let mut kinds = FxHashMap::<Key, Vec<usize>>::default();
    let original = |(at, object): (usize, &Object)| {
        job.cancel.check()?;
        let alike = kinds.entry(kind(object)).or_default();
        let found = alike.iter().find_map(|&it| Some((it, onto(&objects[it], object)?)));
        alike.extend(found.is_none().then_some(at));
        Ok(found)
    };
    objects.iter().enumerate().map(original).collect()
}

/// Equal for objects that differ at most in their own names and the places of their vertices. The
/// rounded area and height keep parts of many sizes or tilts from all being compared with each other.
fn kind(object: &Object) -> Key {
    let bodies = object.bodies.iter().map(|body| {
        let mesh = &*body.mesh;
        let height = mesh.bounds().map_or(0.0, |bounds| bounds.size()[2]);
        let size = [mesh.area(), height].map(|it| (it as f32).to_bits());
        let faces = (&mesh.triangles, &mesh.colors, &mesh.surfaces.tags);
        (faces, mesh.vertices.len(), size, &body.name, body.filament, body.negative)
    });
    Key::of(bodies.collect::<Vec<_>>())
}

/// The transform that puts each vertex of `original` on the same vertex of `copy`.
fn onto(original: &Object, copy: &Object) -> Option<Transform> {
    if original.bodies.iter().zip(&copy.bodies).all(|(a, b)| Arc::ptr_eq(&a.mesh, &b.mesh)) {
        return Some(Transform::IDENTITY);
    }
    let pairs = || vertices(original).zip(vertices(copy));
    let (from, to) = pairs().next()?;
    let reach = pairs().map(|(a, b)| a.abs().max(b.abs()).max_element()).fold(0.0, f64::max);
    let spokes = pairs().map(|(a, b)| ((a - from).xy(), (b - to).xy()));
    let (spoke, turned) = spokes.max_by(|a, b| a.0.length().total_cmp(&b.0.length()))?;
    let turn = DVec2::new(spoke.dot(turned), spoke.perp_dot(turned)).normalize_or(DVec2::X);
    // A right angle is tried first, so that it comes out exact.
    let turns = [turn.round().normalize(), turn].map(|turn| {
        let matrix = DMat3::from_cols(turn.extend(0.0), turn.perp().extend(0.0), DVec3::Z);
        DAffine3::from_mat3_translation(matrix, to - matrix * from)
    });
    let fits = |place: &DAffine3| {
        pairs().all(|(a, b)| place.transform_point3(a).abs_diff_eq(b, TOLERANCE * reach))
    };
    turns.into_iter().find(fits).map(|place| Transform(place.to_cols_array_2d()))
}

fn vertices(object: &Object) -> impl Iterator<Item = DVec3> {
    object.bodies.iter().flat_map(|body| &body.mesh.vertices).map(|&point| point.into())
}
