//! Splines: rational B-splines by their control points, and cubic ones through fit points.

use lyon_geom::euclid::default::Vector3D;
use lyon_geom::{CubicBezierSegment, LineSegment};
use scadkit_format_support::Result;
use scadkit_linework::{Point, check_range};
use scadkit_plugin_api::{FormatError, Limit};

use super::curves::Plotter;
use super::record::Record;

/// AutoCAD's own limit is 25.
const MAX_DEGREE: usize = 32;

impl Plotter<'_> {
    /// The points along a `SPLINE`, or a hatch's edge of that type.
    pub fn spline(&self, record: Record, degree: f64, closed: bool) -> Result<Vec<Point>> {
        let points_at = |code| record.parts(code).map(move |part| part.vector(code));
        let controls: Vec<Point> = points_at(10).map(|it| self.plot(it.to_point())).collect();
        let mut points = if controls.is_empty() {
            let tangent = |code| record.vector(code).try_normalize().filter(|it| it.is_finite());
            self.through(points_at(11).collect(), [tangent(12), tangent(13)], closed)?
        } else {
            self.follow(&Nurbs::new(record, &controls, degree as usize)?)?
        };
        points.extend(points.first().copied().filter(|_| closed));
        Ok(points)
    }

    fn follow(&self, curve: &Nurbs) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for span in curve.degree..curve.controls.len() {
            let (low, high) = (curve.knots[span], curve.knots[span + 1]);
            if low == high {
                continue;
            }
            let at = |fraction: f64| curve.point(span, low + (high - low) * fraction);
            let length =
                (0..4).map(|it| at(f64::from(it) / 4.0).distance_to(at(f64::from(it + 1) / 4.0)));
            let length = length.sum();
            let tolerance = self.tolerance.along(length);
            if points.is_empty() {
                points.push(at(0.0));
            }
            let mut waiting = Vec::new();
            // Illustration programs write their Bézier curves, and so their arcs, as splines.
            if self.tolerance.chord.is_some() && curve.is_cubic() {
                let [from, near, far, to] = [0.0, 1.0, 2.0, 3.0].map(|step| at(step / 3.0));
                let control = |end: Point, near: Point, far: Point, other: Point| {
                    end + (near - end) * 3.0 - (far - end) * 1.5 + (other - end) / 3.0
                };
                let (ctrl1, ctrl2) = (control(from, near, far, to), control(to, far, near, from));
                self.tolerance.follow(
                    CubicBezierSegment { from, ctrl1, ctrl2, to },
                    length,
                    &mut points,
                );
            } else {
                waiting.push((0.0, 1.0));
            }
            while let Some((from, to)) = waiting.pop() {
                let chord = LineSegment { from: at(from), to: at(to) };
                let strays =
                    |part: f64| chord.distance_to_point(at(from + (to - from) * part)) > tolerance;
                let is_loop = chord.from == chord.to && at(from.midpoint(to)) != chord.from;
                if to - from > 1e-4 && (is_loop || [0.25, 0.5, 0.75].into_iter().any(strays)) {
                    waiting.extend([(from.midpoint(to), to), (from, from.midpoint(to))]);
                } else {
                    points.push(chord.to);
                }
            }
            self.check_limits(points.len())?;
            // A point takes time by the square of the degree.
            let weight = (curve.degree * curve.degree / 8).max(1);
            self.host.limits().check(Limit::Fragments, (points.len() * weight) as u64)?;
        }
        Ok(points)
    }

    /// The cubic spline through `fits` with knots a chord apart, as AutoCAD makes it. It is fitted
    /// before it is placed, because a stretched block changes the ratios of the chords.
    fn through(
        &self,
        mut fits: Vec<Vector3D<f64>>,
        ends: [Option<Vector3D<f64>>; 2],
        closed: bool,
    ) -> Result<Vec<Point>> {
        fits.extend(fits.first().copied().filter(|_| closed));
        // A shorter chord has no direction to compute with.
        fits.dedup_by(|next, last| (*next - *last).length() < 1e-100);
        let plot = |point: Vector3D<f64>| self.plot(point.to_point());
        let mut points = Vec::from_iter(fits.first().copied().map(plot));
        if fits.len() < 2 {
            return Ok(points);
        }
        let slopes = slopes(&fits, ends, closed);
        for (fits, slopes) in fits.windows(2).zip(slopes.windows(2)) {
            let third = (fits[1] - fits[0]).length() / 3.0;
            let handles = [fits[0] + slopes[0] * third, fits[1] - slopes[1] * third];
            let controls = [fits[0], handles[0], handles[1], fits[1]].map(plot);
            check_range(&controls)?;
            let [from, ctrl1, ctrl2, to] = controls;
            let length = from.distance_to(to);
            self.tolerance.follow(
                CubicBezierSegment { from, ctrl1, ctrl2, to },
                length,
                &mut points,
            );
            self.check_limits(points.len())?;
        }
        Ok(points)
    }
}

