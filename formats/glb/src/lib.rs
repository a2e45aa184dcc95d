//! Binary glTF for scadkit.
