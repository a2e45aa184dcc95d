//! `scadkit plugin install`: putting a library into the plugin folder.

use std::env::consts::DLL_EXTENSION;
use std::fs;
use std::path::PathBuf;

use super::list::Claims;
use super::{Console, Stop, cargo, child, installed, plugin_folder};
use crate::disk::{cannot, write_whole};

/// Install a built library, or build a crate and install that. It runs with all your rights
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  scadkit plugin install tris\n  \
    scadkit plugin install Downloads/libscadkit_format_ply.so")]
pub(super) struct Args {
    /// The library, or the crate's folder
    path: PathBuf,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), Stop> {
    let folder = plugin_folder()?;
    let library = cargo::library_at(&args.path)?;
    let summary = child::summarise(&library)?;

    let destination = folder.join(format!("{}.{DLL_EXTENSION}", summary.name));
    let verb = if destination.exists() { "Replaced" } else { "Installed" };
    let bytes = fs::read(&library).map_err(|error| cannot("read", &library, &error))?;
    fs::create_dir_all(&folder).map_err(|error| cannot("create", &folder, &error))?;
    // A new file, not new contents: a running scadkit may have the old one mapped.
    write_whole(&destination, &bytes)?;
    console.print(format_args!("{verb} {summary}, as {}", destination.display()));

    let mut claims = Claims::of_built_ins();
    for earlier in installed(console).iter().take_while(|&library| *library != destination) {
        if let Ok(summary) = child::summarise(earlier) {
            claims.add(&summary, earlier);
        }
    }
    claims.add(&summary, &destination).iter().for_each(|clash| console.warning(clash));
    Ok(())
}
