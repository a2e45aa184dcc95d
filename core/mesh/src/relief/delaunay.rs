//! A Delaunay triangulation of whole-numbered points in a rectangle, one point at a time.

use glam::I64Vec2;

use crate::edges::{NONE, flip, link, next, previous, triangle_of};

/// Sides are numbered as in a mesh.
pub struct Delaunay {
    /// The point that each side starts at.
    tails: Vec<I64Vec2>,
    twins: Vec<u32>,
    /// The triangles made or changed since the caller last emptied this, some more than once.
    pub changed: Vec<usize>,
    unchecked: Vec<u32>,
}

impl Delaunay {
    /// The rectangle from the origin to `far`.
    pub fn new(far: I64Vec2) -> Self {
        let (a, b, c, d) = (I64Vec2::ZERO, far.with_y(0), far, far.with_x(0));
        let twins = vec![NONE, NONE, 3, 2, NONE, NONE];
        Self { tails: vec![a, b, c, a, c, d], twins, changed: vec![0, 1], unchecked: Vec::new() }
    }

    /// The corners of each triangle, counter-clockwise.
    pub fn triangles(&self) -> &[[I64Vec2; 3]] {
        self.tails.as_chunks().0
    }

    /// Adds a point that is not a corner yet, looking for its place from the triangle `near`.
    pub fn insert(&mut self, point: I64Vec2, near: usize) {
        let home = self.locate(point, near);
        let sides = || 3 * home as u32..3 * home as u32 + 3;
        // The sides that will face the point, in order round it, and the triangles they lie in.
        let (rim, reused) = match sides().find(|&side| self.leftness(side, point) == 0) {
            None => (sides().collect(), vec![home]),
            Some(side) => match self.twins[side as usize] {
                NONE => (vec![next(side), previous(side)], vec![home]),
                twin => (
                    vec![next(side), previous(side), next(twin), previous(twin)],
                    vec![home, triangle_of(twin)],
                ),
            },
        };
        let count = rim.len();
        let rim: Vec<_> = rim
            .into_iter()
            .map(|side| (self.tail(side), self.tail(next(side)), self.twins[side as usize]))
            .collect();
        let fresh = self.tails.len() / 3;
        let slot = |piece: usize| match reused.get(piece) {
            Some(&triangle) => 3 * triangle as u32,
            None => 3 * (fresh + piece - reused.len()) as u32,
        };
        self.tails.resize(3 * (fresh + count - reused.len()), point);
        self.twins.resize(self.tails.len(), NONE);
        for (piece, (from, to, outer)) in rim.into_iter().enumerate() {
            let side = slot(piece);
            self.tails[side as usize..][..3].copy_from_slice(&[from, to, point]);
            link(&mut self.twins, side, outer);
            // On the rectangle's outline the two pieces do not close round the point.
            if count == 2 && piece == 1 {
                link(&mut self.twins, side + 1, NONE);
                link(&mut self.twins, slot(0) + 2, NONE);
            } else {
                link(&mut self.twins, side + 1, slot((piece + 1) % count) + 2);
            }
            self.changed.push(triangle_of(side));
            self.unchecked.push(side);
        }
        self.flip_until_delaunay();
    }

    #[inline]
    fn tail(&self, side: u32) -> I64Vec2 {
        self.tails[side as usize]
    }

    #[inline]
    fn leftness(&self, side: u32, point: I64Vec2) -> i64 {
        (self.tail(next(side)) - self.tail(side)).perp_dot(point - self.tail(side))
    }

    /// Walks toward the point, which always ends in a Delaunay triangulation.
    fn locate(&self, point: I64Vec2, mut triangle: usize) -> usize {
        loop {
            let mut sides = 3 * triangle as u32..3 * triangle as u32 + 3;
            match sides.find(|&side| self.leftness(side, point) < 0) {
                Some(side) => triangle = triangle_of(self.twins[side as usize]),
                None => return triangle,
            }
        }
    }

    /// Each unchecked side faces the new point.
    fn flip_until_delaunay(&mut self) {
        while let Some(side) = self.unchecked.pop() {
            let twin = self.twins[side as usize];
            if twin == NONE {
                continue;
            }
            let corners = [side, twin, previous(side)].map(|side| self.tail(side));
            if in_circle(corners, self.tail(previous(twin))) {
                flip(&mut self.tails, &mut self.twins, side);
                self.changed.push(triangle_of(twin));
                self.unchecked.extend([side, next(twin)]);
            }
        }
    }
}

#[inline]
fn in_circle([a, b, c]: [I64Vec2; 3], point: I64Vec2) -> bool {
    let (a, b, c) = (a - point, b - point, c - point);
    a.dot(a) * b.perp_dot(c) + b.dot(b) * c.perp_dot(a) + c.dot(c) * a.perp_dot(b) > 0
}
