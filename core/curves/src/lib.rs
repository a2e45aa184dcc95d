//! The true curves and surfaces of a node tree.
//!
//! Geometry divides whatever is round into OpenSCAD's segments. This crate is a second pass over the
//! same tree that keeps it round, and runs only for an output that asks for it.

pub mod plane;
mod roundness;
pub mod solid;

pub use roundness::Roundness;
