//! Moving the edges of an outline sideways.
//!
//! Each loop becomes its raw offset curve, and the result is what those wind around. A curve that
//! passes through each inner corner winds once around the strip that each edge sweeps, which is right
//! by definition. The shortcuts past such a corner are those of [`CrossSection::offset`].
//!
//! [`CrossSection::offset`]: scadkit_shapes::CrossSection::offset

use glam::DVec2;
use scadkit_model::{Diagnostic, Job, Limit};

use super::edge::{Circle, Edge, connected, contour, turn};
use super::outline::Outline;

/// Edges that meet at a smaller angle than this are tangent.
const TANGENT: f64 = 1e-4;

/// What fills the gap at an outer corner.
#[derive(Clone, Copy, PartialEq)]
pub enum Join {
    Round,
    /// Chords of this many radians.
    Faceted(f64),
    /// A point, or a chamfer if the point would reach further than this many times the offset.
    Mitre(f64),
}

impl Outline {
    /// The outline with its edges moved outward by `delta`.
    pub fn offset(&self, delta: f64, join: Join, job: &Job) -> Result<Self, Diagnostic> {
        if delta == 0.0 {
            return Ok(self.clone());
        }
        let (mut paths, mut count) = (Vec::new(), 0);
        for edges in &self.loops {
            let whole = contour(edges);
            let [width, height, _] = whole.bounds().size();
            let shrinks = whole.signed_area() * delta < 0.0;
            let vanishes = shrinks && width.min(height) <= 2.0 * delta.abs();
            let max_shortcut = match (vanishes, shrinks) {
                (true, _) if join == Join::Round => continue,
                (true, _) => 0.0,
                (_, true) => width.max(height) / 2.0,
                _ => f64::INFINITY,
            };
            paths.push(Offset { delta, join, max_shortcut }.around(edges));
            count += paths[paths.len() - 1].len() as u64;
            job.limits.check(Limit::Triangles, count)?;
        }
        Self::enclosed(paths, job)
    }
}

struct Offset {
    delta: f64,
    join: Join,
    /// A longer shortcut could turn a loop that shrinks to nothing inside out.
    max_shortcut: f64,
}

impl Offset {
    fn around(&self, edges: &[Edge]) -> Vec<Edge> {
        let mut moved: Vec<Edge> = edges.iter().map(|edge| self.moved(edge)).collect();
        let mut joins = Vec::with_capacity(edges.len());
        for at in 0..edges.len() {
            let next = (at + 1) % edges.len();
            let (before, after) = (&edges[at], &edges[next]);
            let angle = turn(before, after);
            joins.push(match self.meeting(before, after, angle) {
                Some(point) => {
                    moved[at] = moved[at].with_ends(moved[at].from, point);
                    moved[next] = moved[next].with_ends(point, moved[next].to);
                    Vec::new()
                }
                None => self.join(before, after, angle),
            });
        }
        let mut pieces = Vec::with_capacity(2 * edges.len());
        for ((edge, moved), join) in edges.iter().zip(moved).zip(joins) {
            match edge.circle.filter(|_| self.collapses(edge)) {
                // Its strip ends at the centre.
                Some(circle) => pieces.extend([moved.from, circle.center, moved.to].map(dot)),
                None => pieces.push(moved),
            }
            pieces.extend(join);
        }
        connected(&pieces)
    }

    fn shift(&self, edge: &Edge, share: f64) -> DVec2 {
        -edge.tangent(share).perp() * self.delta
    }

    fn moved(&self, edge: &Edge) -> Edge {
        let radius = |circle: Circle| circle.radius + self.delta * edge.sweep.signum();
        Edge {
            from: edge.from + self.shift(edge, 0.0),
            to: edge.to + self.shift(edge, 1.0),
            circle: edge.circle.map(|circle| Circle { radius: radius(circle), ..circle }),
            sweep: edge.sweep,
        }
    }

    fn collapses(&self, edge: &Edge) -> bool {
        self.moved(edge).circle.is_some_and(|circle| circle.radius <= 1e-9 * self.delta.abs())
    }

    /// Where two moved edges can be made to end together, if they are tangent or cross nearby.
    fn meeting(&self, before: &Edge, after: &Edge, angle: f64) -> Option<DVec2> {
        if self.collapses(before) || self.collapses(after) {
            return None;
        }
        let (first, second) = (self.moved(before), self.moved(after));
        let gap = first.to.distance(second.from);
        let shortest = [before, after, &first, &second]
            .map(Edge::length)
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        if angle.abs() < TANGENT && gap < shortest / 8.0 {
            return Some(first.to.midpoint(second.from));
        }
        let mitre = (self.shift(before, 1.0) + self.shift(after, 0.0)) / (1.0 + angle.cos());
        let fits = angle.cos() >= 0.0 && gap < shortest / 2.0 && mitre.length() < self.max_shortcut;
        let is_near = |point: &DVec2| point.distance(before.to + mitre) < gap / 8.0;
        first.crossings(&second, 0.0).find(is_near).filter(|_| fits && angle * self.delta < 0.0)
    }

    /// The pieces between two moved edges that do not end together.
    fn join(&self, before: &Edge, after: &Edge, angle: f64) -> Vec<Edge> {
        let (corner, reach) = (before.to, self.delta.abs());
        let (from, to) = (self.shift(before, 1.0), self.shift(after, 0.0));
        let steps = match self.join {
            _ if angle.abs() < 1e-9 => Vec::new(),
            Join::Round | Join::Mitre(_)
                if angle * self.delta < 0.0 && angle.cos() > 0.9 && self.max_shortcut > 0.0 =>
            {
                Vec::new()
            }
            _ if angle * self.delta < 0.0 => vec![DVec2::ZERO],
            Join::Round => {
                let circle = Some(Circle { center: corner, radius: reach });
                return vec![Edge { from: corner + from, to: corner + to, circle, sweep: angle }];
            }
            Join::Faceted(step) => {
                let count = (angle.abs() / step - 1e-6).ceil() as u32;
                let at = |index| DVec2::from_angle(f64::from(index) * step.copysign(angle));
                (1..count).map(|index| at(index).rotate(from)).collect()
            }
            Join::Mitre(limit) if (angle / 2.0).cos() * limit > 1.0 => {
                vec![(from + to) / (1.0 + angle.cos())]
            }
            Join::Mitre(_) => {
                let overhang = reach * (angle.abs() / 4.0).tan();
                vec![from + before.tangent(1.0) * overhang, to - after.tangent(0.0) * overhang]
            }
        };
        steps.into_iter().map(|step| dot(corner + step)).collect()
    }
}

/// A piece that only makes a path pass through `point`.
fn dot(point: DVec2) -> Edge {
    Edge::line(point, point)
}
