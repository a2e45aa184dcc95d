//! How finely true surfaces are divided.
//!
//! The mesh only has to have the right topology. That is likeliest if circles have vertices on the
//! axes, where planes touch them, and if two circles of one size have the same vertices.

use std::f64::consts::PI;

use scadkit_model::Facets;

/// All counts are this one, doubled some times. It has vertices every 15 degrees.
const MIN_SEGMENTS: u32 = 24;
const MAX_SEGMENTS: u32 = 768;

/// No circle needs chords that are closer to it than this, in millimetres.
const FINEST_GAP: f64 = 0.004;

/// The segments for a circle of `radius` that has `own` in the model: about as many, so that the
/// model's features keep their order.
pub(super) fn at_least(own: u64, radius: f64) -> u32 {
    let wanted = (own as f64).min(PI * (radius / 2.0 / FINEST_GAP).sqrt());
    let mut counts = std::iter::successors(Some(MIN_SEGMENTS), |count| Some(2 * count));
    counts.find(|&count| f64::from(count) >= 0.9 * wanted || count == MAX_SEGMENTS).unwrap_or(0)
}

/// No model has an `$fa` of zero, so a node with these facets is never one of the model's own.
pub(super) fn facets(segments: u32) -> Facets {
    Facets { count: segments.into(), angle: 0.0, size: 0.0 }
}

/// The furthest that a facet of a sphere of `radius` lies inside it.
pub(super) fn gap(radius: f64, segments: u32) -> f64 {
    radius * (PI / f64::from(segments)).powi(2)
}
