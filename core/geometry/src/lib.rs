//! Plans and builds the geometry of a node tree.
