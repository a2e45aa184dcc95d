//! How closely arcs follow a curve that is not a circle.

use glam::DMat2;

use super::outline::stretch;

/// The most that tangent arcs may stray from a curve, in the units of the shape at hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance(pub f64);

impl Tolerance {
    /// In the millimetres of the result.
    pub const DEFAULT: Self = Self(0.005);

    /// The most that a chord may stray from its curve, in a polygon that arcs are to be fitted to.
    pub const fn chord(self) -> f64 {
        self.0 / 10.0
    }

    /// The tolerance for a shape that is still to be scaled by `matrix`. It changes in steps, so
    /// that the copies of a shape can share one result.
    pub fn before(self, matrix: DMat2) -> Self {
        let doublings = (stretch(matrix).log2() - 1e-6).ceil();
        if doublings.is_finite() { Self(self.0 / doublings.exp2()) } else { self }
    }
}
