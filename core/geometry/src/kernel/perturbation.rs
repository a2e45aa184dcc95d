//! Swelling the second operand, so that none of its faces lies in a face of the first.
//!
//! Where two surfaces coincide, rounding would decide each crossing on its own, and the answers
//! would weave in and out and leave skins and cracks. If every triangle is moved outward at all
//! three corners, by far more than rounding, the surfaces lie cleanly over each other instead.
//!
//! No one direction leads out of all the faces around some vertices, such as where the top of one
//! box meets the bottom of another. Those vertices are split, with degenerate triangles in the gaps.

use std::borrow::Cow;

use glam::DVec3;
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::{NONE, next, previous, tail};
use scadkit_model::scene::Mesh;

use super::Pair;
use super::triangle::{Triangle, corners};

/// No vertex moves further than this, where its faces move by one.
pub(super) const MAX_SHIFT: f64 = 16.0;

/// A vertex that would have to move further than this is split.
const MAX_SHARPNESS: f64 = 200.0;

/// A face may move by this much instead of one.
const MIN_OFFSET: f64 = 0.75;

/// One for each attempt at a boolean: far more than rounding, and less than a feature.
pub(super) const PERTURBATIONS: [Perturbation; 3] = [
    Perturbation { offset: 0.25, drift: DVec3::new(0.011, 0.017, 0.023), min_slope: 1e-7 },
    Perturbation { offset: 0.07, drift: DVec3::new(-0.029, 0.013, -0.019), min_slope: 1e-5 },
    Perturbation { offset: 0.19, drift: DVec3::new(0.021, -0.031, -0.009), min_slope: 1e-3 },
];

/// How the second operand is moved, and how that is undone.
#[derive(Clone, Copy)]
pub(super) struct Perturbation {
    /// How far its faces move outward, in epsilons.
    pub offset: f64,
    /// How the whole moves, as a fraction of `offset`. It parts an edge from a face that bisects it.
    pub drift: DVec3,
    /// An edge that is less steep to a triangle counts as parallel, and its crossing is not moved
    /// back: it would have far to go, and might pass others.
    pub min_slope: f64,
}

/// A mesh, and how to move the vertices of some of its triangles outward.
pub(super) struct Swelling<'a> {
    /// The vertices and triangles that splitting adds come last.
    pub mesh: Cow<'a, Mesh>,
    /// For each vertex, its index in `shifts`, or `NONE`.
    slots: Vec<u32>,
    shifts: Vec<DVec3>,
    /// For each triangle that splitting has added, an original one that it lies along.
    hosts: Vec<u32>,
}

