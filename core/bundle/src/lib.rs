//! Merges a model and the files that it includes and uses into one file with the same meaning.
//!
//! Code is copied as it was written, and only names and calls into used files are rewritten.
//!
//! | Module | Its job |
//! |---|---|
//! | `files` | finds and parses the files |
//! | `program` | the top level of the model and of each used file, with includes flattened |
//! | `resolve` | splits one statement into text and resolved names |
//! | `reach` | which statements are reachable, and what each depends on |
//! | `header` | the start of the model, which holds its parameters |
//! | `layout` | where each variable is assigned |
//! | `names` | renames what would clash |
//! | `notices` | the files' opening comments and licences |
//! | `write` | the text of the bundle |
//! | `needs` | instead of a bundle, the files and fonts that the reachable code may read |

mod files;
mod header;
mod layout;
mod names;
mod needs;
mod notices;
mod program;
mod reach;
mod resolve;
mod write;

use std::sync::Arc;

use scadkit_model::{Failure, Job, Source};

pub use needs::{NeededSource, Needs, Pattern, Request, Setting, imported_variables, needs};

/// The text of one file that does what `model` does. What it cannot hold is reported to `job`.
pub fn bundle(model: &Arc<Source>, job: &Job) -> Result<String, Failure> {
    let job = &Job { model: Some(model.path()), ..*job };
    let files = files::load(model, job)?;
    let program = program::Program::new(&files, job)?;
    let reachable = reach::Reachable::new(&program, job)?;
    let header = header::Header::new(&files[files::MODEL].syntax);
    let layout = layout::Layout::new(&reachable, &header, job)?;
    let names = names::Names::new(&reachable, &layout);
    Ok(write::Writer { reachable: &reachable, layout: &layout, names: &names, job }.all(&header)?)
}

/// Runs one level of a recursion, on more stack if needed.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(not(target_family = "wasm"))]
    return stacker::maybe_grow(128 << 10, 1 << 20, work);
    #[cfg(target_family = "wasm")]
    work()
}
