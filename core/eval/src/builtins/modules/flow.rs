//! The modules that the compiler knows: loops, bindings, checks and `children`.

use crate::builtins::{Builtin, Module};
use crate::compile::control;

pub(super) const BUILTINS: &[Builtin<Module>] = &[
    Builtin {
        name: "for",
        parameters: "...",
        doc: "The union of its children for each value of each variable.",
        body: Module::Control(control::for_each),
    },
    Builtin {
        name: "intersection_for",
        parameters: "...",
        doc: "The intersection of its children for each value of each variable.",
        body: Module::Control(control::intersection_for),
    },
    Builtin {
        name: "let",
        parameters: "...",
        doc: "Its children, with variables that are assigned one after another.",
        body: Module::Control(control::let_in),
    },
    Builtin {
        name: "children",
        parameters: "index",
        doc: "The children of the module that it stands in: all, or by number, vector or range.",
        body: Module::Control(control::children),
    },
    Builtin {
        name: "echo",
        parameters: "...",
        doc: "Prints its arguments. It can also stand before an expression.",
        body: Module::Control(control::echo),
    },
    Builtin {
        name: "assert",
        parameters: "condition, message",
        doc: "Ends the run unless the condition holds. It can also stand before an expression.",
        body: Module::Control(control::assert),
    },
    Builtin {
        name: "assign",
        parameters: "...",
        doc: "Deprecated: use `let`.",
        body: Module::Control(control::assign),
    },
    Builtin {
        name: "child",
        parameters: "index",
        doc: "Deprecated: use `children(0)`.",
        body: Module::Control(control::child),
    },
];
