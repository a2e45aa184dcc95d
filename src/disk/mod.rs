//! The real file system: finding and reading inputs, and writing outputs atomically.

pub(crate) mod folders;
mod sink;
pub(crate) mod staged;
pub(crate) mod windows;

pub(crate) use sink::{DiskSink, Placement, check_not_input};

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use scadkit_engine::io_error;
use scadkit_model::{Diagnostic, FileStamp, World};

/// The files on disk that may be read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Disk {
    /// The canonical folders that reading is confined to; empty for no confinement. They keep
    /// the `\\?\` of Windows, which `dunce` would remove from short paths but not from long ones.
    allowed: Vec<PathBuf>,
}

impl Disk {
    /// Only `root`, `libraries` and the usual library folders.
    pub fn confined_to(root: &Path, libraries: &[PathBuf]) -> Result<Self, Diagnostic> {
        let root = root.canonicalize().map_err(|error| io_error("use the root", root, &error))?;
        let mut disk = Self { allowed: vec![root] };
        folders::libraries().iter().chain(libraries).for_each(|folder| disk.allow_library(folder));
        Ok(disk)
    }

    pub fn allow_library(&mut self, folder: &Path) {
        if self.is_confined() {
            self.allowed.extend(folder.canonicalize());
        }
    }

    pub fn is_confined(&self) -> bool {
        !self.allowed.is_empty()
    }

    /// Fails if `path` leads outside the allowed folders, whether or not the file exists.
    fn check_allowed(&self, path: &Path) -> io::Result<()> {
        if !self.is_confined() {
            return Ok(());
        }
        // A missing file is judged by its folder, and a dangling link is taken to lead outside.
        let path = std::path::absolute(path)?;
        let nearest = path.ancestors().find(|step| step.symlink_metadata().is_ok());
        let nearest = nearest.and_then(|step| step.canonicalize().ok());
        if nearest.is_some_and(|it| self.allowed.iter().any(|root| it.starts_with(root))) {
            return Ok(());
        }
        let cause = "it lies outside `--root` and the library folders";
        Err(io::Error::new(io::ErrorKind::PermissionDenied, cause))
    }
}

impl World for Disk {
    /// Finds only regular files: devices and pipes could be read forever.
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        self.check_allowed(path)?;
        let found = windows::canonical(path)?;
        match found.metadata()?.file_type() {
            kind if kind.is_file() => Ok(found),
            kind if kind.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            _ => Err(io::Error::other("it is not a regular file")),
        }
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        // No more than its stated size: files in /proc state none, and may never end.
        let length = file.metadata()?.len();
        let mut bytes = Vec::with_capacity(length as usize);
        file.take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn library_dirs(&self) -> Vec<PathBuf> {
        folders::libraries()
    }

    fn preferred_fonts(&self) -> Vec<PathBuf> {
        folders::preferred_fonts()
    }

    fn system_fonts(&self) -> Vec<PathBuf> {
        folders::system_fonts()
    }

    fn stamp(&self, path: &Path) -> Option<FileStamp> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        let mut version = DefaultHasher::new();
        metadata.modified().ok().hash(&mut version);
        Some(FileStamp { length: metadata.len(), version: version.finish() })
    }

    fn current_dir(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }
}

/// The path from the folder `from` to `to`, both of which are absolute.
#[cfg(feature = "publish")]
pub(crate) fn relative_path(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| std::path::Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}
