//! The built-in modules, by topic. Most turn their arguments into an [`Op`].
//!
//! [`Op`]: scadkit_model::node::Op

mod color;
mod extrusions;
mod flow;
mod imports;
mod meshes;
mod operations;
mod primitives;
pub(super) mod text;
mod transforms;

use super::{Module, Topic};
use crate::value::Value;

pub(super) const TOPICS: &[Topic<Module>] = &[
    Topic { title: "Primitives", builtins: primitives::BUILTINS },
    Topic { title: "Shapes from points", builtins: meshes::BUILTINS },
    Topic { title: "Text", builtins: text::BUILTINS },
    Topic { title: "Shapes from files", builtins: imports::BUILTINS },
    Topic { title: "Transforms", builtins: transforms::BUILTINS },
    Topic { title: "Colour", builtins: color::BUILTINS },
    Topic { title: "Operations", builtins: operations::BUILTINS },
    Topic { title: "Extrusions", builtins: extrusions::BUILTINS },
    Topic { title: "Control", builtins: flow::BUILTINS },
];

/// A flag such as `center` is on only for `true` itself, and not for 1 or `"yes"`.
fn is_on(flag: &Value) -> bool {
    flag.is(Value::TRUE)
}

fn all_finite<const N: usize>(numbers: &[f64; N]) -> bool {
    numbers.iter().all(|number| number.is_finite())
}
