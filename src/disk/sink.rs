//! A job's outputs on disk, which appear together once all are complete.

use std::io::Write;
use std::path::Path;

use scadkit_engine::{Dependencies, Output, Sink, io_error};
use scadkit_model::Diagnostic;

use super::staged::Staged;
use super::windows::canonical;

/// Who named the output files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// The user did, and their folders must exist.
    Given,
    /// They are named after the input, and their folders are created as needed.
    Derived {
        /// A link that came with an untrusted model could lead to any file of the user's.
        follow_links: bool,
    },
}

pub(crate) struct DiskSink {
    placement: Placement,
    files: Vec<Staged>,
    /// What was written to outputs that are streams.
    stream: Vec<u8>,
}

impl Placement {
    /// Starts writing the file at `path`, unless that would replace one of `inputs`.
    pub fn create(self, path: &Path, inputs: &Dependencies) -> Result<Staged, Diagnostic> {
        check_not_input(path, inputs)?;
        if let Placement::Derived { follow_links } = self {
            if !follow_links && path.is_symlink() {
                let message = format!("the output `{}` is a symbolic link", path.display());
                return Err(Diagnostic::error(message).hint(
                    "`--root` follows none that it was not given: delete it, or name it with `-o`",
                ));
            }
            if let Some(folder) = path.parent() {
                std::fs::create_dir_all(folder)
                    .map_err(|error| io_error("create", folder, &error))?;
            }
        }
        Staged::create(path)
    }
}

/// Fails if `path` is one of `inputs`, under any name.
pub(crate) fn check_not_input(path: &Path, inputs: &Dependencies) -> Result<(), Diagnostic> {
    if !canonical(path).is_ok_and(|path| inputs.contains(&path)) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("the output `{}` would replace an input", path.display()))
        .hint("choose another name with `-o`, or another folder with `--out-dir`"))
}

impl DiskSink {
    pub fn new(placement: Placement) -> Self {
        Self { placement, files: Vec::new(), stream: Vec::new() }
    }

    /// Moves the files into place, and returns what is meant for a stream.
    pub fn commit(self) -> Result<Vec<u8>, Diagnostic> {
        self.files.into_iter().try_for_each(Staged::commit).map(|()| self.stream)
    }
}

impl Sink for DiskSink {
    fn create(
        &mut self,
        output: &Output,
        inputs: &Dependencies,
    ) -> Result<&mut dyn Write, Diagnostic> {
        Ok(match output.path() {
            Some(path) => self.files.push_mut(self.placement.create(path, inputs)?),
            None => &mut self.stream,
        })
    }

    fn discard(&mut self) {
        self.files.clear();
        self.stream.clear();
    }
}