impl<'a> Swelling<'a> {
    /// Adds an entry to `is_near` for each triangle that it adds.
    pub fn of(mesh: &'a Mesh, is_near: &mut Vec<bool>, epsilon: f64) -> Self {
        let (mut slots, mut vertices) = (vec![NONE; mesh.vertices.len()], Vec::new());
        let mut uses = Vec::new();
        for at in (0..mesh.triangles.len()).filter(|&at| is_near[at]) {
            let Some(normal) = Triangle::new(corners(mesh, at)).normal(epsilon) else { continue };
            let own = mesh.triangles[at].map(|vertex| {
                if slots[vertex as usize] == NONE {
                    slots[vertex as usize] = vertices.len() as u32;
                    vertices.push(vertex);
                }
                slots[vertex as usize] as usize
            });
            uses.push((own, normal));
        }
        // A counting sort of the normals by vertex.
        let mut starts = vec![0; vertices.len() + 1];
        uses.iter().flat_map(|(own, _)| own).for_each(|&slot| starts[slot] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut normals = vec![DVec3::ZERO; 3 * uses.len()];
        for (own, normal) in uses {
            for slot in own {
                starts[slot] -= 1;
                normals[starts[slot]] = normal;
            }
        }
        let mut saddles = Vec::new();
        let shift = |(range, &vertex): (&[usize], &u32)| {
            shift_out_of(&normals[range[0]..range[1]]).unwrap_or_else(|| {
                saddles.push(vertex);
                DVec3::ZERO
            })
        };
        let shifts = starts.windows(2).zip(&vertices).map(shift).collect();
        let mut swelling = Self { mesh: Cow::Borrowed(mesh), slots, shifts, hosts: Vec::new() };
        if !saddles.is_empty() {
            swelling.split(&saddles, is_near, epsilon);
        }
        swelling
    }

    /// How `vertex` moves, for its triangles to move outward by about one.
    pub fn shift(&self, vertex: u32) -> DVec3 {
        self.shifts.get(self.slots[vertex as usize] as usize).copied().unwrap_or_default()
    }

    /// Pairs each added triangle with all that its host is paired with.
    pub fn extend_pairs(&self, pairs: &mut Vec<Pair>) {
        if self.hosts.is_empty() {
            return;
        }
        let mut guests = FxHashMap::<u32, Vec<u32>>::default();
        let first_added = (self.mesh.triangles.len() - self.hosts.len()) as u32;
        for (added, &host) in (first_added..).zip(&self.hosts) {
            guests.entry(host).or_default().push(added);
        }
        for at in 0..pairs.len() {
            let [other, host] = pairs[at];
            pairs.extend(guests.get(&host).into_iter().flatten().map(|&added| [other, added]));
        }
    }

    /// Divides the triangles around each of `saddles` into fans that have a way out, and gives each
    /// fan but the first a vertex of its own.
    fn split(&mut self, saddles: &[u32], is_near: &mut Vec<bool>, epsilon: f64) {
        let mesh = self.mesh.to_mut();
        let first_added = mesh.triangles.len() as u32;
        let mut leaving: FxHashMap<u32, Vec<u32>> =
            saddles.iter().map(|&vertex| (vertex, Vec::new())).collect();
        for (side, vertex) in (0..).zip(mesh.triangles.as_flattened()) {
            leaving.get_mut(vertex).into_iter().for_each(|sides| sides.push(side));
        }
        for &saddle in saddles {
            let sides = in_turn(mesh, leaving.remove(&saddle).unwrap_or_default());
            let normal = |&side: &u32| {
                let triangle = side as usize / 3;
                Triangle::new(corners(mesh, triangle)).normal(epsilon).filter(|_| is_near[triangle])
            };
            let fans = fans(&sides.iter().map(normal).collect::<Vec<_>>());
            self.shifts[self.slots[saddle as usize] as usize] = fans[0].1;
            for (fan, shift) in fans.into_iter().skip(1) {
                let (fan, vertex) = (&sides[fan], mesh.vertices.len() as u32);
                mesh.vertices.push(mesh.vertices[saddle as usize]);
                self.slots.push(self.shifts.len() as u32);
                self.shifts.push(shift);
                let mut gaps = Vec::new();
                for &side in fan {
                    mesh.triangles.as_flattened_mut()[side as usize] = vertex;
                    let (ahead, behind) = (tail(mesh, next(side)), tail(mesh, previous(side)));
                    let added = (side / 3).checked_sub(first_added);
                    let host = added.map_or(side / 3, |added| self.hosts[added as usize]);
                    if gaps.pop_if(|(last, _)| *last == [saddle, vertex, ahead]).is_none() {
                        gaps.push(([saddle, ahead, vertex], host));
                    }
                    gaps.push(([saddle, vertex, behind], host));
                }
                let color = mesh.color(fan[0] as usize / 3);
                for (gap, host) in gaps {
                    for (side, vertex) in (3 * mesh.triangles.len() as u32..).zip(&gap) {
                        leaving.get_mut(vertex).into_iter().for_each(|sides| sides.push(side));
                    }
                    mesh.push_triangle(gap, color);
                    self.hosts.push(host);
                    is_near.push(true);
                }
            }
        }
    }
}

/// The `sides` that leave one vertex, in the order of their triangles around it.
fn in_turn(mesh: &Mesh, mut sides: Vec<u32>) -> Vec<u32> {
    for at in 1..sides.len() {
        let behind = tail(mesh, previous(sides[at - 1]));
        let following = (at..sides.len()).find(|&it| tail(mesh, next(sides[it])) == behind);
        sides.swap(at, following.unwrap_or(at));
    }
    sides
}

/// Divides `normals` into runs that have a way out, each with that way.
fn fans(normals: &[Option<DVec3>]) -> Vec<(std::ops::Range<usize>, DVec3)> {
    let (mut fans, mut run) = (Vec::new(), Vec::new());
    let (mut start, mut shift) = (0, DVec3::ZERO);
    for (at, &normal) in normals.iter().enumerate() {
        let Some(normal) = normal else { continue };
        run.push(normal);
        if normal.dot(shift) < MIN_OFFSET {
            shift = shift_out_of(&run).unwrap_or_else(|| {
                fans.push((start..at, shift));
                (start, run) = (at, vec![normal]);
                normal
            });
        }
    }
    fans.push((start..normals.len(), shift));
    fans
}

/// A short vector that reaches about one along each of the unit `normals`, if there is one. Like
/// Welzl's algorithm, it takes the planes in turn, and starts over on each one that it falls short of.
fn shift_out_of(normals: &[DVec3]) -> Option<DVec3> {
    let falls_short = |shift: DVec3, normal: DVec3| shift.dot(normal) < MIN_OFFSET;
    let mut shift = DVec3::ZERO;
    for (i, &a) in normals.iter().enumerate() {
        if !falls_short(shift, a) {
            continue;
        }
        shift = a;
        for (j, &b) in normals[..i].iter().enumerate() {
            if !falls_short(shift, b) {
                continue;
            }
            shift = (a + b) / (1.0 + a.dot(b));
            for &c in &normals[..j] {
                if falls_short(shift, c) {
                    shift = (a.cross(b) + b.cross(c) + c.cross(a)) / a.dot(b.cross(c));
                }
            }
            if !shift.is_finite() {
                return None;
            }
        }
    }
    let is_way_out = shift.length_squared() <= MAX_SHARPNESS.powi(2)
        && !normals.iter().any(|&normal| falls_short(shift, normal));
    is_way_out.then(|| shift.clamp_length_max(MAX_SHIFT))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_moves_out_of_all_its_faces() {
        assert_eq!(shift_out_of(&[DVec3::X, DVec3::X, DVec3::Y, DVec3::Z]), Some(DVec3::ONE));
    }

    #[test]
    fn opposite_faces_get_a_fan_each() {
        let normals = [DVec3::Z, DVec3::Y, DVec3::NEG_Z, DVec3::X];
        assert_eq!(shift_out_of(&normals), None);
        let wanted = [(0..2, DVec3::new(0.0, 1.0, 1.0)), (2..4, DVec3::new(1.0, 0.0, -1.0))];
        assert_eq!(fans(&normals.map(Some)), wanted);
    }
}
