//! The files that an import may read, given what is known of their name.

use std::path::Path;

use scadkit_engine::Pattern;

/// The names, seen from `folder`, that fit `pattern`. They need not exist.
///
/// A wildcard stands for neither a `/` nor a hidden file, and `None` is returned unless the
/// extension is known: a name that may be anything is no reason to publish everything.
pub(super) fn expand(pattern: &Pattern, folder: &Path) -> Option<Vec<String>> {
    if let Some(name) = pattern.exact() {
        return Some(vec![name.to_owned()]);
    }
    let steps = pattern.split(&['/', '\\']);
    steps.last()?.ending().rsplit_once('.').filter(|(_, extension)| !extension.is_empty())?;
    let mut found = vec![Vec::new()];
    for step in &steps {
        let longer = |start: &Vec<String>| {
            let names = match step.exact() {
                Some(name) => vec![name.to_owned()],
                None => entries(&folder.join(start.join("/")), step),
            };
            names.into_iter().map(|name| [&start[..], &[name]].concat()).collect::<Vec<_>>()
        };
        found = found.iter().flat_map(longer).collect();
    }
    Some(found.iter().map(|steps| steps.join("/")).collect())
}

fn entries(folder: &Path, pattern: &Pattern) -> Vec<String> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<_> =
        names.filter(|it| !it.starts_with('.') && pattern.matches(it)).collect();
    names.sort();
    names
}
