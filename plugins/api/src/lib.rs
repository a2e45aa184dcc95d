//! What a scadkit format plugin depends on.
//!
//! Implement [`Importer`], [`Exporter`] or both, collect them in a [`Plugin`], and pass that to
//! `export_plugin!` in a crate of type `cdylib`. `scadkit plugin new NAME` writes such a crate.
//! The built-in formats implement the same traits.
//!
//! Source that compiles with one release compiles with all later ones. Types that are marked
//! non-exhaustive may gain fields and variants, and the traits may gain provided methods.
//! [`Bounds`], [`Color`], [`Facets`], [`FillRule`], [`Segment`] and [`Transform`] are complete. What
//! these pages do not show is not part of the API.

#[cfg(feature = "export")]
#[doc(hidden)]
pub mod guest;
#[cfg(feature = "export")]
#[doc(hidden)]
pub mod sources;
#[cfg(feature = "export")]
#[doc(hidden)]
pub mod wire;

pub use scadkit_model::format::{
    Ability, Confidence, Exporter, Format, FormatError, Host, Importer, Input, OptionKind,
    OptionSpec, Options, Plugin, RecordingHost,
};
pub use scadkit_model::scene::{
    Body, Bounds, Camera, Color, Contour, Dimension, Drawing, FillRule, HeightMap, Layer, Mesh,
    Metadata, Object, Part, Placement, Polyline, Region, Ring, Role, Scene, Segment, Shape,
    Surface, Surfaces, Transform, signed_area,
};
#[doc(hidden)]
pub use scadkit_model::scene::{ShapeKind, SharedEdits};
pub use scadkit_model::{Facets, Limit, LimitExceeded, Limits, Literal, decode_text};
