//! The files that a result depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use scadkit_model::{FileStamp, World};
use xxhash_rust::xxh3::xxh3_64;

/// Each file as it was before it was read. Missing files count too: creating one changes the result.
#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    files: BTreeMap<PathBuf, Entry>,
    /// The file that was read first, which is the model.
    main: Option<PathBuf>,
    /// As the model named them.
    imports: BTreeSet<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    was_found: bool,
    stamp: Option<FileStamp>,
    /// The hash of what was first read of it, if the engine expects edits.
    contents: Option<u64>,
}

impl Dependencies {
    /// Adds a file. If it was found, `path` must be canonical.
    pub fn record(&mut self, path: &Path, was_found: bool, world: &dyn World) {
        if !self.files.contains_key(path) {
            let entry = Entry { was_found, stamp: world.stamp(path), contents: None };
            self.files.insert(path.to_owned(), entry);
            self.main.get_or_insert_with(|| path.to_owned());
        }
    }

    /// Adds the files of `later`, keeping the earlier stamp of a file that is in both.
    pub fn merge(&mut self, later: &Dependencies) {
        for (path, entry) in &later.files {
            let known = self.files.entry(path.clone()).or_insert(*entry);
            known.contents = known.contents.or(entry.contents);
        }
        self.main = self.main.take().or_else(|| later.main.clone());
        self.imports.extend(later.imports.iter().cloned());
    }

    /// The files that the model imports, as it names them.
    pub fn imports(&self) -> impl Iterator<Item = &Path> {
        self.imports.iter().map(PathBuf::as_path)
    }

    /// The files that the model imports and that do not exist.
    pub fn missing_imports(&self, world: &dyn World) -> impl Iterator<Item = &Path> {
        self.imports()
            .filter(|path| world.locate(path).is_err_and(|it| it.kind() == ErrorKind::NotFound))
    }

    pub(crate) fn record_contents(&mut self, path: &Path, bytes: &[u8]) {
        if let Some(entry) = self.files.get_mut(path) {
            entry.contents.get_or_insert_with(|| xxh3_64(bytes));
        }
    }

    /// A file whose contents are no longer those that were read.
    pub(crate) fn rewritten(&self, world: &dyn World) -> Option<&Path> {
        let mut read = self.files.iter().filter_map(|(path, it)| Some((&**path, it.contents?)));
        let differs = |&(path, hash): &_| world.read(path).is_ok_and(|it| xxh3_64(&it) != hash);
        read.find(differs).map(|(path, _)| path)
    }

    pub(crate) fn record_import(&mut self, path: &Path) {
        if !self.imports.contains(path) {
            self.imports.insert(path.to_owned());
        }
    }

    /// The canonical paths of the files that were found, sorted.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|(_, entry)| entry.was_found).map(|(path, _)| path.as_path())
    }

    /// Whether a file with this canonical path was found.
    pub fn contains(&self, path: &Path) -> bool {
        self.files.get(path).is_some_and(|entry| entry.was_found)
    }

    /// The file that was read first, if it has since changed.
    pub(crate) fn changed_main(&self, world: &dyn World) -> Option<&Path> {
        self.main.as_deref().filter(|&path| world.stamp(path) != self.files[path].stamp)
    }

    /// A file that has since changed, appeared or disappeared.
    pub fn changed(&self, world: &dyn World) -> Option<&Path> {
        let changed = self.files.iter().find(|(path, entry)| world.stamp(path) != entry.stamp);
        changed.map(|(path, _)| path.as_path())
    }
}
