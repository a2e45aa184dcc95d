//! The tables of `docs/language.md`, made from the declarations.

use super::{Topic, functions, modules};

/// All built-ins as Markdown. A test holds the reference page to it.
#[doc(hidden)]
pub fn builtin_reference() -> String {
    let (functions, modules) = (tables(functions::TOPICS), tables(modules::TOPICS));
    format!("## Built-in functions\n{functions}\n## Built-in modules\n{modules}")
}

fn tables<Body>(topics: &[Topic<Body>]) -> String {
    let mut text = String::new();
    for Topic { title, builtins } in topics {
        text += &format!("\n### {title}\n\n| Call | Result |\n|---|---|\n");
        for builtin in *builtins {
            text += &format!("| `{}({})` | {} |\n", builtin.name, builtin.parameters, builtin.doc);
        }
    }
    text
}
