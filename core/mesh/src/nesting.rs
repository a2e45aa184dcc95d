//! Finding which shell encloses which, by ray casting.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic, Interrupted};

use crate::edges::area;
use crate::kd_tree::KdTree;
use crate::shells::Shell;

/// For each shell, the smallest one around it, whichever way they face.
///
/// A ray goes up from a point in each shell. The shells are taken from the smallest up, and each is
/// tested only against the rays of smaller ones that are still in none. So neither many cavities
/// nor many nested layers cost much more than one pass over the triangles.
pub fn enclosing_shells(
    mesh: &Mesh,
    shells: &[Shell],
    cancel: &Cancel,
) -> Result<Vec<Option<usize>>, Diagnostic> {
    nest(mesh, shells, &|| cancel.is_cancelled())
}

pub(crate) fn nest(
    mesh: &Mesh,
    shells: &[Shell],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Option<usize>>, Diagnostic> {
    let mut enclosing = vec![None; shells.len()];
    if shells.len() < 2 {
        return Ok(enclosing);
    }
    let mut probes = KdTree::new((0..).zip(shells.iter().map(|shell| point_inside(mesh, shell))));
    let mut slots = vec![0; shells.len()];
    probes.ids().enumerate().for_each(|(slot, probe)| slots[probe as usize] = slot);
    slots.iter().for_each(|&slot| probes.set_hidden(slot, true));
    let size = |number: usize| shells[number].volume.abs();
    let mut smallest_first: Vec<usize> = (0..shells.len()).collect();
    smallest_first.sort_by(|&a, &b| size(a).total_cmp(&size(b)));
    for equals in smallest_first.chunk_by(|&a, &b| size(a) == size(b)) {
        for &number in equals {
            let outer = &shells[number];
            let mut windings = FxHashMap::<u32, i32>::default();
            for &index in &outer.triangles {
                if is_cancelled() {
                    return Err(Interrupted.into());
                }
                let [a, b, c] = mesh.corners(mesh.triangles[index as usize]).map(DVec3::from);
                let lowest = a.min(b).min(c).with_z(outer.bounds.min[2]);
                probes.in_box(lowest, a.max(b).max(c), |probe, point| {
                    if contains(&outer.bounds, &shells[probe as usize].bounds) {
                        *windings.entry(probe).or_default() += crossing([a, b, c], point);
                    }
                });
            }
            for (probe, _) in windings.into_iter().filter(|&(_, winding)| winding != 0) {
                enclosing[probe as usize] = Some(number);
                probes.set_hidden(slots[probe as usize], true);
            }
        }
        equals.iter().for_each(|&number| probes.set_hidden(slots[number], false));
    }
    Ok(enclosing)
}

fn contains(outer: &Bounds, inner: &Bounds) -> bool {
    (0..3).all(|axis| outer.min[axis] <= inner.min[axis] && inner.max[axis] <= outer.max[axis])
}

/// A point just under the shell's largest face, away from where a regular model has its edges.
fn point_inside(mesh: &Mesh, shell: &Shell) -> DVec3 {
    let sized = shell.triangles.iter().map(|&index| (area(mesh, index as usize), index));
    let (size, largest) = sized.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let [a, b, c] = mesh.corners(mesh.triangles[largest as usize]).map(DVec3::from);
    let inward = (c - a).cross(b - a).normalize_or_zero() * shell.volume.signum();
    a + 0.312_7 * (b - a) + 0.371_9 * (c - a) + 1e-6 * size.sqrt() * inward
}

/// 1 if a ray up from `point` passes through the triangle from behind, -1 from the front, else 0.
fn crossing([a, b, c]: [DVec3; 3], point: DVec3) -> i32 {
    let left = |from: DVec3, to: DVec3| is_left(from.truncate(), to.truncate(), point.truncate());
    let facing = match [left(a, b), left(b, c), left(c, a)] {
        [true, true, true] => 1,
        [false, false, false] => -1,
        _ => return 0,
    };
    if (a - point).dot((b - a).cross(c - a)) * f64::from(facing) > 0.0 { facing } else { 0 }
}

/// Gives opposite answers for the two directions of an edge, also for a point on it, so that a ray
/// through an edge meets just one of its triangles.
fn is_left(from: DVec2, to: DVec2, point: DVec2) -> bool {
    if from.to_array() <= to.to_array() {
        (to - from).perp_dot(point - from) >= 0.0
    } else {
        (from - to).perp_dot(point - to) < 0.0
    }
}
