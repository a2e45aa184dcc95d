//! Giving loose corners their indices as they are read, which takes a sixth of the memory that
//! keeping them all would.

use rustc_hash::{FxBuildHasher, FxHashMap};
use scadkit_plugin_api::Mesh;

/// A mesh that has one vertex for each distinct `Key`.
pub struct Welder<Key> {
    pub mesh: Mesh,
    indices: FxHashMap<Key, u32>,
}

impl<Key: Eq + std::hash::Hash> Welder<Key> {
    pub fn new(expected_triangles: usize) -> Self {
        let vertices = expected_triangles / 2;
        Self {
            mesh: Mesh::new(
                Vec::with_capacity(vertices + 2),
                Vec::with_capacity(expected_triangles),
            ),
            indices: FxHashMap::with_capacity_and_hasher(vertices, FxBuildHasher),
        }
    }

    #[inline]
    pub fn index(&mut self, key: Key, point: [f64; 3]) -> u32 {
        *self.indices.entry(key).or_insert_with(|| {
            self.mesh.vertices.push(point);
            self.mesh.vertices.len() as u32 - 1
        })
    }
}
