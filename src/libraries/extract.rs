//! Writing out the files of a commit. A checkout would run filters and create links; this copies
//! the stored bytes, which are also the same on every system.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use scadkit_libraries::layout;
use scadkit_model::Diagnostic;

use super::git::Repository;
use crate::disk::windows::is_device;

/// A small repository can describe a huge tree, by naming the same folder many times.
const MAX_ENTRIES: usize = 100_000;
const MAX_BYTES: u64 = 2_000_000_000;

/// How many of the entries that were left out a warning names.
const MAX_NAMED: usize = 5;

/// One line of `git ls-tree`.
struct Entry {
    is_file: bool,
    object: String,
    size: u64,
    path: String,
}

/// Writes the regular files of `commit` into the new `folder`. Warns of any other entries.
pub(super) fn extract(
    repository: &Repository,
    commit: &str,
    name: &str,
    folder: &Path,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let failed = |error: io::Error| Diagnostic::error(format!("cannot unpack {name}: {error}"));
    let entries = list(repository, commit).map_err(failed)?;
    let left_out = write(repository, &entries, folder).map_err(failed)?;
    if left_out.is_empty() {
        return Ok(Vec::new());
    }
    let mut names = left_out[..left_out.len().min(MAX_NAMED)].join("`, `");
    if left_out.len() > MAX_NAMED {
        names.push_str("`, `...");
    }
    let warning = Diagnostic::warning(format!("{name} is installed without `{names}`"));
    Ok(vec![warning.note("links, submodules and files with unsafe or clashing names are left out")])
}

fn list(repository: &Repository, commit: &str) -> io::Result<Vec<Entry>> {
    let mut git = Running::start(repository.command(&["ls-tree", "-r", "-t", "-l", "-z", commit]))?;
    let (mut entries, mut bytes) = (Vec::new(), 0u64);
    for (index, line) in git.output().split(0).enumerate() {
        let line = line?;
        let line = String::from_utf8_lossy(&line);
        let (head, path) = line.split_once('\t').ok_or_else(damaged)?;
        let fields: Vec<&str> = head.split_whitespace().collect();
        let [mode, kind, object, size] = fields[..] else { return Err(damaged()) };
        let size = if kind == "blob" { size.parse().map_err(|_| damaged())? } else { 0 };
        bytes = bytes.saturating_add(size).saturating_add(path.len() as u64);
        if index == MAX_ENTRIES || bytes > MAX_BYTES {
            let (files, gigabytes) = (MAX_ENTRIES, MAX_BYTES / 1_000_000_000);
            return Err(io::Error::other(format!("it has over {files} files or {gigabytes} GB")));
        }
        if kind != "tree" {
            let is_file = mode.starts_with("100");
            entries.push(Entry { is_file, object: object.into(), size, path: path.into() });
        }
    }
    if git.0.wait()?.success() { Ok(entries) } else { Err(damaged()) }
}

/// Returns the paths that were left out.
fn write<'e>(
    repository: &Repository,
    entries: &'e [Entry],
    folder: &Path,
) -> io::Result<Vec<&'e str>> {
    fs::create_dir(folder)?;
    let mut git = Running::start(repository.command(&["cat-file", "--batch"]))?;
    let (mut requests, mut answers) = (git.0.stdin.take().expect("it is piped"), git.output());
    let mut left_out = Vec::new();
    for entry in entries {
        let Some(mut file) = create(entry, folder)? else {
            left_out.push(entry.path.as_str());
            continue;
        };
        requests.write_all(format!("{}\n", entry.object).as_bytes())?;
        let mut header = String::new();
        answers.read_line(&mut header)?;
        if header != format!("{} blob {}\n", entry.object, entry.size)
            || io::copy(&mut answers.by_ref().take(entry.size), &mut file)? != entry.size
        {
            return Err(damaged());
        }
        // The newline after the contents.
        answers.read_exact(&mut [0])?;
    }
    Ok(left_out)
}

/// The new file for `entry`, unless that must be left out.
fn create(entry: &Entry, folder: &Path) -> io::Result<Option<File>> {
    if !entry.is_file || !entry.path.split('/').all(is_safe) {
        return Ok(None);
    }
    let path = folder.join(&entry.path);
    if path.ancestors().any(is_device) {
        return Ok(None);
    }
    match path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(&path)) {
        // Two names that differ only in case, on a system that ignores it.
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        // Such as one with a `?`, on Windows.
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => Ok(None),
        created => created.map(Some),
    }
}

/// Whether a part of a path stays in its folder on every system, and is special neither to git nor
/// to scadkit. Windows ignores dots and spaces at the end of a name.
fn is_safe(part: &str) -> bool {
    let part = part.trim_end_matches(['.', ' ']);
    !part.contains(['\\', ':'])
        && !["", ".git", "git~1", layout::RECEIPT].iter().any(|it| it.eq_ignore_ascii_case(part))
}

fn damaged() -> io::Error {
    io::Error::other("git could not read all of the commit")
}

/// A process that is stopped when it is dropped.
struct Running(Child);

impl Running {
    fn start(mut command: Command) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map(Self)
    }

    fn output(&mut self) -> impl BufRead + use<> {
        BufReader::new(self.0.stdout.take().expect("it is piped, and taken once"))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
