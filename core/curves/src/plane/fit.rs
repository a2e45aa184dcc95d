//! Finding the lines and arcs that a finely divided path follows.
//!
//! The points of a curve lie on it, and its chords stray by at most [`Tolerance::chord`]. So a long
//! chord is a line, and points of equal curvature are an arc, which both come back exactly. Any
//! other curve gets tangent arcs.

use std::f64::consts::{PI, TAU};

use glam::{DMat2, DVec2};

use super::biarcs::{Sample, biarcs};
use super::edge::{Circle, Edge, MAX_RADIUS, angle_between, merged};
use super::tolerance::Tolerance;

/// A curve turns by less than this at each of its points.
const MAX_SMOOTH_TURN: f64 = TAU / 24.0;
/// Directions that differ by less than this may be meant to be the same.
const MAX_KINK: f64 = 0.03;
/// A shorter stretch of any curve is nearly an arc, in radians.
const MIN_ROUNDED_SWEEP: f64 = 0.7;
/// How far rounding and the polygon clipper may have moved a point.
const NOISE: f64 = 3e-8;
/// How far the four Bézier curves that stand for a circle stray from it, as a share of its radius.
const BEZIER_ERROR: f64 = 2e-4;

/// The edges around `ring`.
pub fn fit_ring(ring: &[[f64; 2]], tolerance: Tolerance) -> Vec<Edge> {
    fit_path(&Vec::from_iter(ring.iter().chain(ring.first()).copied()), tolerance)
}

/// The edges along `points`, which are a loop if the last is the first.
pub fn fit_path(points: &[[f64; 2]], tolerance: Tolerance) -> Vec<Edge> {
    let last = points.last().map(|&point| DVec2::from(point));
    let mut points: Vec<DVec2> = points.iter().map(|&point| point.into()).collect();
    // The ends of two lines that were joined are one point.
    points.dedup_by(|next, kept| next.distance(*kept) < tolerance.chord() / 4.0);
    points.truncate(points.len().saturating_sub(1).max(1));
    points.extend(last);
    points.dedup();
    let is_closed = points.len() > 3 && points.first() == points.last();
    let mut path = Path::new(points, is_closed, tolerance);
    if let Some(circle) = path.as_circle() {
        return vec![circle];
    }
    let mut kinds = path.kinds();
    path.mark_rounded_arcs(&mut kinds);
    // A loop is opened where an edge ends anyway.
    if is_closed && let Some(seam) = (0..kinds.len()).find(|&at| path.is_break(&kinds, at)) {
        kinds.rotate_left(seam);
        path.points.pop();
        path.points.rotate_left(seam);
        path.points.push(path.points[0]);
        path = Path::new(path.points, is_closed, tolerance);
    }
    let edges = path.edges(&kinds);
    let arcs = merged(&edges, NOISE);
    let runs = arcs.chunk_by(|a, b| a.circle.is_some() && b.circle.is_some());
    settled(runs.flat_map(|run| merged(run, tolerance.chord())).collect(), tolerance)
}

/// What a chord is a part of.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Line,
    Arc(Circle),
    Curve,
}

/// Chord `i` leads from point `i` to the next. In a loop, indices wrap around.
struct Path {
    points: Vec<DVec2>,
    is_closed: bool,
    tolerance: Tolerance,
    /// To the left, at the start of each chord.
    turns: Vec<f64>,
}

impl Path {
    fn new(points: Vec<DVec2>, is_closed: bool, tolerance: Tolerance) -> Self {
        let count = points.len().saturating_sub(1);
        let mut path = Self { points, is_closed, tolerance, turns: vec![0.0; count] };
        let turn = |at| angle_between(path.chord(at + count - 1), path.chord(at));
        path.turns = (0..count).map(|at| if at > 0 || is_closed { turn(at) } else { PI }).collect();
        path
    }

    fn count(&self) -> usize {
        self.turns.len()
    }

    fn chord(&self, at: usize) -> DVec2 {
        self.points[at % self.count() + 1] - self.points[at % self.count()]
    }

