//! Finding the faces whose boundary touches itself where meshbrep does not look.
//!
//! It refuses boundaries that cross, and corners that lie on an edge. CAD programs also refuse two
//! edges that are tangent to each other, a curved face that has no width at a corner, and a spline
//! that runs back along itself.

use glam::DVec3;
use meshbrep::{BSpline, Brep, Curve, Edge, Face};

use crate::CURVED_TOLERANCE;

/// A curved edge is first cut into so many spans, each of which is then close to a parabola.
const SPANS: u32 = 8;

/// The faces at the edges that touch.
pub(super) fn pinched_faces(brep: &Brep) -> Vec<usize> {
    let mut is_faulty: Vec<bool> = brep.edges.iter().map(turns_back).collect();
    for face in &brep.faces {
        let touching = tangent_edges(brep, face).into_iter().chain(edges_at_pinch(brep, face));
        touching.for_each(|edge| is_faulty[edge as usize] = true);
    }
    let has_fault = |&face: &usize| edges_of(&brep.faces[face]).any(|it| is_faulty[it as usize]);
    (0..brep.faces.len()).filter(has_fault).collect()
}

fn edges_of(face: &Face) -> impl Iterator<Item = u32> {
    face.loops.iter().flat_map(|it| &it.coedges).map(|coedge| coedge.edge)
}

/// Whether it is a spline with a cusp. That is what becomes of an edge of the mesh that goes on
/// beyond its true corner, or that closes where the true one is open.
fn turns_back(edge: &Edge) -> bool {
    let Curve::BSpline(BSpline { control, .. }) = &edge.curve else { return false };
    control.array_windows().any(|points| {
        let [a, b, c] = points.map(DVec3::from);
        (b - a).dot(c - b) < 0.0
    })
}

/// Two edges that leave one vertex in a loop that also has a seam.
fn edges_at_pinch(brep: &Brep, face: &Face) -> Vec<u32> {
    let is_seam = |edge: u32| brep.edges[edge as usize].seam;
    let mut found = Vec::new();
    for boundary in face.loops.iter().filter(|it| it.coedges.iter().any(|it| is_seam(it.edge))) {
        let start = |coedge: &meshbrep::Coedge| {
            let edge = &brep.edges[coedge.edge as usize];
            (if coedge.forward { edge.start } else { edge.end }, coedge.edge)
        };
        let mut starts: Vec<_> =
            boundary.coedges.iter().map(start).filter(|it| !is_seam(it.1)).collect();
        starts.sort_unstable();
        let pinches = starts.array_windows().filter(|[a, b]| a.0 == b.0);
        found.extend(pinches.flat_map(|[a, b]| [a.1, b.1]));
    }
    found
}

/// The edges of `face` that touch another one away from their ends.
fn tangent_edges(brep: &Brep, face: &Face) -> Vec<u32> {
    let edge = |at: u32| &brep.edges[at as usize];
    let is_line = |at: u32| matches!(edge(at).curve, Curve::Line { .. });
    if edges_of(face).all(is_line) {
        return Vec::new();
    }
    let spans = |at: u32| {
        let ([from, to], count) = (edge(at).range, if is_line(at) { 1 } else { SPANS });
        let parameter = move |step: u32| from + (to - from) * f64::from(step) / f64::from(count);
        (0..count).map(move |step| (at, Span::new(edge(at), [step, step + 1].map(parameter))))
    };
    let mut spans: Vec<_> = edges_of(face).filter(|&at| !edge(at).seam).flat_map(spans).collect();
    // A sweep along a slanted line, across which no row of holes is likely to lie.
    let slant = DVec3::new(0.6, 0.48, 0.64);
    let extent = |span: &Span| {
        let [a, b] = span.ends.map(|end| end.dot(slant));
        [a.min(b) - span.bulge - CURVED_TOLERANCE, a.max(b) + span.bulge]
    };
    spans.sort_by(|a, b| extent(&a.1)[0].total_cmp(&extent(&b.1)[0]));
    let mut found = Vec::new();
    for (index, (one, span)) in spans.iter().enumerate() {
        let (ends, reach) = ([span.edge.start, span.edge.end], extent(span)[1]);
        for (other, later) in spans[index + 1..].iter().take_while(|it| extent(&it.1)[0] <= reach) {
            let are_neighbours = ends.contains(&later.edge.start) || ends.contains(&later.edge.end);
            let are_lines = is_line(*one) && is_line(*other);
            if !are_neighbours && !are_lines && span.touches(later) {
                found.extend([*one, *other]);
            }
        }
    }
    found
}

