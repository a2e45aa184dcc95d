//! What the printer can do.

use glam::DVec3;
use scadkit_model::Diagnostic;

/// The printer that a part is checked for. Lengths are in millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Printer {
    /// The diameter of the nozzle; 0.4 by default.
    pub nozzle: f64,
    /// The height of a layer; by default half the nozzle.
    pub layer_height: Option<f64>,
    /// The steepest overhang that needs no support, in degrees from the vertical; 55 by default.
    pub overhang: f64,
    /// The longest bridge; 30 by default.
    pub bridge: f64,
    /// The width, depth and height that can be printed. By default the size is not checked.
    pub bed: Option<[f64; 3]>,
}

impl Default for Printer {
    fn default() -> Self {
        Self { nozzle: 0.4, layer_height: None, overhang: 55.0, bridge: 30.0, bed: None }
    }
}

impl Printer {
    pub(crate) fn validate(&self) -> Result<(), Diagnostic> {
        let is_length = |length: f64| length > 0.0 && length.is_finite();
        let fault = if !is_length(self.nozzle) {
            "the nozzle's diameter must be above 0"
        } else if !is_length(self.layer()) {
            "the layer height must be above 0"
        } else if !(0.0..=90.0).contains(&self.overhang) {
            "the overhang angle must be from 0 to 90 degrees"
        } else if !(0.0..).contains(&self.bridge) {
            "the longest bridge must not be negative"
        } else if !self.bed.iter().flatten().all(|&side| side > 0.0) {
            "each side of the bed must be above 0"
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(fault))
    }

    pub(crate) fn layer(&self) -> f64 {
        self.layer_height.unwrap_or(self.nozzle / 2.0)
    }

    /// The thinnest wall with this normal that is a nozzle wide in each layer, and a layer high.
    #[inline]
    pub(crate) fn min_thickness(&self, normal: DVec3) -> f64 {
        (self.nozzle * normal.truncate().length()).max(self.layer() * normal.z.abs())
    }

    /// Whether the nozzle limits a wall with this normal, and not the layer height.
    pub(crate) fn is_upright(&self, normal: DVec3) -> bool {
        self.nozzle * normal.truncate().length() > self.layer() * normal.z.abs()
    }

    /// The longest drop onto which a layer still prints, as it does onto a slicer's supports.
    pub(crate) fn support_gap(&self) -> f64 {
        1.5 * self.layer()
    }
}