    fn turn(&self, at: usize) -> f64 {
        self.turns[at % self.count()]
    }

    /// That of the circle through a point and its neighbours.
    fn curvature(&self, at: usize) -> f64 {
        2.0 * self.turn(at).sin() / (self.chord(at + self.count() - 1) + self.chord(at)).length()
    }

    fn is_corner(&self, at: usize) -> bool {
        let [before, own, after] =
            [at + self.count() - 1, at, at + 1].map(|at| self.turn(at).abs());
        own > MAX_SMOOTH_TURN || own > MAX_KINK.max(4.0 * before.max(after))
    }

    /// The direction at the start or end of `chord`, on a circle of `curvature`.
    fn tangent(&self, chord: usize, curvature: f64, side: f64) -> DVec2 {
        let (along, length) = self.chord(chord).normalize_and_length();
        DVec2::from_angle(side * (curvature * length / 2.0).clamp(-1.0, 1.0).asin()).rotate(along)
    }

    /// The whole circle, if it is one.
    fn as_circle(&self) -> Option<Edge> {
        let is_smooth = self.turns.iter().all(|turn| turn.abs() <= MAX_SMOOTH_TURN);
        let total: f64 = self.turns.iter().sum();
        if !(self.is_closed && is_smooth && (total.abs() - TAU).abs() < 1.0) {
            return None;
        }
        let points = &self.points[1..];
        let circle = best_circle(points);
        let error = points.iter().map(|&point| circle.distance_to(point)).fold(0.0, f64::max);
        let sagitta = |at: usize| self.chord(at).length_squared() / (8.0 * circle.radius);
        let sagitta = (0..self.count()).map(sagitta).fold(0.0, f64::max);
        let allowed = (self.tolerance.0 - sagitta).min(0.01 * circle.radius);
        if !(allowed > 0.0 && error <= allowed.max(BEZIER_ERROR * circle.radius)) {
            return None;
        }
        // Digits that are only noise are dropped, so that a hole of 5 mm reads as one.
        let steps = 10_f64.powf(-(4.0 * error).clamp(1e-9, self.tolerance.chord()).log10().ceil());
        let center = (circle.center * steps).round() / steps;
        let radius = (circle.radius * steps).round() / steps;
        Some(Edge::arc(Circle { center, radius }, 0.0, TAU.copysign(total)))
    }

    fn kinds(&self) -> Vec<Kind> {
        let count = self.count();
        let kind = |at: usize| {
            let length = self.chord(at).length();
            let ends_there = |end: usize, neighbour: usize| {
                self.is_corner(end)
                    || length > 2.5 * self.chord(neighbour).length()
                    || length * self.turn(end).abs() / 8.0 > 2.0 * self.tolerance.chord()
            };
            let is_line = ends_there(at, at + count - 1) && ends_there(at + 1, at + 1);
            if is_line { Kind::Line } else { Kind::Curve }
        };
        let mut kinds: Vec<Kind> = (0..count).map(kind).collect();

        // Whether a chord and its two neighbours are on one circle.
        let is_circular = |at: usize| {
            let [one, other] = [at, at + 1].map(|end| self.curvature(end));
            let allowed = (4.0 * NOISE / self.chord(at).length_squared()).min(1e-3 * one.abs());
            (one - other).abs() < allowed && !self.is_corner(at) && !self.is_corner(at + 1)
        };
        let circular: Vec<bool> =
            (0..count).map(|at| kinds[at] == Kind::Curve && is_circular(at)).collect();
        for first in
            (count..2 * count).filter(|at| circular[at % count] && !circular[(at - 1) % count])
        {
            let inner = (first..).take_while(|at| circular[at % count]).count();
            if inner >= 2 {
                self.mark_arc(first - 1, first + inner, &mut kinds);
            }
        }
        self.with_last_chords(&kinds)
    }

