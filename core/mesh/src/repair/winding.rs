//! Orienting faces consistently, and shells outward.

use glam::DVec3;
use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use crate::defect::{DefectCounts, DefectKind};
use crate::edges::{Edges, NONE, area, centroid, tail, triangle_of};
use crate::edit::remove_faulty;
use crate::nesting::enclosing_shells;
use crate::shells::Shell;

/// A shell has no volume if it fills less than this fraction of a cube as wide as itself.
const NO_VOLUME: f64 = 1e-14;

/// In each connected patch, turns the faces that wind against the greater part of its area.
pub fn orient_consistently(mesh: &mut Mesh, counts: &mut DefectCounts) {
    let partners = Edges::of(mesh).partners(|_, _| true);
    let mut against_seed: Vec<Option<bool>> = vec![None; mesh.triangles.len()];
    let mut patch = Vec::new();
    for seed in 0..mesh.triangles.len() {
        if against_seed[seed].is_some() {
            continue;
        }
        against_seed[seed] = Some(false);
        patch.clear();
        patch.push((seed, false));
        let (mut reached, mut lead) = (0, 0.0);
        while let Some(&(index, against)) = patch.get(reached) {
            reached += 1;
            lead += if against { -area(mesh, index) } else { area(mesh, index) };
            for half_edge in 3 * index as u32..3 * index as u32 + 3 {
                let partner = partners[half_edge as usize];
                if partner != NONE && against_seed[triangle_of(partner)].is_none() {
                    let against = against ^ (tail(mesh, half_edge) == tail(mesh, partner));
                    against_seed[triangle_of(partner)] = Some(against);
                    patch.push((triangle_of(partner), against));
                }
            }
        }
        for &(index, _) in patch.iter().filter(|&&(_, against)| against == (lead >= 0.0)) {
            counts.add(DefectKind::Flipped, centroid(mesh, index));
            counts.changed_area += area(mesh, index);
            mesh.triangles[index].swap(1, 2);
        }
    }
}

/// Turns each inward shell that is not in material, together with all that lies inside it, and
/// removes shells without volume unless there are no others. Returns how many have a volume.
pub fn orient_shells_outward(
    mesh: &mut Mesh,
    shells: Vec<Shell>,
    counts: &mut DefectCounts,
    cancel: &Cancel,
) -> Result<usize, Diagnostic> {
    let (flat, solid): (Vec<Shell>, Vec<Shell>) = shells.into_iter().partition(|shell| {
        shell.volume.abs() <= NO_VOLUME * DVec3::from(shell.bounds.size()).length().powi(3)
    });
    if solid.iter().any(|shell| shell.volume < 0.0) {
        let enclosing = enclosing_shells(mesh, &solid, cancel)?;
        reverse_inward_shells(mesh, &solid, &enclosing, counts);
    }
    if !flat.is_empty() && !solid.is_empty() {
        let mut faults = vec![None; mesh.triangles.len()];
        for &index in flat.iter().flat_map(|shell| &shell.triangles) {
            faults[index as usize] = Some(DefectKind::Degenerate);
        }
        remove_faulty(mesh, counts, |_, index| faults[index]);
    }
    Ok(solid.len())
}

fn reverse_inward_shells(
    mesh: &mut Mesh,
    shells: &[Shell],
    enclosing: &[Option<usize>],
    counts: &mut DefectCounts,
) {
    let mut largest_first: Vec<usize> = (0..shells.len()).collect();
    largest_first.sort_by(|&a, &b| shells[b].volume.abs().total_cmp(&shells[a].volume.abs()));
    let mut turned = vec![false; shells.len()];
    for number in largest_first {
        let faces_inward = |number: usize, turned: bool| (shells[number].volume < 0.0) != turned;
        let inherited = enclosing[number].is_some_and(|around| turned[around]);
        let in_material = enclosing[number].is_some_and(|around| !faces_inward(around, inherited));
        turned[number] = inherited ^ (faces_inward(number, inherited) && !in_material);
        if turned[number] {
            counts.add(DefectKind::InsideOut, shells[number].bounds.center());
            for &index in &shells[number].triangles {
                counts.changed_area += area(mesh, index as usize);
                mesh.triangles[index as usize].swap(1, 2);
            }
        }
    }
}
