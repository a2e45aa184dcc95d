//! Rounding a mesh to 32-bit floats without spoiling it.
//!
//! Rounding makes short edges vanish and thin triangles flat. And a reader of STL, which has no
//! indices, joins all vertices at one place, also those of two sheets that only touch there.

use std::mem::replace;

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_model::scene::Mesh;

use crate::defect::DefectCounts;
use crate::edges::{
    DisjointSets, NONE, flip, manifold_twins, next, position, previous, tail, triangle_of,
};
use crate::edit::{copy_attributes, remove_collapsed, remove_unused_vertices, replace_vertices};
use crate::manifold::{pair_half_edges, separate};
use crate::parallel::side_by_side;
use crate::repair::remove_opposite_pairs;
use crate::weld::join_equal_vertices;

/// Repairing one sliver can make another, but hardly ever more than twice.
const MAX_ROUNDS: usize = 8;

/// Rounds every coordinate to an `f32`. A closed mesh is afterwards manifold by its indices and by
/// its coordinates alike, and has no triangle without area.
///
/// No vertex moves by more than a few steps of an `f32` as large as the largest coordinate.
pub fn round_to_f32(mesh: &mut Mesh) {
    let reach = mesh.vertices.iter().fold(DVec3::ZERO, |max, &it| max.max(DVec3::from(it).abs()));
    let reach = reach.max_element();
    if !(reach as f32).is_normal() {
        return;
    }
    let step = reach * f64::from(f32::EPSILON);
    let resolution = Resolution { length: (step / 2.0).min(1e-6) };
    resolution.round(&mut mesh.vertices);
    let has_doubles = |mesh: &Mesh| repeated(&places(mesh)).next().is_some();
    let (has_doubles, has_slivers) =
        side_by_side(mesh, has_doubles, |it| resolution.has_slivers(it));
    if !has_slivers && !has_doubles {
        return;
    }
    let mut working = resolution;
    for _ in 0..MAX_ROUNDS {
        if !working.repair_slivers(mesh, |points| resolution.round(points)) {
            join_equal_vertices(mesh, &mut DefectCounts::default());
            return remove_unused_vertices(mesh);
        }
        remove_unused_vertices(mesh);
        separate_coincident_vertices(mesh, resolution, step);
        if !resolution.has_slivers(mesh) {
            return;
        }
        // What is left lies among triangles that are hardly wider, so those must go too.
        remove_opposite_pairs(mesh, &mut DefectCounts::default());
        working.length = 2.0 * working.length.max(step);
    }
}

/// Collapses the edges of a closed mesh that are shorter than `length`, and removes the triangles
/// that are narrower than a sixteenth of that.
pub fn remove_slivers(mesh: &mut Mesh, length: f64) {
    Resolution { length }.repair_slivers(mesh, |_| ());
}

/// The scale of what is noise. Near zero an `f32` is fine enough to keep noise apart, but a reader
/// that moves the mesh or welds it with a tolerance is not.
#[derive(Clone, Copy)]
struct Resolution {
    length: f64,
}

impl Resolution {
    fn round(self, points: &mut [[f64; 3]]) {
        for value in points.as_flattened_mut() {
            *value = if value.abs() < self.length { 0.0 } else { f64::from(*value as f32) };
        }
    }

    #[inline]
    fn is_sliver(self, mesh: &Mesh, [a, b, c]: [u32; 3]) -> bool {
        let [a, b, c] = [position(mesh, a), position(mesh, b), position(mesh, c)];
        let (ab, bc, ca) = (b - a, c - b, a - c);
        let longest = ab.length_squared().max(bc.length_squared()).max(ca.length_squared());
        let min_height = self.length / 16.0;
        ab.cross(ca).length_squared() <= longest * min_height * min_height
    }

    fn has_slivers(self, mesh: &Mesh) -> bool {
        mesh.triangles.iter().any(|&triangle| self.is_sliver(mesh, triangle))
    }

    /// Collapses and flips slivers, and leaves a closed mesh manifold. Returns whether it is
    /// closed.
    fn repair_slivers(self, mesh: &mut Mesh, round: impl Fn(&mut [[f64; 3]])) -> bool {
        let unreported = &mut DefectCounts::default();
        for pass in 1..=MAX_ROUNDS {
            self.collapse_short_edges(mesh);
            if let Some(mut twins) = manifold_twins(mesh) {
                if pass == MAX_ROUNDS || !self.flip_slivers(mesh, &mut twins) {
                    break;
                }
            } else if mesh.is_closed() {
                remove_opposite_pairs(mesh, unreported);
                let twins = pair_half_edges(mesh, unreported);
                separate(mesh, &twins);
                round(&mut mesh.vertices);
            } else {
                return false;
            }
        }
        true
    }

