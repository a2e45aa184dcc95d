//! Which circles are meant to be round, and which to be polygons.

use scadkit_model::Facets;

/// Tells a circle from a regular polygon, such as the hexagon of a nut trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Roundness {
    /// The smallest `$fn` that counts as round.
    pub min_segments: u32,
}

impl Default for Roundness {
    fn default() -> Self {
        Self { min_segments: 16 }
    }
}

impl Roundness {
    /// Whether a curve that is divided by `facets` is round: its segments come from `$fa` and
    /// `$fs`, or `$fn` asks for enough of them.
    pub fn is_round(self, facets: Facets) -> bool {
        let count = facets.count;
        count.is_finite() && (count <= 0.0 || count.ceil() >= f64::from(self.min_segments))
    }
}
