//! Dividing a flat face whose boundary touches itself, as where a solid touches itself along an edge.
//!
//! meshbrep refuses such a face, and would join its triangles again as long as they lie in one plane.
//! So each becomes a pyramid, too low for any machine to make.

use glam::DVec3;
use rustc_hash::FxHashSet;
use scadkit_mesh::edges::{area, centroid, triangle_of};
use scadkit_model::scene::Mesh;

use crate::CURVED_TOLERANCE;

const HEIGHT: f64 = 2.0 * CURVED_TOLERANCE;

/// A narrower triangle would only become three slivers.
const MIN_WIDTH: f64 = 50.0 * HEIGHT;

/// Splits no triangle twice.
#[derive(Default)]
pub(super) struct Splitter {
    done: FxHashSet<usize>,
}

impl Splitter {
    /// Splits those of `triangles` that have only flat neighbours. Returns whether there were any.
    pub fn split(
        &mut self,
        mesh: &mut Mesh,
        twins: &[u32],
        triangles: &[u32],
        is_flat: impl Fn(usize) -> bool,
    ) -> bool {
        let count = mesh.triangles.len();
        for at in triangles.iter().map(|&at| at as usize) {
            let is_free = twins[3 * at..][..3].iter().all(|&twin| is_flat(triangle_of(twin)));
            let [a, b, c] = mesh.corners(mesh.triangles[at]).map(DVec3::from);
            let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
            if is_free && 2.0 * area(mesh, at) > MIN_WIDTH * longest && self.done.insert(at) {
                let (triangle @ [a, b, c], apex) = (mesh.triangles[at], mesh.vertices.len() as u32);
                let up = DVec3::from(mesh.area_normal(triangle)).normalize_or_zero();
                mesh.vertices.push((centroid(mesh, at) + up * HEIGHT).into());
                mesh.triangles[at] = [a, b, apex];
                mesh.push_triangle([b, c, apex], mesh.color(at));
                mesh.push_triangle([c, a, apex], mesh.color(at));
            }
        }
        self.done.extend(count..mesh.triangles.len());
        mesh.triangles.len() > count
    }
}
