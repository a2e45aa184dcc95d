//! How closely straight segments follow a curve, and how far apart the ends of lines may be.

use std::f64::consts::TAU;

use lyon_geom::CubicBezierSegment;
use scadkit_plugin_api::{Format, FormatError, Input, OptionKind, OptionSpec, Segment};

use crate::{Point, Result};

/// The options `tolerance` and `gap`, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// How far a segment may stray from its curve.
    pub curve: f64,
    /// How far apart two loose ends may be and still be joined.
    pub gap: f64,
    /// [`Input::chord_tolerance`], which takes the place of `curve` in dividing curves.
    pub chord: Option<f64>,
}

impl Tolerance {
    /// What applies unless the options say otherwise.
    pub const DEFAULT: Self = Self { curve: 0.01, gap: 0.1, chord: None };
    /// Keeps the area of a small hole within 0.15 %.
    const MIN_SEGMENTS_IN_CIRCLE: f64 = 72.0;

    /// Declares the two options.
    pub fn declare(format: Format) -> Format {
        let option = |name, default: f64, help| {
            OptionSpec::new(name, OptionKind::Number, help).default(default)
        };
        let Self { curve, gap, .. } = Self::DEFAULT;
        format
            .option(option("tolerance", curve, "How far segments may stray from a curve, in mm"))
            .option(option("gap", gap, "How far apart the ends of lines are still joined, in mm"))
    }

    /// Reads the two options.
    pub fn of(input: &Input) -> Result<Self> {
        let options = &input.options;
        let curve = options.number("tolerance").unwrap_or(Self::DEFAULT.curve);
        let gap = options.number("gap").unwrap_or(Self::DEFAULT.gap);
        if curve <= 0.0 || gap < 0.0 {
            return Err(FormatError::new("`tolerance` must be above 0, and `gap` at least 0"));
        }
        Ok(Self { curve, gap, chord: input.chord_tolerance })
    }

    /// How far apart two copies of a line may be, in a drawing of `size`. Each strays from its
    /// curve in its own way.
    pub(crate) fn slack(self, size: f64) -> f64 {
        (1.5 * self.curve).min(size * 1e-3).max(1e-5)
    }

    /// The segments for an arc of `sweep` radians. A circle gets a corner on each axis.
    pub fn segments_in_arc(self, radius: f64, sweep: f64) -> u64 {
        let step = (8.0 * self.chord.unwrap_or(self.curve) / radius).sqrt();
        let in_circle = ((TAU / step).max(Self::MIN_SEGMENTS_IN_CIRCLE) / 4.0).ceil() * 4.0;
        // Five points are the fewest that show an arc to be one.
        let fewest = if self.chord.is_some() { 4.0 } else { 1.0 };
        (in_circle * sweep.abs() / TAU - 1e-6).ceil().max(fewest) as u64
    }

    /// The tolerance for one curve of about `length`: finer for a short one, so that it stays
    /// smooth, and coarser for an absurdly long one, so that its segments stay countable.
    pub fn along(self, length: f64) -> f64 {
        self.chord.unwrap_or(self.curve).min(length * 5e-4).max(length * 1e-8).max(1e-8)
    }

    /// The tolerance for a model that imports with [`Input::chord_tolerance`], and so does not
    /// divide curves as OpenSCAD does.
    pub fn of_chords(chord: f64) -> Self {
        Self { chord: Some(chord), ..Self::DEFAULT }
    }

    /// Adds the points after the start of `curve`, which is about `length` long.
    pub fn follow(self, curve: CubicBezierSegment<f64>, length: f64, points: &mut Vec<Point>) {
        if self.chord.is_none() {
            return curve.for_each_flattened(self.along(length), &mut |part| points.push(part.to));
        }
        let (controls, mut exact) = ([curve.ctrl1.into(), curve.ctrl2.into()], Vec::new());
        let segment = Segment::Bezier { to: curve.to.into(), controls };
        segment.flatten(curve.from.into(), self.along(length), &mut exact);
        points.extend(exact.into_iter().map(Point::from));
    }
}
