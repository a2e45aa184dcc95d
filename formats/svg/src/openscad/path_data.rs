//! The points along the `d` of a path, with curves divided as OpenSCAD divides them.

use std::f64::consts::TAU;

use lyon_geom::{
    Angle, ArcFlags, CubicBezierSegment, QuadraticBezierSegment, SvgArc, point, vector,
};
use scadkit_format_support::Result;
use scadkit_linework::{Point, Tolerance};
use scadkit_plugin_api::Limit;
use svgtypes::{PathParser, PathSegment};

use super::shapes::Shaper;

const MIN_SEGMENTS_IN_BEZIER: u64 = 20;
/// A subpath that ends within this many units of its start is closed.
const CLOSING_DISTANCE: f64 = 0.1;

#[derive(Default)]
pub struct Subpath {
    pub points: Vec<Point>,
    pub is_closed: bool,
}

/// One command with its points made absolute.
#[derive(Clone, Copy)]
enum Curve {
    Straight(Point),
    Quadratic(QuadraticBezierSegment<f64>),
    Cubic(CubicBezierSegment<f64>),
    Arc(SvgArc<f64>),
}

impl Shaper<'_> {
    /// The subpaths of `data`, up to the first fault in it.
    pub fn subpaths(&self, data: &str) -> Result<Vec<Subpath>> {
        let mut subpaths: Vec<Subpath> = Vec::new();
        let (mut from, mut previous, mut count) =
            (Point::zero(), Curve::Straight(Point::zero()), 0);
        for segment in PathParser::from(data).map_while(|segment| segment.ok()) {
            let is_move = matches!(segment, PathSegment::MoveTo { .. });
            // A subpath that follows `Z` without a move lacks its first point.
            if is_move || subpaths.last().is_none_or(|last| last.is_closed) {
                subpaths.push(Subpath::default());
            }
            let Some(Subpath { points, is_closed }) = subpaths.last_mut() else { break };
            let before = points.len();
            match curve(segment, from, previous) {
                Some(curve) => {
                    self.divide(curve, points)?;
                    (from, previous) = (points[points.len() - 1], curve);
                }
                None => {
                    from = points.first().copied().unwrap_or(from);
                    (previous, *is_closed) = (Curve::Straight(from), true);
                }
            }
            count += (points.len() - before) as u64;
            self.host.limits().check(Limit::Triangles, count)?;
        }
        // Once a path has had a `Z`, its last subpath counts as closed too.
        let has_closed = subpaths.iter().any(|subpath| subpath.is_closed);
        if let Some(last) = subpaths.last_mut() {
            last.is_closed |= has_closed;
        }
        subpaths.retain(|subpath| subpath.points.len() > 1);
        for Subpath { points, is_closed } in &mut subpaths {
            *is_closed |= points[0].distance_to(points[points.len() - 1]) < CLOSING_DISTANCE;
        }
        Ok(subpaths)
    }

    fn divide(&self, curve: Curve, points: &mut Vec<Point>) -> Result {
        let bezier = match curve {
            Curve::Quadratic(curve) => Some(curve.to_cubic()),
            Curve::Cubic(curve) => Some(curve),
            Curve::Straight(_) | Curve::Arc(_) => None,
        };
        if let Some((chord, bezier)) = self.chord.zip(bezier) {
            let size = bezier.fast_bounding_box().size().to_vector().length();
            Tolerance::of_chords(chord).follow(bezier, size, points);
            return Ok(());
        }
        let mut sample = |segments: u64, at: &dyn Fn(f64) -> Point, end: Point| {
            self.host.limits().check(Limit::Fragments, segments)?;
            points.extend((1..segments).map(|step| at(step as f64 / segments as f64)).chain([end]));
            Ok(())
        };
        let in_bezier = (self.facets.count as u64).max(MIN_SEGMENTS_IN_BEZIER);
        match curve {
            Curve::Straight(to) => sample(1, &|_| to, to),
            Curve::Quadratic(curve) => sample(in_bezier, &|t| curve.sample(t), curve.to),
            Curve::Cubic(curve) => sample(in_bezier, &|t| curve.sample(t), curve.to),
            Curve::Arc(arc) if arc.is_straight_line() => sample(1, &|_| arc.to, arc.to),
            Curve::Arc(given) => {
                let arc = given.to_arc();
                let turns = arc.sweep_angle.radians.abs() / TAU;
                let in_circle = self.in_circle(arc.radii);
                let segments =
                    (in_circle as f64 * turns - 1e-9).ceil().max(turns * 20.0 + 4.0 + 1e-9);
                sample(segments as u64, &|t| arc.sample(t), given.to)
            }
        }
    }
}

/// The curve of a command that starts at `from`; `None` for one that closes the subpath.
fn curve(segment: PathSegment, from: Point, previous: Curve) -> Option<Curve> {
    let place = |abs: bool, x, y| if abs { point(x, y) } else { from + vector(x, y) };
    let mirrored = |control: Point| from + (from - control);
    let cubic = |ctrl1, ctrl2, to| Curve::Cubic(CubicBezierSegment { from, ctrl1, ctrl2, to });
    let quadratic = |ctrl, to| Curve::Quadratic(QuadraticBezierSegment { from, ctrl, to });
    Some(match segment {
        PathSegment::ClosePath { .. } => return None,
        PathSegment::MoveTo { abs, x, y } | PathSegment::LineTo { abs, x, y } => {
            Curve::Straight(place(abs, x, y))
        }
        PathSegment::HorizontalLineTo { abs, x } => {
            Curve::Straight(point(place(abs, x, 0.0).x, from.y))
        }
        PathSegment::VerticalLineTo { abs, y } => {
            Curve::Straight(point(from.x, place(abs, 0.0, y).y))
        }
        PathSegment::CurveTo { abs, x1, y1, x2, y2, x, y } => {
            cubic(place(abs, x1, y1), place(abs, x2, y2), place(abs, x, y))
        }
        PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => {
            let ctrl1 =
                if let Curve::Cubic(curve) = previous { mirrored(curve.ctrl2) } else { from };
            cubic(ctrl1, place(abs, x2, y2), place(abs, x, y))
        }
        PathSegment::Quadratic { abs, x1, y1, x, y } => {
            quadratic(place(abs, x1, y1), place(abs, x, y))
        }
        PathSegment::SmoothQuadratic { abs, x, y } => {
            let ctrl =
                if let Curve::Quadratic(curve) = previous { mirrored(curve.ctrl) } else { from };
            quadratic(ctrl, place(abs, x, y))
        }
        PathSegment::EllipticalArc { abs, rx, ry, x_axis_rotation, large_arc, sweep, x, y } => {
            Curve::Arc(SvgArc {
                from,
                to: place(abs, x, y),
                radii: vector(rx, ry),
                x_rotation: Angle::degrees(x_axis_rotation),
                flags: ArcFlags { large_arc, sweep },
            })
        }
    })
}
