//! Finding the triangles that may touch among long, thin ones, such as the sides of a fine cone.
//!
//! Their upright boxes all overlap. This search turns the box around each group of triangles to fit
//! it, which costs more at each step, but leaves few pairs.

use glam::{DMat3, DVec3};
use scadkit_model::Cancel;
use scadkit_model::scene::Mesh;

use super::triangle::{corners, longest};
use super::{Pair, proximity};
use crate::bvh::{self, Item};

/// Lists with no more pairs than this are compared one by one.
const FEW_PAIRS: usize = 128;

/// Fewer triangles than this are not worth handing to another thread.
const TRIANGLES_PER_TASK: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub meshes: [&'a Mesh; 2],
    pub margin: f64,
    pub cancel: &'a Cancel,
}

impl Search<'_> {
    /// The pairs from two `lists` of triangles that may touch. Some are missing once cancelled.
    pub fn pairs(self, lists: [&mut [Item]; 2]) -> Vec<Pair> {
        let lengths = [lists[0].len(), lists[1].len()];
        if lengths[0].saturating_mul(lengths[1]) <= FEW_PAIRS || lengths[0].min(lengths[1]) <= 2 {
            return self.compare(lists[0], lists[1]);
        } else if self.cancel.is_cancelled() {
            return Vec::new();
        }
        let [first, second] = lists;
        let side = usize::from(lengths[1] > lengths[0]);
        let (longer, shorter) = if side == 0 { (first, &*second) } else { (second, &*first) };
        let search = |half: &mut [Item]| {
            let near = &mut self.reaching(shorter, half, side);
            self.pairs(if side == 0 { [half, near] } else { [near, half] })
        };
        let (low, high) = bvh::halve(longer);
        let (mut pairs, later) = if lengths[side] < TRIANGLES_PER_TASK {
            (search(low), search(high))
        } else {
            rayon::join(|| search(low), || search(high))
        };
        pairs.extend(later);
        pairs
    }

    /// Those of `others` that meet a box around `group`, which belongs to the operand `side`.
    fn reaching(self, others: &[Item], group: &[Item], side: usize) -> Vec<Item> {
        let triangle = |side: usize, item: &Item| corners(self.meshes[side], item.id as usize);
        let model = triangle(side, &group[group.len() / 2]);
        let Some(other) = others.get(others.len() / 2) else { return Vec::new() };
        let into_frame = directions(model, triangle(1 - side, other)).transpose();
        let extent = |corners: [DVec3; 3]| {
            let turned = |at: usize| into_frame * (corners[at] - model[0]);
            let (a, b, c) = (turned(0), turned(1), turned(2));
            (a.min(b).min(c), a.max(b).max(c))
        };
        let (min, max) = (group.iter().map(|item| extent(triangle(side, item))))
            .fold((DVec3::MAX, DVec3::MIN), |all, own| (all.0.min(own.0), all.1.max(own.1)));
        let (min, max) = (min - 2.0 * self.margin, max + 2.0 * self.margin);
        let upright = bvh::around(group);
        let reaches = |item: &&Item| {
            item.aabb().meets(upright) && {
                let (low, high) = extent(triangle(1 - side, item));
                (low.cmple(max) & high.cmpge(min)).all()
            }
        };
        others.iter().filter(reaches).copied().collect()
    }

    fn compare(self, first: &[Item], second: &[Item]) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for a in first {
            let meeting = second.iter().filter(|b| b.aabb().meets(a.aabb()));
            pairs.extend(meeting.map(|b| [a.id, b.id]));
        }
        proximity::retain_close(&mut pairs, self.meshes, self.margin);
        pairs.shrink_to_fit();
        pairs
    }
}

/// Where a gap between two thin triangles is likely to show: along the first one's normal, across
/// it, and across both. A direction that is undefined is zero, and so separates nothing.
fn directions(first @ [a, b, c]: [DVec3; 3], second: [DVec3; 3]) -> DMat3 {
    let longest_side = |[a, b, c]: [DVec3; 3]| {
        let sides = [b - a, c - b, a - c];
        sides[longest(sides)]
    };
    let (normal, along) = ((b - a).cross(c - b), longest_side(first));
    let all = [normal, normal.cross(along), along.cross(longest_side(second))];
    let [x, y, z] = all.map(DVec3::normalize_or_zero);
    DMat3::from_cols(x, y, z)
}
