//! The values that operations take and return.

mod key;
mod layers;
mod placement;
mod shape;
mod solid;

pub(crate) use key::Key;
pub(crate) use layers::{ColorLayer, LayerStack, uncovered};
pub use placement::Placement;
pub(crate) use placement::is_finite;
pub(crate) use shape::{Dimension, Shape, TRIANGLE_BYTES};
pub(crate) use solid::Instance;
