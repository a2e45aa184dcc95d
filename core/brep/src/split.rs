//! Dividing a flat face whose boundary touches itself, as where a solid touches itself along an edge.
//!
//! meshbrep refuses such a face, and would join its triangles again as long as they lie in one plane.
//! So each becomes a pyramid, too low for any machine to make.

use glam::DVec3;
use rustc_hash::FxHashSet;
use scadkit_mesh::edges::{area, centroid, triangle_of};

use crate::CURVED_TOLERANCE;
use crate::tagged::TaggedMesh;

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
    pub fn split(&mut self, tagged: &mut TaggedMesh, triangles: &[usize]) -> bool {
        let count = tagged.len();
        for &at in triangles {
            let mut neighbours = tagged.twins[3 * at..][..3].iter().map(|&twin| triangle_of(twin));
            let is_free = neighbours.all(|other| tagged.face(other).is_none());
            let mesh = &tagged.mesh;
            let [a, b, c] = mesh.corners(mesh.triangles[at]).map(DVec3::from);
            let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
            if is_free && 2.0 * area(mesh, at) > MIN_WIDTH * longest && self.done.insert(at) {
                tagged.split_triangle(at, centroid(mesh, at) + tagged.normal(at) * HEIGHT);
            }
        }
        self.done.extend(count..tagged.len());
        tagged.len() > count
    }
}
