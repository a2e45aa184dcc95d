//! A quick test of whether two triangles come within a margin of each other.
//!
//! A gap in any direction proves that they are apart, so the inexact normal of a sliver does no harm.

use glam::DVec3;

/// The space between two planes that holds a triangle and a margin around it.
pub(super) struct Slab {
    corners: [DVec3; 3],
    normal: DVec3,
    /// How far it reaches to each side of the first corner, in units of the normal's length.
    reach: f64,
    margin: f64,
}

impl Slab {
    #[inline(always)]
    pub fn new(corners @ [a, b, c]: [DVec3; 3], margin: f64) -> Self {
        let normal = (b - a).cross(c - a);
        let tilt = normal.dot(b - a).abs() + normal.dot(c - a).abs();
        Self { corners, normal, reach: tilt + margin * normal.abs().element_sum(), margin }
    }

    /// False only if the triangle `other` is further from this one than the margin.
    #[inline(always)]
    pub fn may_touch(&self, other: [DVec3; 3]) -> bool {
        let heights = self.along(self.normal, other);
        self.is_met_by(heights) && self.may_touch_closely(other, heights)
    }

    fn may_touch_closely(&self, corners: [DVec3; 3], heights: DVec3) -> bool {
        let other = Self::new(corners, self.margin);
        let own_heights = other.along(other.normal, self.corners);
        if !other.is_met_by(own_heights) {
            return false;
        } else if greatest(heights.abs()) <= self.reach {
            return !self.has_beside_it(corners) && !other.has_beside_it(self.corners);
        }
        // They can touch only where each is within the other's slab.
        let line = self.normal.cross(other.normal);
        let (own_start, own_end) = other.clip(own_heights, self.along(line, self.corners));
        let (start, end) = self.clip(heights, self.along(line, corners));
        let slack = self.margin * line.abs().element_sum();
        (own_start <= end + slack) & (start <= own_end + slack)
    }

    /// How far each of three points lies in a `direction` from the first corner.
    #[inline(always)]
    fn along(&self, direction: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
        let origin = self.corners[0];
        DVec3::new(direction.dot(a - origin), direction.dot(b - origin), direction.dot(c - origin))
    }

    #[inline(always)]
    fn is_met_by(&self, heights: DVec3) -> bool {
        (least(heights) <= self.reach) & (greatest(heights) >= -self.reach)
    }

    /// The range of a linear function over the part of a triangle that is in the slab, given its
    /// `values` at the corners and their `heights`.
    #[inline(always)]
    fn clip(&self, heights: DVec3, values: DVec3) -> (f64, f64) {
        let (mut start, mut end) = (f64::INFINITY, f64::NEG_INFINITY);
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let pace = 1.0 / (heights[to] - heights[from]);
            let (a, b) =
                ((-self.reach - heights[from]) * pace, (self.reach - heights[from]) * pace);
            // A side without a slope gives infinities, and one of a slab without a normal NaN.
            let (enters, leaves) = (max(min(a, b), 0.0), min(max(a, b), 1.0));
            let value = |share: f64| values[from] + (values[to] - values[from]) * share;
            let (a, b, is_in) = (value(enters), value(leaves), enters <= leaves);
            start = min(if is_in { min(a, b) } else { start }, start);
            end = max(if is_in { max(a, b) } else { end }, end);
        }
        (start, end)
    }

    /// Whether the triangle `other` lies wholly beyond one of the sides.
    #[inline(always)]
    fn has_beside_it(&self, other: [DVec3; 3]) -> bool {
        let [a, b, c] = self.corners;
        let is_beyond = |side: DVec3| {
            let outward = side.cross(self.normal);
            least(self.along(outward, other)) - greatest(self.along(outward, self.corners))
                > self.margin * outward.abs().element_sum()
        };
        is_beyond(b - a) || is_beyond(c - b) || is_beyond(a - c)
    }
}

/// `b` if either is NaN, which makes it faster than `f64::min`.
#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn least(values: DVec3) -> f64 {
    min(min(values.x, values.y), values.z)
}

#[inline(always)]
fn greatest(values: DVec3) -> f64 {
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
            let slab = Slab::new(first, 1e-10);
            let nudged = second.map(|corner| corner + DVec3::new(4e-11, -3e-11, 2e-11));
            assert!(slab.may_touch(nudged), "{first:?} {second:?}");
            apart += usize::from(!slab.may_touch(second.map(|corner| corner + 1.1)));
        }
        assert!(apart > 40_000, "{apart}");
    }
}
