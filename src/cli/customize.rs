//! `scadkit customize`: the page on which a model's parameters are tried out.

use std::path::{Path, PathBuf};
use std::time::Duration;

use scadkit_customizer::Presets;
use scadkit_model::Diagnostic;
use scadkit_web::{Server, Setup};

use super::options::{ToolkitArgs, seconds, shown_if};
use super::{CommandError, Console};
use crate::Toolkit;
use crate::app::presets_file::PresetsOnDisk;
use crate::page::{self, LiveModel};

/// Try out a model's parameters in a browser
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  scadkit customize box.scad\n  \
                        scadkit customize box.scad --preset large --port 8080 --no-open")]
pub(super) struct Args {
    /// The OpenSCAD model
    model: PathBuf,
    /// Start with this preset
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// The TOML file of presets [default: MODEL.presets.toml]
    #[arg(long, value_name = "FILE")]
    presets: Option<PathBuf>,
    /// Show the parameters of included files too
    #[arg(long)]
    includes: bool,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// Fail a build or download that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    toolkit: ToolkitArgs,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    let mut toolkit = args.toolkit.toolkit(args.timeout, console)?;
    // The server outlives a build that is stuck.
    toolkit.timeout.when_stuck = None;
    // An error inside the model is for the page to show, but a mistyped name is not.
    toolkit.open(&args.model)?;
    let extension = args.model.extension().unwrap_or_default().to_string_lossy();
    if toolkit.import_formats().any(|format| format.claims(&extension)) {
        let model = args.model.display();
        return Err(CommandError::usage(format!(
            "`{model}` is not an OpenSCAD model, so it has no parameters"
        )));
    }
    // Saved under such a name, the presets could not be read again.
    let is_json = |file: &Path| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
    if let Some(file) = args.presets.as_deref().filter(|file| is_json(file) && !file.exists()) {
        let file = file.display();
        return Err(CommandError::usage(format!(
            "`{file}` does not exist, and new presets are TOML"
        )));
    }
    let model =
        LiveModel::new(setup(args, &toolkit), toolkit, shown_if(args.includes), PresetsOnDisk);
    if let Some(name) = &args.preset {
        model.check_preset(name)?;
    }

    let port = args.port.unwrap_or(0);
    let server = Server::bind(model, port).map_err(|error| {
        Diagnostic::error(format!("cannot listen on port {port}: {error}"))
            .hint("without `--port` a free one is chosen")
    })?;
    let url = server.url(args.preset.as_deref());
    console.print(&url);
    if args.no_open || open::that_detached(&url).is_err() {
        console.status("open this address in a browser; Ctrl-C stops the server");
    } else {
        console.status("opening this address in your browser; Ctrl-C stops the server");
    }
    let Err(error) = server.run();
    Err(Diagnostic::error(format!("cannot serve the page: {error}")).into())
}

fn setup(args: &Args, toolkit: &Toolkit) -> Setup {
    let model = match args.model.to_string_lossy() {
        name if name.starts_with('-') => Path::new(".").join(&args.model).display().to_string(),
        name => name.into_owned(),
    };
    let command = ["scadkit".to_owned(), "convert".to_owned(), model];
    Setup {
        model: args.model.clone(),
        presets_file: args.presets.clone().unwrap_or_else(|| Presets::path_beside(&args.model)),
        formats: page::downloads(toolkit),
        command: command.into_iter().chain(args.toolkit.words()).collect(),
    }
}
