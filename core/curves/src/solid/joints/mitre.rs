//! The edges along which the rods of one joint meet each other and their ball.
//!
//! Two rods meet in the plane that halves their angle, and a rod meets the ball at its own end. So
//! around a rod, the height of its edge is the greatest of some sine waves and zero.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Member, TOLERANCE};

/// Angles that differ by less than this are the same, in radians.
const SAME_ANGLE: f64 = 1e-7;

/// The cosine of the angle within which two rods run into each other rather than meet.
const PARALLEL: f64 = 0.9999;

pub(super) struct Mitre {
    pub ball: Member,
    pub segments: u32,
    /// The direction in which each rod leaves.
    pub axes: Vec<DVec3>,
    /// The edge around each rod, counterclockwise about its axis.
    pub rims: Vec<Vec<DVec3>>,
    /// The vertices of those edges that are on the ball.
    pub outline: Vec<DVec3>,
}

/// What cuts a rod off.
#[derive(Clone, Copy)]
struct Neighbour {
    /// The direction of another rod; `None` for the ball.
    axis: Option<DVec3>,
    /// Its product with a unit vector across the rod is the height of their edge on that side.
    slope: DVec3,
}

impl Mitre {
    /// `None` if two rods overlap lengthwise.
    pub fn new(ball: Member, axes: Vec<DVec3>, segments: u32) -> Option<Self> {
        let pairs = || (0..axes.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let cosines = || pairs().map(|(a, b)| axes[a].dot(axes[b]));
        if cosines().any(|cos| cos > PARALLEL) {
            return None;
        }
        // Where two rods continue each other, the ball is a sliver within the tolerance of them.
        let shows_ball = cosines().all(|cos| ball.radius * (1.0 + cos) / 4.0 > TOLERANCE);
        let mut mitre = Self { ball, segments, axes, rims: Vec::new(), outline: Vec::new() };
        (0..mitre.axes.len()).for_each(|rod| mitre.add_rim(rod, shows_ball));
        Some(mitre)
    }

    /// How far along a rod the others reach into it.
    pub fn reach(&self, rod: usize) -> f64 {
        self.other_rods(rod).map(|other| other.slope.length()).fold(0.0, f64::max)
    }

    fn other_rods(&self, rod: usize) -> impl Iterator<Item = Neighbour> {
        let (own, others) =
            (self.axes[rod], self.axes.iter().enumerate().filter(move |it| it.0 != rod));
        others.map(move |(_, &axis)| {
            let slope = self.ball.radius * axis.reject_from_normalized(own) / (1.0 - own.dot(axis));
            Neighbour { axis: Some(axis), slope }
        })
    }

    fn add_rim(&mut self, rod: usize, shows_ball: bool) {
        let (axis, Member { ends: [center, _], radius }) = (self.axes[rod], self.ball);
        let ball = shows_ball.then_some(Neighbour { axis: None, slope: DVec3::ZERO });
        let neighbours: Vec<Neighbour> = self.other_rods(rod).chain(ball).collect();
        let highest = |spoke: DVec3| {
            let height = |it: &&Neighbour| it.slope.dot(spoke);
            *neighbours
                .iter()
                .max_by(|a, b| height(a).total_cmp(&height(b)))
                .expect("a rod or the ball")
        };
        let height = |spoke: DVec3| highest(spoke).slope.dot(spoke);
        // Two rods that share a whole edge must start it at the same point.
        let mirror = highest(axis.any_orthonormal_vector()).axis.map_or(axis, |other| axis - other);
        let mirror = mirror.normalize() * mirror.dot(DVec3::new(1.0, 2.1, 4.3)).signum();
        let x = mirror.any_orthonormal_vector().reject_from_normalized(axis).normalize();
        let spoke = |angle: f64| x * angle.cos() + axis.cross(x) * angle.sin();
        let mut corners = Vec::new();
        for (at, one) in neighbours.iter().enumerate() {
            let level = neighbours[..at].iter().map(|other| axis.cross(one.slope - other.slope));
            let level = level.filter_map(DVec3::try_normalize).flat_map(|spoke| [spoke, -spoke]);
            let showing = level.filter(|&it| one.slope.dot(it) >= height(it) - 1e-9 * radius);
            corners.extend(showing.map(|it| it.dot(axis.cross(x)).atan2(it.dot(x))));
        }
        corners.sort_by(f64::total_cmp);
        corners.push(corners.first().map_or(0.0, |first| first + TAU));
        corners.extend((corners.len() == 1).then_some(TAU));
        corners.dedup_by(|later, earlier| *later - *earlier <= SAME_ANGLE);
        let mut rim = Vec::new();
        for &[from, to] in corners.array_windows() {
            let steps = ((to - from) / TAU * f64::from(self.segments) - 0.01).ceil().max(1.0);
            let is_on_ball = highest(spoke(from.midpoint(to))).axis.is_none();
            for step in 0..steps as u32 {
                let spoke = spoke(from + (to - from) * f64::from(step) / steps);
                let point = self.shared(center + spoke * radius + axis * height(spoke));
                rim.push(point);
                self.outline.extend(is_on_ball.then_some(point));
            }
        }
        self.rims.push(rim);
    }

    /// `point` with the very digits that it has in an earlier rim, if it is in one.
    fn shared(&self, point: DVec3) -> DVec3 {
        let same = self.rims.iter().flatten().find(|other| other.distance(point) <= TOLERANCE);
        same.copied().unwrap_or(point)
    }
}
