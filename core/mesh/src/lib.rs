//! Welding, checking and repairing triangle meshes, and making solids of height maps.
//!
//! Nothing here cuts one surface with another: shells that overlap are left to the boolean kernel.

mod colors;
mod defect;
pub mod edges;
mod edit;
mod height_map;
mod inspect;
mod kd_tree;
mod manifold;
mod nesting;
mod parallel;
mod repair;
mod rounding;
mod shells;
mod weld;

pub use colors::main_color;
pub use defect::{Defect, DefectKind, Hole};
pub use edit::remove_unused_vertices;
pub use height_map::height_map_solid;
pub use inspect::{Health, inspect};
pub use nesting::enclosing_shells;
pub use parallel::side_by_side;
pub use repair::{Repairs, repair, repair_at_scale};
pub use rounding::{remove_slivers, round_to_f32};
pub use shells::{Shell, bodies, shell_owners, shells};
pub use weld::weld;
