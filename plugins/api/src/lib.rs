//! What a scadkit format plugin depends on.

pub use scadkit_model::format::{
    Ability, Confidence, Exporter, Format, FormatError, Host, Importer, Input, OptionKind,
    OptionSpec, Options, Plugin, RecordingHost,
};
pub use scadkit_model::scene::*;
pub use scadkit_model::{Facets, Limit, LimitExceeded, Limits, Literal, decode_text};
