//! Finding the triangles of two meshes that may touch the other.

use glam::DVec3;
use rayon::prelude::*;
use scadkit_mesh::Shell;
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic, Job};
use scadkit_shapes::check_crossings;

use super::predicates::Facet;
use super::slab::Slab;
use super::{both, oriented};
use crate::bvh::{self, Aabb, Item};
use crate::limits::epsilon;

/// Triangles this many epsilons apart cannot touch, even after snapping.
const MARGIN: f64 = 8.0;

/// About what a boolean takes for each two triangles that cross, and for two that only touch.
const CROSSING_BYTES: u64 = 300;
const PAIR_BYTES: u64 = 16;

/// The most triangles that share a box.
const MAX_RUN: usize = 8;

/// With more pairs than this, upright boxes do not suit the triangles.
const MAX_PAIRS_PER_RUN: usize = 24;

const RUN_PAIRS_PER_TASK: usize = 128;

/// A triangle of each operand.
pub(super) type Pair = [u32; 2];

/// What of one operand reaches into the box around the other.
pub(super) struct Reach {
    /// For each vertex, a bit for each face of the box that it lies beyond.
    outcodes: Vec<u8>,
    /// Those that do not lie wholly beyond one face.
    pub triangles: Vec<u32>,
}

impl Reach {
    fn of(mesh: &Mesh, region: Bounds, margin: f64) -> Self {
        let (min, max) = (DVec3::from(region.min) - margin, DVec3::from(region.max) + margin);
        let outcode = |&point: &[f64; 3]| {
            let point = DVec3::from(point);
            (point.cmplt(min).bitmask() | point.cmpgt(max).bitmask() << 3) as u8
        };
        let outcodes: Vec<u8> = mesh.vertices.iter().map(outcode).collect();
        let mut triangles = Vec::new();
        for (at, &[a, b, c]) in (0..).zip(&mesh.triangles) {
            if outcodes[a as usize] & outcodes[b as usize] & outcodes[c as usize] == 0 {
                triangles.push(at);
            }
        }
        Self { outcodes, triangles }
    }

    pub fn vertices_outside(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.outcodes).filter_map(|(at, &outcode)| (outcode != 0).then_some(at))
    }

    fn items(&self, mesh: &Mesh, margin: f64) -> Vec<Item> {
        let item = |&at: &u32| Item::new(aabb(corners(mesh, at as usize), margin), at as usize);
        self.triangles.iter().map(item).collect()
    }
}

/// The boxes of some triangles, and of each run of neighbours among them. Meshes mostly list
/// neighbours one after another, so the runs are a ready-made level of a BVH.
struct Runs {
    triangles: Vec<Item>,
    /// Where each run begins among `triangles`, and where the last one ends.
    starts: Vec<u32>,
    boxes: Vec<Item>,
}

impl Runs {
    fn of(triangles: Vec<Item>) -> Self {
        let (mut starts, mut boxes, mut start) = (vec![0], Vec::new(), 0);
        while let Some(first) = triangles.get(start) {
            let (mut around, mut girths) = (first.aabb(), first.aabb().girth());
            let joins = |next: &&Item| {
                let wider = around.union(next.aabb());
                girths += next.aabb().girth();
                let is_compact = wider.girth() <= 0.7 * girths;
                around = if is_compact { wider } else { around };
                is_compact
            };
            start += 1 + triangles[start + 1..].iter().take(MAX_RUN - 1).take_while(joins).count();
            boxes.push(Item::new(around, boxes.len()));
            starts.push(start as u32);
        }
        Self { triangles, starts, boxes }
    }

    #[inline]
    fn run(&self, id: u32) -> &[Item] {
        &self.triangles[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }
}

/// The reach of each mesh, and the pairs of triangles that may touch.
pub(super) fn pairs(
    meshes: [&Mesh; 2],
    bounds: [Bounds; 2],
    epsilon: f64,
    job: &Job,
) -> Result<([Reach; 2], Vec<Pair>), Diagnostic> {
    let margin = MARGIN * epsilon;
    let sizes = meshes.map(|mesh| mesh.triangles.len() / 16);
    let [(first, mut first_runs), (second, mut second_runs)] = both(sizes, |side| {
        let reach = Reach::of(meshes[side], bounds[1 - side], 2.0 * margin);
        let runs = Runs::of(reach.items(meshes[side], margin));
        (reach, runs)
    });
    let reaches = [first, second];
    let triangles = |[a, b]: Pair| [corners(meshes[0], a as usize), corners(meshes[1], b as usize)];
    let max_pairs = MAX_PAIRS_PER_RUN * (first_runs.boxes.len() + second_runs.boxes.len());
    let (first_boxes, second_boxes) = (&mut first_runs.boxes, &mut second_runs.boxes);
    let pairs = match bvh::pairs_between(first_boxes, second_boxes, max_pairs) {
        Some(runs) => within_runs(meshes, [&first_runs, &second_runs], &runs, margin),
        None => {
            let lists = [&mut first_runs.triangles[..], &mut second_runs.triangles];
            check_crossings([lists[0].len(), lists[1].len()], PAIR_BYTES, job, |[a, b]| {
                let [first, second] = triangles([lists[0][a].id, lists[1][b].id]);
                lists[0][a].aabb().meets(lists[1][b].aabb())
                    && Slab::new(first, margin).may_touch(second)
            })?;
            oriented::Search { meshes, margin, cancel: job.cancel }.pairs(lists)
        }
    };
    job.cancel.check()?;
    check_crossings([pairs.len(), 1], CROSSING_BYTES, job, |[at, _]| {
        let [a, b] = triangles(pairs[at]);
        pierces(a, Facet::new(b, 1)) || pierces(b, Facet::new(a, 0))
    })?;
    Ok((reaches, pairs))
}

/// The pairs of triangles that may touch within the given pairs of runs.
fn within_runs(meshes: [&Mesh; 2], runs: [&Runs; 2], pairs: &[[u32; 2]], margin: f64) -> Vec<Pair> {
    let search = |pairs: &[[u32; 2]]| {
        let mut found = Vec::with_capacity(2 * pairs.len());
        for &[first, second] in pairs {
            let others = runs[1].run(second);
            for own in runs[0].run(first) {
                let bit =
                    |(at, other): (usize, &Item)| u32::from(other.aabb().meets(own.aabb())) << at;
                let mut meeting: u32 = others.iter().enumerate().map(bit).sum();
                if meeting == 0 {
                    continue;
                }
                let slab = Slab::new(corners(meshes[0], own.id as usize), margin);
                while meeting != 0 {
                    let other = others[meeting.trailing_zeros() as usize].id;
                    meeting &= meeting - 1;
                    if slab.may_touch(corners(meshes[1], other as usize)) {
                        found.push([own.id, other]);
                    }
                }
            }
        }
        found
    };
    if pairs.len() <= RUN_PAIRS_PER_TASK {
        return search(pairs);
    }
    pairs.par_chunks(RUN_PAIRS_PER_TASK).map(search).collect::<Vec<_>>().concat()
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
            cancel.is_cancelled()
                || Slab::new(corners(mesh, a as usize), margin).may_touch(corners(mesh, b as usize))
        };
        if bvh::any_between(of_low, of_high, touch) {
            return true;
        }
        pending.extend([(low, of_low), (high, of_high)]);
    }
    false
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

#[inline]
fn aabb([a, b, c]: [DVec3; 3], margin: f64) -> Aabb {
    Aabb::new(a.min(b).min(c) - margin, a.max(b).max(c) + margin)
}
