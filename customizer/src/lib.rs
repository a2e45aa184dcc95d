//! Parameters, presets and sweeps of OpenSCAD models.
