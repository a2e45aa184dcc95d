//! The command line: arguments and printing. It is public only for the binary, and is not part of
//! the library's API.

mod bundle;
mod check;
mod completions;
mod console;
mod convert;
mod customize;
mod drop_in;
mod formats;
mod inspect;
mod json;
mod library;
mod options;
mod params;
mod plugin;
mod preset;
mod publish;
mod render;
mod report;
#[cfg(windows)]
mod wildcards;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};
use scadkit_model::{Diagnostic, Failure};

pub use crate::app::memory::Allocator;
use console::Console;

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " (as OpenSCAD version 2026.07.20)");

/// Turns OpenSCAD models into files for 3D printers and laser cutters.
#[derive(Parser)]
#[command(
    name = "scadkit",
    version = VERSION,
    disable_version_flag = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true,
    max_term_width = 100,
    override_usage = "scadkit <COMMAND>\n       scadkit -o <OUTPUT> [OpenSCAD's flags] <MODEL>",
    after_help = "Examples:\n  scadkit convert part.scad --to 3mf\n  scadkit -o part.stl -D width=20 part.scad"
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Print the version
    #[arg(short = 'v', short_alias = 'V', long, alias = "info", action = ArgAction::Version)]
    version: Option<bool>,
    #[command(flatten)]
    drop_in: drop_in::Args,
}

impl Cli {
    /// Declaring the flags of all subcommands takes a fifth of the time of a small model, so that
    /// waits until there is help or an error to show.
    fn from_arguments() -> Self {
        Self::try_parse().unwrap_or_else(|_| {
            let mut command = Self::command();
            command.build();
            Self::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
        })
    }
}

#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    Convert(Box<convert::Args>),
    Inspect(inspect::Args),
    Check(Box<check::Args>),
    Customize(customize::Args),
    Publish(publish::Args),
    Params(params::Args),
    Preset(preset::Args),
    Library(library::Args),
    Bundle(bundle::Args),
    Formats(formats::Args),
    Plugin(plugin::Args),
    Completions(completions::CompletionsArgs),
    Manual(completions::ManualArgs),
}

/// Why a command did not succeed.
enum CommandError {
    /// The command line is wrong: exit status 2.
    Usage(Diagnostic),
    /// The work failed: exit status 1.
    Failed(Failure),
    /// The work failed, and the user has been told: exit status 1.
    Reported,
}

impl CommandError {
    fn usage(message: impl Into<String>) -> Self {
        CommandError::Usage(Diagnostic::error(message))
    }
}

impl From<Failure> for CommandError {
    fn from(failure: Failure) -> Self {
        CommandError::Failed(failure)
    }
}

impl From<Diagnostic> for CommandError {
    fn from(error: Diagnostic) -> Self {
        CommandError::Failed(error.into())
    }
}

/// Runs the command that the process's arguments name.
#[cfg(not(windows))]
pub fn main() -> ExitCode {
    crate::app::heap::configure();
    run(Cli::from_arguments())
}

/// Runs the command that the process's arguments name.
#[cfg(windows)]
pub fn main() -> ExitCode {
    /// What the main thread has elsewhere. Here it may have as little as 1 MB.
    const STACK_BYTES: usize = 8 << 20;
    crate::app::heap::configure();
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| {
        let mut cli = Cli::from_arguments();
        match &mut cli.command {
            Some(Command::Convert(args)) => wildcards::expand(&mut args.inputs),
            Some(Command::Check(args)) => wildcards::expand(&mut args.inputs),
            Some(Command::Publish(args)) => wildcards::expand(&mut args.models),
            _ => {}
        }
        run(cli)
    });
    let ended = thread.expect("a new process can start a thread").join();
    ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn run(cli: Cli) -> ExitCode {
    // Without a handler an interruption still leaves outputs whole, only with a stray hidden file.
    ctrlc::set_handler(|| crate::app::process::exit(130)).ok();
    let console = &match cli.command {
        Some(_) => Console::default(),
        None => cli.drop_in.console(),
    };
    let result = match cli.command {
        Some(Command::Convert(args)) => convert::run(&args, console),
        Some(Command::Inspect(args)) => inspect::run(&args, console),
        Some(Command::Check(args)) => check::run(&args, console),
        Some(Command::Customize(args)) => customize::run(&args, console),
        Some(Command::Publish(args)) => publish::run(&args, console),
        Some(Command::Params(args)) => params::run(&args, console),
        Some(Command::Preset(args)) => preset::run(&args, console),
        Some(Command::Library(args)) => library::run(&args, console),
        Some(Command::Bundle(args)) => bundle::run(&args, console),
        Some(Command::Formats(args)) => formats::run(&args, console),
        Some(Command::Plugin(args)) => plugin::run(&args, console),
        Some(Command::Completions(args)) => completions::completions(&args, console),
        Some(Command::Manual(args)) => completions::manual(&args),
        None => drop_in::run(&cli.drop_in, console),
    };
    result.map_or_else(|stop| console.stopped(stop), |()| crate::app::process::succeed())
}
