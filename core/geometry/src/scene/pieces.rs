//! Dividing parts into the pieces that can be printed or cut on their own.

use std::mem::take;
use std::sync::Arc;

use glam::DVec2;
use scadkit_model::node::Corners;
use scadkit_model::scene::{
    Body, Bounds, Drawing, Mesh, Object, Part, Role, Scene, Shape, signed_area,
};
use scadkit_model::{Diagnostic, Job};

use super::convert::cut_out;
use super::parts::number_repeats;
use super::{copies, drawings, objects};
use crate::bvh::tree::Bvh;
use crate::bvh::{self, Aabb, Item};

/// Pieces that are closer than this may be a print-in-place joint, in millimetres.
const MAX_CLEARANCE: f64 = 1.0;

/// Bodies and regions that were cut to fit each other are at most this far apart.
const MAX_CRACK: f64 = 1e-3;

/// Makes a part of each connected piece. A cavity stays with the solid around it, and a line with
/// the shape that it is drawn on. Bodies of one object stay together where their boxes meet.
pub fn separate(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    objects::from_parts(&mut scene);
    drawings::follow_contours(&mut scene);
    for object in take(&mut scene.objects) {
        let clearance = (object.bodies.len() > 1).then_some(MAX_CRACK);
        scene.objects.extend(divide(object, clearance, &scene.metadata.title, job)?);
    }
    for part in take(&mut scene.parts) {
        match part.shape {
            Shape::Drawing(drawing) if part.role == Role::Body => {
                let groups = connected_lines(&drawing, job)?;
                let pieces = drawings::divided(drawing, &groups);
                scene.parts.extend(named(pieces, &part.name, &scene.metadata.title));
            }
            _ => scene.parts.push(part),
        }
    }
    copies::share_copies(scene, job).map(numbered)
}

/// Divides the parts, taken together, only where pieces stand clearly apart. Objects stay whole.
pub fn separate_distant(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    drawings::follow_contours(&mut scene);
    let (mut bodies, mut flat) = (Vec::new(), Vec::new());
    for part in take(&mut scene.parts).into_iter().filter(|part| part.role == Role::Body) {
        match part.shape {
            Shape::Mesh(mesh) => bodies.push(Body::new(part.name, mesh)),
            Shape::Drawing(drawing) => flat.push(drawing),
            _ => {}
        }
    }
    let title = &scene.metadata.title;
    let name = if take(&mut scene.metadata.assembly) { title } else { "" };
    scene.objects.extend(divide(Object::new(name, bodies), Some(MAX_CLEARANCE), title, job)?);

    let drawing = drawings::joined(flat);
    let boxes =
        drawings::lines(&drawing).map(|line| Bounds::of(line.iter().map(|&[x, y]| [x, y, 0.0])));
    let clusters = clusters(boxes, MAX_CLEARANCE);
    let mut groups = vec![0; clusters.iter().map(Vec::len).sum()];
    for (group, lines) in clusters.into_iter().enumerate() {
        lines.into_iter().for_each(|line| groups[line] = group);
    }
    scene.parts.extend(named(drawings::divided(drawing, &groups), title, title));
    copies::share_copies(scene, job).map(numbered)
}

/// Makes an object of each solid part, with a copy for each later one of its name and shape.
pub fn objects_by_name(mut scene: Scene, job: &Job) -> Result<Scene, Diagnostic> {
    if !scene.objects.is_empty() {
        return Ok(scene);
    }
    objects::from_parts(&mut scene);
    for object in &mut scene.objects {
        object.bodies[0].name.clone_from(&object.name);
    }
    copies::share_copies(scene, job).map(numbered)
}

