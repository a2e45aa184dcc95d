//! A quick test of whether two triangles come within a margin of each other.
//!
//! A gap in any direction proves that they are apart, so the inexact normal of a sliver does no
//! harm, and single precision will do. The test has no branches, which lets the compiler run it on
//! several pairs at once with vector instructions. Their width does not change the answers.

use glam::{DVec3, Vec3};
use multiversion::multiversion;
use scadkit_model::scene::Mesh;

use super::Pair;
use super::triangle::corners;

/// How many pairs are laid out side by side.
const LANES: usize = 16;

/// Bounds all rounding along a direction, for coordinates up to one.
const ROUNDING: f32 = 16.0 * f32::EPSILON;

/// Bounds what is lost where products underflow.
const UNDERFLOW: f32 = 1e-30;

/// Removes most of the `pairs` whose triangles are further apart than `margin`, and no others.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn retain_close(pairs: &mut Vec<Pair>, meshes: [&Mesh; 2], margin: f64) {
    let (mut offsets, mut kept) = ([[[0.0; LANES]; 3]; 5], 0);
    for start in (0..pairs.len()).step_by(LANES) {
        let batch = start..pairs.len().min(start + LANES);
        for (lane, &pair) in (0..LANES).zip(&pairs[batch.clone()]) {
            for (columns, offset) in offsets.iter_mut().zip(offsets_of(triangles(meshes, pair))) {
                (columns[0][lane], columns[1][lane], columns[2][lane]) = offset.into();
            }
        }
        let mut are_close = [0_u32; LANES];
        for (lane, is_close) in are_close.iter_mut().enumerate() {
            let offset = |at: usize| {
                Vec3::new(offsets[at][0][lane], offsets[at][1][lane], offsets[at][2][lane])
            };
            let own = [offset(0), offset(1), offset(2), offset(3), offset(4)];
            *is_close = test(own, margin as f32).into();
        }
        for (at, is_close) in batch.zip(are_close) {
            pairs[kept] = pairs[at];
            kept += is_close as usize;
        }
    }
    pairs.truncate(kept);
}

/// False only if the two triangles are further apart than `margin`.
pub(super) fn are_close(triangles: [[DVec3; 3]; 2], margin: f64) -> bool {
    test(offsets_of(triangles), margin as f32)
}

#[inline(always)]
pub(super) fn triangles(meshes: [&Mesh; 2], [first, second]: Pair) -> [[DVec3; 3]; 2] {
    [corners(meshes[0], first as usize), corners(meshes[1], second as usize)]
}

/// The other five corners, as seen from the first.
#[inline(always)]
fn offsets_of([[origin, b, c], [d, e, f]]: [[DVec3; 3]; 2]) -> [Vec3; 5] {
    let offset = |corner: DVec3| (corner - origin).as_vec3();
    [offset(b), offset(c), offset(d), offset(e), offset(f)]
}

#[inline(always)]
fn test([b, c, d, e, f]: [Vec3; 5], margin: f32) -> bool {
    let size = b.abs().max(c.abs()).max(d.abs()).max(e.abs()).max(f.abs());
    let scale = 1.0 / max(greatest(size), max(margin, UNDERFLOW));
    let margin = margin * scale + ROUNDING;
    let first = Slab::new([Vec3::ZERO, b * scale, c * scale], margin);
    let second = Slab::new([d * scale, e * scale, f * scale], margin);
    // They can touch only where each is within the other's slab.
    let line = first.normal.cross(second.normal);
    let (own, other) = (second.clip(first.corners, line), first.clip(second.corners, line));
    own.meets(other.widened(line, margin))
        & !first.has_beside_it(second.corners, margin)
        & !second.has_beside_it(first.corners, margin)
}

/// A range of positions along a direction, in units of that direction's length.
#[derive(Clone, Copy)]
struct Interval {
    start: f32,
    end: f32,
}

impl Interval {
    #[inline(always)]
    fn around(positions: Vec3) -> Self {
        Self { start: least(positions), end: greatest(positions) }
    }

    #[inline(always)]
    fn widened(self, direction: Vec3, margin: f32) -> Self {
        let slack = margin * direction.abs().element_sum() + UNDERFLOW;
        Self { start: self.start - slack, end: self.end + slack }
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        (self.start <= other.end) & (other.start <= self.end)
    }
}

/// The space between two planes that holds a triangle and a margin around it.
struct Slab {
    corners: [Vec3; 3],
    normal: Vec3,
    heights: Interval,
}

impl Slab {
    #[inline(always)]
    fn new(corners @ [a, b, c]: [Vec3; 3], margin: f32) -> Self {
        let normal = (b - a).cross(c - a);
        let heights = Interval::around(along(normal, corners)).widened(normal, margin);
        Self { corners, normal, heights }
    }

