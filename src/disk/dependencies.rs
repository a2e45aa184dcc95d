//! The files that a result depends on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Each file as it was before it was read. Missing ones count too: creating one changes the result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependencies(BTreeMap<PathBuf, Option<Stamp>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some(Self { modified: metadata.modified().ok(), length: metadata.len() })
    }
}

impl Dependencies {
    pub fn record(&mut self, path: &Path) {
        self.0.entry(path.to_owned()).or_insert_with(|| Stamp::of(path));
    }

    /// Adds those of `later`, keeping the earlier stamp of a file that is in both.
    pub fn merge(&mut self, later: &Dependencies) {
        for (path, stamp) in &later.0 {
            self.0.entry(path.clone()).or_insert(*stamp);
        }
    }

    /// The files that existed.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|(_, stamp)| stamp.is_some()).map(|(path, _)| path.as_path())
    }

    /// Whether `path` is one of the files, under any name.
    pub fn includes(&self, path: &Path) -> bool {
        dunce::canonicalize(path).is_ok_and(|path| matches!(self.0.get(&path), Some(Some(_))))
    }

    /// A file that has changed, appeared or gone since.
    pub fn changed(&self) -> Option<&Path> {
        let changed = self.0.iter().find(|(path, stamp)| Stamp::of(path) != **stamp);
        changed.map(|(path, _)| path.as_path())
    }
}
