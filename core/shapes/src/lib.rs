//! Primitives, plane geometry and extrusions with OpenSCAD's vertices.
