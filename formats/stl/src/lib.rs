//! STL for scadkit.