/// The derivatives at `fits` that make the curvature continuous, and zero at a free end.
fn slopes(
    fits: &[Vector3D<f64>],
    ends: [Option<Vector3D<f64>>; 2],
    closed: bool,
) -> Vec<Vector3D<f64>> {
    let chords: Vec<_> = fits.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let last = chords.len();
    let mut slopes = vec![Vector3D::zero(); fits.len()];
    // The system's diagonal is twice the rest of its row, so each round at least halves the error.
    for _ in 0..48 {
        for at in 0..=last {
            let (before, after) = ((at + last - 1) % last, at % last);
            let pull = |chord: usize, neighbour: usize| {
                (chords[chord].normalize() * 3.0 - slopes[neighbour]) / 2.0
            };
            slopes[at] = match at {
                0 if !closed => ends[0].unwrap_or_else(|| pull(0, 1)),
                _ if at == last && !closed => ends[1].unwrap_or_else(|| pull(before, before)),
                _ => {
                    let share = chords[before].length()
                        / (chords[before].length() + chords[after].length());
                    pull(before, before).lerp(pull(after, after + 1), share)
                }
            };
        }
    }
    slopes
}

struct Nurbs {
    degree: usize,
    knots: Vec<f64>,
    /// X and Y times the weight, and the weight.
    controls: Vec<Vector3D<f64>>,
}

impl Nurbs {
    fn new(record: Record, points: &[Point], degree: usize) -> Result<Self> {
        let fail = |message: String| Err(FormatError::new(message));
        let count = points.len();
        if !(1..=MAX_DEGREE).contains(&degree) || count <= degree {
            return fail(format!("{count} control points cannot make a spline of degree {degree}"));
        }
        let mut knots: Vec<f64> = record.all(40).map(|group| group.number()).collect();
        if knots.is_empty() {
            knots.extend((0..=count + degree).map(|at| at.clamp(degree, count) as f64));
        }
        if knots.len() != count + degree + 1 || !knots.is_sorted() {
            return fail(format!("the spline needs {} knots in rising order", count + degree + 1));
        }
        let code = if record.0[0].code == 0 { 41 } else { 42 };
        let weights = record.all(code).map(|group| group.number()).chain(std::iter::repeat(1.0));
        let weighted = |(point, weight): (&Point, f64)| point.to_vector().extend(1.0) * weight;
        Ok(Self { degree, knots, controls: points.iter().zip(weights).map(weighted).collect() })
    }

    /// Whether each of its spans is a cubic Bézier curve.
    fn is_cubic(&self) -> bool {
        self.degree == 3 && self.controls.iter().all(|control| control.z == self.controls[0].z)
    }

    /// The point at `parameter`, which lies between the knot `span` and the next, by de Boor's rule.
    fn point(&self, span: usize, parameter: f64) -> Point {
        let first = span - self.degree;
        let mut points = self.controls[first..=span].to_vec();
        for round in 1..=self.degree {
            for at in (round..=self.degree).rev() {
                let (low, high) = (self.knots[first + at], self.knots[span + 1 + at - round]);
                points[at] = points[at - 1].lerp(points[at], (parameter - low) / (high - low));
            }
        }
        let point = points[self.degree];
        (point.xy() / point.z).to_point()
    }
}
