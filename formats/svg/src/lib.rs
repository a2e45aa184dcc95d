//! SVG for scadkit.
