//! A curve on a true surface, seen from above.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use scadkit_model::scene::Surface;

use super::biarcs::{Sample, biarcs};
use super::edge::{Circle, Edge, MAX_RADIUS, angle_between};
use super::tolerance::Tolerance;

/// How exact a point is where a surface only touches a plane.
const PRECISION: f64 = 1e-6;
/// Newton's method gains just one bit a step there.
const MAX_STEPS: usize = 64;
/// How often a chord of the mesh is halved at most.
const MAX_DEPTH: u32 = 8;

/// Something that holds for each point of a curve.
#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    OnPlane {
        point: DVec3,
        normal: DVec3,
    },
    OnSurface(Surface),
    /// The surface is vertical there.
    Silhouette(Surface),
    /// It stays at its height.
    Level,
}

impl Condition {
    /// How far it is from holding at `point`, and the gradient of that.
    pub fn at(self, point: DVec3) -> (f64, DVec3) {
        match self {
            Self::OnPlane { point: origin, normal } => (normal.dot(point - origin), normal),
            Self::OnSurface(surface) => {
                let (distance, normal) = surface.distance_and_normal(point.into());
                (distance, normal.into())
            }
            Self::Silhouette(surface) => {
                let slope = |at: DVec3| surface.distance_and_normal(at.into()).1[2];
                // Second derivatives commute, so this is the change of the normal along Z.
                let normal = |rise: f64| Self::OnSurface(surface).at(point + DVec3::Z * rise).1;
                let gradient = (normal(1e-4) - normal(-1e-4)) / 2e-4;
                (slope(point) / gradient.length(), gradient.normalize())
            }
            Self::Level => (0.0, DVec3::Z),
        }
    }
}

/// Where two conditions hold.
#[derive(Clone, Copy, PartialEq)]
pub struct SurfaceCurve(pub [Condition; 2]);

impl SurfaceCurve {
    /// Its point nearest to `start`, by Newton's method.
    pub fn nearest(self, start: DVec3) -> Option<DVec3> {
        let mut point = start;
        for _ in 0..MAX_STEPS {
            let [(a, one), (b, two)] = self.0.map(|condition| condition.at(point));
            let along = one.cross(two);
            let step = (two.cross(along) * a + along.cross(one) * b) / along.length_squared();
            let is_on = a.abs().max(b.abs()) < 1e-14 * (1.0 + point.length());
            if is_on || step.length() < 1e-10 {
                return Some(if is_on { point } else { point - step });
            }
            point -= step;
        }
        None
    }

    /// The edges that follow it along a `path` of the mesh, which is closed if it ends on its start.
    /// `None` if the path strays further than `reach` from it.
    pub fn edges(self, path: &[DVec3], reach: f64, tolerance: Tolerance) -> Option<Vec<Edge>> {
        let nearest = |start: DVec3| {
            self.nearest(start).filter(|it| it.truncate().distance(start.truncate()) <= reach)
        };
        let mut corners: Vec<DVec3> = Vec::with_capacity(path.len());
        for &corner in path {
            let next = nearest(corner)?;
            // Edges of the mesh zigzag about a silhouette, and so pass its points more than once.
            let is_silhouette = matches!(self.0[1], Condition::Silhouette(_));
            while matches!(corners[..], [.., a, b] if is_silhouette && (b - a).dot(next - b) < 0.0)
            {
                corners.pop();
            }
            corners.pop_if(|last| last.truncate().distance(next.truncate()) < PRECISION);
            corners.push(next);
        }
        let mut points = vec![*corners.first()?];
        for &[from, to] in corners.array_windows() {
            let mut pending = vec![(to, 0)];
            let mut done = from;
            while let Some((end, depth)) = pending.pop() {
                let middle = nearest(done.midpoint(end))?;
                let sagitta =
                    Edge::line(done.truncate(), end.truncate()).distance_to(middle.truncate());
                if depth < 2 || (depth < MAX_DEPTH && sagitta > tolerance.chord()) {
                    pending.extend([(end, depth + 1), (middle, depth + 1)]);
                } else {
                    points.push(end);
                    done = end;
                }
            }
        }
        let mut flat: Vec<DVec2> = points.iter().map(|point| point.truncate()).collect();
        flat.dedup();
        Some(match line_or_arc(&flat) {
            _ if flat.len() < 3 => Vec::new(),
            Some(edge) => vec![edge],
            None => biarcs(&samples(&flat), tolerance),
        })
    }
}

/// The one edge that all of `points` lie on.
fn line_or_arc(points: &[DVec2]) -> Option<Edge> {
    let holds = |edge: &Edge| points.iter().all(|&it| edge.distance_to_carrier(it) <= PRECISION);
    let line = Edge::line(*points.first()?, *points.last()?);
    if line.length() > PRECISION && holds(&line) {
        return Some(line);
    }
    let span = if line.length() < line.from.distance(points[points.len() / 2]) {
        2 * points.len() / 3
    } else {
        points.len() - 1
    };
    let circle = Circle::through([0, span / 2, span].map(|at| points[at]));
    let turns =
        points.array_windows().map(|&[a, b]| angle_between(a - circle.center, b - circle.center));
    let sweep = turns.sum::<f64>().clamp(-TAU, TAU);
    Some(Edge { circle: Some(circle), sweep, ..line })
        .filter(|arc| circle.radius < MAX_RADIUS && holds(arc))
}

/// At least three `points`, each with the direction of the circle through it and its neighbours.
fn samples(points: &[DVec2]) -> Vec<Sample> {
    let sample = |(at, &point): (usize, &DVec2)| {
        let first = at.saturating_sub(1).min(points.len() - 3);
        let [a, b, c] = [0, 1, 2].map(|step| points[first + step]);
        // A chord and a tangent make the angle at which the third point sees that chord.
        let (chord, angle) = match at - first {
            0 => (b - a, angle_between(b - c, a - c)),
            1 => (c - b, angle_between(c - a, b - a)),
            _ => (c - b, angle_between(b - a, c - a)),
        };
        Sample { point, tangent: DVec2::from_angle(angle).rotate(chord.normalize()) }
    };
    points.iter().enumerate().map(sample).collect()
}
