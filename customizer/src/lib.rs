//! Parameters, presets and sweeps of OpenSCAD models.
//!
//! [`Parameters`] are read from a model's assignments and comments. [`Presets`] give them values
//! under a name, and a [`PresetsEditor`] changes the file that holds those. [`plan`] turns presets,
//! sweeps, a table and `-D` into the [`Variant`]s of a batch. Nothing here evaluates a model or
//! writes a file.

mod batch;
mod parameters;
mod presets;
mod sweep;
mod value;

pub use batch::{
    Choices, Naming, Plan, Shard, Variant, check_collisions, defined_values, plan, presets_beside,
};
pub use parameters::{Choice, Derived, Kind, Parameter, Parameters, Range, Widget};
pub use presets::{Changes, NewPreset, OnConflict, Presets, PresetsEditor, Resolved};
pub use sweep::Sweep;
pub use value::json::{literal_from_json, literal_to_json, option_to_json};

/// More errors than this in one presets file have one cause, and each takes long to explain.
const MAX_ERRORS: usize = 100;
