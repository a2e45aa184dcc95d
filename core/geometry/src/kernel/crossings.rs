//! Finding where the edges of each patch pass through the triangles of the other.

use rayon::prelude::*;
use scadkit_mesh::edges::{NONE, triangle_of};
use scadkit_model::Cancel;

use super::Pair;
use super::lists::{counting_sort, set_bits};
use super::patch::Patch;
use super::perturbation::Perturbation;
use super::predicates::Facet;
use super::snap;
use super::triangle::corners;

/// How many pairs of triangles are worth handing to another thread.
const PAIRS_PER_TASK: usize = 256;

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

pub(super) struct Crossings {
    /// Those on the sides of each patch, ordered by side.
    pub on: [Vec<Crossing>; 2],
    /// Where each lies without the perturbation.
    pub points: Vec<[f64; 3]>,
    /// For each triangle of each patch, whether it is crossed.
    pub is_broken: [Vec<bool>; 2],
}

/// The crossings within some pairs of triangles, in no order.
#[derive(Default)]
struct Found {
    on: [Vec<Crossing>; 2],
    points: Vec<[f64; 3]>,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub patches: &'a [Patch; 2],
    pub perturbation: Perturbation,
    pub epsilon: f64,
    pub cancel: &'a Cancel,
}

impl Search<'_> {
    /// Those within `pairs` of the operands' triangles. Some are missing once the work is cancelled.
    /// `None` if an operand is open where it is crossed.
    pub fn crossings(self, pairs: &[Pair]) -> Option<Crossings> {
        let Found { mut on, points } = if pairs.len() <= PAIRS_PER_TASK {
            self.within_all(pairs)
        } else {
            let lists = pairs.par_chunks(PAIRS_PER_TASK).map(|pairs| self.within_all(pairs));
            Found::concatenate(lists.collect())
        };
        let mut is_broken = self.patches.each_ref().map(|it| vec![false; it.mesh.triangles.len()]);
        for (own, patch) in self.patches.iter().enumerate() {
            on[own] = counting_sort(&on[own], patch.twins.len(), |crossing| crossing.side);
            for crossing in &on[own] {
                let twin =
                    Some(patch.twins[crossing.side as usize]).filter(|&twin| twin != NONE)?;
                is_broken[own][triangle_of(crossing.side)] = true;
                is_broken[own][triangle_of(twin)] = true;
                is_broken[1 - own][crossing.triangle as usize] = true;
            }
        }
        Some(Crossings { on, points, is_broken })
    }

    fn within_all(self, pairs: &[Pair]) -> Found {
        let mut found = Found {
            on: [(); 2].map(|()| Vec::with_capacity(pairs.len())),
            points: Vec::with_capacity(pairs.len()),
        };
        if !self.cancel.is_cancelled() {
            pairs.iter().for_each(|&pair| self.within(pair, &mut found));
        }
        found.on.iter_mut().for_each(Vec::shrink_to_fit);
        found.points.shrink_to_fit();
        found
    }

    #[inline(always)]
    fn within(self, [a, b]: Pair, found: &mut Found) {
        let [first, second] = self.patches;
        let (a, b) = (first.triangle(a), second.triangle(b));
        let facets =
            [Facet::new(first.moved_corners(a), 0), Facet::new(second.moved_corners(b), 1)];
        // Mostly one triangle lies on one side of the other's plane.
        let Some(first_outside) = facets[1].divides(&facets[0]) else { return };
        let Some(second_outside) = facets[0].divides(&facets[1]) else { return };
        self.on_sides(0, [a, b], [&facets[0], &facets[1]], first_outside, found);
        self.on_sides(1, [b, a], [&facets[1], &facets[0]], second_outside, found);
    }

    /// Adds where the sides of a triangle of the operand `own` pierce one of the other. `outside`
    /// has a bit for each corner that lies in front of that one.
    #[inline(always)]
    fn on_sides(
        self,
        own: usize,
        [triangle, other]: [usize; 2],
        [moved, facet]: [&Facet; 2],
        outside: u32,
        found: &mut Found,
    ) {
        let patch = &self.patches[own];
        let [a, b, c] = patch.mesh.triangles[triangle];
        // The neighbour, which is paired with the same triangle, sees to each falling side.
        let rising = u32::from(a < b) | u32::from(b < c) << 1 | u32::from(c < a) << 2;
        let through_plane = outside ^ (outside >> 1 | outside << 2);
        for from in set_bits(rising & through_plane) {
            let to = (from + 1) % 3;
            let (edge, leaves) = ([moved.corners[from], moved.corners[to]], outside >> to & 1 == 1);
            if !facet.is_pierced_by(edge, leaves) {
                continue;
            }
            let (side, point) = ((3 * triangle + from) as u32, found.points.len() as u32);
            found.on[own].push(Crossing { side, triangle: other as u32, leaves, point });
            let ends = corners(&patch.mesh, triangle);
            let point = snap::crossing(
                [ends[from], ends[to]],
                corners(&self.patches[1 - own].mesh, other),
                facet.meeting_point(edge, self.epsilon / 16.0),
                self.perturbation,
                self.epsilon,
            );
            found.points.push(point.into());
        }
    }
}

impl Found {
    fn concatenate(lists: Vec<Self>) -> Self {
        let count = |side: usize| lists.iter().map(|list| list.on[side].len()).sum::<usize>();
        let mut all = Self {
            on: [0, 1].map(|side| Vec::with_capacity(count(side))),
            points: Vec::with_capacity(count(0) + count(1)),
        };
        for Self { on, points } in lists {
            let first = all.points.len() as u32;
            for (all, own) in all.on.iter_mut().zip(on) {
                all.extend(own.into_iter().map(|it| Crossing { point: first + it.point, ..it }));
            }
            all.points.extend(points);
        }
        all
    }
}
