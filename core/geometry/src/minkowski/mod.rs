//! Minkowski sums of solids.

use scadkit_model::scene::Mesh;
use scadkit_model::{Diagnostic, Job};

pub(crate) fn sum(_: &Mesh, _: &Mesh, _: &Job) -> Result<Mesh, Diagnostic> {
    Err(Diagnostic::error("3D Minkowski sums are not available yet"))
}
