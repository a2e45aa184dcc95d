//! Putting a result together from what is kept of the operands and what is left of crossed faces.
//!
//! Vertices are numbered through: those of the first operand, those of the second, the crossings.

use std::iter::repeat_n;

use scadkit_model::Cancel;
use scadkit_model::scene::Mesh;

use super::crossings::Crossings;
use super::lists::indices_where;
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
        scadkit_mesh::remove_unused_vertices(&mut result);
        result.triangles.shrink_to_fit();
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
        let mesh = meshes[side];
        let offset = (side * meshes[0].vertices.len()) as u32;
        let is_reversed = side == 1 && operation == Operation::Difference;
        let mut is_broken = vec![false; mesh.triangles.len()];
        broken.for_each(|at| is_broken[at as usize] = true);
        let inclusion = |at: u32| inclusions[mesh.triangles[at as usize][0] as usize];
        let survives = |(triangle, is_broken): (&[u32; 3], bool)| {
            (inclusions[triangle[0] as usize] != 0) & !is_broken
        };
        let mut kept = indices_where(mesh.triangles.iter().zip(is_broken).map(survives));
        let renumbered = |at: u32, is_reversed: bool| {
            let [a, b, c] = mesh.triangles[at as usize];
            let (b, c) = if is_reversed { (c, b) } else { (b, c) };
            [offset + a, offset + b, offset + c]
        };
        let is_plain = inclusions.iter().fold(0, |all, &it| all | it as u8) <= 1;
        if is_plain {
            result.triangles.extend(kept.iter().map(|&at| renumbered(at, is_reversed)));
        } else {
            let copies = |at: u32| repeat_n(at, inclusion(at).unsigned_abs().into());
            kept = kept.into_iter().flat_map(copies).collect();
            for &at in &kept {
                let triangle = renumbered(at, is_reversed == (inclusion(at) > 0));
                if inclusion(at) != 1 {
                    Triangle::new(corners(mesh, at as usize))
                        .is_degenerate(epsilon)
                        .then_some(())?;
                    flawed.extend(triangle);
                }
                result.triangles.push(triangle);
            }
        }
        if self.has_colors() {
            result.colors.extend(kept.iter().map(|&at| mesh.color(at as usize)));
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
