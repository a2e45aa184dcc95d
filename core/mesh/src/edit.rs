//! Small changes to a mesh that keep its colours and surfaces in step with its triangles.

use scadkit_model::scene::Mesh;

use crate::defect::{DefectCounts, DefectKind};
use crate::edges::{centroid, triangle_of};

/// Removes the triangles whose index `unwanted` accepts.
pub fn remove_triangles(mesh: &mut Mesh, mut unwanted: impl FnMut(&Mesh, usize) -> bool) {
    let Some(mut kept) = (0..mesh.triangles.len()).find(|&index| unwanted(mesh, index)) else {
        return;
    };
    for index in kept + 1..mesh.triangles.len() {
        if !unwanted(mesh, index) {
            mesh.triangles[kept] = mesh.triangles[index];
            copy_attributes(mesh, index, kept);
            kept += 1;
        }
    }
    mesh.triangles.truncate(kept);
    mesh.colors.truncate(kept);
    mesh.surfaces.tags.truncate(kept);
}

/// Gives the triangle `to` the colour and the surface of the triangle `from`.
#[inline]
pub fn copy_attributes(mesh: &mut Mesh, from: usize, to: usize) {
    if let Some(&color) = mesh.colors.get(from) {
        mesh.colors[to] = color;
    }
    if !mesh.surfaces.is_empty() {
        mesh.surfaces.tags.resize(mesh.triangles.len(), None);
        mesh.surfaces.tags[to] = mesh.surfaces.tags[from];
    }
}

/// Removes the triangles in which `fault` finds one, and counts them.
pub fn remove_faulty(
    mesh: &mut Mesh,
    counts: &mut DefectCounts,
    fault: impl Fn(&Mesh, usize) -> Option<DefectKind>,
) {
    remove_triangles(mesh, |mesh, index| {
        fault(mesh, index).map(|kind| counts.add(kind, centroid(mesh, index))).is_some()
    });
}

/// Removes the triangles that name a vertex twice.
pub fn remove_collapsed(mesh: &mut Mesh, counts: &mut DefectCounts) {
    remove_faulty(mesh, counts, |mesh, index| {
        let [a, b, c] = mesh.triangles[index];
        (a == b || b == c || c == a).then_some(DefectKind::Degenerate)
    });
}

/// Makes the triangles use `replacements[vertex]` for each vertex.
pub fn replace_vertices(mesh: &mut Mesh, replacements: &[u32]) {
    for vertex in mesh.triangles.as_flattened_mut() {
        *vertex = replacements[*vertex as usize];
    }
}

/// Removes the vertices that no triangle uses. The others keep their order.
pub fn remove_unused_vertices(mesh: &mut Mesh) {
    let mut numbers = vec![0; mesh.vertices.len()];
    for &vertex in mesh.triangles.as_flattened() {
        numbers[vertex as usize] = 1;
    }
    let Some(first_unused) = numbers.iter().position(|&is_used| is_used == 0) else { return };
    (0..).zip(&mut numbers[..first_unused]).for_each(|(vertex, number)| *number = vertex);
    let mut kept = first_unused as u32;
    for (vertex, number) in numbers.iter_mut().enumerate().skip(first_unused) {
        mesh.vertices[kept as usize] = mesh.vertices[vertex];
        (*number, kept) = (kept, kept + *number);
    }
    mesh.vertices.truncate(kept as usize);
    mesh.vertices.shrink_to_fit();
    replace_vertices(mesh, &numbers);
}

/// Adds a vertex and returns its index.
pub fn add_vertex(mesh: &mut Mesh, point: impl Into<[f64; 3]>) -> u32 {
    mesh.vertices.push(point.into());
    mesh.vertices.len() as u32 - 1
}

/// A vertex to be put into a half-edge.
pub struct Cut {
    pub half_edge: u32,
    pub vertex: u32,
}

/// Divides triangles so that their half-edges pass through more vertices. The cuts of one half-edge
/// must be given in their order along it.
pub fn cut_half_edges(mesh: &mut Mesh, mut cuts: Vec<Cut>) {
    cuts.sort_by_key(|cut| cut.half_edge);
    for cuts in cuts.chunk_by(|a, b| triangle_of(a.half_edge) == triangle_of(b.half_edge)) {
        // The piece that holds what is left of each of the three half-edges.
        let mut holders = [triangle_of(cuts[0].half_edge); 3];
        for cut in cuts {
            let from = cut.half_edge as usize % 3;
            let (to, near_piece) = ((from + 1) % 3, holders[from]);
            let mut far_piece = mesh.triangles[near_piece];
            far_piece[from] = cut.vertex;
            mesh.triangles[near_piece][to] = cut.vertex;
            holders[from] = mesh.triangles.len();
            if holders[to] == near_piece {
                holders[to] = holders[from];
            }
            mesh.push_triangle(far_piece, mesh.color(near_piece));
        }
    }
}
