//! Bodies that touch only along an edge or at a point.

use std::collections::BTreeMap;

use glam::DVec3;
use scadkit_mesh::edges::DisjointSets;
use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use crate::bvh::Aabb;
use crate::solid::Solid;
use crate::{Finding, FindingKind, polygon};

/// A contact that is this many tolerances across is a line, or an area, and not rounding.
const MIN_WIDTH: f64 = 10.0;

/// Where two faces of different shells touch.
struct Touch {
    faces: [u32; 2],
    polygon: Vec<DVec3>,
}

/// A finding for each pair of bodies that touch, and are not joined by a face.
pub(crate) fn find(solid: &Solid, cancel: &Cancel) -> Result<Vec<Finding>, Diagnostic> {
    if !solid.has_several_shells() {
        return Ok(Vec::new());
    }
    let touches = solid.for_each_face(cancel, |face, found| touches(solid, face, found))?;
    let mut bodies = DisjointSets::new(solid.face_count() as usize);
    for touch in touches.iter().filter(|touch| touch.is_flush(solid)) {
        bodies.join(solid.shell(touch.faces[0]), solid.shell(touch.faces[1]));
    }
    let mut contacts = BTreeMap::<_, Vec<_>>::new();
    for Touch { faces, polygon } in touches {
        let [a, b] = faces.map(|face| bodies.root(solid.shell(face)));
        if a != b {
            contacts.entry((a.min(b), a.max(b))).or_default().push((faces, polygon));
        }
    }
    Ok(contacts.values().filter_map(|touches| finding(solid, touches)).collect())
}

fn touches(solid: &Solid, face: u32, found: &mut Vec<Touch>) {
    let (corners, tolerance) = (solid.corners(face), solid.tolerance);
    solid.search(Aabb::around(corners, DVec3::splat(tolerance)), Aabb::EVERYTHING, |other| {
        if solid.shell(other) <= solid.shell(face) {
            return;
        }
        let (triangle, normal) = (solid.corners(other), solid.normal(other));
        let height = |point: DVec3| normal.dot(point - triangle[0]);
        let over = polygon::clip_to_prism(&corners, triangle, normal, tolerance);
        let near = polygon::clip(over, |point| tolerance - height(point));
        let mut polygon = polygon::clip(near, |point| tolerance + height(point));
        // The margin around a sharp corner reaches much further than the tolerance.
        let is_near = |&point: &DVec3| {
            polygon::nearest(&triangle, point).distance(point) <= MIN_WIDTH * tolerance
        };
        if polygon.iter().any(is_near) {
            polygon.iter_mut().for_each(|point| *point = polygon::nearest(&triangle, *point));
            found.push(Touch { faces: [face, other], polygon });
        }
    });
}

impl Touch {
    /// Whether the faces lie on each other.
    fn is_flush(&self, solid: &Solid) -> bool {
        let [a, b] = self.faces.map(|face| solid.normal(face));
        let width =
            2.0 * polygon::area_normal(&self.polygon).length() / polygon::perimeter(&self.polygon);
        (a + b).length() < 1e-3 && width > MIN_WIDTH * solid.tolerance
    }
}

fn finding(solid: &Solid, touches: &[([u32; 2], Vec<DVec3>)]) -> Option<Finding> {
    let (faces, position) = polygon::central_point(touches)?;
    let points = || touches.iter().flat_map(|(_, polygon)| polygon);
    let farthest = |from: DVec3| {
        points().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))
    };
    let start = farthest(position)?;
    let length = start.distance(farthest(start)?);
    let size = if length > 2.0 * MIN_WIDTH * solid.tolerance { length } else { 0.0 };
    Some(Finding {
        bounds: polygon::bounds(points())?,
        sides: faces.map(|face| solid.point_on(face, position)).into(),
        ..Finding::new(FindingKind::EdgeContact, position, size, surroundings(solid, touches))
    })
}

/// A contact has no area, so a narrow strip of the faces beside it stands for it.
fn surroundings(solid: &Solid, touches: &[([u32; 2], Vec<DVec3>)]) -> Mesh {
    let width = DVec3::from(solid.bounds.size()).length() / 100.0;
    let strips = touches.iter().flat_map(|(faces, contact)| {
        faces.map(|face| {
            let corners = solid.corners(face);
            let center = polygon::center(&corners);
            let base = polygon::nearest(contact, center);
            let along = polygon::sides(contact).map(|(from, to)| to - from);
            let along = along.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
            let Some(along) = (along.length() > width).then(|| along.normalize()) else {
                return Vec::new();
            };
            let across = solid.normal(face).cross(along).normalize_or_zero();
            [across, -across].iter().fold(corners.into(), |strip, side| {
                polygon::clip(strip, |point| width - side.dot(point - base))
            })
        })
    });
    polygon::mesh(strips)
}
