//! Affine transforms.

use std::array::from_fn;

use super::Mesh;
use super::mesh::{cross, dot};

/// An affine transform: the images of the X, Y and Z directions, then that of the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform(pub [[f64; 3]; 4]);

impl Transform {
    /// Moves nothing.
    pub const IDENTITY: Self = Self::scaling([1.0; 3]);

    /// Scales each axis.
    pub const fn scaling([x, y, z]: [f64; 3]) -> Self {
        Self([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z], [0.0; 3]])
    }

    /// Moves by `offset`.
    pub const fn translation(offset: [f64; 3]) -> Self {
        let [x, y, z, _] = Self::IDENTITY.0;
        Self([x, y, z, offset])
    }

    /// This transform, and after it `outer`.
    pub fn then(self, outer: Self) -> Self {
        let [x, y, z, origin] = self.0;
        Self([outer.direction(x), outer.direction(y), outer.direction(z), outer.point(origin)])
    }

    /// Where it puts `point`.
    #[inline]
    pub fn point(&self, point: [f64; 3]) -> [f64; 3] {
        let turned = self.direction(point);
        from_fn(|axis| turned[axis] + self.0[3][axis])
    }

    /// The factor by which it changes volumes; negative if it mirrors.
    pub fn determinant(&self) -> f64 {
        let [x, y, z, _] = self.0;
        dot(x, cross(y, z))
    }

    /// Moves a mesh. Its triangles still face outward if it is mirrored.
    pub fn apply(&self, mesh: &mut Mesh) {
        if *self != Self::IDENTITY {
            mesh.vertices.iter_mut().for_each(|point| *point = self.point(*point));
            mesh.surfaces.transform(self);
        }
        if self.determinant() < 0.0 {
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
    }

    #[inline]
    pub(super) fn direction(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let [x, y, z, _] = &self.0;
        from_fn(|axis| a * x[axis] + b * y[axis] + c * z[axis])
    }
}

impl Default for Transform {
    fn default() -> Self {
        Self::IDENTITY
    }
}
