//! Splitting non-manifold edges and vertices.
//!
//! No geometry moves. Where more than two faces meet at an edge they are paired off, and each fan
//! of faces around a vertex then gets a copy of that vertex for itself.

use std::mem::replace;

use glam::DVec3;
use scadkit_model::scene::Mesh;

use crate::defect::{DefectCounts, DefectKind};
use crate::edges::{
    DisjointSets, EdgeUse, Edges, NONE, ends, link, next, position, previous, tail,
};
use crate::edit::{Cut, add_vertex, cut_half_edges};

/// Radians within which two faces count as lying on each other.
const FLUSH: f64 = 1e-4;

/// The twin of each half-edge; `NONE` along the boundaries of holes.
pub fn pair_half_edges(mesh: &Mesh, counts: &mut DefectCounts) -> Vec<u32> {
    let edges = Edges::of(mesh);
    let mut twins = edges.plain_twins(mesh);
    let mut shared = edges.iter().filter(|uses| uses.len() > 2).peekable();
    if shared.peek().is_none() {
        return twins;
    }
    let patches = DisjointSets::of_triangles(&twins).roots();
    let patch = |edge_use: &EdgeUse| patches[edge_use.half_edge as usize / 3];
    for uses in shared {
        let [from, to] = ends(mesh, uses[0].half_edge).map(|vertex| position(mesh, vertex));
        counts.add(DefectKind::SharedEdge, from.midpoint(to));
        // Two faces that are already joined another way were most likely made together.
        let (mut uses, mut unpaired) = (uses.to_vec(), Vec::new());
        uses.sort_by_key(patch);
        for same_patch in uses.chunk_by(|a, b| patch(a) == patch(b)) {
            match *same_patch {
                [a, b] if a.rises(mesh) != b.rises(mesh) => {
                    link(&mut twins, a.half_edge, b.half_edge)
                }
                _ => unpaired.extend_from_slice(same_patch),
            }
        }
        pair_around_edge(mesh, &unpaired, &mut twins);
    }
    twins
}

/// Goes round the edge, and pairs each face that enters material with the one that leaves it.
fn pair_around_edge(mesh: &Mesh, uses: &[EdgeUse], twins: &mut [u32]) {
    let Some(first) = uses.first() else { return };
    let [a, b] = ends(mesh, first.half_edge);
    let origin = position(mesh, a.min(b));
    let axis = (position(mesh, a.max(b)) - origin).normalize_or(DVec3::Z);
    let (x, y) = axis.any_orthonormal_pair();
    let y = y * axis.dot(x.cross(y)).signum();
    let angle = |edge_use: &EdgeUse| {
        let wing = position(mesh, tail(mesh, previous(edge_use.half_edge))) - origin;
        // Of two faces that lie on each other, one body ends before the next begins.
        let delay = if edge_use.rises(mesh) { 0.0 } else { FLUSH };
        (wing.dot(y).atan2(wing.dot(x)) + delay).rem_euclid(std::f64::consts::TAU)
    };
    let mut around: Vec<_> = uses.iter().map(|edge_use| (angle(edge_use), *edge_use)).collect();
    around.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut entered, mut left_early) = (Vec::new(), Vec::new());
    for (_, edge_use) in around {
        if !edge_use.rises(mesh) {
            entered.push(edge_use.half_edge);
        } else if let Some(entry) = entered.pop() {
            link(twins, entry, edge_use.half_edge);
        } else {
            left_early.push(edge_use.half_edge);
        }
    }
    for (entry, exit) in entered.into_iter().rev().zip(left_early) {
        link(twins, entry, exit);
    }
}

/// The first half-edge of each fan of faces that shares its vertex with an earlier fan.
pub fn pinching_fans(mesh: &Mesh, twins: &[u32]) -> Vec<u32> {
    let mut claimed = vec![false; mesh.vertices.len()];
    let (mut visited, mut fans) = (vec![false; twins.len()], Vec::new());
    // An open fan is walked from its first half-edge, so those go before the rest.
    let all = 0..twins.len() as u32;
    for start in all.clone().filter(|&half_edge| twins[half_edge as usize] == NONE).chain(all) {
        if !visited[start as usize] {
            fans.extend(replace(&mut claimed[tail(mesh, start) as usize], true).then_some(start));
            fan(start, twins).for_each(|half_edge| visited[half_edge as usize] = true);
        }
    }
    fans
}

/// Gives each of `fans` a copy of its vertex. `twins` stays true.
pub fn detach(mesh: &mut Mesh, fans: &[u32], twins: &[u32]) {
    for &start in fans {
        let copy = add_vertex(mesh, position(mesh, tail(mesh, start)));
        fan(start, twins).for_each(|it| mesh.triangles.as_flattened_mut()[it as usize] = copy);
    }
}

/// The half-edges that leave one vertex, from `start` on.
fn fan(start: u32, twins: &[u32]) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(start), move |&half_edge| {
        Some(twins[previous(half_edge) as usize]).filter(|&next| next != NONE && next != start)
    })
}

/// Leaves no edge with more than two faces, and no vertex with more than one fan.
pub fn separate(mesh: &mut Mesh, twins: &[u32]) {
    detach(mesh, &pinching_fans(mesh, twins), twins);
    // Two pairs still share an edge if their fans are joined at both of its ends.
    let mut cuts = Vec::new();
    for uses in Edges::of(mesh).iter().filter(|uses| uses.len() > 2) {
        let pairs =
            uses.iter().map(|edge_use| [edge_use.half_edge, twins[edge_use.half_edge as usize]]);
        for [half_edge, twin] in pairs.filter(|&[half_edge, twin]| twin < half_edge).skip(1) {
            let [from, to] =
                [half_edge, next(half_edge)].map(|half_edge| position(mesh, tail(mesh, half_edge)));
            let vertex = add_vertex(mesh, from.midpoint(to));
            cuts.extend([Cut { half_edge, vertex }, Cut { half_edge: twin, vertex }]);
        }
    }
    cut_half_edges(mesh, cuts);
}
