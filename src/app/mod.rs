//! What the `scadkit` program does beyond the library, without its arguments and its printing.

pub(crate) mod depfile;
pub(crate) mod gallery;
pub(crate) mod inputs;
pub(crate) mod memory;
pub(crate) mod plugins;
pub(crate) mod presets_file;
pub(crate) mod process;

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use scadkit_engine::{Dependencies, io_error};
use scadkit_model::Diagnostic;

use crate::disk::Placement;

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

/// The path from the folder `from` to `to`, both of which are absolute.
fn relative_path(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
