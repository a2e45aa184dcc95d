//! Removing the degenerate triangles that are left where operands only touch.
//!
//! manifold-rust does that on closed meshes. It gets the triangles around the flaws, with a lid on
//! each opening. A lid's apex is not a number, which fails every test for a change.

use glam::DVec3;
use manifold_rust::edge_op;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::types::{Halfedge, TriRef};
use scadkit_mesh::edges::{NONE, Twins, ends, next};
use scadkit_model::Cancel;
use scadkit_model::scene::Mesh;

use super::patch::Face;
use super::{from_kernel, halfedge, simplify, to_kernel};

/// What is known of the new triangles, which are the last of the mesh.
pub(super) struct Cut<'a> {
    pub faces: &'a [Face],
    pub face_of: &'a [u32],
    /// The vertices from this one on may be merged into others.
    pub first_new_vertex: u32,
    pub epsilon: f64,
    pub cancel: &'a Cancel,
}

/// Removes the degenerate triangles around the vertices `flawed`. `None` if `mesh` is not closed
/// there, or once the work is cancelled.
pub(super) fn around(mesh: &mut Mesh, flawed: &[u32], cut: &Cut) -> Option<()> {
    let mut is_core = vec![false; mesh.vertices.len()];
    flawed.iter().for_each(|&vertex| is_core[vertex as usize] = true);
    // With all triangles of its neighbours there, merging a vertex cannot double an unseen edge.
    let mut is_inner = is_core.clone();
    for at in touching(mesh, &is_core) {
        mesh.triangles[at].iter().for_each(|&vertex| is_inner[vertex as usize] = true);
    }
    let region = touching(mesh, &is_inner);
    Region::new(mesh, region, &is_core, &is_inner, cut)?.simplify_into(mesh, cut.cancel).or_else(
        || {
            // The changes have spread to the rim.
            let (all, everywhere) =
                ((0..mesh.triangles.len()).collect(), vec![true; is_core.len()]);
            Region::new(mesh, all, &is_core, &everywhere, cut)?.simplify_into(mesh, cut.cancel)
        },
    )
}

fn touching(mesh: &Mesh, is_chosen: &[bool]) -> Vec<usize> {
    let mut triangles = Vec::new();
    for (at, &[a, b, c]) in mesh.triangles.iter().enumerate() {
        if is_chosen[a as usize] | is_chosen[b as usize] | is_chosen[c as usize] {
            triangles.push(at);
        }
    }
    triangles
}

/// Some triangles of a mesh as a closed solid of the kernel: first they, then the lids.
struct Region {
    solid: ManifoldImpl,
    /// The index in the mesh of each triangle, in rising order.
    triangles: Vec<usize>,
    /// The index in the mesh of each vertex; `NONE` for an apex.
    vertices: Vec<u32>,
    /// For each triangle of a lid, the vertex of the mesh that it starts at.
    rim: Vec<u32>,
    /// The vertices from this one on may be merged into others.
    first_loose: usize,
    has_shared_edges: bool,
}

impl Region {
    fn new(
        mesh: &Mesh,
        triangles: Vec<usize>,
        is_core: &[bool],
        is_inner: &[bool],
        cut: &Cut,
    ) -> Option<Self> {
        let mut numbers = vec![NONE; mesh.vertices.len()];
        let (mut vertices, mut loose) = (vec![NONE], Vec::new());
        for &vertex in triangles.iter().flat_map(|&at| &mesh.triangles[at]) {
            if std::mem::replace(&mut numbers[vertex as usize], 0) == NONE {
                let is_loose = vertex >= cut.first_new_vertex && is_core[vertex as usize];
                if is_loose { loose.push(vertex) } else { vertices.push(vertex) }
            }
        }
        let first_loose = vertices.len();
        vertices.extend(loose);
        (1..vertices.len()).for_each(|number| numbers[vertices[number] as usize] = number as u32);
        let part = Mesh::new(
            vertices
                .iter()
                .map(|&at| mesh.vertices.get(at as usize).copied().unwrap_or([f64::NAN; 3]))
                .collect(),
            triangles
                .iter()
                .map(|&at| mesh.triangles[at].map(|vertex| numbers[vertex as usize]))
                .collect(),
        );

        let mut solid = ManifoldImpl::new();
        (solid.epsilon, solid.tolerance) = (cut.epsilon, cut.epsilon);
        solid.vert_pos = part.vertices.iter().map(|&point| to_kernel(point.into())).collect();
        let Twins { twins, has_shared_edges } = Twins::of(&part);
        solid.halfedge = close(&part, twins);
        let lids = solid.halfedge[3 * triangles.len()..].iter().step_by(3);
        let rim: Vec<u32> = lids.map(|edge| vertices[edge.start_vert as usize]).collect();
        if rim.iter().any(|&vertex| is_inner[vertex as usize]) {
            return None;
        }
        let first_new = mesh.triangles.len() - cut.face_of.len();
        solid.face_normal.reserve(solid.num_tri());
        solid.mesh_relation.tri_ref.reserve(solid.halfedge.len() / 3);
        for &at in &triangles {
            let (normal, id) = match at.checked_sub(first_new).map(|new| cut.face_of[new] as usize)
            {
                Some(face) => (cut.faces[face].normal, face),
                None => (
                    DVec3::from(mesh.area_normal(mesh.triangles[at])).normalize_or(DVec3::Z),
                    cut.faces.len() + at,
                ),
            };
            solid.face_normal.push(to_kernel(normal));
            let reference =
                TriRef { mesh_id: 0, original_id: at as i32, face_id: id as i32, coplanar_id: 0 };
            solid.mesh_relation.tri_ref.push(reference);
        }
        let lid = TriRef { mesh_id: 0, original_id: -1, face_id: -1, coplanar_id: 0 };
        solid.face_normal.resize(solid.num_tri(), to_kernel(DVec3::Z));
        solid.mesh_relation.tri_ref.resize(solid.num_tri(), lid);
        Some(Self { solid, triangles, vertices, rim, first_loose, has_shared_edges })
    }

