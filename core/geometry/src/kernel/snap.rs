//! Making coordinates equal that differ only by rounding.
//!
//! `0.1 + 0.2` is not `0.3`, and a shape that was built elsewhere and moved lands a hair beside one
//! that was built in place. Faces that are meant to lie in one plane would leave a skin or a crack.

use super::patch::Patch;

/// For each axis, the distinct coordinates of the smaller patch, in rising order.
pub(super) struct Levels {
    axes: [Vec<f64>; 3],
    tolerance: f64,
}

impl Levels {
    /// Moves the vertices of both `patches` onto common levels, and notes which of them tie.
    pub fn snap(patches: &mut [Patch; 2], epsilon: f64) -> Self {
        let tolerance = epsilon / 4.0;
        let [first, second] = patches;
        let (small, large) = if first.mesh.vertices.len() <= second.mesh.vertices.len() {
            (first, second)
        } else {
            (second, first)
        };
        let axes = [0, 1, 2].map(|axis| {
            let mut values: Vec<f64> =
                small.mesh.vertices.iter().map(|point| point[axis]).collect();
            values.sort_unstable_by(f64::total_cmp);
            values.dedup_by(|next, level| *next - *level <= tolerance);
            values
        });
        let levels = Self { axes, tolerance };
        for axis in 0..3 {
            let mut is_shared = vec![false; levels.axes[axis].len()];
            for (point, is_tied) in large.mesh.vertices.iter_mut().zip(&mut large.is_tied) {
                if let Some(level) = levels.find(axis, point[axis]) {
                    (point[axis], *is_tied, is_shared[level]) =
                        (levels.axes[axis][level], true, true);
                }
            }
            if !is_shared.contains(&true) {
                continue;
            }
            for (point, is_tied) in small.mesh.vertices.iter_mut().zip(&mut small.is_tied) {
                if let Some(level) =
                    levels.find(axis, point[axis]).filter(|&level| is_shared[level])
                {
                    (point[axis], *is_tied) = (levels.axes[axis][level], true);
                }
            }
        }
        levels
    }

    /// Moves each coordinate of `point` onto the level that it is close to, if there is one.
    pub fn pull(&self, point: &mut [f64; 3]) {
        for (axis, value) in point.iter_mut().enumerate() {
            if let Some(level) = self.find(axis, *value) {
                *value = self.axes[axis][level];
            }
        }
    }

    #[inline]
    fn find(&self, axis: usize, value: f64) -> Option<usize> {
        let levels = &self.axes[axis];
        let level = levels.partition_point(|&level| value - level > self.tolerance);
        (levels.get(level)? - value <= self.tolerance).then_some(level)
    }
}
