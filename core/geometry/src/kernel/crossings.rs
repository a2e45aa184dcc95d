//! Finding where the edges of each patch pass through the triangles of the other.

use glam::DVec3;
use rayon::prelude::*;
use scadkit_mesh::edges::{NONE, triangle_of};
use scadkit_model::Cancel;

use super::Pair;
use super::patch::Patch;
use super::perturbation::Perturbation;
use super::predicates::Facet;
use super::snap;
use super::triangle::corners;

/// How many pairs of triangles are worth handing to another thread.
const PAIRS_PER_TASK: usize = 512;

/// Where a side of one patch passes through a triangle of the other.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The side runs from the lower vertex to the higher.
    pub side: u32,
    pub triangle: u32,
    /// Whether the side leaves the other operand here, rather than enters it.
    pub leaves: bool,
    /// The index of its place in [`Crossings::points`].
    pub point: u32,
}

#[derive(Default)]
pub(super) struct Crossings {
    /// Those on the sides of each patch, ordered by side.
    pub on: [Vec<Crossing>; 2],
    /// Where each lies without the perturbation.
    pub points: Vec<[f64; 3]>,
    /// For each triangle of each patch, whether it is crossed.
    pub is_broken: [Vec<bool>; 2],
}

impl Crossings {
    /// Those within `pairs` of the operands' triangles. Some are missing once the work is cancelled.
    /// `None` if an operand is open where it is crossed.
    pub fn find(
        patches: &[Patch; 2],
        pairs: &[Pair],
        perturbation: Perturbation,
        epsilon: f64,
        cancel: &Cancel,
    ) -> Option<Self> {
        let search = |pairs: &[Pair]| {
            let mut found = Self::default();
            if !cancel.is_cancelled() {
                pairs.iter().for_each(|&pair| found.add(patches, pair, perturbation, epsilon));
            }
            found
        };
        let mut all = if pairs.len() <= PAIRS_PER_TASK {
            search(pairs)
        } else {
            Self::concatenate(pairs.par_chunks(PAIRS_PER_TASK).map(search).collect())
        };
        for crossings in &mut all.on {
            crossings.sort_unstable_by_key(|it| u64::from(it.side) << 32 | u64::from(it.triangle));
        }
        all.is_broken = patches.each_ref().map(|patch| vec![false; patch.mesh.triangles.len()]);
        for (own, patch) in patches.iter().enumerate() {
            for crossing in &all.on[own] {
                let twin =
                    Some(patch.twins[crossing.side as usize]).filter(|&twin| twin != NONE)?;
                all.is_broken[own][triangle_of(crossing.side)] = true;
                all.is_broken[own][triangle_of(twin)] = true;
                all.is_broken[1 - own][crossing.triangle as usize] = true;
            }
        }
        Some(all)
    }

    #[inline]
    fn add(&mut self, patches: &[Patch; 2], pair: Pair, perturbation: Perturbation, epsilon: f64) {
        let triangles = [patches[0].triangle(pair[0]), patches[1].triangle(pair[1])];
        let moved =
            [patches[0].moved_corners(triangles[0]), patches[1].moved_corners(triangles[1])];
        // Mostly one triangle lies on one side of the other's plane.
        let against = |own: usize| {
            let (facet, [a, b, c]) = (Facet::new(moved[1 - own], 1 - own), moved[own]);
            let outside = u8::from(facet.faces(a))
                | u8::from(facet.faces(b)) << 1
                | u8::from(facet.faces(c)) << 2;
            (outside != 0b111 && (outside != 0 || !facet.surely_has_area()))
                .then_some((facet, outside))
        };
        let Some(first) = against(0) else { return };
        let Some(second) = against(1) else { return };
        for (own, (facet, outside)) in [&first, &second].into_iter().enumerate() {
            let (patch, other) = (&patches[own], 1 - own);
            let [a, b, c] = patch.mesh.triangles[triangles[own]];
            // The neighbour, which is paired with the same triangle, sees to each falling side.
            let rising = u8::from(a < b) | u8::from(b < c) << 1 | u8::from(c < a) << 2;
            let mut sides = rising & (outside ^ (outside >> 1 | outside << 2));
            while sides != 0 {
                let from = sides.trailing_zeros() as usize;
                sides &= sides - 1;
                let to = (from + 1) % 3;
                let (edge, leaves) = ([moved[own][from], moved[own][to]], outside >> to & 1 == 1);
                if !facet.is_pierced_by(edge, leaves) {
                    continue;
                }
                self.on[own].push(Crossing {
                    side: (3 * triangles[own] + from) as u32,
                    triangle: triangles[other] as u32,
                    leaves,
                    point: self.points.len() as u32,
                });
                let ends: [DVec3; 3] = corners(&patch.mesh, triangles[own]);
                let triangle = corners(&patches[other].mesh, triangles[other]);
                let found = facet.meeting_point(edge, epsilon / 16.0);
                let point =
                    snap::crossing([ends[from], ends[to]], triangle, found, perturbation, epsilon);
                self.points.push(point.into());
            }
        }
    }

    fn concatenate(lists: Vec<Self>) -> Self {
        let count = |side: usize| lists.iter().map(|list| list.on[side].len()).sum::<usize>();
        let mut all = Self {
            on: [0, 1].map(|side| Vec::with_capacity(count(side))),
            points: Vec::with_capacity(count(0) + count(1)),
            ..Self::default()
        };
        for Self { on, points, .. } in lists {
            let first = all.points.len() as u32;
            for (all, own) in all.on.iter_mut().zip(on) {
                all.extend(own.into_iter().map(|it| Crossing { point: first + it.point, ..it }));
            }
            all.points.extend(points);
        }
        all
    }
}
