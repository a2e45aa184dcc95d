//! Hulls and Minkowski sums, by support functions.
//!
//! In each direction a convex shape reaches furthest with one of its corners or arcs. The hull of
//! several takes the one that reaches furthest, and a Minkowski sum adds them up.

use std::f64::consts::TAU;

use glam::{DAffine2, DVec2};
use scadkit_model::{Diagnostic, Job, Limit};
use scadkit_shapes::CrossSection;

use super::edge::{Circle, Edge, connected, contour, turn};
use super::offset::Join;
use super::outline::Outline;
use super::tolerance::Tolerance;
use super::winding::epsilon;

/// For each range of directions from 0 to 2π, where it ends and the circle that reaches furthest.
struct Support(Vec<(f64, Option<Circle>)>);

impl Support {
    fn of<'a>(
        edges: impl Iterator<Item = &'a Edge> + Clone,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let corners = edges.clone().map(|edge| edge.from.to_array());
        let hull = CrossSection::try_hull_of(corners.clone(), job.cancel)?;
        let corners: Vec<_> =
            if hull.is_empty() { corners.collect() } else { hull.points().collect() };
        let corner = |point: [f64; 2]| Self(vec![(TAU, Some(Circle::point(point.into())))]);
        let arcs = edges.clone().filter(|edge| edge.sweep > 0.0).map(Self::of_arc);
        let mut all: Vec<Self> = arcs.chain(corners.into_iter().map(corner)).collect();
        let epsilon = epsilon(edges) / 16.0;
        while all.len() > 1 {
            job.cancel.check()?;
            all = all.chunks(2).map(|pair| pair[0].max(&pair[pair.len() - 1], epsilon)).collect();
        }
        Ok(all.pop().unwrap_or(Self(Vec::new())))
    }

    fn of_arc(arc: &Edge) -> Self {
        let start = outward(arc, 0.0).rem_euclid(TAU);
        Self(match start + arc.sweep {
            _ if arc.sweep >= TAU => vec![(TAU, arc.circle)],
            end if end > TAU => vec![(end - TAU, arc.circle), (start, None), (TAU, arc.circle)],
            end => vec![(start, None), (end, arc.circle), (TAU, None)],
        })
    }

    fn max(&self, other: &Self, epsilon: f64) -> Self {
        let mut ranges: Vec<(f64, Option<Circle>)> = Vec::new();
        let mut add = |end: f64, circle| match ranges.last_mut() {
            Some(last) if last.1 == circle => last.0 = end,
            _ => ranges.push((end, circle)),
        };
        let (mut own, mut others, mut start) = (&self.0[..], &other.0[..], 0.0);
        while let ([(own_end, one), ..], [(other_end, two), ..]) = (own, others) {
            let end = own_end.min(*other_end);
            match (*one, *two) {
                _ if end <= start => {}
                (Some(one), Some(two)) => {
                    furthest(one, two, [start, end], epsilon, |end, it| add(end, Some(it)));
                }
                _ => add(end, one.or(*two)),
            }
            own = &own[usize::from(*own_end == end)..];
            others = &others[usize::from(*other_end == end)..];
            start = end;
        }
        Self(ranges)
    }

    /// Adds the sum of this shape and `pivot`, for the directions from `start` on through `sweep`.
    /// The radius of a pivot that curves inward is negative.
    fn trace(&self, pivot: Circle, start: f64, sweep: f64, pieces: &mut Vec<Edge>) {
        let (first, mut done) = (pieces.len(), start.min(start + sweep).rem_euclid(TAU));
        let (end, skipped) = (done + sweep.abs(), self.0.partition_point(|range| range.0 <= done));
        for at in skipped.. {
            let (until, circle) = self.0[at % self.0.len()];
            let until = (until + TAU * (at / self.0.len()) as f64).min(end);
            pieces.extend(circle.map(|own| {
                let sum =
                    Circle { center: own.center + pivot.center, radius: own.radius + pivot.radius };
                let circle = Circle { radius: sum.radius.abs(), ..sum };
                let is_arc = circle.radius > 0.0 && until > done;
                let line = Edge::line(sum.at(done), sum.at(until));
                if is_arc {
                    Edge { circle: Some(circle), sweep: until - done, ..line }
                } else {
                    line
                }
            }));
            if until == end {
                break;
            }
            done = until;
        }
        if sweep < 0.0 {
            pieces[first..].reverse();
            pieces[first..].iter_mut().for_each(|piece| *piece = piece.reversed());
        }
    }

    /// The path of this shape as it slides along `edges`, touching them.
    fn convolution(&self, edges: &[Edge]) -> Vec<Edge> {
        let mut pieces = Vec::new();
        for (edge, next) in edges.iter().zip(edges.iter().cycle().skip(1)) {
            if let Some(circle) = edge.circle {
                let pivot = Circle { radius: circle.radius.copysign(edge.sweep), ..circle };
                self.trace(pivot, outward(edge, 0.0), edge.sweep, &mut pieces);
            }
            self.trace(Circle::point(edge.to), outward(edge, 1.0), turn(edge, next), &mut pieces);
        }
        connected(&pieces)
    }
}

