//! Finding the triangles that may touch by the boxes around runs of them.
//!
//! Meshes mostly list neighbours one after another, so such runs are a ready-made level of a BVH.

use rayon::prelude::*;
use scadkit_model::scene::Mesh;

use super::lists::set_bits;
use super::{Pair, proximity};
use crate::bvh::{self, Aabb, Item};

/// The most triangles that share a box.
const MAX_RUN: usize = 8;

/// The box around a run has at most this share of the girth that its triangles' boxes have in all.
const MAX_SPREAD: f32 = 0.7;

/// With more pairs than this, the boxes separate too little.
const MAX_PAIRS_PER_RUN: usize = 24;
const MAX_PAIRS_PER_TRIANGLE: usize = 40;

/// So many pairs of triangles are tested in less than a millisecond.
const MIN_ORIENTED: usize = 20_000;

/// The pairs of triangles are estimated from one pair of runs in this many.
const SAMPLE_STEP: usize = 61;

const RUN_PAIRS_PER_TASK: usize = 128;

/// The boxes of some triangles, and of each run of neighbours among them.
pub(super) struct Runs<'a> {
    triangles: &'a [u32],
    /// One for each triangle, and then a run of empty ones.
    aabbs: Vec<Aabb>,
    runs: Vec<Run>,
}

struct Run {
    around: Aabb,
    start: u32,
    length: u32,
}

impl<'a> Runs<'a> {
    pub fn of(triangles: &'a [u32], aabb: impl Fn(u32) -> Aabb) -> Self {
        let aabbs = triangles.iter().map(|&triangle| aabb(triangle));
        let aabbs: Vec<Aabb> = aabbs.chain([Aabb::NOTHING; MAX_RUN]).collect();
        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some((&first, rest)) = aabbs[start..triangles.len()].split_first() {
            let (mut around, mut girths) = (first, first.girth());
            let joins = |&&next: &&Aabb| {
                let wider = around.union(next);
                girths += next.girth();
                let is_compact = wider.girth() <= MAX_SPREAD * girths;
                around = if is_compact { wider } else { around };
                is_compact
            };
            let length = 1 + rest.iter().take(MAX_RUN - 1).take_while(joins).count();
            runs.push(Run { around, start: start as u32, length: length as u32 });
            start += length;
        }
        Self { triangles, aabbs, runs }
    }

    fn items(&self) -> Vec<Item> {
        self.runs.iter().enumerate().map(|(id, run)| Item::new(run.around, id)).collect()
    }

    /// The indices in `triangles` of those of `run` whose boxes meet `aabb`.
    #[inline(always)]
    fn meeting(&self, run: &Run, aabb: Aabb) -> impl Iterator<Item = usize> {
        // A loop of a fixed length has no branch to mispredict.
        let start = run.start as usize;
        let bit = |(at, own): (usize, &Aabb)| u32::from(own.meets(aabb)) << at;
        let all: u32 = self.aabbs[start..][..MAX_RUN].iter().enumerate().map(bit).sum();
        set_bits(all & ((1 << run.length) - 1)).map(move |at| start + at)
    }
}

/// The pairs of triangles that may touch. `None` if upright boxes do not suit these triangles.
pub(super) fn pairs(meshes: [&Mesh; 2], [own, other]: [Runs; 2], margin: f64) -> Option<Vec<Pair>> {
    let max_pairs = MAX_PAIRS_PER_RUN * (own.runs.len() + other.runs.len());
    let pairs = bvh::pairs_between(&mut own.items(), &mut other.items(), max_pairs)?;
    let meeting = |pairs: &mut dyn Iterator<Item = &[u32; 2]>| {
        let mut found = Vec::with_capacity(4 * pairs.size_hint().0);
        for &[first, second] in pairs {
            let (first, second) = (&own.runs[first as usize], &other.runs[second as usize]);
            for a in own.meeting(first, second.around) {
                for b in other.meeting(second, own.aabbs[a]) {
                    found.push([own.triangles[a], other.triangles[b]]);
                }
            }
        }
        found
    };
    let estimate = SAMPLE_STEP * meeting(&mut pairs.iter().step_by(SAMPLE_STEP)).len();
    if estimate > MAX_PAIRS_PER_TRIANGLE * (own.aabbs.len() + other.aabbs.len()) + MIN_ORIENTED {
        return None;
    }
    let search = |pairs: &[[u32; 2]]| {
        let mut found = meeting(&mut pairs.iter());
        proximity::retain_close(&mut found, meshes, margin);
        found.shrink_to_fit();
        found
    };
    if pairs.len() <= RUN_PAIRS_PER_TASK {
        return Some(search(&pairs));
    }
    Some(pairs.par_chunks(RUN_PAIRS_PER_TASK).map(search).collect::<Vec<_>>().concat())
}
