//! Booleans of two meshes, and hulls.

mod assembly;
mod crossings;
mod degenerates;
mod faces;
mod hull;
mod lists;
mod local;
mod near;
mod oriented;
mod outlines;
mod patch;
mod perturbation;
mod predicates;
mod proximity;
mod reach;
mod refine;
mod runs;
mod simplify;
mod snap;
mod triangle;
mod untangle;
mod whole;
mod winding;

pub use hull::hull;
pub(crate) use near::shells_may_touch;
pub(crate) use refine::MAX_CONTRAST;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use glam::DVec3;
use manifold_rust::cancel::CancelToken;
use manifold_rust::linalg::Vec3;
use manifold_rust::types::{Halfedge, OpType};
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic, Job};

use crate::limits::epsilon_at;
use perturbation::PERTURBATIONS;

/// So many pairs of triangles take the kernel about a second, if all of them come close.
const MAX_UNWATCHED_PAIRS: usize = 1 << 24;

/// Work on fewer triangles is not worth handing to another thread.
const MIN_TASK: usize = 256;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A triangle of each operand.
pub(super) type Pair = [u32; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Union,
    Difference,
    Intersection,
}

impl Operation {
    /// Whether the part of an operand, 0 or 1, that survives is the one inside the other.
    fn keeps_inside(self, operand: usize) -> bool {
        self == Operation::Intersection || self == Operation::Difference && operand == 1
    }
}

impl From<Operation> for OpType {
    fn from(operation: Operation) -> Self {
        match operation {
            Operation::Union => OpType::Add,
            Operation::Difference => OpType::Subtract,
            Operation::Intersection => OpType::Intersect,
        }
    }
}

/// The two meshes of one boolean.
struct Operands<'a> {
    meshes: [&'a Mesh; 2],
    bounds: [Bounds; 2],
    operation: Operation,
    epsilon: f64,
}

/// Combines two closed meshes. Each triangle of the result keeps the colour of its source.
pub(crate) fn boolean(
    first: &Mesh,
    second: &Mesh,
    operation: Operation,
    job: &Job,
) -> Result<Mesh, Diagnostic> {
    guarded(|| {
        if let [Some(a), Some(b)] = [first, second].map(Mesh::bounds) {
            let epsilon = epsilon_at(refine::working_reach([a, b]));
            let refined = [(first, a, b), (second, b, a)].map(|(mesh, own, other)| {
                refine::is_vast(own, other).then(|| refine::around(mesh, other, epsilon))
            });
            let meshes =
                [refined[0].as_ref().unwrap_or(first), refined[1].as_ref().unwrap_or(second)];
            let operands = Operands { meshes, bounds: [a, b], operation, epsilon };
            for perturbation in PERTURBATIONS {
                if let Some(result) = local::boolean(&operands, perturbation, job)? {
                    return Ok(result);
                }
            }
        }
        let result = whole::boolean(first, second, operation, job.cancel);
        job.cancel.check()?;
        result.ok_or_else(failure)
    })?
}

/// Runs two tasks, side by side if both are large enough. Their `sizes` are in near triangles, or
/// in work that takes as long.
fn join<A: Send, B: Send>(
    sizes: [usize; 2],
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if sizes[0].min(sizes[1]) < MIN_TASK { (first(), second()) } else { rayon::join(first, second) }
}

/// Like [`join`], with the same task for each operand.
fn both<T: Send>(sizes: [usize; 2], task: impl Fn(usize) -> T + Sync) -> [T; 2] {
    join(sizes, || task(0), || task(1)).into()
}

/// The kernel asserts what rounding can break on extreme input.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| failure())
}

fn failure() -> Diagnostic {
    Diagnostic::error("the geometry kernel failed on these shapes")
        .hint("look for sizes that are extremely large or small, or move one shape a little")
}

/// Runs `work` on two lists of so many `triangles`, with a token that follows `cancel`.
///
/// The kernel polls only a flag of its own, so a thread has to pass the word on. Short work is not
/// worth one.
fn cancellable<T>(
    triangles: [usize; 2],
    cancel: &Cancel,
    work: impl FnOnce(Option<&CancelToken>) -> T,
) -> T {
    if triangles[0].saturating_mul(triangles[1]) <= MAX_UNWATCHED_PAIRS {
        return work(None);
    }
    let token = &CancelToken::new();
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        // Without the thread, the work only cannot be stopped.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if cancel.is_cancelled() {
                    return token.cancel();
                }
            }
        });
        work(Some(token))
    })
}

fn halfedge([from, to]: [u32; 2], twin: u32) -> Halfedge {
    Halfedge {
        start_vert: from as i32,
        end_vert: to as i32,
        paired_halfedge: twin as i32,
        prop_vert: 0,
    }
}

fn to_kernel(point: DVec3) -> Vec3 {
    Vec3::new(point.x, point.y, point.z)
}

fn from_kernel(point: Vec3) -> [f64; 3] {
    [point.x, point.y, point.z]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_of_long_work_follows_the_flag() {
        let cancel = Cancel::default();
        cancellable([1 << 20; 2], &cancel, |token| {
            let token = token.expect("the work is long");
            assert!(!token.is_cancelled());
            cancel.cancel();
            while !token.is_cancelled() {
                std::thread::sleep(POLL_INTERVAL);
            }
        });
    }
}
