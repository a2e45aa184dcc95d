//! Writing a file atomically: whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use scadkit_engine::io_error;
use scadkit_model::Diagnostic;
use tempfile::TempPath;

use super::windows::{is_device, retry_while_open};

/// The temporary files and folders of the whole process, which an interruption removes.
pub(crate) static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(crate) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is written under a temporary name, and vanishes unless it is committed.
pub(crate) struct Staged {
    writer: BufWriter<File>,
    /// `None` for a device or pipe, which is written directly.
    temporary: Option<Temporary>,
    path: PathBuf,
}

struct Temporary {
    file: TempPath,
    /// The output with symbolic links followed, so that a link stays a link.
    destination: PathBuf,
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut files = unfinished();
        fs::remove_file(&self.file).ok();
        files.retain(|file| *file != *self.file);
    }
}

impl Staged {
    pub fn create(path: &Path) -> Result<Self, Diagnostic> {
        let (file, temporary) = open(path).map_err(|error| io_error("write", path, &error))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), temporary, path: path.into() })
    }

    /// Renames the file into place.
    pub fn commit(self) -> Result<(), Diagnostic> {
        let Self { writer, temporary, path } = self;
        let closed = writer.into_inner().map(drop).map_err(io::IntoInnerError::into_error);
        let rename = |it: Temporary| retry_while_open(|| fs::rename(&it.file, &it.destination));
        closed
            .and_then(|()| temporary.map_or(Ok(()), rename))
            .map_err(|error| io_error("write", &path, &error))
    }

    /// Waits until the disk has what was written.
    pub fn sync(&mut self) -> io::Result<()> {
        self.writer.flush()?;
        if self.temporary.is_some() { self.writer.get_ref().sync_all() } else { Ok(()) }
    }
}

/// Atomically replaces a file that cannot be generated again, waiting until the disk has it.
pub(crate) fn write_durably(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    let mut file = Staged::create(path)?;
    let written = file.write_all(contents).and_then(|()| file.sync());
    written.map_err(|error| io_error("write", path, &error))?;
    file.commit()
}

fn open(path: &Path) -> io::Result<(File, Option<Temporary>)> {
    let existing = path.metadata().ok();
    if is_device(path) || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let destination = dunce::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = destination.parent().ok_or(io::ErrorKind::IsADirectory)?;

    let mut files = unfinished();
    // Created like any other file, because tempfile's own mode is for its owner alone.
    let created = tempfile::Builder::new()
        .prefix(".scadkit-")
        .suffix(".tmp")
        .disable_cleanup(true)
        .make_in(folder, |name| File::create_new(name))?;
    let (file, name) = created.into_parts();
    files.push(name.to_path_buf());
    drop(files);

    if let Some(existing) = existing {
        // Memory cards and some shares have no permissions to keep.
        file.set_permissions(existing.permissions()).ok();
    }
    Ok((file, Some(Temporary { file: name, destination })))
}

impl Write for Staged {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
