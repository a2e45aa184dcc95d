//! Two passes over a mesh at once.

use scadkit_model::scene::Mesh;

/// A pass over fewer triangles takes less time than waking another thread.
const MIN_TRIANGLES: usize = 8192;

/// Runs two passes over `mesh`, on two threads if it is large.
pub fn side_by_side<A: Send, B: Send>(
    mesh: &Mesh,
    first: impl FnOnce(&Mesh) -> A + Send,
    second: impl FnOnce(&Mesh) -> B + Send,
) -> (A, B) {
    match mesh.triangles.len() {
        ..MIN_TRIANGLES => (first(mesh), second(mesh)),
        _ => rayon::join(|| first(mesh), || second(mesh)),
    }
}