/// A stretch of an edge, which stays within `bulge` of its chord.
struct Span<'a> {
    edge: &'a Edge,
    range: [f64; 2],
    ends: [DVec3; 2],
    bulge: f64,
}

impl<'a> Span<'a> {
    fn new(edge: &'a Edge, range @ [from, to]: [f64; 2]) -> Self {
        let ends = range.map(|at| point_on(&edge.curve, at));
        let offset =
            |share: f64| distance_to(ends, point_on(&edge.curve, from + (to - from) * share));
        Self { edge, range, ends, bulge: 1.5 * offset(0.3).max(offset(0.7)) }
    }

    fn touches(&self, other: &Self) -> bool {
        let slack = self.bulge + other.bulge;
        if distance_between(self.ends, other.ends) > slack + CURVED_TOLERANCE {
            return false;
        } else if slack < CURVED_TOLERANCE / 2.0 || slack.is_nan() {
            return true;
        }
        let (wide, narrow) = if self.bulge > other.bulge { (self, other) } else { (other, self) };
        let ([from, to], middle) = (wide.range, wide.range[0].midpoint(wide.range[1]));
        [[from, middle], [middle, to]]
            .into_iter()
            .any(|half| Span::new(wide.edge, half).touches(narrow))
    }
}

fn distance_to([from, to]: [DVec3; 2], point: DVec3) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}

fn distance_between(one @ [a, b]: [DVec3; 2], other @ [c, d]: [DVec3; 2]) -> f64 {
    let across = (d - c).cross((b - a).cross(d - c));
    let share = (c - a).dot(across) / (b - a).dot(across);
    let nearest = if (0.0..=1.0).contains(&share) { a.lerp(b, share) } else { a };
    let from_one = [a, b, nearest].map(|point| distance_to(other, point));
    from_one.into_iter().chain([c, d].map(|it| distance_to(one, it))).fold(f64::INFINITY, f64::min)
}

fn point_on(curve: &Curve, at: f64) -> DVec3 {
    let ellipse = |center: [f64; 3], normal: [f64; 3], x: [f64; 3], [major, minor]: [f64; 2]| {
        let (x, (sin, cos)) = (DVec3::from(x), at.sin_cos());
        DVec3::from(center) + x * major * cos + DVec3::from(normal).cross(x) * minor * sin
    };
    match *curve {
        Curve::Line { origin, direction } => DVec3::from(origin) + DVec3::from(direction) * at,
        Curve::Circle { center, normal, x_axis, radius } => {
            ellipse(center, normal, x_axis, [radius; 2])
        }
        Curve::Ellipse { center, normal, x_axis, major, minor } => {
            ellipse(center, normal, x_axis, [major, minor])
        }
        Curve::BSpline(ref spline) => de_boor(spline, at),
    }
}

fn de_boor(BSpline { degree, control, knots }: &BSpline<3>, at: f64) -> DVec3 {
    let degree = *degree as usize;
    let first = knots[degree + 1..control.len()].partition_point(|&knot| knot <= at);
    let mut points: Vec<DVec3> =
        control[first..=first + degree].iter().map(|&it| it.into()).collect();
    for level in 1..=degree {
        for index in (level..=degree).rev() {
            let (low, high) = (knots[first + index], knots[first + index + degree + 1 - level]);
            points[index] = points[index - 1].lerp(points[index], (at - low) / (high - low));
        }
    }
    points[degree]
}
