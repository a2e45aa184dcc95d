//! scadkit.
