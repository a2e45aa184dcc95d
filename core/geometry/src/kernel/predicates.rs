//! Exact tests of how the two operands lie to each other.
//!
//! Ties are broken by simulation of simplicity: the second operand counts as moved by an
//! infinitesimal step along X, a far smaller one along Y, and a smaller one yet along Z. So nothing
//! of one operand only touches the other, and all answers describe the same arrangement.

use glam::{DVec3, Vec3Swizzles};
use robust::{Coord3D, orient3d};
use scadkit_model::triangulate::turn;
use twofloat::TwoFloat;

/// Bounds the rounding of a 3 × 3 determinant, as a fraction of the sum of its terms' sizes.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A triangle of one operand, to be tested against points and edges of the other.
pub(super) struct Facet {
    pub corners: [DVec3; 3],
    /// Which way the other operand is moved against this one: 1 or -1.
    nudge: f64,
    normal: DVec3,
    normal_error: DVec3,
}

impl Facet {
    /// A triangle of the operand `side`, 0 or 1.
    #[inline]
    pub fn new(corners @ [a, b, c]: [DVec3; 3], side: usize) -> Self {
        let (u, v) = (b - a, c - a);
        let terms = [
            DVec3::new(u.y * v.z, u.z * v.x, u.x * v.y),
            DVec3::new(u.z * v.y, u.x * v.z, u.y * v.x),
        ];
        Self {
            corners,
            nudge: if side == 0 { 1.0 } else { -1.0 },
            normal: terms[0] - terms[1],
            normal_error: ROUNDING * (terms[0].abs() + terms[1].abs()),
        }
    }

    /// A bit for each corner of `other` that it [`faces`](Self::faces), unless no side of that
    /// triangle can meet it.
    #[inline(always)]
    pub fn divides(&self, Self { corners: [a, b, c], .. }: &Self) -> Option<u32> {
        let outside = u32::from(self.faces(*a))
            | u32::from(self.faces(*b)) << 1
            | u32::from(self.faces(*c)) << 2;
        let surely_has_area = || self.normal.abs().cmpgt(self.normal_error).any();
        (outside != 0b111 && (outside != 0 || !surely_has_area())).then_some(outside)
    }

    /// The height of `point` over the plane, in units of the normal's length, and its greatest error.
    #[inline]
    fn height(&self, point: DVec3) -> (f64, f64) {
        let offset = point - self.corners[0];
        (self.normal.dot(offset), self.normal_error.dot(offset.abs()))
    }

    /// Whether `point` is on the side that the normal points to. Nothing is, if there is no area.
    #[inline]
    pub fn faces(&self, point: DVec3) -> bool {
        let (height, error) = self.height(point);
        if height.abs() > error { height > 0.0 } else { self.faces_exactly(point) }
    }

    #[cold]
    fn faces_exactly(&self, point: DVec3) -> bool {
        let [a, b, c] = self.corners;
        match -orient3d(coord(a), coord(b), coord(c), coord(point)) {
            0.0 => self.nudge * first_of_cross_product([a, b], [a, c]) > 0.0,
            height => height > 0.0,
        }
    }

    /// Whether an edge that goes through the plane, along the normal if it `leaves`, does so within
    /// the triangle.
    #[inline]
    pub fn is_pierced_by(&self, edge @ [from, to]: [DVec3; 2], leaves: bool) -> bool {
        let [a, b, c] = self.corners;
        let (a, b, c) = (a - from, b - from, c - from);
        let way = if leaves { to - from } else { from - to };
        let across = way.cross(a);
        let twists = DVec3::new(across.dot(b), way.cross(b).dot(c), -across.dot(c));
        // No term of the three determinants is larger than it is with these sizes.
        let (size, length) = (a.abs().max(b.abs()).max(c.abs()), way.abs());
        let error = 4.0 * ROUNDING * length.dot(size.yzx() * size.zxy());
        match twists.min_element() {
            least if least.abs() > error => least > 0.0,
            _ => self.is_exactly_pierced_by(edge, leaves),
        }
    }

    fn is_exactly_pierced_by(&self, [from, to]: [DVec3; 2], leaves: bool) -> bool {
        let [a, b, c] = self.corners;
        let passes_left_of = |start: DVec3, end: DVec3| {
            let twist = match orient3d(coord(from), coord(to), coord(start), coord(end)) {
                0.0 => -self.nudge * first_of_cross_product([from, to], [start, end]),
                twist => twist,
            };
            if leaves { twist < 0.0 } else { twist > 0.0 }
        };
        passes_left_of(a, b) && passes_left_of(b, c) && passes_left_of(c, a)
    }

