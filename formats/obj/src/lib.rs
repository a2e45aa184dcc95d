//! Wavefront OBJ for scadkit.
