//! `scadkit plugin new`: a crate to start from.

use std::path::{Path, PathBuf};
use std::{fs, io};

use scadkit_model::Diagnostic;

use super::{Console, Stop};
use crate::disk::cannot;

/// Write a crate that reads and writes a new format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  scadkit plugin new tris")]
pub(super) struct Args {
    /// The name of the format, and of the new folder
    name: String,
}

pub(super) fn run(Args { name }: &Args, console: &Console) -> Result<(), Stop> {
    let files = scadkit_plugin_host::scaffold(name).map_err(Stop::Usage)?;
    let folder = Path::new(name);
    fs::create_dir(folder).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Diagnostic::error(format!("`{name}` exists already")),
        _ => cannot("create", folder, &error),
    })?;
    write(folder, files).inspect_err(|_| {
        fs::remove_dir_all(folder).ok();
    })?;
    console.print(format_args!(
        "Created the plugin `{name}`. Its format is in {}. Next:\n\n  \
         scadkit plugin install {name}\n  scadkit convert part.scad --to {name}",
        folder.join("src").join("lib.rs").display()
    ));
    Ok(())
}

fn write(folder: &Path, files: Vec<(PathBuf, String)>) -> Result<(), Diagnostic> {
    files.into_iter().try_for_each(|(path, text)| {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| cannot("write", &path, &error))
    })
}
