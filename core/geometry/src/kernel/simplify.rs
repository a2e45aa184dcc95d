//! Collapsing and flipping the edges around the loose vertices of a closed solid.
//!
//! manifold-rust makes each change. Its own passes would examine every edge again and again, which
//! takes many times as long as the changes.

use glam::DVec3;
use manifold_rust::edge_op::{collapse_edge, recursive_edge_swap};
use manifold_rust::impl_mesh::ManifoldImpl;
use scadkit_mesh::edges::{NONE, next, triangle_of};
use scadkit_model::Cancel;

use super::from_kernel;
use super::triangle::longest;

/// Removes the degenerate triangles and needless vertices around the vertices that are not fixed.
/// Those that it adds are loose. `None` once cancelled.
pub(super) fn around_loose(
    solid: &mut ManifoldImpl,
    is_fixed: &[bool],
    cancel: &Cancel,
) -> Option<()> {
    let mut simplifier = Simplifier { solid, is_fixed, scratch: Vec::new() };
    let mut triangles: Vec<u32> = (0..simplifier.solid.num_tri() as u32).collect();
    for pass in [Simplifier::collapse_short_edges, Simplifier::collapse_needless_vertices] {
        while pass(&mut simplifier, &triangles) {
            cancel.check().ok()?;
            triangles.retain(|&triangle| simplifier.twin(3 * triangle) != NONE);
        }
    }
    simplifier.flip_slivers(&triangles);
    Some(())
}

struct Simplifier<'a> {
    solid: &'a mut ManifoldImpl,
    is_fixed: &'a [bool],
    scratch: Vec<usize>,
}

impl Simplifier<'_> {
    fn tail(&self, side: u32) -> i32 {
        self.solid.halfedge[side as usize].start_vert
    }

    fn starts_loose(&self, side: u32) -> bool {
        self.is_fixed.get(self.tail(side) as usize) != Some(&true)
    }

    fn twin(&self, side: u32) -> u32 {
        self.solid.halfedge[side as usize].paired_halfedge as u32
    }

    fn corners(&self, triangle: u32) -> [DVec3; 3] {
        let corner = |side| from_kernel(self.solid.vert_pos[self.tail(side) as usize]).into();
        [corner(3 * triangle), corner(3 * triangle + 1), corner(3 * triangle + 2)]
    }

    /// Returns whether any of `sides` was collapsed.
    fn collapse(&mut self, sides: Vec<u32>) -> bool {
        let mut is_changed = false;
        for side in sides {
            self.scratch.clear();
            is_changed |= collapse_edge(self.solid, side as usize, &mut self.scratch, -1.0, 0);
        }
        is_changed
    }

    fn collapse_short_edges(&mut self, triangles: &[u32]) -> bool {
        let (mut short, limit) = (Vec::new(), self.solid.epsilon.powi(2));
        for &triangle in triangles {
            let [a, b, c] = self.corners(triangle);
            for (side, way) in (3 * triangle..).zip([b - a, c - b, a - c]) {
                if way.length_squared() < limit
                    && (self.starts_loose(side) || self.starts_loose(next(side)))
                {
                    short.push(side);
                }
            }
        }
        self.collapse(short)
    }

    /// A vertex is needless if no more than two faces meet in it.
    fn collapse_needless_vertices(&mut self, triangles: &[u32]) -> bool {
        let face = |side: u32| self.solid.mesh_relation.tri_ref[triangle_of(side)].face_id;
        let mut is_needless = vec![None; self.solid.vert_pos.len()];
        let has_two_faces = |first: u32| {
            let (mut faces, mut side) = ([face(first); 2], next(self.twin(first)));
            while side != first {
                if !faces.contains(&face(side)) {
                    if faces[0] != faces[1] {
                        return false;
                    }
                    faces[1] = face(side);
                }
                side = next(self.twin(side));
            }
            true
        };
        let sides = triangles.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3);
        let leaving = sides.filter(|&side| {
            self.starts_loose(side)
                && *is_needless[self.tail(side) as usize].get_or_insert_with(|| has_two_faces(side))
        });
        self.collapse(leaving.collect())
    }

    /// Flips the longest side of each triangle that has no width, or is inside out.
    fn flip_slivers(&mut self, triangles: &[u32]) {
        let limit = self.solid.epsilon.powi(2);
        let longest_side = |&triangle: &u32| {
            let [a, b, c] = self.corners(triangle);
            let sides = [b - a, c - b, a - c];
            let longest = longest(sides);
            let normal = DVec3::from(from_kernel(self.solid.face_normal[triangle as usize]));
            let is_sliver = (b - a).cross(c - a).dot(normal) <= 0.0
                || (b - a).cross(c - a).length_squared()
                    <= 4.0 * limit * sides[longest].length_squared();
            is_sliver.then(|| 3 * triangle + longest as u32)
        };
        let is_loose = |&side: &u32| {
            let around = [side, next(side), next(next(side)), next(next(self.twin(side)))];
            around.into_iter().any(|side| self.starts_loose(side))
        };
        let sides: Vec<u32> = triangles.iter().filter_map(longest_side).filter(is_loose).collect();
        if sides.is_empty() {
            return;
        }
        let (mut visited, mut pending, mut tag) =
            (vec![-1; self.solid.halfedge.len()], Vec::new(), 0);
        for side in sides {
            tag += 1;
            pending.push(side as i32);
            while let Some(side) = pending.pop() {
                let scratch = &mut self.scratch;
                scratch.clear();
                recursive_edge_swap(
                    self.solid,
                    side,
                    &mut tag,
                    &mut visited,
                    &mut pending,
                    scratch,
                );
            }
        }
    }
}
