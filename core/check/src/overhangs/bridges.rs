//! Bridges: straight lines under a region that are supported at both ends.

use std::cmp::Reverse;
use std::iter::once;

use glam::{DVec2, DVec3};

use super::walk::{End, fan};
use super::{Overhangs, Sample};

/// Directions in half a turn that are tried, besides those that the region's shape suggests.
const DIRECTIONS: u32 = 18;

/// How many of a region's free edges suggest a direction.
const MAX_EDGE_DIRECTIONS: usize = 8;

/// The share of the longest bridge that an arch may span, such as the top of a round hole.
const ARCH_SHARE: f64 = 2.0 / 3.0;

/// The bridges of one region.
pub(super) struct Bridges<'a> {
    overhangs: &'a Overhangs<'a>,
    /// The one that last worked comes first.
    directions: Vec<DVec2>,
}

impl<'a> Bridges<'a> {
    /// `free` are the half-edges of the region's border that are not supported.
    pub fn new(overhangs: &'a Overhangs, free: &[u32]) -> Self {
        let edges = free.iter().map(|&half_edge| overhangs.solid.ends(half_edge));
        let mut edges: Vec<DVec2> = edges.map(|[from, to]| (to - from).truncate()).collect();
        edges.sort_by_key(|edge| Reverse(edge.length_squared().to_bits()));
        let along_edges =
            edges.iter().take(MAX_EDGE_DIRECTIONS).filter_map(|it| it.try_normalize());
        Self { overhangs, directions: along_edges.chain(fan(DIRECTIONS, 0.5)).collect() }
    }

    /// Whether the sample is on a bridge, or on a ledge beside one.
    pub fn carry(&mut self, &Sample { face, point, support }: &Sample) -> bool {
        let to_support = (support - point).truncate();
        let overhangs = self.overhangs;
        let beside = [1.0, 0.6, 0.3].into_iter();
        let beside =
            beside.flat_map(|share| overhangs.around(face, point, share * overhangs.ledge()));
        once((face, point)).chain(beside).any(|(face, point)| self.span(face, point, to_support))
    }

    fn span(&mut self, face: u32, point: DVec3, to_support: DVec2) -> bool {
        let spans = |&direction: &DVec2| self.spans(face, point, direction);
        let level = self.overhangs.solid.normal(face).truncate().perp();
        if let Some(at) = self.directions.iter().position(spans) {
            self.directions[..=at].rotate_right(1);
            return true;
        }
        [to_support, level].iter().filter_map(|it| it.try_normalize()).any(|it| spans(&it))
    }

    fn spans(&self, face: u32, point: DVec3, direction: DVec2) -> bool {
        let Overhangs { solid, printer, .. } = self.overhangs;
        let (mut span, mut limit) = (-solid.tolerance, printer.bridge);
        for direction in [direction, -direction] {
            let End::Support { distance, climb } =
                self.overhangs.walk(face, point, direction, limit - span)
            else {
                return false;
            };
            span += distance;
            if climb > printer.layer() {
                limit = ARCH_SHARE * printer.bridge;
            }
        }
        span <= limit
    }
}
