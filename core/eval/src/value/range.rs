//! Ranges: `[start : step : end]`.

use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub start: f64,
    pub step: f64,
    pub end: f64,
}

impl Range {
    /// How many numbers it has; `u64::MAX` if they never end.
    #[inline]
    pub fn count(self) -> u64 {
        let Self { start, step, end } = self;
        let runs = if step < 0.0 { start >= end } else { start <= end };
        if !runs || step.is_nan() {
            0
        } else if step == 0.0 {
            u64::MAX
        } else if start == end || step.is_infinite() {
            1
        } else {
            // A quotient that was rounded to just below a whole number still reaches the end.
            (((end - start) / step).abs().next_up() as u64).saturating_add(1)
        }
    }

    #[inline(always)]
    pub fn at(self, index: usize) -> f64 {
        // An infinite step times zero is not a number.
        if index == 0 { self.start } else { self.start + self.step * index as i64 as f64 }
    }

    /// Empty ranges are all equal, and come first.
    pub fn compare(self, other: Range) -> Option<Ordering> {
        match (self.count(), other.count()) {
            (ours @ 0, theirs) | (ours, theirs @ 0) => Some(ours.cmp(&theirs)),
            (ours, theirs) => {
                (self.start, self.step, ours).partial_cmp(&(other.start, other.step, theirs))
            }
        }
    }
}
