//! Making coordinates equal that differ only by rounding.
//!
//! `0.1 + 0.2` is not `0.3`, and a shape that was built elsewhere and moved lands a hair beside one
//! that was built in place. Faces that are meant to lie in one plane would leave a skin or a crack.

use scadkit_mesh::edges::ends;

use super::crossings::Crossings;
use super::patch::Patch;

/// Coordinates no more than this many epsilons apart are meant to be the same.
const TOLERANCE: f64 = 0.25;

/// Moves the vertices of both `patches` onto the coordinates that they nearly share.
pub(super) fn patches(patches: &mut [Patch; 2], epsilon: f64) {
    let tolerance = TOLERANCE * epsilon;
    let mut operands = patches.each_mut().map(|patch| &mut patch.mesh.vertices);
    operands.sort_by_key(|vertices| vertices.len());
    let [fewer, more] = operands;
    for axis in 0..3 {
        let mut levels: Vec<f64> = fewer.iter().map(|point| point[axis]).collect();
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup_by(|next, level| *next - *level <= tolerance);
        let level_of = |value: f64| {
            let at = levels.partition_point(|&level| value - level > tolerance);
            (levels.get(at)? - value <= tolerance).then_some(at)
        };
        let mut is_shared = vec![false; levels.len()];
        for point in more.iter_mut() {
            if let Some(at) = level_of(point[axis]) {
                (point[axis], is_shared[at]) = (levels[at], true);
            }
        }
        if is_shared.contains(&true) {
            for point in fewer.iter_mut() {
                if let Some(at) = level_of(point[axis]).filter(|&at| is_shared[at]) {
                    point[axis] = levels[at];
                }
            }
        }
    }
}

/// Gives each crossing the coordinates that it nearly shares with the edge or triangle that it lies
/// on. Faces along the axes thus stay exactly flat, however the second operand was swollen.
pub(super) fn crossings(crossings: &mut Crossings, patches: &[Patch; 2], epsilon: f64) {
    for (side, on_patch) in crossings.on.iter().enumerate() {
        let (own, other) = (&patches[side].mesh, &patches[1 - side].mesh);
        for crossing in on_patch.iter().filter(|it| (it.side as usize) < 3 * own.triangles.len()) {
            let [from, to] = ends(own, crossing.side);
            let [a, b, c] = other.triangles[crossing.triangle as usize];
            let point = &mut crossings.points[crossing.point as usize];
            for (mesh, vertex) in [(own, from), (own, to), (other, a), (other, b), (other, c)] {
                for (value, &level) in point.iter_mut().zip(&mesh.vertices[vertex as usize]) {
                    if (*value - level).abs() <= TOLERANCE * epsilon {
                        *value = level;
                    }
                }
            }
        }
    }
}
