//! Finding the triangles that may touch by the boxes around runs of them.
//!
//! Meshes mostly list neighbours one after another, so such runs are a ready-made level of a BVH.

use rayon::prelude::*;
use scadkit_model::scene::Mesh;

use super::Pair;
use super::slab::Slab;
use super::triangle::corners;
use crate::bvh::{self, Item};

/// The most triangles that share a box.
const MAX_RUN: usize = 8;

/// The box around a run has at most this share of the girth that its triangles' boxes have in all.
const MAX_SPREAD: f32 = 0.7;

/// With more pairs than this, the boxes separate too little.
const MAX_PAIRS_PER_RUN: usize = 24;

const RUN_PAIRS_PER_TASK: usize = 128;

/// The boxes of some triangles, and of each run of neighbours among them.
pub(super) struct Runs {
    pub triangles: Vec<Item>,
    /// Where each run begins among `triangles`, and where the last one ends.
    starts: Vec<u32>,
    boxes: Vec<Item>,
}

impl Runs {
    pub fn of(triangles: Vec<Item>) -> Self {
        let (mut starts, mut boxes, mut start) = (vec![0], Vec::new(), 0);
        while let Some(first) = triangles.get(start) {
            let (mut around, mut girths) = (first.aabb(), first.aabb().girth());
            let joins = |next: &&Item| {
                let wider = around.union(next.aabb());
                girths += next.aabb().girth();
                let is_compact = wider.girth() <= MAX_SPREAD * girths;
                around = if is_compact { wider } else { around };
                is_compact
            };
            start += 1 + triangles[start + 1..].iter().take(MAX_RUN - 1).take_while(joins).count();
            boxes.push(Item::new(around, boxes.len()));
            starts.push(start as u32);
        }
        Self { triangles, starts, boxes }
    }

    #[inline]
    fn run(&self, id: u32) -> &[Item] {
        &self.triangles[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }
}

/// The pairs of triangles that may touch. `None` if upright boxes do not suit these triangles.
pub(super) fn pairs(meshes: [&Mesh; 2], runs: [&mut Runs; 2], margin: f64) -> Option<Vec<Pair>> {
    let [own_runs, other_runs] = runs;
    let max_pairs = MAX_PAIRS_PER_RUN * (own_runs.boxes.len() + other_runs.boxes.len());
    let pairs = bvh::pairs_between(&mut own_runs.boxes, &mut other_runs.boxes, max_pairs)?;
    let search = |pairs: &[[u32; 2]]| {
        let mut found = Vec::with_capacity(2 * pairs.len());
        for &[first, second] in pairs {
            let others = other_runs.run(second);
            for own in own_runs.run(first) {
                let bit =
                    |(at, other): (usize, &Item)| u32::from(other.aabb().meets(own.aabb())) << at;
                let mut meeting: u32 = others.iter().enumerate().map(bit).sum();
                if meeting == 0 {
                    continue;
                }
                let slab = Slab::new(corners(meshes[0], own.id as usize), margin);
                while meeting != 0 {
                    let other = others[meeting.trailing_zeros() as usize].id;
                    meeting &= meeting - 1;
                    if slab.may_touch(corners(meshes[1], other as usize)) {
                        found.push([own.id, other]);
                    }
                }
            }
        }
        found
    };
    if pairs.len() <= RUN_PAIRS_PER_TASK {
        return Some(search(&pairs));
    }
    Some(pairs.par_chunks(RUN_PAIRS_PER_TASK).map(search).collect::<Vec<_>>().concat())
}