    /// Marks the chords from `first` to `last` as an arc, if they are one.
    fn mark_arc(&self, first: usize, last: usize, kinds: &mut [Kind]) {
        let count = self.count();
        let starts = (first..=last).map(|at| self.points[at % count]);
        let points: Vec<DVec2> = starts.chain([self.points[last % count + 1]]).collect();
        let sweep: f64 = (first + 1..=last).map(|at| self.turn(at)).sum();
        let span = if sweep.abs() > PI { 2 * points.len() / 3 } else { points.len() - 1 };
        let circle = Circle::through([0, span / 2, span].map(|at| points[at]));
        let is_exact = points.iter().all(|&point| circle.distance_to(point) <= 4.0 * NOISE);
        if !(is_exact && circle.radius < MAX_RADIUS && sweep.abs() > 0.01) {
            return;
        }
        (first..=last).for_each(|at| kinds[at % count] = Kind::Arc(circle));
    }

    /// `kinds`, with each arc extended by a chord that ends just off its circle. A boolean puts its
    /// corners on chords, and joining lines moves their ends.
    fn with_last_chords(&self, kinds: &[Kind]) -> Vec<Kind> {
        let count = self.count();
        let kind = |at: usize| kinds[at % count];
        let extended = |at: usize| {
            // The arc's chord, the point that the two share, and the two points further on.
            let sides = [[at - 1, at, at + 1, at + 2], [at + 1, at + 1, at, at - 1]];
            let arc = sides.into_iter().find_map(|[arc, shared, end, beyond]| {
                let Kind::Arc(circle) = kind(arc) else { return None };
                let far = self.points[at % count + end - at];
                let is_near = circle.distance_to(far) <= 2.0 * self.tolerance.chord();
                let is_last =
                    self.is_break(kinds, end % count) || self.is_break(kinds, beyond % count);
                (is_near && is_last && !self.is_corner(shared)).then_some(kind(arc))
            });
            arc.filter(|_| kind(at) == Kind::Curve).unwrap_or(kind(at))
        };
        (count..2 * count).map(extended).collect()
    }

    /// Marks the stretches between corners and lines that are one arc but for a file's rounding.
    fn mark_rounded_arcs(&self, kinds: &mut [Kind]) {
        let count = self.count();
        let is_line = |at: usize| kinds[at % count] == Kind::Line;
        let is_end = |&at: &usize| is_line(at) || is_line(at + count - 1) || self.is_corner(at);
        let mut ends: Vec<usize> = (0..count).filter(is_end).collect();
        ends.extend(ends.first().map(|first| first + count));
        for &[first, end] in ends.array_windows().filter(|[first, end]| end - first >= 8) {
            let own = kinds[first];
            let sweep: f64 = (first + 1..end).map(|at| self.turn(at)).sum();
            let is_exact = own != Kind::Curve && (first..end).all(|at| kinds[at % count] == own);
            if is_exact || sweep.abs() < MIN_ROUNDED_SWEEP {
                continue;
            }
            let inner: Vec<DVec2> = (first + 1..end).map(|at| self.points[at % count]).collect();
            let (circle, chord) = (best_circle(&inner), self.tolerance.chord());
            let corners = [self.points[first], self.points[(end - 1) % count + 1]];
            if inner.iter().all(|&point| circle.distance_to(point) <= chord)
                && corners.iter().all(|&corner| circle.distance_to(corner) <= 2.0 * chord)
            {
                (first..end).for_each(|at| kinds[at % count] = Kind::Arc(circle));
            }
        }
    }

    /// Whether an edge ends where the chord `at` begins.
    fn is_break(&self, kinds: &[Kind], at: usize) -> bool {
        let before = kinds[(at + kinds.len() - 1) % kinds.len()];
        kinds[at] == Kind::Line || kinds[at] != before || self.is_corner(at)
    }

