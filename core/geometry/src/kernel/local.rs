//! A boolean whose cost goes by the triangles that meet, not by the size of the meshes.
//!
//! The kernel sees only the triangles that come near the other operand, and says where their edges
//! cross it. The faces that are crossed are put together anew; all other triangles are kept or
//! dropped as they are.
//!
//! Vertices are numbered through: those of the first operand, those of the second, the crossings.

use glam::DVec3;
use scadkit_model::scene::{Bounds, Color, Mesh};

use super::crossings::{Crossings, Probes};
use super::outlines::Outlines;
use super::patch::Patch;
use super::snap::Levels;
use super::{Operation, faces, near, polish};
use crate::solid::epsilon;

/// `None` if an operand turns out to cross itself where it meets the other.
pub(super) fn boolean(meshes: [&Mesh; 2], operation: Operation) -> Option<Mesh> {
    let bounds = [meshes[0].bounds()?, meshes[1].bounds()?];
    let epsilon = epsilon(Bounds::union(bounds[0], bounds[1]));
    let mut is_near = near::triangles(meshes, bounds, epsilon);
    let probes =
        [0, 1].map(|side| Probes::choose(meshes[side], &is_near[side], bounds[1 - side], epsilon));
    for side in 0..2 {
        near::add_columns(
            meshes[1 - side],
            &probes[side].points(meshes[side]),
            epsilon,
            &mut is_near[1 - side],
        );
    }
    let mut patches =
        [0, 1].map(|side| Patch::cut_out(meshes[side], &is_near[side], &probes[side].vertices));
    let levels = Levels::snap(&mut patches, epsilon);
    for (patch, mesh) in patches.iter_mut().zip(meshes) {
        patch.orient(mesh, epsilon);
    }
    // The kernel lets either of two faces in one plane survive, which shows only with colours.
    let favours_second =
        operation == Operation::Union && meshes.iter().any(|mesh| !mesh.colors.is_empty());
    let mut crossings =
        Crossings::find(&patches, operation, favours_second.then_some(epsilon / 16.0));
    if favours_second {
        crossings.points.iter_mut().for_each(|point| levels.pull(point));
    }

    let [first, second] = probes;
    let kept = [
        crossings.kept_vertices(0, &patches[0], first, operation)?,
        crossings.kept_vertices(1, &patches[1], second, operation)?,
    ];
    let offsets = [0, meshes[0].vertices.len() as u32];
    let mut result = Mesh::default();
    result.vertices = [&meshes[0].vertices[..], &meshes[1].vertices, &crossings.points].concat();
    for (patch, offset) in patches.iter().zip(offsets) {
        for (&source, &point) in patch.vertex_sources.iter().zip(&patch.mesh.vertices) {
            result.vertices[(offset + source) as usize] = point;
        }
    }
    let outlines =
        Outlines::trace(&patches, &crossings, &kept, &result.vertices, operation, epsilon)?;
    let fresh = faces::triangulate(&outlines, &result.vertices, epsilon)?;

    let has_colors = meshes.iter().any(|mesh| !mesh.colors.is_empty());
    result
        .triangles
        .reserve(meshes[0].triangles.len() + meshes[1].triangles.len() + fresh.triangles.len());
    for side in 0..2 {
        let (mesh, is_cut) = (meshes[side], &mut is_near[side]);
        for (&source, &is_broken) in
            patches[side].triangle_sources.iter().zip(&outlines.is_broken[side])
        {
            is_cut[source as usize] = is_broken;
        }
        let is_reversed = side == 1 && operation == Operation::Difference;
        for (at, &[a, b, c]) in mesh.triangles.iter().enumerate() {
            if kept[side][a as usize] && !is_cut[at] {
                let (b, c) = if is_reversed { (c, b) } else { (b, c) };
                result.triangles.push([offsets[side] + a, offsets[side] + b, offsets[side] + c]);
                if has_colors {
                    result.colors.push(mesh.color(at));
                }
            }
        }
    }
    result.triangles.extend(&fresh.triangles);
    if has_colors {
        result.colors.extend(fresh.faces.iter().map(|&face| outlines.faces[face as usize].color));
    }
    let first_crossing = (meshes[0].vertices.len() + meshes[1].vertices.len()) as u32;
    let flawed = [fresh.flawed, outlines.flawed].concat();
    if !flawed.is_empty() {
        let cut =
            polish::Cut { faces: &outlines.faces, face_of: &fresh.faces, first_crossing, epsilon };
        polish::around(&mut result, &flawed, &cut)?;
    }
    drop_unused_vertices(&mut result);
    Some(result)
}

/// Triangles of one operand that lie in one plane and have one colour.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub normal: DVec3,
    pub color: Option<Color>,
}

fn drop_unused_vertices(mesh: &mut Mesh) {
    let mut numbers = vec![0; mesh.vertices.len()];
    for &vertex in mesh.triangles.as_flattened() {
        numbers[vertex as usize] = 1;
    }
    let mut count = 0;
    for (at, number) in numbers.iter_mut().enumerate() {
        mesh.vertices[count as usize] = mesh.vertices[at];
        (*number, count) = (count, count + *number);
    }
    mesh.vertices.truncate(count as usize);
    mesh.triangles
        .as_flattened_mut()
        .iter_mut()
        .for_each(|vertex| *vertex = numbers[*vertex as usize]);
    mesh.vertices.shrink_to_fit();
    mesh.triangles.shrink_to_fit();
}
