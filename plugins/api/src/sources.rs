//! This crate's files, which `scadkit plugin new` copies.

/// Each file's path under `src`, and its text.
pub const SOURCES: &[(&str, &str)] = scadkit_model::embed_sources![
    "guest/host.rs",
    "guest/mod.rs",
    "guest/panics.rs",
    "lib.rs",
    "sources.rs",
    "wire/curves.rs",
    "wire/description.rs",
    "wire/messages.rs",
    "wire/mod.rs",
    "wire/objects.rs",
    "wire/scene.rs",
    "wire/shapes.rs",
    "wire/values.rs",
];
