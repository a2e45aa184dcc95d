//! What a scadkit format plugin depends on.
//!
//! Implement [`Importer`], [`Exporter`] or both, collect them in a [`Plugin`], and pass that to
//! `export_plugin!` in a crate of type `cdylib`. `scadkit plugin new NAME` writes such a crate.
//! The built-in formats implement the same traits.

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
pub use scadkit_model::scene::*;
pub use scadkit_model::{Facets, Limit, LimitExceeded, Limits, Literal, decode_text};
