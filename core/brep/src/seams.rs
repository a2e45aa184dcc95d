//! Finding the edges of a mesh that have no counterpart between its true surfaces.
//!
//! Surfaces that almost touch have facets that cross. meshbrep would take long to fail on those.

use glam::DVec3;
use rustc_hash::FxHashSet;
use scadkit_mesh::edges::{ends, position, triangle_of};
use scadkit_model::scene::{Mesh, Surface};

use super::TOLERANCE;

/// Newton's method halves the distance to where two surfaces touch, and so needs this many steps.
const STEPS: usize = 14;

/// The cosine of the angle within which two faces lie back to back, as at a knife's edge.
const CUSP: f64 = -0.999;

/// Gives the tag `flat` to the surfaces that do not meet a neighbour where the mesh says so, and
/// then to those that do not meet their facets.
pub(super) fn flatten_unsound(mesh: &Mesh, twins: &[u32], tags: &mut [u32], flat: u32) {
    let is_seam = |&(half_edge, twin): &(u32, u32)| {
        half_edge < twin && tags[triangle_of(half_edge)] != tags[triangle_of(twin)]
    };
    let seams: Vec<(u32, u32)> = (0..).zip(twins.iter().copied()).filter(is_seam).collect();
    let mut changed = None::<FxHashSet<u32>>;
    let original = tags.to_vec();
    while changed.as_ref().is_none_or(|changed| !changed.is_empty()) {
        let mut unsound = FxHashSet::default();
        for &(half_edge, twin) in &seams {
            let pair = [half_edge, twin].map(triangle_of);
            let is_new =
                |changed: &FxHashSet<u32>| pair.iter().any(|&it| changed.contains(&original[it]));
            if pair.iter().any(|&it| tags[it] != flat) && changed.as_ref().is_none_or(is_new) {
                let sides = pair.map(|it| Side::new(mesh, it, tags[it]));
                if !is_sound(ends(mesh, half_edge).map(|it| position(mesh, it)), &sides) {
                    unsound.extend(pair.map(|it| tags[it]));
                }
            }
        }
        unsound.remove(&flat);
        tags.iter_mut().filter(|tag| unsound.contains(tag)).for_each(|tag| *tag = flat);
        changed = Some(unsound);
    }
}

/// The face on one side of an edge.
struct Side<'a> {
    surface: Option<&'a Surface>,
    corner: DVec3,
    normal: DVec3,
}

impl<'a> Side<'a> {
    fn new(mesh: &'a Mesh, index: usize, tag: u32) -> Self {
        let triangle = mesh.triangles[index];
        Self {
            surface: mesh.surfaces.table.get(tag as usize),
            corner: position(mesh, triangle[0]),
            normal: DVec3::from(mesh.area_normal(triangle)).normalize_or_zero(),
        }
    }

    /// How far outside it `point` lies, and its outward normal there.
    fn at(&self, point: DVec3) -> (f64, DVec3) {
        let Some(surface) = self.surface else {
            return ((point - self.corner).dot(self.normal), self.normal);
        };
        let (distance, normal) = surface.distance_and_normal(point.into());
        let sign = self.normal.dot(normal.into()).signum();
        (distance * sign, DVec3::from(normal) * sign)
    }
}

fn is_sound([from, to]: [DVec3; 2], sides: &[Side; 2]) -> bool {
    let gap_at = |point| sides.iter().map(|side| side.at(point).0.abs()).fold(0.0, f64::max);
    let middle = from.midpoint(to);
    let mut point = middle;
    for _ in 0..STEPS {
        let [(a, n), (b, m)] = sides.each_ref().map(|side| side.at(point));
        let cos = n.dot(m);
        if a.abs().max(b.abs()) <= TOLERANCE {
            let shift = point.distance(middle);
            return if sides.iter().all(|side| side.surface.is_some()) {
                cos > CUSP || shift <= 3.0 * gap_at(middle) + TOLERANCE
            } else {
                // A plane that grazes a surface along a chord cuts it in a wide loop instead.
                gap_at(from).max(gap_at(to)) > TOLERANCE || shift <= from.distance(to) / 4.0
            };
        }
        let sin_squared = 1.0 - cos * cos;
        point -= if sin_squared < 1e-10 {
            (n * a + m * b) / 2.0
        } else {
            (n * (a - cos * b) + m * (b - cos * a)) / sin_squared
        };
    }
    false
}
