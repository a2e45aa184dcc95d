//! AMF for scadkit.
