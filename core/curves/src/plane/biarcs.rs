//! Following a smooth curve with arcs that are tangent to each other.

use glam::DVec2;

use super::edge::{Edge, angle_between};
use super::tolerance::Tolerance;

/// Arcs follow a small curve to within this share of its length, so that it keeps its shape.
const RELATIVE_TOLERANCE: f64 = 2e-3;

/// A point of a curve, and its direction there.
#[derive(Clone, Copy)]
pub struct Sample {
    pub point: DVec2,
    pub tangent: DVec2,
}

/// Few arcs from the first of `samples` to the last, which lie no further apart than chords may.
pub fn biarcs(samples: &[Sample], tolerance: Tolerance) -> Vec<Edge> {
    let length: f64 = samples.array_windows().map(|[a, b]| a.point.distance(b.point)).sum();
    let max_error = (tolerance.0 - 2.0 * tolerance.chord()).min(RELATIVE_TOLERANCE * length);
    let (mut edges, mut rest) = (Vec::new(), samples);
    while rest.len() > 1 {
        // Doubles its reach until a biarc fails, and then bisects.
        let (mut best, mut good, mut bad) = (None, 0, rest.len());
        while good + 1 < bad {
            let reach =
                if bad == rest.len() { (2 * good + 1).min(bad - 1) } else { good.midpoint(bad) };
            match biarc(&rest[..=reach], max_error) {
                Some(found) => (best, good) = (Some(found), reach),
                None => bad = reach,
            }
        }
        match best {
            Some(arcs) => edges.extend(arcs),
            None => edges.push(Edge::line(rest[0].point, rest[1].point)),
        }
        rest = &rest[good.max(1)..];
    }
    edges
}

/// Two arcs that share the first and last of `samples` with their tangents, if they pass the others.
fn biarc(samples: &[Sample], max_error: f64) -> Option<[Edge; 2]> {
    let (first, last) = (samples.first()?, samples.last()?);
    let chord = last.point - first.point;
    let [leaving, arriving] = [first, last].map(|end| angle_between(chord, end.tangent));
    if chord == DVec2::ZERO || leaving.abs().max(arriving.abs()) > 1.6 {
        return None;
    }
    // Of all joints that make the arcs tangent, this is the one equally far from both ends.
    let lift = (leaving - arriving) / 4.0;
    let joint = first.point.midpoint(last.point) + chord.perp() / 2.0 * lift.tan();
    let arcs = [
        Edge::turning(first.point, joint, 2.0 * (lift - leaving)),
        Edge::turning(joint, last.point, 2.0 * (arriving + lift)),
    ];
    let is_near = |point: DVec2| arcs.iter().any(|arc| arc.distance_to(point) <= max_error);
    let mut inner = samples[1..samples.len() - 1].iter();
    let follows = match samples {
        [_, _] => Edge::line(first.point, last.point).distance_to(arcs[0].at(0.7)) <= max_error,
        _ => inner.all(|sample| is_near(sample.point)),
    };
    follows.then_some(arcs)
}
