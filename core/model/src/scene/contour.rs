//! Paths of straight lines, circular arcs and Bézier curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec2;

use super::{Bounds, Ring};

/// The most that one chord of a flattened curve turns, so that a small curve stays smooth.
const MAX_CHORD_ANGLE: f64 = TAU / 72.0;

/// One curve is never divided into more chords, however fine the tolerance.
const MAX_CHORDS: f64 = 8192.0;

/// A path with its true curves. It is closed if its last segment ends on its start.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// Where it begins.
    pub start: [f64; 2],
    /// Each begins where the one before it ends.
    pub segments: Vec<Segment>,
}

/// One piece of a [`Contour`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    /// A straight line.
    Line {
        /// Where it ends.
        to: [f64; 2],
    },
    /// An arc of a circle.
    Arc {
        /// Where it ends.
        to: [f64; 2],
        /// The centre of the circle.
        center: [f64; 2],
        /// Its angle in radians, positive counter-clockwise. A whole circle has ±2π.
        sweep: f64,
    },
    /// A cubic Bézier curve. Importers may return it; exporters get tangent arcs in its place.
    Bezier {
        /// Where it ends.
        to: [f64; 2],
        /// The two control points.
        controls: [[f64; 2]; 2],
    },
}

impl Contour {
    /// The path from `start` along `segments`.
    pub fn new(start: [f64; 2], segments: Vec<Segment>) -> Self {
        Self { start, segments }
    }

    /// A whole circle, counter-clockwise.
    pub fn circle(center: [f64; 2], radius: f64) -> Self {
        let start = [center[0] + radius, center[1]];
        Self::new(start, vec![Segment::Arc { to: start, center, sweep: TAU }])
    }

    /// Straight lines through `points`.
    pub fn through(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut points = points.into_iter();
        let start = points.next().unwrap_or_default();
        Self::new(start, points.map(|to| Segment::Line { to }).collect())
    }

    /// Straight lines around `ring`.
    pub fn around(ring: &[[f64; 2]]) -> Self {
        Self::through(ring.iter().chain(ring.first()).copied())
    }

    /// Each segment with the point where it begins.
    pub fn edges(&self) -> impl Iterator<Item = ([f64; 2], Segment)> + Clone {
        let starts = std::iter::once(self.start).chain(self.segments.iter().map(Segment::end));
        starts.zip(self.segments.iter().copied())
    }

    /// Whether it ends on its start.
    pub fn is_closed(&self) -> bool {
        self.segments.last().is_some_and(|last| last.end() == self.start)
    }

    /// Its centre and radius, if it is a whole circle.
    pub fn as_circle(&self) -> Option<([f64; 2], f64)> {
        let [Segment::Arc { center, .. }] = self.segments[..] else { return None };
        self.is_closed().then(|| (center, DVec2::from(self.start).distance(center.into())))
    }

    /// The area inside it, if it is closed: positive if it runs counter-clockwise.
    pub fn signed_area(&self) -> f64 {
        let local = |point: [f64; 2]| DVec2::from(point) - DVec2::from(self.start);
        let twice = |(from, segment): ([f64; 2], Segment)| {
            let (a, d) = (local(from), local(segment.end()));
            match segment {
                Segment::Line { .. } => a.perp_dot(d),
                Segment::Arc { center, sweep, .. } => {
                    a.perp_dot(d) + a.distance_squared(local(center)) * (sweep - sweep.sin())
                }
                Segment::Bezier { controls, .. } => {
                    let [b, c] = controls.map(local);
                    let inner = b.perp_dot(c + d) + c.perp_dot(2.0 * d);
                    (a.perp_dot(6.0 * b + 3.0 * c + d) + 3.0 * inner) / 10.0
                }
            }
        };
        self.edges().map(twice).sum::<f64>() / 2.0
    }

    /// Its bounding box, at height 0. That of a Bézier curve includes its control points.
    pub fn bounds(&self) -> Bounds {
        let mut points = vec![self.start];
        for (from, segment) in self.edges() {
            points.push(segment.end());
            match segment {
                Segment::Line { .. } => {}
                Segment::Bezier { controls, .. } => points.extend(controls),
                Segment::Arc { center, sweep, .. } => {
                    let spoke = DVec2::from(from) - DVec2::from(center);
                    for axis in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
                        if (spoke.angle_to(axis) * sweep.signum()).rem_euclid(TAU) < sweep.abs() {
                            points.push((DVec2::from(center) + axis * spoke.length()).into());
                        }
                    }
                }
            }
        }
        Bounds::of(points.into_iter().map(|[x, y]| [x, y, 0.0])).expect("it has a start")
    }

    /// Points along it, both ends included, whose chords stay within `tolerance` of it.
    pub fn flatten(&self, tolerance: f64) -> Vec<[f64; 2]> {
        let mut points = vec![self.start];
        self.edges().for_each(|(from, segment)| segment.flatten(from, tolerance, &mut points));
        points
    }

    /// Like [`flatten`](Self::flatten), without a last point that repeats the first.
    pub fn to_ring(&self, tolerance: f64) -> Ring {
        let mut ring = self.flatten(tolerance);
        ring.truncate(ring.len() - usize::from(self.is_closed()));
        ring
    }
}

