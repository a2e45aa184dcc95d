//! How a drawing is read: as its own programs draw it or as OpenSCAD does, and on what stack.

use std::thread;

use scadkit_plugin_api::{Facets, FormatError, Host, Input, Limit, OptionSpec};

use crate::Result;

/// Ample for the recursive calls that one level of groups or blocks costs.
const STACK_PER_LEVEL: usize = 64 << 10;

/// The declaration of the option `quirks`.
pub fn quirks_option() -> OptionSpec {
    let help = "In a model, read the file as OpenSCAD does and not as it is drawn";
    OptionSpec::flag("quirks", help).default(true)
}

/// How finely to divide curves, if `input` is to be read as OpenSCAD reads it.
pub fn openscad_facets(input: &Input) -> Option<Facets> {
    input.in_model.filter(|_| input.options.get("quirks") != Some(&false.into()))
}

/// Runs `read` on a stack that holds as many levels as [`Limit::Nesting`] allows.
pub fn with_deep_stack<T: Send>(
    host: &dyn Host,
    read: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let levels = usize::try_from(host.limits().get(Limit::Nesting)).unwrap_or(usize::MAX);
    let deep = thread::Builder::new().stack_size(levels.max(64).saturating_mul(STACK_PER_LEVEL));
    thread::scope(|scope| {
        let reader = deep.spawn_scoped(scope, read).map_err(|error| {
            FormatError::new(format!("there is no room for {levels} levels of nesting: {error}"))
        })?;
        reader.join().unwrap_or_else(|_| Err(FormatError::new("the reader failed on this file")))
    })
}

/// A list of names from a file, for a message. A long one is cut short.
pub fn shortened(names: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 20;
    let mut names: Vec<String> = names.into_iter().take(MOST + 1).collect();
    if let Some(surplus) = names.get_mut(MOST) {
        "…".clone_into(surplus);
    }
    names.join(", ")
}
