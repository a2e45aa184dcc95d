//! The evaluator of the OpenSCAD language.
