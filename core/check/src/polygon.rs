//! Convex polygons in space. One with two corners is a line segment, and one with one is a point.

use glam::DVec3;
use scadkit_model::scene::{Bounds, Mesh};

/// Each corner with the one after it.
#[inline]
pub(crate) fn sides(polygon: &[DVec3]) -> impl Iterator<Item = (DVec3, DVec3)> {
    let count = if polygon.len() == 2 { 1 } else { polygon.len() };
    (0..count).map(|at| (polygon[at], *polygon.get(at + 1).unwrap_or(&polygon[0])))
}

/// The part of `polygon` where the linear function `height` is not negative.
pub(crate) fn clip(polygon: Vec<DVec3>, height: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
    if polygon.iter().all(|&corner| height(corner) >= 0.0) {
        return polygon;
    }
    let mut kept = Vec::new();
    for (from, to) in sides(&polygon) {
        let (start, end) = (height(from), height(to));
        if start >= 0.0 {
            kept.push(from);
        }
        if (start >= 0.0) != (end >= 0.0) {
            kept.push(from.lerp(to, start / (start - end)));
        }
        if polygon.len() == 2 && end >= 0.0 {
            kept.push(to);
        }
    }
    kept
}

/// The part of `polygon` that is within `margin` of `triangle`, as seen from the side that the
/// triangle faces, along `direction`.
pub(crate) fn clip_to_prism(
    polygon: &[DVec3],
    triangle: [DVec3; 3],
    direction: DVec3,
    margin: f64,
) -> Vec<DVec3> {
    let planes = [0, 1, 2].map(|at| {
        let inward = direction.cross(triangle[(at + 1) % 3] - triangle[at]).normalize_or_zero();
        move |point: DVec3| inward.dot(point - triangle[at]) + margin
    });
    // Most candidates miss, and need no allocation.
    if planes.iter().any(|height| polygon.iter().all(|&corner| height(corner) < 0.0)) {
        return Vec::new();
    }
    planes.iter().fold(polygon.to_vec(), clip)
}

/// Its normal, as long as its area.
pub(crate) fn area_normal(polygon: &[DVec3]) -> DVec3 {
    let fan = sides(polygon).map(|(from, to)| (from - polygon[0]).cross(to - polygon[0]));
    fan.sum::<DVec3>() / 2.0
}

pub(crate) fn perimeter(polygon: &[DVec3]) -> f64 {
    sides(polygon).map(|(from, to)| from.distance(to)).sum()
}

/// The mean of its corners.
pub(crate) fn center(polygon: &[DVec3]) -> DVec3 {
    polygon.iter().sum::<DVec3>() / polygon.len() as f64
}

/// The point of `polygon` that is nearest to `point`.
pub(crate) fn nearest(polygon: &[DVec3], point: DVec3) -> DVec3 {
    if let Some(normal) = area_normal(polygon).try_normalize()
        && sides(polygon).all(|(from, to)| normal.cross(to - from).dot(point - from) > 0.0)
    {
        return point - normal * normal.dot(point - polygon[0]);
    }
    let on_sides = sides(polygon).map(|(from, to)| {
        let share = (point - from).dot(to - from) / from.distance_squared(to);
        if share > 0.0 { from.lerp(to, share.min(1.0)) } else { from }
    });
    let distance = |near: &DVec3| near.distance_squared(point);
    on_sides.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(point)
}

/// Of all points of `polygons`, the nearest to the middle of their box, with its polygon's label.
pub(crate) fn central_point<T: Copy>(polygons: &[(T, Vec<DVec3>)]) -> Option<(T, DVec3)> {
    let middle = DVec3::from(bounds(polygons.iter().flat_map(|(_, corners)| corners))?.center());
    let candidates = polygons.iter().map(|(label, polygon)| (*label, nearest(polygon, middle)));
    candidates.min_by(|a, b| a.1.distance_squared(middle).total_cmp(&b.1.distance_squared(middle)))
}

pub(crate) fn bounds<'a>(points: impl IntoIterator<Item = &'a DVec3>) -> Option<Bounds> {
    Bounds::of(points.into_iter().map(DVec3::to_array))
}

/// The triangles of `polygons`, unjoined.
pub(crate) fn mesh(polygons: impl IntoIterator<Item = impl AsRef<[DVec3]>>) -> Mesh {
    let mut mesh = Mesh::default();
    for polygon in polygons.into_iter().filter(|polygon| polygon.as_ref().len() >= 3) {
        let first = mesh.vertices.len() as u32;
        mesh.vertices.extend(polygon.as_ref().iter().map(DVec3::to_array));
        let fan = first + 2..mesh.vertices.len() as u32;
        mesh.triangles.extend(fan.map(|corner| [first, corner - 1, corner]));
    }
    mesh
}
