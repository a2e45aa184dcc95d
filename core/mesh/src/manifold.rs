//! Giving a surface that touches itself a topology in which it does not.
//!
//! No geometry moves. Where more than two faces meet at an edge they are paired off, and each fan
//! of faces around a vertex then gets a copy of that vertex for itself.

use std::mem::replace;

use glam::DVec3;
use scadkit_model::scene::Mesh;

use crate::defect::{DefectKind, Tally};
use crate::edges::{Edges, Groups, NONE, Use, ends, link, next, position, previous, tail};
use crate::edit::{Cut, add_vertex, cut_sides};

/// Radians within which two faces count as lying on each other.
const FLUSH: f64 = 1e-4;

/// The twin of each side; `NONE` along the rims of holes.
pub fn pair_sides(mesh: &Mesh, tally: &mut Tally) -> Vec<u32> {
    let edges = Edges::of(mesh);
    let mut twins = edges.plain_twins(mesh);
    let mut crowded = edges.iter().filter(|uses| uses.len() > 2).peekable();
    if crowded.peek().is_none() {
        return twins;
    }
    let patches = Groups::of_triangles(&twins).leaders();
    let patch = |side_use: &Use| patches[side_use.side as usize / 3];
    for uses in crowded {
        let [from, to] = ends(mesh, uses[0].side).map(|vertex| position(mesh, vertex));
        tally.add(DefectKind::SharedEdge, from.midpoint(to));
        // Two faces that are already joined another way were most likely made together.
        let (mut uses, mut strangers) = (uses.to_vec(), Vec::new());
        uses.sort_by_key(patch);
        for kin in uses.chunk_by(|a, b| patch(a) == patch(b)) {
            match *kin {
                [a, b] if a.rises(mesh) != b.rises(mesh) => link(&mut twins, a.side, b.side),
                _ => strangers.extend_from_slice(kin),
            }
        }
        pair_around_edge(mesh, &strangers, &mut twins);
    }
    twins
}

/// Goes round the edge, and pairs each face that enters material with the one that leaves it.
fn pair_around_edge(mesh: &Mesh, uses: &[Use], twins: &mut [u32]) {
    let Some(first) = uses.first() else { return };
    let [a, b] = ends(mesh, first.side);
    let origin = position(mesh, a.min(b));
    let axis = (position(mesh, a.max(b)) - origin).normalize_or(DVec3::Z);
    let (x, y) = axis.any_orthonormal_pair();
    let y = y * axis.dot(x.cross(y)).signum();
    let bearing = |side_use: &Use| {
        let wing = position(mesh, tail(mesh, previous(side_use.side))) - origin;
        // Of two faces that lie on each other, one body ends before the next begins.
        let delay = if side_use.rises(mesh) { 0.0 } else { FLUSH };
        (wing.dot(y).atan2(wing.dot(x)) + delay).rem_euclid(std::f64::consts::TAU)
    };
    let mut around: Vec<_> = uses.iter().map(|side_use| (bearing(side_use), *side_use)).collect();
    around.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut entered, mut left_early) = (Vec::new(), Vec::new());
    for (_, side_use) in around {
        if !side_use.rises(mesh) {
            entered.push(side_use.side);
        } else if let Some(entry) = entered.pop() {
            link(twins, entry, side_use.side);
        } else {
            left_early.push(side_use.side);
        }
    }
    for (entry, exit) in entered.into_iter().rev().zip(left_early) {
        link(twins, entry, exit);
    }
}

/// Gives every fan but the first at each vertex a copy of it. `twins` stays true.
pub fn split_pinched_vertices(mesh: &mut Mesh, twins: &[u32]) {
    let mut claimed = vec![false; mesh.vertices.len()];
    let mut visited = vec![false; twins.len()];
    // An open fan is walked from its first side, so those go before the rest.
    let rims = (0..twins.len()).filter(|&side| twins[side] == NONE);
    for start in rims.chain(0..twins.len()) {
        if visited[start] {
            continue;
        }
        let mut vertex = tail(mesh, start as u32);
        if replace(&mut claimed[vertex as usize], true) {
            vertex = add_vertex(mesh, position(mesh, vertex));
        }
        let mut side = start as u32;
        while side != NONE && !replace(&mut visited[side as usize], true) {
            mesh.triangles.as_flattened_mut()[side as usize] = vertex;
            side = twins[previous(side) as usize];
        }
    }
}

/// Leaves no edge with more than two faces, and no vertex with more than one fan.
pub fn separate(mesh: &mut Mesh, twins: &[u32]) {
    split_pinched_vertices(mesh, twins);
    // Two pairs still share an edge if their fans are joined at both of its ends.
    let mut cuts = Vec::new();
    for uses in Edges::of(mesh).iter().filter(|uses| uses.len() > 2) {
        let pairs = uses.iter().map(|side_use| [side_use.side, twins[side_use.side as usize]]);
        for [side, twin] in pairs.filter(|&[side, twin]| twin < side).skip(1) {
            let [from, to] = [side, next(side)].map(|side| position(mesh, tail(mesh, side)));
            let vertex = add_vertex(mesh, from.midpoint(to));
            cuts.extend([Cut { side, vertex }, Cut { side: twin, vertex }]);
        }
    }
    cut_sides(mesh, cuts);
}