impl Segment {
    /// Where it ends.
    pub fn end(&self) -> [f64; 2] {
        let (Self::Line { to } | Self::Arc { to, .. } | Self::Bezier { to, .. }) = *self;
        to
    }

    /// The same segment, beginning at `from`, as parts of which no arc exceeds `max_sweep` radians.
    pub fn split(self, from: [f64; 2], max_sweep: f64) -> impl Iterator<Item = Segment> {
        let count = match self {
            Self::Arc { sweep, .. } => (sweep.abs() / max_sweep - 1e-9).ceil().max(1.0),
            _ => 1.0,
        };
        (1..=count as u32).map(move |step| {
            let Self::Arc { to, center, sweep } = self else { return self };
            let (pivot, step) = (DVec2::from(center), f64::from(step));
            let spoke = DVec2::from_angle(sweep * step / count).rotate(DVec2::from(from) - pivot);
            let to = if step == count { to } else { (pivot + spoke).into() };
            Self::Arc { to, center, sweep: sweep / count }
        })
    }

    /// Adds points along it, after `from` and up to its end, whose chords stay within `tolerance`.
    /// A Bézier curve that stands for a circular arc is followed as that arc.
    pub fn flatten(self, from: [f64; 2], tolerance: f64, points: &mut Vec<[f64; 2]>) {
        match self.as_arc(from).unwrap_or(self) {
            Self::Line { to } => points.push(to),
            arc @ Self::Arc { center, sweep, .. } => {
                let radius = DVec2::from(from).distance(center.into());
                let step = (8.0 * tolerance / radius).sqrt().min(MAX_CHORD_ANGLE);
                // Five points are the fewest that show an arc to be one.
                let step = step.min(sweep.abs() / 4.0).max(sweep.abs() / MAX_CHORDS);
                points.extend(arc.split(from, step).map(|part| part.end()));
            }
            Self::Bezier { to, controls } => {
                let [a, b, c, d] = [from, controls[0], controls[1], to].map(DVec2::from);
                let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
                let turn = |u: DVec2, v: DVec2| u.perp_dot(v).atan2(u.dot(v)).abs();
                let turn = turn(b - a, d - a) + turn(d - a, d - c) + turn(c - b, d - a);
                let count = (0.75 * bend / tolerance).sqrt().max(2.0 * turn / MAX_CHORD_ANGLE);
                let count = count.ceil().min(MAX_CHORDS);
                points.extend((1..count as u32).map(|step| {
                    let t = f64::from(step) / count;
                    let [near, middle, far] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
                    near.lerp(middle, t).lerp(middle.lerp(far, t), t).to_array()
                }));
                points.push(to);
            }
        }
    }

    /// Drawing programs write an arc as Bézier curves of up to about a quarter turn, whose handles
    /// have a known length.
    fn as_arc(self, from: [f64; 2]) -> Option<Self> {
        let Self::Bezier { to, controls } = self else { return None };
        let [a, b, c, d] = [from, controls[0], controls[1], to].map(DVec2::from);
        let (along, half) = ((d - a).try_normalize()?, a.distance(d) / 2.0);
        let mut angle = (b - a).try_normalize()?.angle_to((d - c).try_normalize()?) / 2.0;
        if (angle.abs() - FRAC_PI_2 / 2.0).abs() < 1e-3 {
            angle = (FRAC_PI_2 / 2.0).copysign(angle);
        }
        let handle = 4.0 / 3.0 * (angle / 2.0).tan() * half / angle.sin();
        let ideal = [-angle, angle].map(|turn| DVec2::from_angle(turn).rotate(along) * handle);
        let error = ideal[0].distance(b - a).max(ideal[1].distance(d - c));
        let center = (a.midpoint(d) + along.perp() * half / angle.tan()).into();
        let is_arc = (0.02..1.1).contains(&angle.abs()) && error < 1e-3 * half * angle.abs();
        is_arc.then_some(Self::Arc { to, center, sweep: 2.0 * angle })
    }
}
