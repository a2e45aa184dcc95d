//! Expanding `*` and `?` in the names of inputs, which the shells of Windows leave to the program.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

/// Replaces each pattern by its files, in alphabetical order. One without any stays, to be reported
/// as missing.
pub(super) fn expand(inputs: &mut Vec<PathBuf>) {
    let files_or_itself = |input: PathBuf| files(&input).unwrap_or_else(|| vec![input]);
    *inputs = inputs.drain(..).flat_map(files_or_itself).collect();
}

fn files(pattern: &Path) -> Option<Vec<PathBuf>> {
    let pattern = pattern.to_str().filter(|text| text.contains(['*', '?']))?;
    // Brackets are ordinary characters on Windows.
    let pattern = Pattern::escape(pattern).replace("[*]", "*").replace("[?]", "?");
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        // An archive made on macOS has a `._part.scad` beside each `part.scad`.
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&pattern, options).ok()?.flatten();
    Some(found.filter(|path| path.is_file()).collect::<Vec<_>>()).filter(|it| !it.is_empty())
}