    fn collapse_short_edges(self, mesh: &mut Mesh) {
        let mut groups = DisjointSets::new(mesh.vertices.len());
        for &[a, b, c] in mesh.triangles.iter().filter(|&&corners| self.is_sliver(mesh, corners)) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if position(mesh, from).distance(position(mesh, to)) < self.length {
                    groups.join(from, to);
                }
            }
        }
        replace_vertices(mesh, &groups.roots());
        remove_collapsed(mesh, &mut DefectCounts::default());
    }

    /// A sliver whose corners are apart has one on its longest half-edge. Flipping that half-edge
    /// divides the neighbour at that corner, and uses the sliver up. Returns whether any was
    /// flipped.
    fn flip_slivers(self, mesh: &mut Mesh, twins: &mut [u32]) -> bool {
        let all = 0..mesh.triangles.len();
        let mut pending: Vec<usize> =
            all.filter(|&index| self.is_sliver(mesh, mesh.triangles[index])).collect();
        let (mut flips, max_flips) = (0, 64 * pending.len());
        while let Some(index) = pending.pop().filter(|_| flips < max_flips) {
            if !self.is_sliver(mesh, mesh.triangles[index]) {
                continue;
            }
            let span = |from, to| position(mesh, from).distance_squared(position(mesh, to));
            let length = |half_edge| span(tail(mesh, half_edge), tail(mesh, next(half_edge)));
            let first = 3 * index as u32;
            let longer = |a, b| if length(b) > length(a) { b } else { a };
            let half_edge = longer(longer(first, first + 1), first + 2);
            let twin = twins[half_edge as usize];
            let [a, b, c, d] =
                [half_edge, twin, previous(half_edge), previous(twin)].map(|it| tail(mesh, it));
            let slivers = |pair: [[u32; 3]; 2]| {
                pair.into_iter().filter(|&corners| self.is_sliver(mesh, corners)).count()
            };
            // Either measure only ever falls, so flips cannot go round in circles.
            let before = (slivers([[a, b, c], [b, a, d]]), span(a, b));
            if c != d && (slivers([[d, b, c], [c, a, d]]), span(c, d)) < before {
                flip(mesh.triangles.as_flattened_mut(), twins, half_edge);
                copy_attributes(mesh, triangle_of(twin), index);
                flips += 1;
                let around = [half_edge, next(half_edge), twin, next(twin), previous(half_edge)];
                pending.extend(around.map(|half_edge| triangle_of(twins[half_edge as usize])));
                pending.push(index);
            }
        }
        flips > 0
    }
}

/// A digest of a rounded point. Two places that share one only cost a needless step aside.
fn place_key([x, y, z]: [f64; 3]) -> u64 {
    let bits = |value: f64| u64::from((value as f32).to_bits());
    (bits(x) << 32 | bits(y)).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ bits(z)
}

/// The keys of all vertices, sorted: on a large mesh that is far quicker than a hash table.
fn places(mesh: &Mesh) -> Vec<u64> {
    let mut keys: Vec<u64> = mesh.vertices.iter().copied().map(place_key).collect();
    keys.sort_unstable();
    keys
}

fn repeated(places: &[u64]) -> impl Iterator<Item = u64> {
    places.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

/// Moves each vertex that lies on an earlier one a step into its own material.
fn separate_coincident_vertices(mesh: &mut Mesh, resolution: Resolution, step: f64) {
    const MAX_STEPS: u32 = 8;
    let places = places(mesh);
    let mut visited: FxHashMap<u64, bool> = repeated(&places).map(|key| (key, false)).collect();
    let is_second = |&vertex: &usize| {
        visited.get_mut(&place_key(mesh.vertices[vertex])).is_some_and(|seen| replace(seen, true))
    };
    let shared: Vec<usize> = (0..mesh.vertices.len()).filter(is_second).collect();
    let mut slots = vec![NONE; mesh.vertices.len()];
    (0..).zip(&shared).for_each(|(slot, &vertex)| slots[vertex] = slot);
    let mut inward = vec![DVec3::ZERO; shared.len()];
    for &triangle in &mesh.triangles {
        for vertex in triangle {
            if let Some(sum) = inward.get_mut(slots[vertex as usize] as usize) {
                *sum -= DVec3::from(mesh.area_normal(triangle)).normalize_or_zero();
            }
        }
    }
    for (vertex, inward) in shared.into_iter().zip(inward) {
        let direction = inward.normalize_or(DVec3::ONE);
        let stride = direction / direction.abs().max_element() * step;
        for steps in 1..=MAX_STEPS {
            let mut moved = [(position(mesh, vertex as u32) + stride * f64::from(steps)).into()];
            resolution.round(&mut moved);
            let key = place_key(moved[0]);
            if places.binary_search(&key).is_err() && visited.insert(key, true).is_none() {
                [mesh.vertices[vertex]] = moved;
                break;
            }
        }
    }
}
