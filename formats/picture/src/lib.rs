//! Rendered PNG pictures of parts for scadkit.
