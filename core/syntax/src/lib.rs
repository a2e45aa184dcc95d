//! The parser of the OpenSCAD language.
