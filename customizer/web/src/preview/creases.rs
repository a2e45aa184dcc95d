//! The edges of a mesh that are sharp enough to be drawn.

use glam::DVec3;
use scadkit_mesh::edges::{NONE, Twins, ends, triangle_of};
use scadkit_mesh::side_by_side;
use scadkit_model::scene::Mesh;

/// The cosine of the angle between faces from which their edge is drawn, as in pictures.
const SHARP: f64 = 0.8;

/// The ends of each sharp or open edge, with the index of a triangle that it belongs to.
pub(super) fn creases(mesh: &Mesh) -> Vec<([u32; 2], usize)> {
    let normals = |mesh: &Mesh| -> Vec<(DVec3, f64)> {
        let normals = mesh.triangles.iter().map(|&it| DVec3::from(mesh.area_normal(it)));
        normals.map(|normal| (normal, normal.length())).collect()
    };
    let (Twins { twins, .. }, normals) = side_by_side(mesh, Twins::of, normals);
    let is_sharp = |side: u32, twin: u32| {
        let ((left, a), (right, b)) = (normals[triangle_of(side)], normals[triangle_of(twin)]);
        // The normal of a degenerate triangle is noise.
        left.dot(right) < SHARP * a * b && a.min(b) > a.max(b) * 1e-9
    };
    let drawn = (0..)
        .zip(twins)
        .filter(|&(side, twin)| twin == NONE || side < twin && is_sharp(side, twin));
    drawn.map(|(side, _)| (ends(mesh, side), triangle_of(side))).collect()
}