    /// Where along `line` the part of a triangle lies that is in the slab.
    #[inline(always)]
    fn clip(&self, corners: [Vec3; 3], line: Vec3) -> Interval {
        let (heights, positions) = (along(self.normal, corners), along(line, corners));
        let nothing = Interval { start: f32::INFINITY, end: f32::NEG_INFINITY };
        let inside = self.add_side(nothing, [heights.x, heights.y], [positions.x, positions.y]);
        let inside = self.add_side(inside, [heights.y, heights.z], [positions.y, positions.z]);
        self.add_side(inside, [heights.z, heights.x], [positions.z, positions.x])
    }

    #[inline(always)]
    fn add_side(&self, all: Interval, heights: [f32; 2], [from, to]: [f32; 2]) -> Interval {
        let pace = 1.0 / (heights[1] - heights[0]);
        let a = (self.heights.start - heights[0]) * pace;
        let b = (self.heights.end - heights[0]) * pace;
        // A side without a slope gives infinities.
        let (enters, leaves) = (max(min(a, b), 0.0), min(max(a, b), 1.0));
        let (a, b) = (from + (to - from) * enters, from + (to - from) * leaves);
        Interval {
            start: min(if enters <= leaves { min(a, b) } else { all.start }, all.start),
            end: max(if enters <= leaves { max(a, b) } else { all.end }, all.end),
        }
    }

    /// Whether the triangle `other` lies wholly beyond one of the sides.
    #[inline(always)]
    fn has_beside_it(&self, other: [Vec3; 3], margin: f32) -> bool {
        let [a, b, c] = self.corners;
        self.is_beyond(b - a, other, margin)
            | self.is_beyond(c - b, other, margin)
            | self.is_beyond(a - c, other, margin)
    }

    #[inline(always)]
    fn is_beyond(&self, side: Vec3, other: [Vec3; 3], margin: f32) -> bool {
        let outward = side.cross(self.normal);
        let own = Interval::around(along(outward, self.corners)).widened(outward, margin);
        least(along(outward, other)) > own.end
    }
}

#[inline(always)]
fn along(direction: Vec3, [a, b, c]: [Vec3; 3]) -> Vec3 {
    Vec3::new(direction.dot(a), direction.dot(b), direction.dot(c))
}

/// `b` if either is NaN, which makes it faster than `f32::min`.
#[inline(always)]
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn least(values: Vec3) -> f32 {
    min(min(values.x, values.y), values.z)
}

#[inline(always)]
fn greatest(values: Vec3) -> f32 {
    max(max(values.x, values.y), values.z)
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;

    /// Each triangle is laid through one point, which is a corner, on a side or inside. On a lattice
    /// many are flush or degenerate.
    #[test]
    fn triangles_with_a_common_point_touch_and_most_others_do_not() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut apart = 0;
        for case in 0..50_000 {
            let turn = DQuat::from_scaled_axis(DVec3::new(0.3, 0.5, 0.7) * f64::from(case % 3));
            let mut triangle = || {
                let mut point = || DVec3::from([(); 3].map(|()| f64::from(random.u8(0..3))));
                let (corners, weights) = ([point(), point(), point()], point() + DVec3::X);
                let common: DVec3 = (0..3).map(|at| corners[at] * weights[at]).sum();
                corners.map(|corner| turn * (corner - common / weights.element_sum()) + 5.0)
            };
            let (first, second) = (triangle(), triangle());
            let nudged = second.map(|corner| corner + DVec3::new(4e-11, -3e-11, 2e-11));
            assert!(are_close([first, nudged], 1e-10), "{first:?} {second:?}");
            apart += usize::from(!are_close([first, second.map(|corner| corner + 1.1)], 1e-10));
        }
        assert!(apart > 40_000, "{apart}");
    }

    /// Needles and specks against faces up to 10¹² times their size, from the tiny to the vast.
    #[test]
    fn no_pair_with_a_common_point_is_removed_whatever_the_sizes() {
        let mut random = fastrand::Rng::with_seed(2);
        for scale in [1e-25, 1e-9, 1.0, 1e9, 1e22] {
            let mut meshes = [Mesh::default(), Mesh::default()];
            for at in 0..20_000 {
                for mesh in &mut meshes {
                    let mut side = || {
                        let direction = DVec3::from([(); 3].map(|()| random.f64() - 0.5));
                        direction * scale * 0.1_f64.powi(random.i32(0..13))
                    };
                    let (u, v) = (side(), side());
                    let corners = [DVec3::ZERO, u, if random.bool() { v } else { u + v }];
                    let common = corners[1] * f64::from(random.u8(0..3)) / 4.0
                        + corners[2] * f64::from(random.u8(0..3)) / 4.0;
                    mesh.vertices.extend(corners.map(|it| (it - common + scale).to_array()));
                    mesh.triangles.push([3 * at, 3 * at + 1, 3 * at + 2]);
                }
            }
            let mut pairs: Vec<Pair> = (0..20_000).map(|at| [at, at]).collect();
            retain_close(&mut pairs, meshes.each_ref(), 1e-14 * scale);
            assert_eq!(pairs.len(), 20_000, "at {scale}");
        }
    }
}
