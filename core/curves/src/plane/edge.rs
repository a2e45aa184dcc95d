//! One straight line or circular arc.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine2, DVec2};
use rstar::AABB;
use scadkit_model::scene::{Contour, Segment};

/// The centre of a flatter arc is too far away to compute with.
pub const MAX_RADIUS: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    pub center: DVec2,
    pub radius: f64,
}

impl Circle {
    /// A circle of no size.
    pub fn point(center: DVec2) -> Self {
        Self { center, radius: 0.0 }
    }

    /// The circle through three points; not finite if they lie on a line.
    pub fn through([a, b, c]: [DVec2; 3]) -> Self {
        let (u, v) = (b - a, c - a);
        let spoke = (v * u.length_squared() - u * v.length_squared()).perp() / v.perp_dot(u) / 2.0;
        Self { center: a + spoke, radius: spoke.length() }
    }

    pub fn at(self, angle: f64) -> DVec2 {
        self.center + DVec2::from_angle(angle) * self.radius
    }

    pub fn distance_to(self, point: DVec2) -> f64 {
        (point.distance(self.center) - self.radius).abs()
    }

    /// At least as far as any point of one is from the other.
    pub fn deviation(self, other: Self) -> f64 {
        self.center.distance(other.center) + (self.radius - other.radius).abs()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: DVec2,
    pub to: DVec2,
    /// `None` for a line. The ends of an arc may be off its circle by what snapping has moved them.
    pub circle: Option<Circle>,
    /// How far it turns to the left, in radians.
    pub sweep: f64,
}

impl Edge {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self { from, to, circle: None, sweep: 0.0 }
    }

    /// The arc of `circle` that begins at the angle `start`.
    pub fn arc(circle: Circle, start: f64, sweep: f64) -> Self {
        let from = circle.at(start);
        let to = if sweep.abs() == TAU { from } else { circle.at(start + sweep) };
        Self { from, to, circle: Some(circle), sweep }
    }

    /// The arc between two points that turns by `sweep`, or the line if that is as good.
    pub fn turning(from: DVec2, to: DVec2, sweep: f64) -> Self {
        let center = from.midpoint(to) + (to - from).perp() / 2.0 / (sweep / 2.0).tan();
        let radius = center.distance(from);
        if radius < MAX_RADIUS {
            Self { from, to, circle: Some(Circle { center, radius }), sweep }
        } else {
            Self::line(from, to)
        }
    }

    pub fn length(&self) -> f64 {
        match self.circle {
            Some(circle) => circle.radius * self.sweep.abs(),
            None => self.from.distance(self.to),
        }
    }

    /// The point at this share of its length.
    pub fn at(&self, share: f64) -> DVec2 {
        match self.circle {
            Some(Circle { center, radius }) => center + self.spoke(center, share) * radius,
            None => self.from.lerp(self.to, share),
        }
    }

    /// Its direction at this share of its length.
    pub fn tangent(&self, share: f64) -> DVec2 {
        match self.circle {
            Some(circle) => self.spoke(circle.center, share).perp() * self.sweep.signum(),
            None => (self.to - self.from).normalize_or_zero(),
        }
    }

    fn spoke(&self, center: DVec2, share: f64) -> DVec2 {
        DVec2::from_angle(self.sweep * share).rotate((self.from - center).normalize_or_zero())
    }

    /// The share of its length at which it passes `point`; outside 0 to 1 beyond its ends.
    pub fn share_at(&self, point: DVec2) -> f64 {
        match self.circle {
            Some(Circle { center, .. }) => {
                0.5 + angle_between(self.spoke(center, 0.5), point - center) / self.sweep
            }
            None => {
                let along = self.to - self.from;
                (point - self.from).dot(along) / along.length_squared()
            }
        }
    }

    pub fn distance_to(&self, point: DVec2) -> f64 {
        if (0.0..=1.0).contains(&self.share_at(point)) {
            self.distance_to_carrier(point)
        } else {
            point.distance(self.from).min(point.distance(self.to))
        }
    }

    /// The distance to the whole line or circle that it is a part of.
    pub fn distance_to_carrier(&self, point: DVec2) -> f64 {
        match self.circle {
            Some(circle) => circle.distance_to(point),
            None => self.tangent(0.0).perp_dot(point - self.from).abs(),
        }
    }

