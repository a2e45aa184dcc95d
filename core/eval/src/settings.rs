//! What a caller can set for one run of a model.

use scadkit_model::Literal;
use scadkit_model::scene::Camera;

/// The inputs of a model, other than its files.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Assignments that count as if they stood at the end of the model. Later ones win.
    pub overrides: Vec<Override>,
    /// `$t`.
    pub time: f64,
    /// `$preview`.
    pub preview: bool,
    /// `$vpr`, `$vpt`, `$vpd` and `$vpf`, where they are not to be OpenSCAD's defaults.
    pub camera: Camera,
}

/// A value for a top-level variable, in place of the model's own.
#[derive(Clone, Debug, PartialEq)]
pub enum Override {
    /// A parameter's name and value. It is set in the model and the files that it includes.
    Value(String, Literal),
    /// The text of a `-D`: `name=expression`. As in OpenSCAD, it is also set in each used file.
    Code(String),
}
