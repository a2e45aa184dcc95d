//! What the `scadkit` program does beyond the library, without its arguments and its printing.

pub(crate) mod depfile;
pub(crate) mod gallery;
pub(crate) mod heap;
pub(crate) mod inputs;
pub(crate) mod memory;
pub(crate) mod plugins;
pub(crate) mod presets_file;
pub(crate) mod process;
pub(crate) mod threads;

use std::io::Write;
use std::path::Path;

use scadkit_engine::{Dependencies, io_error};
use scadkit_model::Diagnostic;

use crate::disk::{Placement, relative_path};

/// Atomically writes a file that accompanies a batch, unless that would replace one of `inputs`.
pub(crate) fn write_output(
    path: &Path,
    contents: &[u8],
    placement: Placement,
    inputs: &Dependencies,
) -> Result<(), Diagnostic> {
    let mut file = placement.create(path, inputs)?;
    file.write_all(contents).map_err(|error| io_error("write", path, &error))?;
    file.commit()
}
