//! This crate's files, which `scadkit plugin new` copies.

/// Pairs each of the calling crate's files with its text.
#[doc(hidden)]
#[macro_export]
macro_rules! embed_sources {
    ($($file:literal,)*) => { &[$(($file, include_str!($file)),)*] };
}

/// Each file's path under `src`, and its text.
pub const SOURCES: &[(&str, &str)] = embed_sources![
    "cancel.rs",
    "clock.rs",
    "degrees.rs",
    "diagnostic.rs",
    "encoding.rs",
    "facets.rs",
    "format/description.rs",
    "format/error.rs",
    "format/host.rs",
    "format/mod.rs",
    "format/options.rs",
    "format/registry.rs",
    "interrupt.rs",
    "job.rs",
    "lib.rs",
    "limits.rs",
    "literal.rs",
    "node/digest.rs",
    "node/mod.rs",
    "node/op.rs",
    "scene/bounds.rs",
    "scene/color.rs",
    "scene/contour.rs",
    "scene/drawing.rs",
    "scene/height_map.rs",
    "scene/mesh.rs",
    "scene/mod.rs",
    "scene/object.rs",
    "scene/polygon.rs",
    "scene/surface.rs",
    "scene/transform.rs",
    "source.rs",
    "sources.rs",
    "suggest.rs",
    "text.rs",
    "triangulate/delaunay.rs",
    "triangulate/mod.rs",
    "triangulate/sweep.rs",
    "triangulate/warped.rs",
    "world.rs",
];
