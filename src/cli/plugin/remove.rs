//! `scadkit plugin remove`: taking a library out of the plugin folder.

use std::path::PathBuf;

use scadkit_model::Diagnostic;

use super::{Console, Stop, find_named, installed_as, plugin_folder};
use crate::disk::cannot;

/// Remove an installed plugin
#[derive(clap::Args)]
#[command(after_help = "Example:\n  scadkit plugin remove tris")]
pub(super) struct Args {
    /// Its name in `scadkit plugin list`
    name: PathBuf,
}

pub(super) fn run(Args { name }: &Args, console: &Console) -> Result<(), Stop> {
    let own = scadkit_plugin_host::libraries_in(&[plugin_folder()?], |it| console.warning(&it));
    let Some(library) = find_named(name, &own) else {
        let elsewhere = installed_as(name, console)?;
        let message = format!("`{}` is not in the plugin folder", elsewhere.display());
        return Err(Diagnostic::error(message).hint("take it off SCADKIT_PLUGIN_PATH").into());
    };
    std::fs::remove_file(library).map_err(|error| cannot("remove", library, &error))?;
    console.print(format_args!("Removed {}", library.display()));
    Ok(())
}
