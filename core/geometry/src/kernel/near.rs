//! Finding the triangles of two meshes that may touch the other.

use glam::DVec3;
use scadkit_mesh::Shell;
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic, Job};
use scadkit_shapes::check_crossings;

use super::predicates::Facet;
use super::proximity::{are_close, triangles};
use super::reach::Reach;
use super::runs::{self, Runs};
use super::triangle::aabb;
use super::{Pair, both, oriented};
use crate::bvh::{self, Aabb, Item};
use crate::limits::epsilon;

/// Triangles this many epsilons apart cannot touch, even after snapping.
const MARGIN: f64 = 8.0;

/// About what a boolean takes for each two triangles that cross, and for two that only touch.
const CROSSING_BYTES: u64 = 300;
const PAIR_BYTES: u64 = 16;

/// The reach of each mesh, and the pairs of triangles that may touch.
pub(super) fn pairs(
    meshes: [&Mesh; 2],
    bounds: [Bounds; 2],
    epsilon: f64,
    job: &Job,
) -> Result<([Reach; 2], Vec<Pair>), Diagnostic> {
    let margin = MARGIN * epsilon;
    let sizes = meshes.map(|mesh| mesh.triangles.len() / 16);
    let reaches = both(sizes, |side| Reach::of(meshes[side], bounds[1 - side], 2.0 * margin));
    let runs = both(reaches.each_ref().map(|reach| reach.triangles.len() / 4), |side| {
        Runs::of(&reaches[side].triangles, |at| aabb(meshes[side], at, margin))
    });
    let pairs = match runs::pairs(meshes, runs, margin) {
        Some(pairs) => pairs,
        None => {
            let [mut first, mut second] = [0, 1].map(|it| reaches[it].items(meshes[it], margin));
            check_crossings([first.len(), second.len()], PAIR_BYTES, job, |[a, b]| {
                first[a].aabb().meets(second[b].aabb())
                    && are_close(triangles(meshes, [first[a].id, second[b].id]), margin)
            })?;
            oriented::Search { meshes, margin, cancel: job.cancel }.pairs([&mut first, &mut second])
        }
    };
    job.cancel.check()?;
    check_crossings([pairs.len(), 1], CROSSING_BYTES, job, |[at, _]| {
        let [a, b] = triangles(meshes, pairs[at]);
        pierces(a, Facet::new(b, 1)) || pierces(b, Facet::new(a, 0))
    })?;
    Ok((reaches, pairs))
}

/// Whether a side of `triangle` passes through `facet`.
fn pierces([a, b, c]: [DVec3; 3], facet: Facet) -> bool {
    [[a, b], [b, c], [c, a]].into_iter().any(|edge @ [from, to]| {
        facet.faces(from) != facet.faces(to) && facet.is_pierced_by(edge, facet.faces(to))
    })
}

/// Calls `visit` with the indices of each triangle and each of `points` that it may lie above.
pub(super) fn above(
    mesh: &Mesh,
    points: &[DVec3],
    epsilon: f64,
    cancel: &Cancel,
    mut visit: impl FnMut(usize, usize),
) {
    let Some(mut column) = Bounds::of(points.iter().map(DVec3::to_array)) else { return };
    column.max[2] = f64::INFINITY;
    let margin = MARGIN * epsilon;
    let mut triangles = Reach::of(mesh, column, margin).items(mesh, margin);
    let level = |item: &mut Item| *item = Item::new(item.aabb().flattened(), item.id as usize);
    triangles.iter_mut().for_each(level);
    let item = |(id, &at): (usize, &DVec3)| Item::new(Aabb::new(at, at).flattened(), id);
    let mut points: Vec<Item> = points.iter().enumerate().map(item).collect();
    bvh::between(&mut triangles, &mut points, cancel, |triangle, point| {
        visit(triangle as usize, point as usize)
    });
}

/// Whether any two of the `shells` of `mesh` may touch. Also true once cancelled.
pub(crate) fn shells_may_touch(mesh: &Mesh, shells: &[Shell], cancel: &Cancel) -> bool {
    let Some(bounds) = mesh.bounds() else { return false };
    let margin = MARGIN * epsilon(bounds);
    let mut triangles = Reach::of(mesh, bounds, 0.0).items(mesh, margin);
    let around = |(id, shell): (usize, &Shell)| Item::new(Aabb::around(shell.bounds, 0.0), id);
    let mut boxes: Vec<Item> = shells.iter().enumerate().map(around).collect();
    let mut is_low = vec![false; mesh.triangles.len()];
    // Each half of the shells is searched against the other, so no shell against itself.
    let mut pending = vec![(&mut boxes[..], &mut triangles[..])];
    while let Some((boxes, triangles)) = pending.pop() {
        if boxes.len() < 2 {
            continue;
        }
        let (low, high) = bvh::halve(boxes);
        for (half, mark) in [(&low, true), (&high, false)] {
            let own = half.iter().flat_map(|shell| &shells[shell.id as usize].triangles);
            own.for_each(|&triangle| is_low[triangle as usize] = mark);
        }
        let split = bvh::partition(triangles, |triangle| is_low[triangle.id as usize]);
        let (of_low, of_high) = triangles.split_at_mut(split);
        let touch = |a: u32, b: u32| {
            cancel.is_cancelled() || are_close(self::triangles([mesh; 2], [a, b]), margin)
        };
        if bvh::any_between(of_low, of_high, touch) {
            return true;
        }
        pending.extend([(low, of_low), (high, of_high)]);
    }
    false
}
