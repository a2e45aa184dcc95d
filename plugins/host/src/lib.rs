//! Finds, checks and loads scadkit format plugins.
