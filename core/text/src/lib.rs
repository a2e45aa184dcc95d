//! Font lookup, text shaping and glyph outlines.
