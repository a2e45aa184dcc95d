//! The corners, the plane and the width of a triangle.

use glam::DVec3;
use scadkit_model::scene::Mesh;

#[inline]
pub(super) fn corners(mesh: &Mesh, triangle: usize) -> [DVec3; 3] {
    let [a, b, c] = mesh.triangles[triangle];
    [
        mesh.vertices[a as usize].into(),
        mesh.vertices[b as usize].into(),
        mesh.vertices[c as usize].into(),
    ]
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
        let longest = DVec3::from(sides.map(DVec3::length_squared)).max_position();
        let (base, onward) = (sides[longest], sides[(longest + 1) % 3]);
        let share = onward.dot(base) / base.length_squared().max(f64::MIN_POSITIVE);
        Self { base, height: onward - base * share }
    }

    /// Whether it is no wider than `epsilon`.
    #[inline]
    pub fn is_degenerate(&self, epsilon: f64) -> bool {
        self.height.length_squared() <= epsilon * epsilon
    }

    /// The unit normal, unless it is degenerate. It is square to the longest side however thin the
    /// triangle is, which the cross product of two nearly parallel sides would not be.
    #[inline]
    pub fn normal(&self, epsilon: f64) -> Option<DVec3> {
        (!self.is_degenerate(epsilon)).then(|| self.base.cross(self.height).normalize())
    }
}
