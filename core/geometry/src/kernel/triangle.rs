//! The corners, the plane and the width of a triangle.

use glam::DVec3;
use scadkit_model::scene::Mesh;

use crate::bvh::Aabb;

#[inline(always)]
pub(super) fn corners(mesh: &Mesh, triangle: usize) -> [DVec3; 3] {
    let [a, b, c] = mesh.triangles[triangle];
    [
        mesh.vertices[a as usize].into(),
        mesh.vertices[b as usize].into(),
        mesh.vertices[c as usize].into(),
    ]
}

/// The box around a triangle, with `margin` added on each side.
#[inline(always)]
pub(super) fn aabb(mesh: &Mesh, triangle: u32, margin: f64) -> Aabb {
    let [a, b, c] = corners(mesh, triangle as usize);
    Aabb::new(a.min(b).min(c) - margin, a.max(b).max(c) + margin)
}

/// The index of the longest of a triangle's `sides`.
#[inline]
pub(super) fn longest([a, b, c]: [DVec3; 3]) -> usize {
    DVec3::new(a.length_squared(), b.length_squared(), c.length_squared()).max_position()
}

/// A triangle as its longest side and the way from that side to the third corner.
pub(super) struct Triangle {
    base: DVec3,
    height: DVec3,
}

impl Triangle {
    #[inline]
    pub fn new([a, b, c]: [DVec3; 3]) -> Self {
        let sides = [b - a, c - b, a - c];
        let longest = longest(sides);
        let (base, onward) = (sides[longest], sides[(longest + 1) % 3]);
        let share = onward.dot(base) / base.length_squared().max(f64::MIN_POSITIVE);
        Self { base, height: onward - base * share }
    }

    /// Whether it is no wider than `epsilon`.
    #[inline]
    pub fn is_degenerate(&self, epsilon: f64) -> bool {
        self.height.length_squared() <= epsilon * epsilon
    }

    /// A normal of twice its area, unless it is degenerate. It is square to the longest side however
    /// thin the triangle is, which the cross product of two nearly parallel sides would not be.
    #[inline]
    pub fn area_normal(&self, epsilon: f64) -> Option<DVec3> {
        (!self.is_degenerate(epsilon)).then(|| self.base.cross(self.height))
    }

    /// The unit normal, unless it is degenerate.
    #[inline]
    pub fn normal(&self, epsilon: f64) -> Option<DVec3> {
        self.area_normal(epsilon).map(DVec3::normalize)
    }
}
