//! How finely true surfaces are divided.
//!
//! The mesh only has to have the topology of the true solid. Which division gives that depends on
//! what the surfaces touch.

use std::f64::consts::PI;

use scadkit_model::Facets;

/// Aligned counts are this one, doubled some times. It has vertices every 15 degrees.
const MIN_SEGMENTS: u32 = 24;
const MAX_SEGMENTS: u32 = 768;

/// A sphere takes the square of its segments.
pub(super) const MAX_DOUBLY_CURVED: u32 = 192;

/// A coarser polygon is too far from its circle to stand for it.
const MIN_OWN: u64 = 12;

/// No circle needs chords that are closer to it than this, in millimetres.
const FINEST_GAP: f64 = 0.004;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tessellation {
    /// With vertices on the axes, where planes touch, and the same for circles of one size.
    Aligned,
    /// The model's own, for a polyhedron that a library has made to fit it.
    Own,
    /// Aligned and finer, for small features and surfaces that meet at a glancing angle.
    Fine,
}

impl Tessellation {
    /// The segments for a circle of `radius` that has `own` in the model.
    pub fn segments(self, own: u64, radius: f64) -> u32 {
        let enough = own.min((PI * (radius / 2.0 / FINEST_GAP).sqrt()) as u64);
        match self {
            Self::Own if own >= MIN_OWN => own as u32,
            Self::Own | Self::Aligned => aligned(enough),
            Self::Fine => aligned(4 * u64::from(aligned(enough))),
        }
    }
}

/// About as many as `wanted`, so that the model's features keep their order.
pub(super) fn aligned(wanted: u64) -> u32 {
    let mut count = MIN_SEGMENTS;
    while count < MAX_SEGMENTS && f64::from(count) < 0.9 * wanted as f64 {
        count *= 2;
    }
    count
}

/// No model has an `$fa` of zero, so a node with these facets is never one of the model's own.
pub(super) fn facets(segments: u32) -> Facets {
    Facets { count: segments.into(), angle: 0.0, size: 0.0 }
}

/// The furthest that a facet of a sphere of `radius` lies inside it.
pub(super) fn gap(radius: f64, segments: u32) -> f64 {
    radius * (PI / f64::from(segments)).powi(2)
}
