//! 3MF for scadkit.
