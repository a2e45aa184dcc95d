//! The straight segments along a path, and around its stroke.

use std::borrow::Cow;

use lyon_geom::{CubicBezierSegment, QuadraticBezierSegment, Transform, point};
use scadkit_format_support::Result;
use scadkit_linework::{Point, Tolerance};
use scadkit_plugin_api::{FormatError, Limit, Limits};
use usvg::Stroke;
use usvg::tiny_skia_path::{self, Path, PathSegment};

/// Flattens paths into the page's coordinates.
pub struct Flattener<'a> {
    pub transform: Transform<f64>,
    pub tolerance: Tolerance,
    pub limits: &'a Limits,
}

impl Flattener<'_> {
    /// The most that a length grows.
    pub fn scale(&self) -> f64 {
        let Transform { m11, m12, m21, m22, .. } = self.transform;
        m11.hypot(m12).max(m21.hypot(m22))
    }

    /// The subpaths of `path`. One that is closed ends on its first point.
    pub fn lines(&self, path: &Path) -> Result<Vec<Vec<Point>>> {
        let (mut lines, mut count) = (Vec::new(), 0);
        let mut line: Vec<Point> = Vec::new();
        for segment in path.segments() {
            let from = line.last().copied().unwrap_or_default();
            match segment {
                PathSegment::MoveTo(to) => {
                    count += line.len();
                    lines.push(std::mem::replace(&mut line, vec![self.place(to)?]));
                }
                PathSegment::LineTo(to) => line.push(self.place(to)?),
                PathSegment::QuadTo(ctrl, to) => {
                    let (ctrl, to) = (self.place(ctrl)?, self.place(to)?);
                    let (curve, length) =
                        (QuadraticBezierSegment { from, ctrl, to }, span(&[from, ctrl, to]));
                    if self.is_exact() {
                        self.tolerance.follow(curve.to_cubic(), length, &mut line);
                    } else {
                        curve.for_each_flattened(self.tolerance.along(length), &mut |part| {
                            line.push(part.to)
                        });
                    }
                }
                PathSegment::CubicTo(ctrl1, ctrl2, to) => {
                    let (ctrl1, ctrl2, to) =
                        (self.place(ctrl1)?, self.place(ctrl2)?, self.place(to)?);
                    let curve = CubicBezierSegment { from, ctrl1, ctrl2, to };
                    self.tolerance.follow(curve, span(&[from, ctrl1, ctrl2, to]), &mut line);
                }
                PathSegment::Close => line.extend(line.first().copied()),
            }
            self.limits.check(Limit::Triangles, (count + line.len()) as u64)?;
        }
        lines.push(line);
        lines.retain(|line| line.len() > 1);
        if !self.is_exact() {
            lines.iter_mut().flatten().for_each(|point| *point = without_noise(*point));
        }
        Ok(lines)
    }

    /// The lines that `stroke` follows along `path`: its dashes, if it has any.
    pub fn centre_lines(&self, path: &Path, stroke: &Stroke) -> Result<Vec<Vec<Point>>> {
        self.dashed(path, stroke)?.map_or(Ok(Vec::new()), |path| self.lines(&path))
    }

    /// Rings that wind around what `stroke` paints along `path`.
    pub fn around_stroke(&self, path: &Path, stroke: &Stroke) -> Result<Vec<Vec<Point>>> {
        let outline =
            |path: Cow<Path>| path.stroke(&stroke.to_tiny_skia(), self.resolution(&path, stroke));
        self.dashed(path, stroke)?.and_then(outline).map_or(Ok(Vec::new()), |it| self.lines(&it))
    }

    /// `None` if the whole path falls in a gap.
    fn dashed<'p>(&self, path: &'p Path, stroke: &Stroke) -> Result<Option<Cow<'p, Path>>> {
        let (Some(pattern), Some(lengths)) = (stroke.to_tiny_skia().dash, stroke.dasharray())
        else {
            return Ok(Some(Cow::Borrowed(path)));
        };
        let length: f32 = path.points().windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let repeats = length / lengths.iter().sum::<f32>();
        let dashes_and_gaps = repeats * lengths.len() as f32;
        self.limits.check(Limit::Fragments, dashes_and_gaps as u64)?;
        // tiny-skia would draw nothing.
        if dashes_and_gaps > 1e6 {
            return Err(FormatError::new("a stroke has more than a million dashes and gaps"));
        }
        Ok(path.dash(&pattern, self.resolution(path, stroke)).map(Cow::Owned))
    }

    /// tiny-skia works to a quarter of a pixel, so this many pixels in a unit meet the tolerance.
    /// Asked for more than its 32-bit floats hold, it would divide curves without end.
    fn resolution(&self, path: &Path, stroke: &Stroke) -> f32 {
        const MAX_PIXELS: f32 = 5e5;
        let it = path.bounds();
        let sides = [it.left(), it.top(), it.right(), it.bottom(), stroke.width().get()];
        let extent = sides.into_iter().map(f32::abs).fold(0.0, f32::max);
        ((self.scale() / self.tolerance.curve) as f32).min(MAX_PIXELS / extent)
    }

    /// Whether points must lie exactly on their curves, so that only the path's own are rounded.
    fn is_exact(&self) -> bool {
        self.tolerance.chord.is_some()
    }

    fn place(&self, at: tiny_skia_path::Point) -> Result<Point> {
        let placed = self.transform.transform_point(point(at.x.into(), at.y.into()));
        let placed = if self.is_exact() { without_noise(placed) } else { placed };
        let is_in_range = placed.x.abs() < 1e9 && placed.y.abs() < 1e9;
        is_in_range.then_some(placed).ok_or_else(|| FormatError::new("a point is out of range"))
    }
}

/// The length of the polygon through `controls`.
fn span(controls: &[Point]) -> f64 {
    controls.windows(2).map(|pair| pair[0].distance_to(pair[1])).sum()
}

/// usvg's 32-bit floats leave errors of some hundredths of a micrometre on a page.
fn without_noise(point: Point) -> Point {
    const STEPS_PER_MILLIMETRE: f64 = 1e4;
    (point * STEPS_PER_MILLIMETRE).round() / STEPS_PER_MILLIMETRE
}
