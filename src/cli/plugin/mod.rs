//! `scadkit plugin`: making, installing and checking plugins. A library is only ever loaded in a
//! child process here, so that one that crashes can still be listed, checked and removed.

mod cargo;
mod check;
mod child;
mod examine;
mod install;
mod list;
mod new;
mod remove;

use std::path::{Path, PathBuf};

use scadkit_model::Diagnostic;
use scadkit_plugin_host::{libraries_in, search_path};

use super::{Console, Stop};

/// Make, install and check plugins that add formats
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  scadkit plugin new tris\n  scadkit plugin install tris\n  \
    scadkit convert part.scad --to tris")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    New(new::Args),
    Install(install::Args),
    List(list::Args),
    Check(check::Args),
    Remove(remove::Args),
    #[command(hide = true)]
    Examine(examine::Args),
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), Stop> {
    match &args.command {
        Command::New(args) => new::run(args, console),
        Command::Install(args) => install::run(args, console),
        Command::List(_) => list::run(console),
        Command::Check(args) => check::run(args, console),
        Command::Remove(args) => remove::run(args, console),
        Command::Examine(args) => examine::run(args, console),
    }
}

fn plugin_folder() -> Result<PathBuf, Diagnostic> {
    scadkit_plugin_host::plugin_folder().ok_or_else(|| {
        Diagnostic::error("there is no folder for plugins")
            .hint("set SCADKIT_PLUGIN_FOLDER to an absolute path")
    })
}

/// The libraries that a conversion may load, in order of precedence.
fn installed(console: &Console) -> Vec<PathBuf> {
    let warn = |warning| console.warning(&warning);
    libraries_in(&search_path(warn), warn)
}

/// What `plugin list` calls a library. It comes from the file's name, so a broken one has it too.
fn name_of(library: &Path) -> String {
    library.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn find_named<'a>(name: &Path, libraries: &'a [PathBuf]) -> Option<&'a PathBuf> {
    libraries.iter().find(|library| {
        *library == name
            || [library.file_stem(), library.file_name()].contains(&Some(name.as_ref()))
    })
}

fn installed_as(name: &Path, console: &Console) -> Result<PathBuf, Diagnostic> {
    let libraries = installed(console);
    find_named(name, &libraries).cloned().ok_or_else(|| {
        let names: Vec<String> = libraries.iter().map(|library| name_of(library)).collect();
        Diagnostic::error(format!("no plugin `{}` is installed", name.display()))
            .suggest(&name.to_string_lossy(), names.iter().map(String::as_str))
            .hint("`scadkit plugin list` shows those that are")
    })
}
