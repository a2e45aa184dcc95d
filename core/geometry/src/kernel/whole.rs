//! Handing whole meshes to manifold-rust: slower, but it copes with an operand that crosses itself.

use manifold_rust::boolean3::boolean_with_token;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::IVec3;
use manifold_rust::types::{Error, TriRef};
use rustc_hash::FxHashMap;
use scadkit_model::Cancel;
use scadkit_model::scene::{Color, Mesh};

use super::{Operation, cancellable, from_kernel, to_kernel};

/// `None` if the kernel fails or is cancelled, which it reports as an empty solid with a status.
pub(super) fn boolean(
    first: &Mesh,
    second: &Mesh,
    operation: Operation,
    cancel: &Cancel,
) -> Option<Mesh> {
    let mut palette = Vec::new();
    let operands = [first, second].map(|mesh| import(mesh, &mut palette));
    let result = cancellable([first, second].map(|mesh| mesh.triangles.len()), cancel, |token| {
        boolean_with_token(&operands[0], &operands[1], operation.into(), token)
    });
    (result.status == Error::NoError).then(|| export(&result, &palette)).filter(Mesh::is_closed)
}

/// A triangle's colour travels as its face id, an index into `palette`. The kernel's own ids come
/// from a global counter, and would differ from run to run.
fn import(mesh: &Mesh, palette: &mut Vec<Option<Color>>) -> ManifoldImpl {
    let mut solid = ManifoldImpl::new();
    solid.vert_pos = mesh.vertices.iter().map(|&vertex| to_kernel(vertex.into())).collect();
    let corners = |&[a, b, c]: &[u32; 3]| IVec3::new(a as i32, b as i32, c as i32);
    solid.create_halfedges(&mesh.triangles.iter().map(corners).collect::<Vec<_>>(), &[]);
    let mut ids = FxHashMap::default();
    let mut id = |color| {
        *ids.entry(color).or_insert_with(|| {
            palette.push(color);
            palette.len() as i32 - 1
        })
    };
    let reference =
        |at| TriRef { mesh_id: 0, original_id: 0, face_id: id(mesh.color(at)), coplanar_id: -1 };
    solid.mesh_relation.tri_ref = (0..mesh.triangles.len()).map(reference).collect();
    solid.calculate_bbox();
    solid.set_epsilon(-1.0, false);
    solid.set_normals_and_coplanar();
    manifold_rust::edge_op::remove_degenerates(&mut solid, 0);
    solid.remove_unreferenced_verts();
    solid.sort_geometry();
    solid
}

fn export(solid: &ManifoldImpl, palette: &[Option<Color>]) -> Mesh {
    let triangles = solid.halfedge.as_chunks::<3>().0.iter();
    let mut mesh = Mesh::new(
        solid.vert_pos.iter().copied().map(from_kernel).collect(),
        triangles.map(|edges| edges.map(|edge| edge.start_vert as u32)).collect(),
    );
    if palette.iter().any(Option::is_some) {
        let color = |reference: &TriRef| palette.get(reference.face_id as usize).copied().flatten();
        mesh.colors = solid.mesh_relation.tri_ref.iter().map(color).collect();
    }
    mesh
}
