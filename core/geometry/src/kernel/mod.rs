//! Booleans of two meshes, and hulls, on the kernel manifold-rust.

mod crossings;
mod faces;
mod local;
mod near;
mod outlines;
mod patch;
mod polish;
mod snap;
mod whole;

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::DVec3;
use manifold_rust::linalg::Vec3;
use manifold_rust::types::{Halfedge, OpType};
use scadkit_model::Diagnostic;
use scadkit_model::scene::Mesh;

/// By how many epsilons the second operand swells in each attempt at a local boolean: far more than
/// rounding, and less than snapping undoes.
const SWELLINGS: [f64; 2] = [1.0 / 64.0, 1.0 / 8.0];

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

/// Combines two closed meshes. Each triangle of the result keeps the colour of its source.
pub(crate) fn boolean(
    first: &Mesh,
    second: &Mesh,
    operation: Operation,
) -> Result<Mesh, Diagnostic> {
    guarded(|| {
        let attempt = |swelling| local::boolean([first, second], operation, swelling);
        let result = SWELLINGS.into_iter().find_map(attempt);
        result.unwrap_or_else(|| whole::boolean(first, second, operation))
    })
}

/// The convex hull of `points`; empty if they lie in one plane.
pub(crate) fn hull(points: impl Iterator<Item = DVec3>) -> Result<Mesh, Diagnostic> {
    let points: Vec<Vec3> = points.filter(|point| point.is_finite()).map(to_kernel).collect();
    let hull = guarded(|| whole::export(&manifold_rust::quickhull::convex_hull(&points), &[]))?;
    let Some(bounds) = hull.bounds() else { return Ok(hull) };
    let is_flat = hull.volume() <= hull.area() * crate::solid::epsilon(bounds) / 4.0;
    Ok(if is_flat { Mesh::default() } else { hull })
}

/// The kernel asserts what rounding can break on extreme input.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        Diagnostic::error("the geometry kernel failed on these shapes")
            .hint("look for sizes that are extremely large or small, or move one shape a little")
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