    /// Where an edge goes through the plane, within `tolerance` however flat the angle is.
    #[inline]
    pub fn meeting_point(&self, [from, to]: [DVec3; 2], tolerance: f64) -> DVec3 {
        let ((start, start_error), (end, end_error)) = (self.height(from), self.height(to));
        let length = (to - from).abs().max_element();
        let share = if length * (start_error + end_error) < tolerance * (start - end).abs() {
            start / (start - end)
        } else {
            let (start, end) = (self.precise_height(from), self.precise_height(to));
            start / (start - end)
        };
        from + (to - from) * if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    #[cold]
    fn precise_height(&self, point: DVec3) -> f64 {
        let [a, b, c] = self.corners;
        let [u, v, w] =
            [b, c, point].map(|to| [0, 1, 2].map(|at| TwoFloat::new_sub(to[at], a[at])));
        let term = |x: usize, y: usize, z: usize| (u[y] * v[z] - u[z] * v[y]) * w[x];
        (term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)).hi()
    }

    /// 1 if a ray from `point` up along Z leaves through the triangle, -1 if it enters, and 0 if it
    /// misses.
    pub fn winding_over(&self, point: DVec3) -> i32 {
        let [a, b, c] = self.corners;
        let side_of = |from: DVec3, to: DVec3| {
            let ties = [self.nudge * (from.y - to.y), self.nudge * (to.x - from.x)];
            let turn = turn([from.x, from.y], [to.x, to.y], [point.x, point.y]);
            [turn, ties[0], ties[1]]
                .into_iter()
                .find(|&it| it != 0.0)
                .map_or(0, |it| it.signum() as i32)
        };
        let winding = side_of(a, b);
        let is_in_shadow = winding == side_of(b, c) && winding == side_of(c, a);
        if is_in_shadow && self.faces(point) == (winding < 0) { winding } else { 0 }
    }
}

/// A number with the sign of the first component of the cross product of two edges that is not zero.
#[cold]
fn first_of_cross_product([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> f64 {
    let component = |(u, v): (usize, usize)| {
        let lifted = |point: DVec3, z: f64| Coord3D { x: point[u], y: point[v], z };
        orient3d(lifted(a, 0.0), lifted(b, 0.0), lifted(c, 1.0), lifted(d, 1.0))
    };
    [(1, 2), (2, 0), (0, 1)].into_iter().map(component).find(|&it| it != 0.0).unwrap_or(0.0)
}

#[inline]
pub(super) fn coord(DVec3 { x, y, z }: DVec3) -> Coord3D<f64> {
    Coord3D { x, y, z }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a small lattice nearly everything is a tie, and a real step must decide each one alike.
    #[test]
    fn ties_are_broken_as_by_a_small_step() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || DVec3::from([(); 3].map(|()| f64::from(random.u8(0..3))));
        let step = DVec3::new(2_f64.powi(-8), 2_f64.powi(-16), 2_f64.powi(-24));
        let mut pierced = 0;
        for side in [0, 1].repeat(10_000) {
            let (facet, edge) = (Facet::new([point(), point(), point()], side), [point(), point()]);
            let answers = |edge @ [from, to]: [DVec3; 2]| {
                let leaves = facet.faces(to);
                let pierces = facet.faces(from) != leaves && facet.is_pierced_by(edge, leaves);
                (pierces, leaves, facet.winding_over(from))
            };
            let moved = edge.map(|end| if side == 0 { end + step } else { end - step });
            assert_eq!(answers(edge), answers(moved), "{:?} {edge:?}", facet.corners);
            pierced += usize::from(answers(edge).0);
        }
        assert!(pierced > 500, "{pierced}");
    }

    #[test]
    fn a_grazing_edge_meets_the_plane_in_the_right_place() {
        let facet = Facet::new([DVec3::X, DVec3::Y, DVec3::Z], 0);
        let rise = 2_f64.powi(-50);
        let edge = [DVec3::new(0.75, 0.0, 0.25 - rise), DVec3::new(0.0, 0.75, 0.25 + 2.0 * rise)];
        assert!(facet.is_pierced_by(edge, true));
        assert!(facet.meeting_point(edge, 1e-12).distance(DVec3::new(0.5, 0.25, 0.25)) < 1e-12);
    }
}
