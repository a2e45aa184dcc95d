//! Taking an area apart.

use rustc_hash::FxHashMap;
use scadkit_model::scene::{Ring, signed_area};

use super::overlay::{Winding, fill};
use super::rect::Rect;
use super::ring::{edges, encloses, turn};
use super::{Area, Point};

impl Area {
    /// The area with its holes filled.
    pub fn filled(&self) -> Area {
        match self.outlines().count() {
            all if all == self.rings.len() => self.clone(),
            1 => Area { rings: self.outlines().cloned().collect() },
            _ => fill(self.outlines(), Winding::Positive),
        }
    }

    /// Each outline with its holes.
    pub fn pieces(&self) -> Vec<Area> {
        let rect = |ring: &Ring| Rect::around(ring.iter().copied());
        let mut pieces: Vec<Area> = self.outlines().cloned().map(Area::of_ring).collect();
        let mut smallest_first: Vec<_> = self
            .outlines()
            .enumerate()
            .map(|(at, ring)| (signed_area(ring), rect(ring), at))
            .collect();
        smallest_first.sort_by(|a, b| a.0.total_cmp(&b.0));
        for hole in self.rings.iter().filter(|ring| !is_outline(ring)) {
            // Rings touch only at corners, so the middle of an edge is on no other ring.
            let probe = [0, 1].map(|axis| hole[0][axis].midpoint(hole[1][axis]));
            let extent = rect(hole);
            let mut candidates = smallest_first.iter().filter(|outline| outline.1.contains(extent));
            let Some(&(.., largest)) = candidates.next_back() else { continue };
            let owner = candidates
                .map(|outline| outline.2)
                .find(|&at| encloses(&pieces[at].rings[0], probe));
            pieces[owner.unwrap_or(largest)].rings.push(hole.clone());
        }
        pieces
    }

    /// Few convex rings that tile it. They may have straight corners.
    pub fn convex_parts(&self) -> Vec<Ring> {
        if self.is_convex() {
            return self.rings.clone();
        }
        let points: Vec<Point> = self.points().collect();
        let triangles = self.triangulate();
        // Half-edge `3 t + k` leaves corner `k` of triangle `t`.
        let start = |edge: usize| triangles[edge / 3][edge % 3];
        let count = 3 * triangles.len();
        let mut next: Vec<usize> =
            (0..count).map(|edge| edge - edge % 3 + (edge + 1) % 3).collect();
        let mut previous: Vec<usize> = (0..count).map(|edge| next[next[edge]]).collect();
        let by_ends: FxHashMap<[u32; 2], usize> =
            triangles.iter().flat_map(|triangle| edges(triangle)).zip(0..).collect();
        let mut gone = vec![false; count];
        let place = |edge: usize| points[start(edge) as usize];
        for (edge, [from, to]) in triangles.iter().flat_map(|triangle| edges(triangle)).enumerate()
        {
            let Some(&twin) = by_ends.get(&[to, from]).filter(|&&twin| twin > edge) else {
                continue;
            };
            let joints = [[previous[edge], next[twin]], [previous[twin], next[edge]]];
            if joints.iter().all(|&[a, b]| turn(place(a), place(b), place(next[b])) >= 0.0) {
                for [a, b] in joints {
                    (next[a], previous[b]) = (b, a);
                }
                (gone[edge], gone[twin]) = (true, true);
            }
        }
        let mut parts = Vec::new();
        for mut edge in 0..count {
            let mut part = Vec::new();
            while !std::mem::replace(&mut gone[edge], true) {
                part.push(place(edge));
                edge = next[edge];
            }
            parts.extend((!part.is_empty()).then_some(part));
        }
        parts
    }

    fn outlines(&self) -> impl Iterator<Item = &Ring> {
        self.rings.iter().filter(|ring| is_outline(ring))
    }
}

pub(super) fn is_outline(ring: &[Point]) -> bool {
    signed_area(ring) > 0.0
}
