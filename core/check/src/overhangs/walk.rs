//! Walking under a region in a straight line, as the nozzle does.

use glam::{DVec2, DVec3};

use super::Overhangs;
use crate::solid::half_edges;

/// How a straight walk under a region ends.
pub(super) enum End {
    /// At a supported edge, this far away. `climb` is the most that the height changed on the way.
    Support { distance: f64, climb: f64 },
    /// At an edge that has nothing under it.
    Air,
    /// Still within the region, at this point of this face.
    Within(u32, DVec3),
}

impl Overhangs<'_> {
    /// The points of the region that are `distance` from `start` in eight directions, with their faces.
    pub fn around(
        &self,
        face: u32,
        start: DVec3,
        distance: f64,
    ) -> impl Iterator<Item = (u32, DVec3)> {
        fan(8, 1.0).filter_map(move |direction| match self.walk(face, start, direction, distance) {
            End::Within(face, point) => Some((face, point)),
            End::Support { .. } | End::Air => None,
        })
    }

    /// Follows the region from face to face, along a line in the XY plane, for at most `length`.
    pub fn walk(&self, mut face: u32, start: DVec3, direction: DVec2, length: f64) -> End {
        let solid = self.solid;
        let leftward = |point: DVec3| direction.perp_dot((point - start).truncate());
        let onward = |point: DVec3| direction.dot((point - start).truncate());
        let (mut here, mut climb) = (start, 0.0_f64);
        for _ in 0..solid.face_count() {
            // Seen from above, a face that looks down runs clockwise.
            let exit = half_edges(face).find_map(|half_edge| {
                let [from, to] = solid.ends(half_edge);
                let (left, right) = (leftward(from), leftward(to));
                (left > 0.0 && right <= 0.0)
                    .then(|| (half_edge, from.lerp(to, left / (left - right))))
            });
            let Some((half_edge, next)) = exit else { break };
            let distance = onward(next);
            if distance > length {
                let share = (length - onward(here)) / (distance - onward(here));
                return End::Within(face, here.lerp(next, share));
            }
            (here, climb) = (next, climb.max((next.z - start.z).abs()));
            match self.inner_twin(half_edge) {
                Some(twin) => face = twin / 3,
                None if self.is_supported(half_edge) => {
                    return End::Support { distance, climb };
                }
                None => break,
            }
        }
        End::Air
    }
}

/// `count` directions, evenly spread over this many turns.
pub(super) fn fan(count: u32, turns: f64) -> impl Iterator<Item = DVec2> {
    let step = std::f64::consts::TAU * turns / f64::from(count);
    (0..count).map(move |at| DVec2::from_angle(step * f64::from(at)))
}