    /// Where its whole line or circle meets that of `other`. Those that come within `epsilon` of
    /// touching meet in one point.
    pub fn crossings(&self, other: &Edge, epsilon: f64) -> impl Iterator<Item = DVec2> + use<> {
        // The chord of `circle` that is `height` from its centre along `normal`.
        let chord = |circle: Circle, normal: DVec2, height: f64, overlap: f64| {
            let foot = circle.center + normal * height;
            let half = normal.perp() * ((circle.radius - height) * (circle.radius + height)).sqrt();
            if overlap > epsilon {
                [Some(foot + half), Some(foot - half)]
            } else {
                let touch = circle.center + normal * circle.radius.copysign(height);
                [(overlap >= -epsilon).then_some(touch), None]
            }
        };
        let points = match (self.circle, other.circle) {
            (None, None) => {
                let side = |point: DVec2| (other.to - other.from).perp_dot(point - other.from);
                let (start, end) = (side(self.from), side(self.to));
                [Some(self.from.lerp(self.to, start / (start - end))), None]
            }
            (Some(circle), None) | (None, Some(circle)) => {
                let line = if self.circle.is_none() { self } else { other };
                let normal = line.tangent(0.0).perp();
                let height = normal.dot(line.from - circle.center);
                chord(circle, normal, height, circle.radius - height.abs())
            }
            (Some(one), Some(two)) if one.center.distance(two.center) <= epsilon => [None; 2],
            (Some(one), Some(two)) => {
                let (small, large) = if one.radius < two.radius { (one, two) } else { (two, one) };
                let (normal, apart) = (large.center - small.center).normalize_and_length();
                let power = (apart - large.radius) * (apart + large.radius);
                let height = (power + small.radius * small.radius) / (2.0 * apart);
                chord(small, normal, height, small.radius - (apart - large.radius).abs())
            }
        };
        points.into_iter().flatten().filter(|point| point.is_finite())
    }

    /// The same line or circle, between ends that are near its own.
    pub fn with_ends(&self, from: DVec2, to: DVec2) -> Self {
        let turn = |old: DVec2, new: DVec2| match self.circle {
            Some(Circle { center, .. }) => angle_between(old - center, new - center),
            None => 0.0,
        };
        Self { from, to, sweep: self.sweep + turn(self.to, to) - turn(self.from, from), ..*self }
    }

    pub fn reversed(&self) -> Self {
        Self { from: self.to, to: self.from, sweep: -self.sweep, ..*self }
    }

    /// Its image under `place`, which keeps circles round if it is an arc.
    pub fn placed(&self, place: DAffine2) -> Self {
        let determinant = place.matrix2.determinant();
        let circle = self.circle.map(|Circle { center, radius }| Circle {
            center: place.transform_point2(center),
            radius: radius * determinant.abs().sqrt(),
        });
        let [from, to] = [self.from, self.to].map(|end| place.transform_point2(end));
        Self { from, to, circle, sweep: self.sweep * determinant.signum() }
    }

    /// Parts of it that each rise or fall in both X and Y, but for `epsilon`.
    pub fn monotone_parts(&self, epsilon: f64) -> Vec<Edge> {
        let Some(circle @ Circle { center, radius }) = self.circle else { return vec![*self] };
        let (sign, margin) = (self.sweep.signum(), (epsilon / radius).sqrt().min(0.1) / 4.0);
        let start = (self.from - center).to_angle() * sign;
        let (mut parts, mut from, mut done) = (Vec::new(), self.from, 0.0);
        for quarter in ((start + margin) / FRAC_PI_2).ceil() as i32.. {
            let turned = f64::from(quarter) * FRAC_PI_2 - start;
            if turned + margin >= self.sweep.abs() {
                break;
            }
            let axes = [DVec2::X, DVec2::Y * sign, DVec2::NEG_X, DVec2::NEG_Y * sign];
            let to = center + axes[quarter.rem_euclid(4) as usize] * radius;
            parts.push(Self { from, to, circle: Some(circle), sweep: (turned - done) * sign });
            (from, done) = (to, turned);
        }
        parts.push(Self { from, sweep: self.sweep - done * sign, ..*self });
        parts
    }

    /// The box around its ends, which holds all of a monotone edge.
    pub fn envelope(&self, margin: f64) -> AABB<[f64; 2]> {
        let (min, max) = (self.from.min(self.to) - margin, self.from.max(self.to) + margin);
        AABB::from_corners(min.into(), max.into())
    }

