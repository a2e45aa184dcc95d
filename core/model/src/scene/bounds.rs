//! Axis-aligned bounding boxes.

use std::array::from_fn;

/// The smallest axis-aligned box around something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The minimum X, Y and Z.
    pub min: [f64; 3],
    /// The maximum X, Y and Z.
    pub max: [f64; 3],
}

impl Bounds {
    /// The bounding box of `points`; `None` if there are none.
    pub fn of(points: impl IntoIterator<Item = [f64; 3]>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = points.next()?;
        // Like `f64::min` these pass over NaN, but they take one instruction.
        let add = |Self { min, max }, point: [f64; 3]| Self {
            min: from_fn(|axis| if point[axis] < min[axis] { point[axis] } else { min[axis] }),
            max: from_fn(|axis| if point[axis] > max[axis] { point[axis] } else { max[axis] }),
        };
        let nothing = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };
        Some(points.fold(add(nothing, first), add))
    }

    /// The bounding box of both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: from_fn(|axis| self.min[axis].min(other.min[axis])),
            max: from_fn(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// Its extent along each axis.
    pub fn size(&self) -> [f64; 3] {
        from_fn(|axis| self.max[axis] - self.min[axis])
    }

    /// Its middle.
    pub fn center(&self) -> [f64; 3] {
        from_fn(|axis| self.min[axis].midpoint(self.max[axis]))
    }
}
