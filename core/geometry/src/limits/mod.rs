//! What geometry can work with: the range and precision of coordinates, memory and stack.

mod memory;
mod precision;
mod range;
mod stack;

pub(crate) use memory::MemoryMeter;
pub(crate) use precision::{epsilon, epsilon_at, reach};
pub(crate) use range::{Scale, is_in_range, out_of_range};
pub use stack::with_stack;
