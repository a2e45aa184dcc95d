//! True outlines in 2D: straight lines and circular arcs.
//!
//! Every operation draws closed paths, and keeps what they wind around. Curves that are not circles
//! are followed by tangent arcs.

mod arrangement;
mod biarcs;
mod comparison;
mod convex;
mod drawing;
mod edge;
mod figure;
mod fit;
mod kerf;
mod leaves;
mod offset;
mod outline;
mod projection;
mod surface_curve;
mod tolerance;
mod tree;
mod winding;

pub use drawing::{CHORD_TOLERANCE, divide_curves, fit_curves};
pub use kerf::compensate_kerf;
pub use tree::Outliner;
