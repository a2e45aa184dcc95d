//! Welding, checking and repairing triangle meshes.