/// The direction that `edge` faces at this share of its length.
fn outward(edge: &Edge, share: f64) -> f64 {
    (-edge.tangent(share).perp()).to_angle()
}

/// Passes on which of two circles reaches further, for each part of a range of directions.
fn furthest(
    one: Circle,
    two: Circle,
    [mut start, end]: [f64; 2],
    epsilon: f64,
    mut add: impl FnMut(f64, Circle),
) {
    let (apart, lead) = (one.center - two.center, one.radius - two.radius);
    if apart.length() <= lead.abs() + epsilon {
        return add(end, if lead >= 0.0 { one } else { two });
    }
    let spread = (-lead / apart.length()).acos();
    let [a, b] = [-spread, spread].map(|side| (apart.to_angle() + side).rem_euclid(TAU));
    for until in [a.min(b), a.max(b), end] {
        if start < until && until <= end {
            let is_first = apart.dot(DVec2::from_angle(start.midpoint(until))) + lead >= 0.0;
            add(until, if is_first { one } else { two });
            start = until;
        }
    }
}

impl Outline {
    /// The convex hull of `outlines`.
    pub fn hull(outlines: &[&Outline], job: &Job) -> Result<Self, Diagnostic> {
        let edges = outlines.iter().flat_map(|outline| outline.loops.iter().flatten());
        let (support, mut pieces) = (Support::of(edges, job)?, Vec::new());
        if !support.0.is_empty() {
            support.trace(Circle::point(DVec2::ZERO), 0.0, TAU, &mut pieces);
        }
        Self::enclosed(vec![connected(&pieces)], job)
    }

    /// All sums of a point of this outline and a point of `other`.
    pub fn minkowski(
        &self,
        other: &Outline,
        tolerance: Tolerance,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let polygons =
            || self.flattened(tolerance, job)?.minkowski(&other.flattened(tolerance, job)?, job);
        if self.is_polygon() && other.is_polygon() {
            return Ok(Self::of_rings(polygons()?.rings()));
        }
        let pairs = [(self, other), (other, self)];
        if let Some((body, disc)) =
            pairs.iter().find_map(|(body, tool)| Some((body, tool.as_disc()?)))
        {
            let grown = body.offset(disc.radius, Join::Round, job)?;
            return Ok(grown.placed(DAffine2::from_translation(disc.center), tolerance));
        }
        match pairs.iter().find(|(_, tool)| tool.is_convex()) {
            Some((body, tool)) => body.swept_by(tool, job),
            None => Self::fitted(polygons()?.rings(), tolerance, job),
        }
    }

    /// The convolution counts a hole that the tool covers whole as a hole still, so holes that
    /// cannot hold the tool are left out.
    fn swept_by(&self, tool: &Outline, job: &Job) -> Result<Self, Diagnostic> {
        let edges = tool.loops.iter().flatten();
        job.limits
            .check(Limit::Triangles, (self.edges().count() * edges.clone().count()) as u64)?;
        let (support, size) =
            (Support::of(edges, job)?, tool.bounds().map_or([0.0; 3], |it| it.size()));
        let stays = |edges: &&Vec<Edge>| {
            let whole = contour(edges);
            whole.signed_area() > 0.0 || (0..2).all(|axis| whole.bounds().size()[axis] > size[axis])
        };
        Self::enclosed(
            self.loops.iter().filter(stays).map(|it| support.convolution(it)).collect(),
            job,
        )
    }

    fn as_disc(&self) -> Option<Circle> {
        let [edges] = &self.loops[..] else { return None };
        edges[0].circle.filter(|_| edges.len() == 1)
    }

    fn is_convex(&self) -> bool {
        let [edges] = &self.loops[..] else { return false };
        let mut corners = edges.iter().zip(edges.iter().cycle().skip(1));
        corners.all(|(edge, next)| edge.sweep >= 0.0 && turn(edge, next) > -1e-6)
    }
}
