//! Putting a result together from what is kept of the operands and what is left of crossed faces.
//!
//! Vertices are numbered through: those of the first operand, those of the second, the crossings.

use std::iter::repeat_n;

use scadkit_model::Cancel;
use scadkit_model::scene::Mesh;

use super::crossings::Crossings;
use super::outlines::Outlines;
use super::patch::{Faces, Patch};
use super::reach::Reach;
use super::triangle::{Triangle, corners};
use super::winding::{self, Side};
use super::{Operands, Operation, both, degenerates, faces, join};

pub(super) struct Assembly<'a> {
    pub operands: Operands<'a>,
    /// The vertices from this one on are halves of split vertices, and crossings.
    pub first_new_vertex: u32,
    pub cancel: &'a Cancel,
}

impl Assembly<'_> {
    /// `None` if the crossings contradict each other, or once it is cancelled.
    pub fn run(
        &self,
        reaches: [Reach; 2],
        patches: [Patch; 2],
        faces: [Faces; 2],
        crossings: Crossings,
    ) -> Option<Mesh> {
        let Operands { meshes, operation, epsilon, .. } = self.operands;
        let inclusions = self.inclusions(reaches, &patches, &crossings)?;
        let vertices = all_vertices(meshes, &patches, &crossings);
        self.cancel.check().ok()?;
        let count = meshes[0].triangles.len() + meshes[1].triangles.len();
        let (rebuilt, uncrossed) = join(
            [crossings.points.len(), count / 32],
            || {
                let outlines = Outlines::trace(
                    &patches,
                    &faces,
                    &crossings,
                    &inclusions,
                    &vertices,
                    operation,
                    epsilon,
                )?;
                Some((faces::triangulate(&outlines, &vertices, epsilon, self.cancel)?, outlines))
            },
            || {
                let triangles = Vec::with_capacity(count + 2 * crossings.points.len());
                let (mut result, mut flawed) = (Mesh::new(Vec::new(), triangles), Vec::new());
                for side in [0, 1] {
                    let broken =
                        patches[side].triangle_sources.iter().zip(&crossings.is_broken[side]);
                    let broken = broken.filter_map(|(&at, &is_broken)| is_broken.then_some(at));
                    self.add_uncrossed(side, &inclusions[side], broken, &mut result, &mut flawed)?;
                }
                Some((result, flawed))
            },
        );
        let ((fresh, outlines), (mut result, mut flawed)) = (rebuilt?, uncrossed?);
        flawed.extend(fresh.flawed.iter().chain(&outlines.flawed));
        flawed.extend(self.first_new_vertex..(vertices.len() - crossings.points.len()) as u32);
        drop((patches, faces, crossings));
        result.vertices = vertices;
        result.triangles.extend(&fresh.triangles);
        if self.has_colors() {
            result
                .colors
                .extend(fresh.faces.iter().map(|&face| outlines.faces[face as usize].color));
        }
        self.cancel.check().ok()?;
        if !flawed.is_empty() {
            let cut = degenerates::Cut {
                faces: &outlines.faces,
                face_of: &fresh.faces,
                first_new_vertex: self.first_new_vertex,
                epsilon,
                cancel: self.cancel,
            };
            degenerates::around(&mut result, &flawed, &cut)?;
        }
        drop_unused_vertices(&mut result);
        Some(result)
    }

    /// For each vertex of each operand, how often it is in the result: once or not at all, except
    /// where the other operand overlaps itself. `None` if the crossings contradict each other.
    fn inclusions(
        &self,
        reaches: [Reach; 2],
        patches: &[Patch; 2],
        crossings: &Crossings,
    ) -> Option<[Vec<i8>; 2]> {
        let Operands { meshes, operation, epsilon, .. } = self.operands;
        let sides = [0, 1].map(|number| Side {
            number,
            mesh: meshes[number],
            reach: &reaches[number],
            patch: &patches[number],
            crossings: &crossings.on[number],
        });
        let [first, second] = both(reaches.each_ref().map(|it| it.triangles.len() / 4), |side| {
            let mut numbers = winding::numbers(sides[side], sides[1 - side], epsilon, self.cancel)?;
            if !operation.keeps_inside(side) {
                numbers.iter_mut().for_each(|number| *number = 1_i8.saturating_sub(*number));
            }
            Some(numbers)
        });
        Some([first?, second?])
    }

    fn has_colors(&self) -> bool {
        self.operands.meshes.iter().any(|mesh| !mesh.colors.is_empty())
    }

    /// Adds the triangles of one operand that survive whole. `None` if the other operand overlaps
    /// itself around one, and by more than its swelling.
    fn add_uncrossed(
        &self,
        side: usize,
        inclusions: &[i8],
        broken: impl Iterator<Item = u32>,
        result: &mut Mesh,
        flawed: &mut Vec<u32>,
    ) -> Option<()> {
        let Operands { meshes, operation, epsilon, .. } = self.operands;
        let (mesh, has_colors) = (meshes[side], self.has_colors());
        let offset = (side * meshes[0].vertices.len()) as u32;
        let is_reversed = side == 1 && operation == Operation::Difference;
        let mut is_broken = vec![false; mesh.triangles.len()];
        broken.for_each(|at| is_broken[at as usize] = true);
        for (at, (&[a, b, c], is_broken)) in mesh.triangles.iter().zip(is_broken).enumerate() {
            let inclusion = inclusions[a as usize];
            if inclusion == 0 || is_broken {
                continue;
            }
            let (b, c) = if is_reversed == (inclusion > 0) { (c, b) } else { (b, c) };
            let triangle = [offset + a, offset + b, offset + c];
            if inclusion != 1 {
                Triangle::new(corners(mesh, at)).is_degenerate(epsilon).then_some(())?;
                flawed.extend(triangle);
                result
                    .triangles
                    .extend(repeat_n(triangle, usize::from(inclusion.unsigned_abs()) - 1));
            }
            result.triangles.push(triangle);
            if has_colors {
                result.colors.resize(result.triangles.len(), mesh.color(at));
            }
        }
        Some(())
    }
}

/// The vertices of both operands, snapped, and then the crossings.
fn all_vertices(meshes: [&Mesh; 2], patches: &[Patch; 2], crossings: &Crossings) -> Vec<[f64; 3]> {
    let mut vertices = [&meshes[0].vertices[..], &meshes[1].vertices, &crossings.points].concat();
    for (patch, offset) in patches.iter().zip([0, meshes[0].vertices.len()]) {
        for (&source, &point) in patch.vertex_sources.iter().zip(&patch.mesh.vertices) {
            vertices[offset + source as usize] = point;
        }
    }
    vertices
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