    /// Replaces its triangles in `mesh` by simplified ones. `None`, with `mesh` as it was, if they no
    /// longer fit the rim.
    fn simplify_into(mut self, mesh: &mut Mesh, cancel: &Cancel) -> Option<()> {
        let solid = &mut self.solid;
        edge_op::split_pinched_verts(solid);
        if self.has_shared_edges {
            edge_op::dedupe_edges(solid);
        }
        let lids = self.triangles.len()..self.triangles.len() + self.rim.len();
        let mut is_fixed = vec![false; solid.vert_pos.len()];
        is_fixed[..self.first_loose].fill(true);
        // Splitting has given some of the lids' vertices copies.
        for edge in &solid.halfedge[3 * lids.start..3 * lids.end] {
            is_fixed[edge.start_vert as usize] = true;
        }
        simplify::around_loose(solid, &is_fixed, cancel)?;

        let (all, vertices) = (solid.halfedge.as_chunks::<3>().0, &mut self.vertices);
        vertices.resize(solid.vert_pos.len(), NONE);
        for (edges, &wanted) in all[lids.clone()].iter().zip(&self.rim) {
            let (corner, apex) =
                (usize::try_from(edges[0].start_vert).ok()?, edges[2].start_vert as usize);
            let is_in_place = from_kernel(solid.vert_pos[corner]) == mesh.vertices[wanted as usize];
            if !is_in_place
                || !solid.vert_pos[apex].x.is_nan()
                || ![NONE, wanted].contains(&vertices[corner])
            {
                return None;
            }
            vertices[corner] = wanted;
        }
        let live =
            || (0..all.len()).filter(|at| !lids.contains(at) && all[*at][0].paired_halfedge >= 0);
        if live().any(|at| {
            all[at].iter().any(|edge| solid.vert_pos[edge.start_vert as usize].x.is_nan())
        }) {
            return None;
        }

        let color = |at: usize| mesh.color(solid.mesh_relation.tri_ref[at].original_id as usize);
        let colors: Vec<_> =
            if mesh.colors.is_empty() { Vec::new() } else { live().map(color).collect() };
        remove(&mut mesh.triangles, &self.triangles);
        remove(&mut mesh.colors, &self.triangles);
        mesh.colors.extend(colors);
        for at in live() {
            mesh.triangles.push(all[at].map(|edge| {
                let vertex = &mut vertices[edge.start_vert as usize];
                if *vertex == NONE {
                    *vertex = mesh.vertices.len() as u32;
                    mesh.vertices.push(from_kernel(solid.vert_pos[edge.start_vert as usize]));
                }
                *vertex
            }));
        }
        Some(())
    }
}

/// The half-edges of `part`, and of a triangle from each side on its rim to vertex 0.
fn close(part: &Mesh, mut twins: Vec<u32>) -> Vec<Halfedge> {
    let count = twins.len() as u32;
    let rim: Vec<u32> = (0..count).filter(|&side| twins[side as usize] == NONE).collect();
    let mut lids = Vec::with_capacity(3 * rim.len());
    for (lid, &side) in (count..).step_by(3).zip(&rim) {
        let [from, to] = ends(part, side);
        twins[side as usize] = lid;
        lids.extend([([to, from], side), ([from, 0], NONE), ([0, to], NONE)]);
    }
    for (lid, &side) in (count..).step_by(3).zip(&rim) {
        let mut onward = next(side);
        while twins[onward as usize] < count {
            onward = next(twins[onward as usize]);
        }
        let neighbour = twins[onward as usize];
        lids[(lid + 2 - count) as usize].1 = neighbour + 1;
        lids[(neighbour + 1 - count) as usize].1 = lid + 2;
    }

    let mut all = Vec::with_capacity(twins.len() + lids.len());
    for (&[a, b, c], &[ab, bc, ca]) in part.triangles.iter().zip(twins.as_chunks().0) {
        all.extend([halfedge([a, b], ab), halfedge([b, c], bc), halfedge([c, a], ca)]);
    }
    all.extend(lids.into_iter().map(|(ends, twin)| halfedge(ends, twin)));
    all
}

/// Removes the entries at the rising `indices`.
fn remove<T: Copy>(list: &mut Vec<T>, indices: &[usize]) {
    let Some(&(mut end)) = indices.first().filter(|_| !list.is_empty()) else { return };
    for (&gone, &next) in indices.iter().zip(indices[1..].iter().chain([&list.len()])) {
        list.copy_within(gone + 1..next, end);
        end += next - gone - 1;
    }
    list.truncate(end);
}
