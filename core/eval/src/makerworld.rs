//! The modules that MakerWorld calls by name: `mw_plate_1()`, `mw_plate_2()`... and
//! `mw_assembly_view()`.

use scadkit_model::node::{Node, Op};

/// When to run a model's `mw_plate_N()` modules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum RunPlates {
    /// Never, as in OpenSCAD.
    #[default]
    Never,
    /// If neither the top level nor the assembly view has a shape.
    LastResort,
    /// If the top level has no shape.
    IfEmpty,
    /// Whatever else the model has.
    Always,
}

/// A module that MakerWorld calls. They sort in the order in which they run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EntryPoint {
    AssemblyView,
    Plate(u32),
}

impl EntryPoint {
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix("mw_")? {
            "assembly_view" => Some(Self::AssemblyView),
            rest => rest.strip_prefix("plate_")?.parse().ok().map(Self::Plate),
        }
    }
}

/// Whether the tree has a shape that is not marked `%`.
pub fn has_shapes(root: &Node) -> bool {
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        match node.op() {
            Op::Cube { .. } | Op::Sphere { .. } | Op::Cylinder { .. } | Op::Polyhedron { .. } => {
                return true;
            }
            Op::Square { .. } | Op::Circle { .. } | Op::Polygon { .. } => return true,
            Op::Text(_) | Op::Import(_) | Op::Surface(_) => return true,
            Op::Background => {}
            _ => pending.extend(node.children()),
        }
    }
    false
}