    fn edges(&self, kinds: &[Kind]) -> Vec<Edge> {
        let chords: Vec<usize> = (0..self.count()).collect();
        let mut edges = Vec::new();
        for run in chords.chunk_by(|_, &next| !self.is_break(kinds, next)) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let line = Edge::line(self.points[first], self.points[last + 1]);
            match kinds[first] {
                Kind::Arc(circle) => {
                    let spoke = |at: usize| self.points[at] - circle.center;
                    let sweep = run.iter().map(|&at| angle_between(spoke(at), spoke(at + 1))).sum();
                    edges.push(Edge { circle: Some(circle), sweep, ..line });
                }
                Kind::Curve if first < last => {
                    edges.extend(biarcs(&self.samples(first, last, kinds), self.tolerance));
                }
                Kind::Curve | Kind::Line => edges.push(line),
            }
        }
        edges
    }

    /// The points of the chords from `first` to `last`, which are several.
    fn samples(&self, first: usize, last: usize, kinds: &[Kind]) -> Vec<Sample> {
        // Where the curve runs smoothly into a line or an arc, it takes that one's direction.
        let at_end = |own: DVec2, end: usize, neighbour: usize, side: f64| {
            let curvature = match kinds[neighbour % self.count()] {
                _ if self.is_corner(end) => return own,
                Kind::Curve => self.curvature(end),
                Kind::Line => 0.0,
                Kind::Arc(Circle { center, radius }) => {
                    let inward = center - self.points[neighbour % self.count()];
                    radius.recip().copysign(self.chord(neighbour).perp_dot(inward))
                }
            };
            let theirs = self.tangent(neighbour, curvature, side);
            if angle_between(own, theirs).abs() < MAX_KINK { theirs } else { own }
        };
        let tangent = |at: usize| {
            if at == first {
                let own = self.tangent(first, self.curvature(first + 1), -1.0);
                at_end(own, first, first + self.count() - 1, 1.0)
            } else if at > last {
                at_end(self.tangent(last, self.curvature(last), 1.0), at, at, -1.0)
            } else {
                self.tangent(at, self.curvature(at), -1.0)
            }
        };
        (first..=last + 1)
            .map(|at| Sample { point: self.points[at], tangent: tangent(at) })
            .collect()
    }
}

/// The circle that is nearest to `points`, by least squares.
fn best_circle(points: &[DVec2]) -> Circle {
    let count = points.len() as f64;
    let mean = points.iter().sum::<DVec2>() / count;
    let steps = || points.iter().map(|&point| point - mean);
    let moments: DMat2 = steps().map(|step| DMat2::from_cols(step * step.x, step * step.y)).sum();
    let skew: DVec2 = steps().map(|step| step * step.length_squared()).sum();
    let center = mean + moments.inverse() * skew / 2.0;
    Circle {
        center,
        radius: points.iter().map(|point| point.distance(center)).sum::<f64>() / count,
    }
}

/// Puts the ends of arcs on their circles: by moving a corner to where its two edges truly meet, or
/// else by moving the centre.
fn settled(mut edges: Vec<Edge>, tolerance: Tolerance) -> Vec<Edge> {
    let is_off = |edge: &Edge, end: DVec2| edge.distance_to_carrier(end) > 4.0 * NOISE;
    for at in 0..edges.len() {
        let next = (at + 1) % edges.len();
        let (before, after) = (edges[at], edges[next]);
        let corner = before.to;
        let reach = tolerance.0.min(before.length() / 4.0).min(after.length() / 4.0);
        if corner == after.from
            && (is_off(&before, corner) || is_off(&after, corner))
            && let Some(exact) =
                before.crossings(&after, 0.0).find(|it| it.distance(corner) < reach)
        {
            edges[at] = before.with_ends(before.from, exact);
            edges[next] = after.with_ends(exact, after.to);
        }
    }
    let settle = |edge: Edge| {
        if !is_off(&edge, edge.from) && !is_off(&edge, edge.to) {
            return vec![edge];
        }
        // The ends of an arc that is nearly a whole circle say little about its centre.
        let parts = if edge.sweep.abs() > 1.5 * PI {
            &[edge.from, edge.at(0.5), edge.to][..]
        } else {
            &[edge.from, edge.to]
        };
        let sweep = edge.sweep / (parts.len() - 1) as f64;
        parts.array_windows().map(|&[from, to]| Edge::turning(from, to, sweep)).collect()
    };
    edges.into_iter().flat_map(settle).collect()
}
