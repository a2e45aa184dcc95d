//! `scadkit publish`: customizer pages as a static web site.

use std::path::PathBuf;
use std::time::Duration;

use scadkit_model::Message;

use super::options::{ToolkitArgs, seconds};
use super::{CommandError, Console};
use crate::{Published, Site};

/// Write a web site on which anyone can customize and download your models
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  scadkit publish box.scad --out-dir site\n  \
                        scadkit publish *.scad --out-dir docs --title \"Workshop parts\"")]
pub(super) struct Args {
    /// The OpenSCAD models; several get an index with pictures
    #[arg(required = true, value_name = "MODEL")]
    pub models: Vec<PathBuf>,
    /// The folder to write the site to
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,
    /// The title of the index, or of a single model's page
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Show the parameters of included files too
    #[arg(long)]
    includes: bool,
    /// Also publish this font, or this file that is imported by a computed name
    #[arg(long, value_name = "FILE")]
    add: Vec<PathBuf>,
    /// The WebAssembly engine [default: the installed one, or the one from scripts/build-engine]
    #[arg(long, value_name = "FILE")]
    engine: Option<PathBuf>,
    /// Give up on a model that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    toolkit: ToolkitArgs,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    let toolkit = args.toolkit.toolkit(args.timeout, console)?;
    let models = args.models.iter().map(|path| toolkit.load(path));
    let mut site =
        args.add.iter().fold(Site::new(models.collect::<Result<Vec<_>, _>>()?), Site::add_file);
    if let Some(title) = &args.title {
        site = site.title(title);
    }
    if let Some(engine) = &args.engine {
        site = site.engine(engine);
    }
    if args.includes {
        site = site.show_includes();
    }
    let published = site.build()?;
    for message in &published.messages {
        if let Message::Diagnostic(warning) = message {
            console.warning(warning);
        }
    }
    published.save(&args.out_dir)?;
    list(&published, args, console);
    Ok(())
}

/// Prints each file with what it is a copy of. scadkit's own folder takes one line.
fn list(published: &Published, args: &Args, console: &Console) {
    let here = std::env::current_dir().unwrap_or_default();
    let mut lines: Vec<_> = (published.files.iter())
        .map(|file| match (&file.original, file.name.split_once('/')) {
            (Some(path), _) => (
                &*file.name,
                format!("  from {}", path.strip_prefix(&here).unwrap_or(path).display()),
            ),
            (None, Some((folder, _))) if folder != "files" => {
                (folder, "  the page's scripts and styles".to_owned())
            }
            (None, _) => (&*file.name, String::new()),
        })
        .collect();
    lines.dedup();
    for (name, origin) in lines {
        console.print(format_args!("{}{origin}", args.out_dir.join(name).display()));
    }
    let (count, folder) = (published.files.len(), args.out_dir.display());
    let megabytes = published.files.iter().map(|it| it.contents.len()).sum::<usize>() as f64 / 1e6;
    console.status(format_args!(
        "published {count} files, {megabytes:.1} MB; upload `{folder}` to any static host"
    ));
}