    pub fn segment(&self) -> Segment {
        let (to, sweep) = (self.to.into(), self.sweep);
        match self.circle {
            Some(circle) => Segment::Arc { to, center: circle.center.into(), sweep },
            None => Segment::Line { to },
        }
    }

    /// The edge of a line or an arc; `None` for a Bézier curve.
    pub fn of_segment(from: [f64; 2], segment: Segment) -> Option<Self> {
        let line = Self::line(from.into(), segment.end().into());
        match segment {
            Segment::Line { .. } => Some(line),
            Segment::Arc { center, sweep, .. } => {
                let (center, radius) = (center.into(), line.from.distance(center.into()));
                Some(Self { circle: Some(Circle { center, radius }), sweep, ..line })
            }
            Segment::Bezier { .. } => None,
        }
    }
}

/// The angle from one direction to another. Unlike glam's, it is accurate when it is small.
pub fn angle_between(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// How far a path turns to the left where `before` ends and `after` begins. At a cusp the tangents
/// cannot tell left from right, so the side that `after` lies on decides.
pub fn turn(before: &Edge, after: &Edge) -> f64 {
    let angle = angle_between(before.tangent(1.0), after.tangent(0.0));
    if angle.cos() > -0.9999 {
        return angle;
    }
    let reach = reach_from_corner([before, after]);
    let [back, ahead] = [before.reversed(), *after].map(|edge| chord_of(&edge, reach));
    let side = ahead.perp_dot(back);
    if side * angle < 0.0 { angle - TAU.copysign(angle) } else { angle }
}

/// A distance at which edges that meet in a corner have parted, and none has ended or turned back.
pub fn reach_from_corner<'a>(edges: impl IntoIterator<Item = &'a Edge>) -> f64 {
    let reach = |edge: &Edge| edge.length() / (2.0 * edge.sweep.abs().max(1.0));
    edges.into_iter().map(reach).fold(f64::INFINITY, f64::min)
}

/// The step from the start of `edge` to its point at the distance `reach` along it.
pub fn chord_of(edge: &Edge, reach: f64) -> DVec2 {
    edge.at(reach / edge.length()) - edge.at(0.0)
}

/// The path along `edges`, each of which begins where the one before it ends.
pub fn contour(edges: &[Edge]) -> Contour {
    let start = edges.first().map(|edge| edge.from.into()).unwrap_or_default();
    Contour::new(start, edges.iter().map(Edge::segment).collect())
}

/// The same path, backwards.
pub fn reversed(edges: &[Edge]) -> Vec<Edge> {
    edges.iter().rev().map(Edge::reversed).collect()
}

/// A closed path along `pieces`, with lines across the gaps between them.
pub fn connected(pieces: &[Edge]) -> Vec<Edge> {
    let pairs = pieces.iter().zip(pieces.iter().cycle().skip(1));
    let edges = pairs.flat_map(|(piece, next)| [*piece, Edge::line(piece.to, next.from)]);
    edges.filter(|edge| edge.length() > 0.0 || edge.from != edge.to).collect()
}

/// `edges`, with neighbours on one line or circle, to within `epsilon`, made one.
pub fn merged(edges: &[Edge], epsilon: f64) -> Vec<Edge> {
    let join = |first: &Edge, second: &Edge| {
        let sweep = first.sweep + second.sweep;
        let whole = Edge { to: second.to, sweep, ..*first };
        let is_one = match (first.circle, second.circle) {
            (None, None) => whole.from != whole.to && whole.distance_to(first.to) <= epsilon,
            (Some(one), Some(other)) => {
                one.deviation(other) <= epsilon && first.sweep * second.sweep > 0.0
            }
            _ => false,
        };
        let sweep = if whole.from == whole.to { TAU.copysign(sweep) } else { sweep };
        (is_one && (whole.sweep.abs() < TAU + 0.1)).then_some(Edge { sweep, ..whole })
    };
    let mut kept: Vec<Edge> = Vec::with_capacity(edges.len());
    for edge in edges {
        match kept.last_mut().and_then(|last| Some((join(last, edge)?, last))) {
            Some((whole, last)) => *last = whole,
            None => kept.push(*edge),
        }
    }
    if let [first, .., last] = kept[..]
        && last.to == first.from
        && let Some(whole) = join(&last, &first)
    {
        kept[0] = whole;
        kept.pop();
    }
    kept
}