/// An object for each shell of `object`, or with a `clearance`, for each cluster of shells.
fn divide(
    object: Object,
    clearance: Option<f64>,
    title: &str,
    job: &Job,
) -> Result<Vec<Object>, Diagnostic> {
    let mut shells: Vec<(usize, Mesh)> = Vec::new();
    for (at, body) in object.bodies.iter().enumerate() {
        let own = scadkit_mesh::bodies(&body.mesh, job.cancel)?;
        shells.extend(own.into_iter().map(|shell| (at, shell)));
    }
    let groups = match clearance {
        Some(clearance) => clusters(shells.iter().map(|(_, mesh)| mesh.bounds()), clearance),
        None => (0..shells.len()).map(|at| vec![at]).collect(),
    };
    let piece = |group: &Vec<usize>| {
        let mut piece = object.clone();
        if groups.len() > 1 {
            let body = |run: &[usize]| {
                let mut mesh = Mesh::default();
                run.iter().for_each(|&at| mesh.append(&shells[at].1));
                let mut body = object.bodies[shells[run[0]].0].clone();
                body.mesh = Arc::new(mesh);
                body
            };
            piece.bodies = group.chunk_by(|&a, &b| shells[a].0 == shells[b].0).map(body).collect();
        }
        if piece.name.is_empty() {
            piece.name = take(&mut piece.bodies[0].name);
        }
        piece.name = piece_name(&piece.name, title, groups.len()).to_owned();
        piece
    };
    Ok(groups.iter().map(piece).collect())
}

/// The indices of `boxes`, grouped where they are within `clearance` of each other.
fn clusters(boxes: impl Iterator<Item = Option<Bounds>>, clearance: f64) -> Vec<Vec<usize>> {
    // A little less, so that pieces which are exactly that far apart do not depend on rounding.
    let grown = |bounds| Aabb::around(bounds, 0.499 * clearance);
    let item = |(id, bounds): (_, Option<_>)| Item::new(bounds.map_or(Aabb::NOTHING, grown), id);
    bvh::clusters(&mut boxes.enumerate().map(item).collect::<Vec<_>>())
}

/// For each of the drawing's lines, the number of the smallest outline around it.
fn connected_lines(drawing: &Drawing, job: &Job) -> Result<Vec<usize>, Diagnostic> {
    // Once it is grown, no line lies on its edge.
    let material =
        cut_out(drawing, job)?.outline(job)?.offset(MAX_CRACK, Corners::Chamfered, job)?;
    let rings = material.rings().iter().map(|ring| (ring, signed_area(ring)));
    let outlines: Vec<_> = rings.filter(|&(_, area)| area > 0.0).collect();
    let aabb = |points: &[[f64; 2]]| {
        let bounds = Bounds::of(points.iter().map(|&[x, y]| [x, y, 0.0]));
        bounds.map_or(Aabb::NOTHING, |bounds| Aabb::around(bounds, 0.0))
    };
    let tree = Bvh::new(outlines.iter().map(|(ring, _)| aabb(ring)));
    let mut numbers = vec![None; outlines.len()];
    let group = |(own, line): (usize, &[[f64; 2]])| {
        job.cancel.check()?;
        // A line that is on no shape is a piece of its own.
        let Some(&start) = line.first() else { return Ok(own) };
        let around = tree.meeting(aabb(&[start])).filter(|&at| encloses(outlines[at].0, start));
        let smallest = around.min_by(|&a, &b| outlines[a].1.total_cmp(&outlines[b].1));
        Ok(smallest.map_or(own, |at| *numbers[at].get_or_insert(own)))
    };
    drawings::lines(drawing).enumerate().map(group).collect()
}

fn encloses(ring: &[[f64; 2]], point: [f64; 2]) -> bool {
    let corners = ring.iter().map(|&corner| DVec2::from(corner) - DVec2::from(point));
    let edges = corners.clone().zip(corners.cycle().skip(1));
    let passes_right = |&(a, b): &(DVec2, DVec2)| {
        (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(b) > 0.0) == (b.y > a.y)
    };
    edges.filter(passes_right).count() % 2 == 1
}

fn named(pieces: Vec<Drawing>, name: &str, title: &str) -> impl Iterator<Item = Part> {
    let name = piece_name(name, title, pieces.len());
    pieces.into_iter().map(move |piece| Part::new(name, piece))
}

/// The pieces of a part take its name, unless that is the name of the whole.
fn piece_name<'a>(name: &'a str, title: &str, pieces: usize) -> &'a str {
    if pieces > 1 && (name == title || name.is_empty()) { "part" } else { name }
}

fn numbered(mut scene: Scene) -> Scene {
    let parts = scene.parts.iter_mut().filter(|part| part.role == Role::Body);
    let objects = scene.objects.iter_mut().map(|object| &mut object.name);
    number_repeats(parts.map(|part| &mut part.name).chain(objects));
    scene
}
