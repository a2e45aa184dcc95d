//! The scadkit customizer in a browser.
