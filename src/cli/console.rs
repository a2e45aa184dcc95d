//! Standard output for results, and standard error for everything else.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};
use scadkit_engine::{Controls, Dependencies};
use scadkit_model::{Diagnostic, Failure, Message, Report};

use super::CommandError;
use super::options::is_stdout;
use super::render::{Style, escape_controls, render};
use crate::app::{process, write_output};
use crate::disk::Placement;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE: i32 = 141;

/// The terminal. It escapes control characters in text from files.
#[derive(Default)]
pub(super) struct Console {
    style: Style,
    /// Only errors are shown.
    quiet: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The warnings shown so far: a loop or a sweep repeats them.
    shown: HashSet<String>,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new(style: Style, quiet: bool) -> Self {
        Self { style, quiet, state: Mutex::default() }
    }

    /// Another console with the same style, for something that must own one.
    pub fn duplicate(&self) -> Self {
        Self::new(self.style, self.quiet)
    }

    /// Controls that show a job's messages here as they occur.
    pub fn controls(&self) -> Controls<'_> {
        Controls { report: Some(self), ..Controls::default() }
    }

    /// Writes to the file that a flag names, or for `-` to standard output. With nothing to write,
    /// an older file stays as it is.
    pub fn write_to(
        &self,
        path: &Path,
        contents: &[u8],
        inputs: &Dependencies,
    ) -> Result<(), Diagnostic> {
        if is_stdout(path) {
            self.print_bytes(contents);
        } else if !contents.is_empty() {
            write_output(path, contents, Placement::Given, inputs)?;
        }
        Ok(())
    }

    /// Prints a line or more of results.
    pub fn print(&self, text: impl Display) {
        self.write_stdout(format!("{}\n", escape_controls(&text.to_string())).as_bytes());
    }

    /// Prints a diagnostic that is a result, and an empty line.
    pub fn print_diagnostic(&self, diagnostic: &Diagnostic) {
        let text = format!("{}\n\n", render(diagnostic, false, self.style));
        self.write_stdout(styled_for(io::stdout(), text).as_bytes());
    }

    /// Prints a file: as it is, unless it goes to a terminal.
    pub fn print_bytes(&self, bytes: &[u8]) {
        if io::stdout().is_terminal() {
            let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
            self.write_stdout(escape_controls(&text).as_bytes());
        } else {
            self.write_stdout(bytes);
        }
    }

    fn write_stdout(&self, bytes: &[u8]) {
        let result = self.beside_bar(|| {
            let mut stdout = io::stdout().lock();
            stdout.write_all(bytes).and_then(|()| stdout.flush())
        });
        match result {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(CLOSED_PIPE),
            Err(error) => {
                self.error(&Diagnostic::error(format!("cannot write to standard output: {error}")));
                process::exit(1)
            }
        }
    }

    /// Prints something that is neither a result nor a diagnostic.
    pub fn status(&self, text: impl Display) {
        if !self.quiet {
            self.write_stderr(&escape_controls(&text.to_string()));
        }
    }

    /// Shows a warning, unless it has been shown before.
    pub fn warning(&self, warning: &Diagnostic) {
        if !self.quiet && self.state().shown.insert(warning.to_string()) {
            self.write_stderr(&render(warning, false, self.style));
        }
    }

    /// Shows a diagnostic of any severity as the cause of a failure.
    pub fn error(&self, error: &Diagnostic) {
        self.write_stderr(&render(error, true, self.style));
    }

    pub fn failure(&self, failure: &Failure) {
        failure.errors().iter().for_each(|error| self.error(error));
    }

    /// Prints why a command failed, and returns its exit status.
    pub fn stopped(&self, stop: CommandError) -> ExitCode {
        match stop {
            CommandError::Usage(error) => {
                self.error(&error);
                return ExitCode::from(2);
            }
            CommandError::Failed(failure) => self.failure(&failure),
            CommandError::Reported => {}
        }
        ExitCode::FAILURE
    }

    /// Lets warnings be shown again, for a new run.
    pub fn forget_warnings(&self) {
        self.state().shown.clear();
    }

    /// Shows, on a terminal only, that `done` of `total` steps are done.
    pub fn show_progress(&self, done: usize, total: usize, template: &str) {
        let mut state = self.state();
        let bar = state.bar.get_or_insert_with(|| {
            let look = ProgressStyle::with_template(template).expect("templates are constants");
            ProgressBar::new(total as u64).with_style(look)
        });
        bar.set_position(done as u64);
    }

    pub fn end_progress(&self) {
        if let Some(bar) = self.state().bar.take() {
            bar.finish_and_clear();
        }
    }

    fn write_stderr(&self, text: &str) {
        // Stripped beforehand, because the stream would make a write of each piece between styles.
        let text = styled_for(io::stderr(), format!("{text}\n"));
        // With standard error gone there is nobody left to tell.
        self.beside_bar(|| anstream::stderr().write_all(text.as_bytes())).ok();
    }

    fn beside_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.state().bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `text` without its colours, unless `stream` shows them.
fn styled_for(stream: impl anstream::stream::RawStream, text: String) -> String {
    // Unlike merely asking for the choice, this turns on escape codes in a Windows console.
    match anstream::AutoStream::auto(stream).current_choice() {
        anstream::ColorChoice::AlwaysAnsi => text,
        _ => anstream::adapter::strip_str(&text).to_string(),
    }
}

impl Report for Console {
    fn message(&self, message: Message) {
        match message {
            Message::Echo(text) => self.status(format_args!("ECHO: {text}")),
            Message::Diagnostic(diagnostic) => self.warning(&diagnostic),
            _ => {}
        }
    }
}
