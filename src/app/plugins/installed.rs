//! The installed plugins.

use std::collections::BTreeSet;
use std::env::consts::DLL_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};

use scadkit_engine::io_error;
use scadkit_model::Diagnostic;
use scadkit_plugin_host::{libraries_in, search_path};

use super::examine::Summary;
use super::{cargo, child};
use crate::disk::staged::write_durably;
use crate::disk::windows::retry_while_open;

/// What [`install`] did.
pub(crate) struct Installation {
    pub summary: Summary,
    pub destination: PathBuf,
    pub replaced: bool,
}

/// Installs the library at `path`, or builds the crate there and installs that.
pub(crate) fn install(path: &Path) -> Result<Installation, Diagnostic> {
    let folder = plugin_folder()?;
    let library = cargo::library_at(path)?;
    let summary = child::summarise(&library)?;
    let destination = folder.join(format!("{}.{DLL_EXTENSION}", summary.name));
    let replaced = destination.exists();
    let bytes = fs::read(&library).map_err(|error| io_error("read", &library, &error))?;
    fs::create_dir_all(&folder).map_err(|error| io_error("create", &folder, &error))?;
    // A new file, not new contents: a running scadkit may have the old one mapped.
    write_durably(&destination, &bytes)?;
    Ok(Installation { summary, destination, replaced })
}

impl Installation {
    /// A warning for each of its formats that another with the same name hides.
    pub fn clashes(&self, warn: impl Fn(Diagnostic)) -> Vec<Diagnostic> {
        let mut claims = Claims::of_built_ins();
        for earlier in libraries(warn).iter().take_while(|&it| *it != self.destination) {
            if let Ok(summary) = child::summarise(earlier) {
                claims.add(&summary, earlier);
            }
        }
        claims.add(&self.summary, &self.destination)
    }
}

/// Removes a plugin from the plugin folder, and returns the path that it had.
pub(crate) fn remove(name: &Path, warn: impl Fn(Diagnostic)) -> Result<PathBuf, Diagnostic> {
    let own = libraries_in(&[plugin_folder()?], &warn);
    let Some(library) = find_named(name, &own) else {
        let message = format!("`{}` is not in the plugin folder", find(name, warn)?.display());
        return Err(Diagnostic::error(message).hint("take it off SCADKIT_PLUGIN_PATH"));
    };
    retry_while_open(|| fs::remove_file(library))
        .map_err(|error| io_error("remove", library, &error))?;
    Ok(library.clone())
}

pub(crate) fn plugin_folder() -> Result<PathBuf, Diagnostic> {
    scadkit_plugin_host::plugin_folder().ok_or_else(|| {
        Diagnostic::error("there is no folder for plugins")
            .hint("set SCADKIT_PLUGIN_FOLDER to an absolute path")
    })
}

/// The libraries that a conversion may load, in order of precedence.
pub(crate) fn libraries(warn: impl Fn(Diagnostic)) -> Vec<PathBuf> {
    libraries_in(&search_path(&warn), &warn)
}

/// What `plugin list` calls a library. It comes from the file's name, so a broken one has it too.
pub(crate) fn name_of(library: &Path) -> String {
    library.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn find_named<'a>(name: &Path, libraries: &'a [PathBuf]) -> Option<&'a PathBuf> {
    libraries.iter().find(|library| {
        *library == name
            || [library.file_stem(), library.file_name()].contains(&Some(name.as_ref()))
    })
}

/// The library with this name or path.
pub(crate) fn find(name: &Path, warn: impl Fn(Diagnostic)) -> Result<PathBuf, Diagnostic> {
    let libraries = libraries(warn);
    find_named(name, &libraries).cloned().ok_or_else(|| {
        let names: Vec<String> = libraries.iter().map(|library| name_of(library)).collect();
        Diagnostic::error(format!("no plugin `{}` is installed", name.display()))
            .suggest(&name.to_string_lossy(), names.iter().map(String::as_str))
            .hint("`scadkit plugin list` shows those that are")
    })
}

/// The names of the importers and exporters so far, in order of precedence.
pub(crate) struct Claims {
    reads: BTreeSet<String>,
    writes: BTreeSet<String>,
}

impl Claims {
    pub fn of_built_ins() -> Self {
        let built_in = scadkit_formats::plugin();
        Self {
            reads: built_in.importers.iter().map(|importer| importer.format().name).collect(),
            writes: built_in.exporters.iter().map(|exporter| exporter.format().name).collect(),
        }
    }

    /// Adds the formats of `library`, with a warning for each whose name is taken.
    pub fn add(&mut self, summary: &Summary, library: &Path) -> Vec<Diagnostic> {
        let reads = summary.reads.iter().filter(|&name| !self.reads.insert(name.clone()));
        let writes = summary.writes.iter().filter(|&name| !self.writes.insert(name.clone()));
        let warning = |name| {
            let plugin = name_of(library);
            Diagnostic::warning(format!("another format `{name}` counts before that of `{plugin}`"))
                .hint(format!("`--plugin {}` puts this one first", library.display()))
        };
        reads.chain(writes).collect::<BTreeSet<_>>().into_iter().map(warning).collect()
    }
}
