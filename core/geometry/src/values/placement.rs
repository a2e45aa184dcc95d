//! The transforms and colours above a shape.

use glam::{DAffine2, DAffine3, DVec3};
use scadkit_model::node::{Matrix, Op};
use scadkit_model::scene::{Bounds, Color};

/// The transforms and colours above a shape.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    /// Where a solid goes.
    pub space: DAffine3,
    /// Not a part of `space`: a 2D shape falls back into the plane after each transform.
    pub plane: DAffine2,
    /// The outermost colour.
    pub color: Option<Color>,
}

impl Placement {
    /// The scaling that `resize()` gives a shape within `bounds`. `size` has an entry for each of
    /// the shape's dimensions.
    pub fn resizing(bounds: Bounds, size: &[f64], auto: [bool; 3]) -> Self {
        let given = |axis: usize| {
            let factor = size.get(axis)? / bounds.size()[axis];
            (factor > 0.0 && size[axis].is_finite() && bounds.size()[axis] > 0.0).then_some(factor)
        };
        // Automatic axes follow the one with the greatest new size, the first of equals.
        let leading =
            (0..size.len()).rev().max_by(|&a, &b| size[a].total_cmp(&size[b])).and_then(given);
        let factor = |axis: usize| given(axis).or(leading.filter(|_| auto[axis])).unwrap_or(1.0);
        let scale = DVec3::from([0, 1, 2].map(factor));
        let (space, plane) = (DAffine3::from_scale(scale), DAffine2::from_scale(scale.truncate()));
        Self { space, plane, color: None }
    }

    /// The placement of the children of a node that has this one and does `op`.
    pub fn inside(mut self, op: &Op) -> Self {
        match op {
            Op::Transform(matrix) if is_finite(matrix) => {
                let column = |at: usize| matrix.map(|row| row[at]);
                self.space *= DAffine3::from_cols_array_2d(&[0, 1, 2, 3].map(column));
                let in_plane = |at: usize| [matrix[0][at], matrix[1][at]];
                self.plane *= DAffine2::from_cols_array_2d(&[0, 1, 3].map(in_plane));
            }
            Op::Color(color) => self.color = self.color.or(*color),
            _ => {}
        }
        self
    }
}

pub(crate) fn is_finite(matrix: &Matrix) -> bool {
    matrix.as_flattened().iter().all(|entry| entry.is_finite())
}
