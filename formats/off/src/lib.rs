//! OFF for scadkit.
