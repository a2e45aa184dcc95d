//! Classifying the vertices of one operand as inside or outside the other.
//!
//! The winding number is zero outside the other operand's box, and changes only at crossings. A
//! shell that lies wholly within that box gets its number from a ray.

use std::ops::Range;

use glam::DVec3;
use scadkit_mesh::edges::{DisjointSets, NONE, ends};
use scadkit_model::Cancel;
use scadkit_model::scene::Mesh;

use super::crossings::Crossing;
use super::near;
use super::patch::Patch;
use super::predicates::Facet;
use super::reach::Reach;

/// One operand, and what is known of where it meets the other.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    /// 0 or 1.
    pub number: usize,
    pub mesh: &'a Mesh,
    pub reach: &'a Reach,
    pub patch: &'a Patch,
    pub crossings: &'a [Crossing],
}

impl Side<'_> {
    /// Where a vertex of the operand lies while the crossings are sought.
    fn position(&self, vertex: u32) -> DVec3 {
        self.patch.moved_vertex(vertex).unwrap_or(self.mesh.vertices[vertex as usize].into())
    }
}

/// From one group of vertices to another, and how the winding number changes on the way.
type Step = (u32, u32, i8);

const UNKNOWN: i8 = i8::MIN;

/// How often `other` winds around each vertex of `own`. `None` if the crossings contradict each
/// other.
pub(super) fn numbers(own: Side, other: Side, epsilon: f64, cancel: &Cancel) -> Option<Vec<i8>> {
    let (roots, steps) = groups(own)?;
    let mut windings = vec![UNKNOWN; roots.len()];
    let mut reached = Vec::new();
    if let Some(outside) = own.reach.vertices_outside().next() {
        spread(roots[outside as usize], &steps, &mut windings, &mut reached)?;
    }
    let (mut probes, mut shells): (Vec<DVec3>, Vec<Range<usize>>) = Default::default();
    for (vertex, _) in (0..).zip(&roots).filter(|&(vertex, &root)| vertex == root) {
        if windings[vertex as usize] == UNKNOWN {
            let start = reached.len();
            spread(vertex, &steps, &mut windings, &mut reached)?;
            probes.push(own.position(vertex));
            shells.push(start..reached.len());
        }
    }
    for (shell, winding) in shells.into_iter().zip(cast_rays(&probes, other, epsilon, cancel)) {
        for &group in &reached[shell] {
            let number = &mut windings[group as usize];
            *number = number.checked_add(winding.try_into().ok()?)?;
        }
    }
    Some(roots.iter().map(|&root| windings[root as usize]).collect())
}

/// For each vertex, the lowest of those that must have the same winding number; and the steps
/// between such groups, in order.
fn groups(Side { mesh, reach, patch, crossings, .. }: Side) -> Option<(Vec<u32>, Vec<Step>)> {
    let mut groups = DisjointSets::with_one_set(mesh.vertices.len(), reach.vertices_outside());
    for &triangle in reach.triangles.iter().filter(|&&triangle| !patch.has_triangle(triangle)) {
        let [a, b, c] = mesh.triangles[triangle as usize];
        groups.join(a, b);
        groups.join(a, c);
    }
    let mut changes = vec![0_i8; patch.twins.len()];
    for crossing in crossings {
        let change = &mut changes[crossing.side as usize];
        *change = change.checked_add(if crossing.leaves { -1 } else { 1 })?;
    }
    let mut crossed = Vec::new();
    for (side, (&change, &twin)) in (0..).zip(changes.iter().zip(&patch.twins)) {
        let [from, to] = ends(&patch.mesh, side);
        if from < to || twin == NONE {
            let [from, to] = [patch.source(from), patch.source(to)];
            if change == 0 { groups.join(from, to) } else { crossed.push((from, to, change)) }
        }
    }
    let roots = groups.roots();
    let mut steps = Vec::new();
    for (from, to, change) in crossed {
        let (from, to) = (roots[from as usize], roots[to as usize]);
        let both = [(from, to, change), (to, from, change.checked_neg()?)];
        if !steps.ends_with(&both) && !steps.ends_with(&[both[1], both[0]]) {
            steps.extend(both);
        }
    }
    steps.sort_unstable();
    steps.dedup();
    Some((roots, steps))
}

/// Gives `start` the winding number zero, and all groups that `steps` lead to theirs.
fn spread(start: u32, steps: &[Step], windings: &mut [i8], reached: &mut Vec<u32>) -> Option<()> {
    windings[start as usize] = 0;
    let mut done = reached.len();
    reached.push(start);
    while let Some(&group) = reached.get(done) {
        done += 1;
        let onward = &steps[steps.partition_point(|step| step.0 < group)..];
        for &(_, to, change) in onward.iter().take_while(|step| step.0 == group) {
            let winding =
                windings[group as usize].checked_add(change).filter(|&it| it != UNKNOWN)?;
            match std::mem::replace(&mut windings[to as usize], winding) {
                UNKNOWN => reached.push(to),
                known => (known == winding).then_some(())?,
            }
        }
    }
    Some(())
}

/// How often `operand` winds around each of `points`.
fn cast_rays(points: &[DVec3], operand: Side, epsilon: f64, cancel: &Cancel) -> Vec<i32> {
    let mut windings = vec![0; points.len()];
    near::above(operand.mesh, points, epsilon, cancel, |triangle, point| {
        let corners = operand.mesh.triangles[triangle].map(|vertex| operand.position(vertex));
        windings[point] += Facet::new(corners, operand.number).winding_over(points[point]);
    });
    windings
}
