//! The 2D shapes that are swept, as polygons whose edges know their arcs.

use std::f64::consts::TAU;

use glam::DVec2;
use scadkit_model::degrees;
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::{Contour, Segment};

/// A vertex is left out if it comes closer to an end of its arc than this share of a step.
const MIN_STEP: f64 = 0.2;

pub(super) struct Profile {
    pub rings: Vec<Vec<Side>>,
}

/// A line or an arc.
pub(super) struct Side {
    /// Both ends, and for an arc the vertices between them.
    pub points: Vec<DVec2>,
    pub center: Option<DVec2>,
}

impl Profile {
    /// `segments` says how many a whole circle of a radius gets.
    pub fn new(contours: &[Contour], mut segments: impl FnMut(f64) -> u32) -> Self {
        let mut side = |(from, segment): ([f64; 2], Segment)| {
            let (from, to) = (DVec2::from(from), DVec2::from(segment.end()));
            match segment {
                Segment::Arc { center, sweep, .. } => {
                    let center = DVec2::from(center);
                    let inner = between(from - center, sweep, segments(from.distance(center)));
                    let inner = inner.into_iter().map(|spoke| center + spoke);
                    let points = [from].into_iter().chain(inner).chain([to]).collect();
                    Side { points, center: Some(center) }
                }
                _ => Side { points: vec![from, to], center: None },
            }
        };
        Self { rings: contours.iter().map(|it| it.edges().map(&mut side).collect()).collect() }
    }

    pub fn sides(&self) -> impl Iterator<Item = &Side> {
        self.rings.iter().flatten()
    }

    /// Its centre and radius, if it is one whole circle.
    pub fn as_circle(&self) -> Option<(DVec2, f64)> {
        let [ring] = &self.rings[..] else { return None };
        let [Side { points, center: Some(center) }] = &ring[..] else { return None };
        Some((*center, points[0].distance(*center)))
    }

    pub fn to_node(&self) -> Node {
        let (mut points, mut paths) = (Vec::new(), Vec::new());
        for ring in &self.rings {
            let first = points.len() as u32;
            points.extend(ring.iter().flat_map(|side| &side.points[1..]).map(DVec2::to_array));
            paths.push((first..points.len() as u32).collect());
        }
        Node::new(Op::Polygon { points, paths }, Vec::new(), None)
    }
}

/// The spokes inside the arc from `spoke` through `sweep`, at whole steps from the X axis. A short
/// arc gets its middle instead, so that it differs from its chord.
fn between(spoke: DVec2, sweep: f64, segments: u32) -> Vec<DVec2> {
    let in_steps = |angle: f64| angle / TAU * f64::from(segments);
    let ends = [spoke.to_angle(), spoke.to_angle() + sweep].map(in_steps);
    let (low, high) = (ends[0].min(ends[1]) + MIN_STEP, ends[0].max(ends[1]) - MIN_STEP);
    let at_step = |step: i32| {
        let (sin, cos) = degrees::sin_cos(360.0 * f64::from(step) / f64::from(segments));
        DVec2::new(cos, sin) * spoke.length()
    };
    let mut spokes: Vec<DVec2> = (low.ceil() as i32..=high.floor() as i32).map(at_step).collect();
    if spokes.is_empty() {
        spokes.push(DVec2::from_angle(sweep / 2.0).rotate(spoke));
    } else if sweep < 0.0 {
        spokes.reverse();
    }
    spokes
}
