//! Leaving out the triangles that lie beyond a box, by the outcodes of their vertices.

use glam::DVec3;
use scadkit_model::scene::{Bounds, Mesh};

use super::lists::indices_where;
use super::triangle::aabb;
use crate::bvh::Item;

/// What of a mesh reaches into a box, such as that around the other operand.
pub(super) struct Reach {
    /// For each vertex, a bit for each face of the box that it lies beyond.
    outcodes: Vec<u8>,
    /// Those that do not lie wholly beyond one face.
    pub triangles: Vec<u32>,
}

impl Reach {
    pub fn of(mesh: &Mesh, region: Bounds, margin: f64) -> Self {
        let (min, max) = (DVec3::from(region.min) - margin, DVec3::from(region.max) + margin);
        let outcode = |&point: &[f64; 3]| {
            let point = DVec3::from(point);
            (point.cmplt(min).bitmask() | point.cmpgt(max).bitmask() << 3) as u8
        };
        let outcodes: Vec<u8> = mesh.vertices.iter().map(outcode).collect();
        let reaches = |&[a, b, c]: &[u32; 3]| {
            outcodes[a as usize] & outcodes[b as usize] & outcodes[c as usize] == 0
        };
        let triangles = indices_where(mesh.triangles.iter().map(reaches));
        Self { outcodes, triangles }
    }

    pub fn vertices_outside(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.outcodes).filter_map(|(at, &outcode)| (outcode != 0).then_some(at))
    }

    /// The boxes of its triangles.
    pub fn items(&self, mesh: &Mesh, margin: f64) -> Vec<Item> {
        let item = |&at: &u32| Item::new(aabb(mesh, at, margin), at as usize);
        self.triangles.iter().map(item).collect()
    }
}
