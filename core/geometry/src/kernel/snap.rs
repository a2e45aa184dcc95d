//! Making coordinates equal that differ only by rounding.
//!
//! `0.1 + 0.2` is not `0.3`, and a shape that was built elsewhere and moved lands a hair beside one
//! that was built in place. Faces that are meant to lie in one plane would leave a skin or a crack.

use glam::DVec3;

use super::patch::Patch;
use super::perturbation::{MAX_SHIFT, Perturbation};
use super::triangle::Triangle;

/// Coordinates no more than this many epsilons apart are meant to be the same.
const TOLERANCE: f64 = 1.0 / 16.0;

/// A crossing slides along its edge to at most this many epsilons beside its triangle. Further away,
/// the true crossing is in another triangle.
const MAX_MISS: f64 = 256.0;

/// An edge at this slope to a triangle is parallel to it under no perturbation.
const STEEP: f64 = 1e-3;

/// Moves the vertices of both `patches` onto the coordinates that they nearly share.
pub(super) fn patches(patches: &mut [Patch; 2], epsilon: f64) {
    let tolerance = TOLERANCE * epsilon;
    let mut operands = patches.each_mut().map(|patch| &mut patch.mesh.vertices);
    operands.sort_by_key(|vertices| vertices.len());
    let [fewer, more] = operands;
    for axis in 0..3 {
        let mut levels: Vec<f64> = fewer.iter().map(|point| point[axis]).collect();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup_by(|next, level| *next - *level <= tolerance);
        let level_of = |value: f64| {
            let at = levels.partition_point(|&level| value - level > tolerance);
            (levels.get(at)? - value <= tolerance).then_some(at)
        };
        let mut is_shared = vec![false; levels.len()];
        for point in more.iter_mut() {
            if let Some(at) = level_of(point[axis]) {
                (point[axis], is_shared[at]) = (levels[at], true);
            }
        }
        if is_shared.contains(&true) {
            for point in fewer.iter_mut() {
                if let Some(at) = level_of(point[axis]).filter(|&at| is_shared[at]) {
                    point[axis] = levels[at];
                }
            }
        }
    }
}

/// Where `edge` meets `triangle` without the second operand's `perturbation`, given where it does
/// with it. Faces thus stay flat, and can be flush in the next boolean too.
#[inline]
pub(super) fn crossing(
    edge @ [from, to]: [DVec3; 2],
    triangle @ [a, b, c]: [DVec3; 3],
    moved: DVec3,
    perturbation: Perturbation,
    epsilon: f64,
) -> DVec3 {
    let mut point = steep_meeting_point(edge, triangle, moved, epsilon)
        .unwrap_or_else(|| meeting_point(edge, triangle, moved, perturbation, epsilon));
    // Faces along the axes stay exactly flat.
    for vertex in [from, to, a, b, c] {
        let is_level = (point - vertex).abs().cmple(DVec3::splat(TOLERANCE * epsilon));
        point = DVec3::select(is_level, vertex, point);
    }
    point
}

/// The usual case of [`meeting_point`], which takes no square roots.
#[inline]
fn steep_meeting_point(
    [from, to]: [DVec3; 2],
    triangle: [DVec3; 3],
    moved: DVec3,
    epsilon: f64,
) -> Option<DVec3> {
    let (way, normal) = (to - from, Triangle::new(triangle).area_normal(epsilon)?);
    let rise = normal.dot(way);
    let point = from + way * (normal.dot(triangle[0] - from) / rise).clamp(0.0, 1.0);
    let is_steep = rise.powi(2) > STEEP.powi(2) * normal.length_squared() * way.length_squared();
    (is_steep && point.distance_squared(moved) <= (MAX_MISS * epsilon).powi(2)).then_some(point)
}

fn meeting_point(
    [from, to]: [DVec3; 2],
    triangle @ [a, b, c]: [DVec3; 3],
    moved: DVec3,
    perturbation: Perturbation,
    epsilon: f64,
) -> DVec3 {
    let Some(direction) = (to - from).try_normalize() else { return from };
    let max_shift = MAX_SHIFT * perturbation.offset * epsilon;
    let along = (moved - from).dot(direction);
    let point = from + direction * along;
    // How far the point must slide to reach a plane.
    let slide_to = |origin: DVec3, normal: DVec3| {
        let slope = normal.dot(direction);
        (slope.abs() >= perturbation.min_slope).then(|| normal.dot(origin - point) / slope)
    };
    let at_plane = |normal: DVec3| {
        let (slide, max_miss) = (slide_to(a, normal)?, MAX_MISS * epsilon);
        let is_inside = |(start, end): (DVec3, DVec3)| {
            let inward = normal.cross(end - start).normalize();
            inward.dot(point + direction * slide - start) >= -max_miss
        };
        (slide.abs() <= max_miss || [(a, b), (b, c), (c, a)].into_iter().all(is_inside))
            .then_some(slide)
    };
    // An edge in the plane of a triangle, or through a degenerate one, stops at a corner or a side.
    let at_vertex = || {
        let vertex = [from, to, a, b, c].into_iter().find(|it| it.distance(point) <= max_shift)?;
        slide_to(vertex, direction)
    };
    let at_side = |(start, end): (DVec3, DVec3)| {
        let side = (end - start).try_normalize()?;
        let is_near = (point - start).reject_from_normalized(side).length() <= max_shift;
        slide_to(start, direction.reject_from_normalized(side).try_normalize().filter(|_| is_near)?)
    };
    let slide = (Triangle::new(triangle).normal(epsilon).and_then(at_plane))
        .or_else(at_vertex)
        .or_else(|| [(a, b), (b, c), (c, a)].into_iter().find_map(at_side));
    from + direction * (along + slide.unwrap_or(0.0)).clamp(0.0, from.distance(to))
}
