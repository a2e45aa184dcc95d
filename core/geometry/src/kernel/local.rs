//! A boolean whose cost depends on the triangles that meet, not on the size of the meshes.
//!
//! Only the triangles that come near the other operand are searched for edges that cross it. The
//! faces that are crossed are put together anew; all other triangles are kept or dropped as they are.

use scadkit_model::scene::Mesh;
use scadkit_model::{Diagnostic, Job};

use super::assembly::Assembly;
use super::crossings::Search;
use super::patch::Patch;
use super::perturbation::{Perturbation, Swelling};
use super::{Operands, Operation, join, near, snap};

/// `None` if the crossings contradict each other, as they do where an operand crosses itself.
///
/// The second operand counts as a little larger than it is. Where it is flush with the first, it
/// thus fuses or cuts through, and its colour shows.
pub(super) fn boolean(
    operands: &Operands,
    perturbation: Perturbation,
    job: &Job,
) -> Result<Option<Mesh>, Diagnostic> {
    let &Operands { meshes: [first, second], bounds, operation, epsilon } = operands;
    let (reaches, mut pairs) = near::pairs([first, second], bounds, epsilon, job)?;
    let is_near = |mesh: &Mesh, side: usize| {
        let mut is_near = vec![false; mesh.triangles.len()];
        pairs.iter().for_each(|pair| is_near[pair[side] as usize] = true);
        is_near
    };
    let work = [pairs.len() / 2; 2];
    let (first_patch, (swelling, second_patch)) = join(
        work,
        || Patch::cut_out(first, &is_near(first, 0)),
        || {
            let mut is_near = is_near(second, 1);
            let swelling = Swelling::of(second, &mut is_near, epsilon);
            let patch = Patch::cut_out(&swelling.mesh, &is_near);
            (swelling, patch)
        },
    );
    swelling.extend_pairs(&mut pairs);
    let (meshes, mut patches) = ([first, &*swelling.mesh], [first_patch, second_patch]);
    snap::patches(&mut patches, epsilon);
    // What only touches has nothing in common, so for an intersection it shrinks.
    let Perturbation { offset, drift, .. } = perturbation;
    let scale = epsilon * if operation == Operation::Intersection { -offset } else { offset };
    patches[1].perturb(|vertex| (swelling.shift(vertex) + drift) * scale);
    let (crossings, faces) = join(
        work,
        || {
            Search { patches: &patches, perturbation, epsilon, cancel: job.cancel }
                .crossings(&pairs)
        },
        || [0, 1].map(|side| patches[side].faces(meshes[side], epsilon)),
    );
    drop(pairs);
    job.cancel.check()?;
    let assembly = Assembly {
        operands: Operands { meshes, ..*operands },
        first_new_vertex: (first.vertices.len() + second.vertices.len()) as u32,
        cancel: job.cancel,
    };
    let result = crossings.and_then(|it| assembly.run(reaches, patches, faces, it));
    job.cancel.check()?;
    Ok(result)
}
