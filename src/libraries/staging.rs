//! Installing a library whole or not at all: it is assembled aside, then renamed into place.

use std::path::{Path, PathBuf};
use std::{fs, io};

use scadkit_engine::io_error;
use scadkit_libraries::{Library, Manifest, layout};
use scadkit_model::Diagnostic;

use super::LibrarySource;
use super::extract::extract;
use super::git::Repository;
use crate::disk::staged::unfinished;
use crate::disk::windows::retry_while_open;

/// A temporary folder inside the library folder, which an interruption removes too.
pub(super) struct Staging(PathBuf);

impl Staging {
    pub fn new(library_folder: &Path) -> Result<Self, Diagnostic> {
        let parent = library_folder.join(layout::PRIVATE);
        let mut temporary = unfinished();
        let folder = fs::create_dir_all(&parent)
            .and_then(|()| tempfile::Builder::new().prefix("download-").tempdir_in(&parent))
            .map_err(|error| io_error("write to", library_folder, &error))?
            .keep();
        temporary.push(folder.clone());
        Ok(Self(folder))
    }

    /// Downloads `commit`, or else the source's revision. Returns it, with warnings.
    pub fn download(
        &self,
        source: &LibrarySource,
        commit: Option<&str>,
    ) -> Result<(Library, Vec<Diagnostic>), Diagnostic> {
        let LibrarySource { name, url, revision } = source;
        let repository = Repository::create(self.0.join("git"))?;
        let commit = repository.fetch(url, commit.or(revision.as_deref()).unwrap_or("HEAD"))?;
        let warnings = extract(&repository, &commit, name, &self.files())?;
        let library = Library::new(name, url, revision.as_deref(), &commit);
        let receipt = self.files().join(layout::RECEIPT);
        fs::write(&receipt, Manifest::empty(&receipt).text_with(&library))
            .map_err(|error| io_error("write", &receipt, &error))?;
        Ok((library, warnings))
    }

    /// Moves the download to `destination`, and deletes what was there.
    pub fn replace(self, destination: &Path) -> Result<(), Diagnostic> {
        let swap = || -> io::Result<()> {
            // Holding the list keeps an interruption from coming between the two moves.
            let _uninterrupted = unfinished();
            destination.parent().map_or(Ok(()), fs::create_dir_all)?;
            if destination.exists() {
                rename(destination, &self.discarded())?;
            }
            rename(&self.files(), destination)
                .inspect_err(|_| drop(rename(&self.discarded(), destination)))
        };
        swap().map_err(|error| io_error("write", destination, &error))
    }

    /// Deletes `folder`, which builds see vanish all at once.
    pub fn discard(self, folder: &Path) -> Result<(), Diagnostic> {
        rename(folder, &self.discarded()).map_err(|error| io_error("remove", folder, &error))
    }

    fn files(&self) -> PathBuf {
        self.0.join("new")
    }

    fn discarded(&self) -> PathBuf {
        self.0.join("old")
    }
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry_while_open(|| fs::rename(from, to))
}

impl Drop for Staging {
    fn drop(&mut self) {
        let mut temporary = unfinished();
        fs::remove_dir_all(&self.0).ok();
        temporary.retain(|path| *path != self.0);
    }
}
