//! Finding the triangles of two meshes that may touch the other.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::DVec3;
use scadkit_model::scene::{Bounds, Mesh};

use crate::boxes::{self, Extent, Item};

/// Triangles this many epsilons apart cannot touch, even after snapping.
const MARGIN: f64 = 8.0;

/// For each triangle of each mesh, whether it may touch the other mesh.
pub(super) fn triangles(meshes: [&Mesh; 2], bounds: [Bounds; 2], epsilon: f64) -> [Vec<bool>; 2] {
    let margin = MARGIN * epsilon;
    let mut first = items(meshes[0], Extent::around(bounds[1], 0.0), margin);
    let mut second = items(meshes[1], Extent::around(bounds[0], 0.0), margin);
    let marks = meshes
        .map(|mesh| mesh.triangles.iter().map(|_| AtomicBool::new(false)).collect::<Vec<_>>());
    boxes::between_in_parallel(&mut first, &mut second, &|a, b| {
        let (mark_a, mark_b) = (&marks[0][a as usize], &marks[1][b as usize]);
        if !(mark_a.load(Relaxed) && mark_b.load(Relaxed))
            && may_touch(&corners(meshes[0], a as usize), &corners(meshes[1], b as usize), margin)
        {
            mark_a.store(true, Relaxed);
            mark_b.store(true, Relaxed);
        }
    });
    marks.map(|marks| marks.into_iter().map(AtomicBool::into_inner).collect())
}

/// Also marks the triangles above and below `points`, which decide whether those are inside.
pub(super) fn add_columns(mesh: &Mesh, points: &[DVec3], epsilon: f64, is_near: &mut [bool]) {
    let Some(around) = Bounds::of(points.iter().map(DVec3::to_array)) else { return };
    let column = |min: DVec3, max: DVec3| Extent::new(min.with_z(-1e30), max.with_z(1e30));
    let mut triangles = items(mesh, column(around.min.into(), around.max.into()), MARGIN * epsilon);
    let level = |item: &mut Item| *item = Item::new(item.extent().flattened(), item.id as usize);
    triangles.iter_mut().for_each(level);
    let mut columns: Vec<Item> =
        points.iter().map(|&at| Item::new(column(at, at).flattened(), 0)).collect();
    boxes::between(&mut triangles, &mut columns, &mut |triangle, _| {
        is_near[triangle as usize] = true
    });
}

#[inline]
pub(super) fn corners(mesh: &Mesh, triangle: usize) -> [DVec3; 3] {
    let [a, b, c] = mesh.triangles[triangle];
    [
        mesh.vertices[a as usize].into(),
        mesh.vertices[b as usize].into(),
        mesh.vertices[c as usize].into(),
    ]
}

/// The boxes of the triangles that reach into `region`.
fn items(mesh: &Mesh, region: Extent, margin: f64) -> Vec<Item> {
    let points: Vec<Extent> = (mesh.vertices.iter().map(|&at| DVec3::from(at)))
        .map(|at| Extent::new(at - margin, at + margin))
        .collect();
    let item = |(id, &[a, b, c]): (usize, &[u32; 3])| {
        let extent = points[a as usize].union(points[b as usize]).union(points[c as usize]);
        extent.meets(region).then(|| Item::new(extent, id))
    };
    mesh.triangles.iter().enumerate().filter_map(item).collect()
}

/// False if a gap shows along either normal.
#[inline]
fn may_touch(a: &[DVec3; 3], b: &[DVec3; 3], margin: f64) -> bool {
    let normal = |[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a);
    // Any direction serves, so the inexact normal of a sliver does no harm.
    let gap_along = |direction: DVec3| {
        let range = |[p, q, r]: &[DVec3; 3]| {
            let (p, q, r) =
                ((p - a[0]).dot(direction), (q - a[0]).dot(direction), (r - a[0]).dot(direction));
            (least(least(p, q), r), -least(least(-p, -q), -r))
        };
        let ((low_a, high_a), (low_b, high_b)) = (range(a), range(b));
        -least(high_a - low_b, high_b - low_a) > margin * direction.abs().element_sum()
    };
    !gap_along(normal(a)) && !gap_along(normal(b))
}

/// Faster than `f64::min`, which looks out for NaN.
#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
