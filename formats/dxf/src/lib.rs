//! DXF for scadkit.
