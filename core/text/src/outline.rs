//! The curves of one glyph, and their division into straight segments.

use lyon_geom::{Box2D, CubicBezierSegment, Point, QuadraticBezierSegment, point};
use scadkit_model::scene::Ring;
use scadkit_model::text::Text;
use skrifa::outline::OutlinePen;

use crate::scale::{self, UNITS_PER_PIXEL};

/// Every curve of a text, long or short, gets this many segments: an eighth of a circle's.
pub fn segments_per_curve(text: &Text) -> u64 {
    (text.facets.in_circle(text.size) / 8 + 1).max(2)
}

/// The contours of a glyph, in the units of [`scale`].
#[derive(Default)]
pub struct Outline {
    steps: Vec<Step>,
    extent: Option<Box2D<f64>>,
}

enum Step {
    Move(Point<f64>),
    Line(Point<f64>),
    Quadratic([Point<f64>; 2]),
    Cubic([Point<f64>; 3]),
}

impl Outline {
    /// The box around its points and control points, widened to whole pixels; `None` if blank.
    pub fn extent(&self) -> Option<Box2D<f64>> {
        let pixels = self.extent?.scale(1.0 / UNITS_PER_PIXEL, 1.0 / UNITS_PER_PIXEL);
        Some(pixels.round_out().scale(UNITS_PER_PIXEL, UNITS_PER_PIXEL))
    }

    /// At most how many points [`rings`](Self::rings) makes.
    pub fn point_count(&self, segments: u64) -> u64 {
        let points = |step: &Step| match step {
            Step::Move(_) | Step::Line(_) => 1,
            Step::Quadratic(_) | Step::Cubic(_) => segments,
        };
        self.steps.iter().map(points).fold(0, u64::saturating_add)
    }

    /// Its contours as polygons, for text of `size`.
    pub fn rings(&self, size: f64, segments: u64) -> Vec<Ring> {
        let fractions = || (1..=segments).map(|step| step as f64 / segments as f64);
        let contours = self.steps.chunk_by(|_, next| !matches!(next, Step::Move(_)));
        let ring = |contour: &[Step]| {
            let mut points = Vec::new();
            for step in contour {
                let from = points.last().copied().unwrap_or_default();
                match *step {
                    Step::Move(to) | Step::Line(to) => points.push(to),
                    Step::Quadratic([ctrl, to]) => {
                        let curve = QuadraticBezierSegment { from, ctrl, to };
                        points.extend(fractions().map(|t| curve.sample(t)));
                    }
                    Step::Cubic([ctrl1, ctrl2, to]) => {
                        let curve = CubicBezierSegment { from, ctrl1, ctrl2, to };
                        points.extend(fractions().map(|t| curve.sample(t)));
                    }
                }
            }
            points.dedup();
            if points.first() == points.last() {
                points.pop();
            }
            points.iter().map(|at| at.to_array().map(|units| scale::length(units, size))).collect()
        };
        contours.map(ring).filter(|ring: &Ring| ring.len() >= 3).collect()
    }

    fn point(&mut self, x: f32, y: f32) -> Point<f64> {
        let at = point(f64::from(x), f64::from(y)) * UNITS_PER_PIXEL;
        let so_far = self.extent.unwrap_or(Box2D::new(at, at));
        self.extent = Some(Box2D::new(so_far.min.min(at), so_far.max.max(at)));
        at
    }
}

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        let step = Step::Move(self.point(x, y));
        self.steps.push(step);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let step = Step::Line(self.point(x, y));
        self.steps.push(step);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let step = Step::Quadratic([self.point(cx, cy), self.point(x, y)]);
        self.steps.push(step);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        let step = Step::Cubic([self.point(cx0, cy0), self.point(cx1, cy1), self.point(x, y)]);
        self.steps.push(step);
    }

    fn close(&mut self) {}
}
