//! Writing a site into a folder that may hold an earlier one, and files of the user's.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Component, Path};

use scadkit_engine::{Dependencies, io_error};
use scadkit_model::{Diagnostic, Failure};

use super::Published;
use crate::disk::Placement;

/// Lists the files of the site, one on each line.
const LIST: &str = "scadkit-files.txt";

impl Published {
    /// Writes the site into `folder`. The files of an earlier site there are replaced or removed,
    /// and no other file is touched: if one is in the way, nothing is written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Failure> {
        let folder = folder.as_ref();
        let list = fs::read_to_string(folder.join(LIST)).unwrap_or_default();
        let earlier: BTreeSet<&str> = list.lines().filter(|name| is_inside(folder, name)).collect();
        for file in self.files.iter().filter(|file| !earlier.contains(&*file.name)) {
            let path = folder.join(&file.name);
            if fs::read(&path).is_ok_and(|existing| existing != file.contents) {
                let message =
                    format!("`{}` exists, and scadkit did not publish it", path.display());
                return Err(Diagnostic::error(message)
                    .hint("delete it, or choose another folder")
                    .into());
            }
        }

        let names: BTreeSet<&str> = self.files.iter().map(|file| &*file.name).collect();
        // If this run is interrupted, the next one must know of both sites' files.
        write_list(folder, names.union(&earlier))?;
        self.files.iter().try_for_each(|file| write(&folder.join(&file.name), &file.contents))?;
        earlier.difference(&names).try_for_each(|name| remove(folder, name))?;
        Ok(write_list(folder, names.iter())?)
    }
}

/// Whether `name` leads down from `folder` without following a link.
fn is_inside(folder: &Path, name: &str) -> bool {
    let name = Path::new(name);
    name.components().all(|it| matches!(it, Component::Normal(_)))
        && !steps(name).any(|step| folder.join(step).is_symlink())
}

/// A relative path and each of its folders, the longest first.
fn steps(name: &Path) -> impl Iterator<Item = &Path> {
    name.ancestors().filter(|step| !step.as_os_str().is_empty())
}

fn write_list<'a>(
    folder: &Path,
    names: impl Iterator<Item = &'a &'a str>,
) -> Result<(), Diagnostic> {
    let lines: String = names.flat_map(|&name| [name, "\n"]).collect();
    write(&folder.join(LIST), lines.as_bytes())
}

fn write(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    let placement = Placement::Derived { follow_links: true };
    let mut file = placement.create(path, &Dependencies::default())?;
    file.write_all(contents).map_err(|error| io_error("write", path, &error))?;
    file.commit()
}

/// Removes a file, and those of its folders that are then empty.
fn remove(folder: &Path, name: &str) -> Result<(), Diagnostic> {
    let path = folder.join(name);
    if path.is_file() {
        fs::remove_file(&path).map_err(|error| io_error("remove", &path, &error))?;
    }
    steps(Path::new(name)).skip(1).try_for_each(|step| fs::remove_dir(folder.join(step))).ok();
    Ok(())
}
