//! The flags that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use scadkit_engine::{Features, Includes, Output, OutputKind};
use scadkit_model::{Diagnostic, Dialect, Limit, Literal, Severity};

use super::{CommandError, Console};
use crate::Toolkit;
use crate::app::depfile::Syntax;
use crate::app::{memory, process};

/// Flags that set up the toolkit.
#[derive(clap::Args)]
#[command(next_help_heading = "Environment")]
pub(super) struct ToolkitArgs {
    /// Follow an older release of OpenSCAD
    #[arg(long, value_name = "YEAR", value_parser = ["2021"])]
    compat: Option<String>,
    /// Turn on an experimental feature: lazy-union, vector-swizzle, discretization-by-error or all
    #[arg(long, value_name = "FEATURE")]
    enable: Vec<String>,
    /// Load a plugin library, whose formats take precedence over the built-in ones
    #[arg(long, value_name = "FILE")]
    plugin: Vec<PathBuf>,
    /// Read nothing outside this folder and the library folders
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Raise or lower a limit: nesting, recursion, loop, list, nodes, fragments, triangles, pixels,
    /// bytes, jobs, memory or steps
    #[arg(long, value_name = "NAME=N", value_parser = limit)]
    limit: Vec<(Limit, u64)>,
    /// End the run if it takes more memory, such as 2e9 [default: 3/4 of the machine's]
    #[arg(long, value_name = "BYTES", value_parser = amount)]
    max_memory: Option<u64>,
}

impl ToolkitArgs {
    /// The flags as they would be typed again.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let compat = self.compat.iter().map(|year| format!("--compat={year}"));
        let features = self.enable.iter().map(|name| format!("--enable={name}"));
        let plugins = self.plugin.iter().map(|file| format!("--plugin={}", file.display()));
        let root = self.root.iter().map(|folder| format!("--root={}", folder.display()));
        let limits = self.limit.iter().map(|(it, max)| format!("--limit={}={max}", it.name()));
        let memory = self.max_memory.map(|max| format!("--max-memory={max}"));
        compat.chain(features).chain(plugins).chain(root).chain(limits).chain(memory)
    }

    /// The toolkit that the flags ask for, with the installed plugins ready to be loaded. From here
    /// on, the process exits if it exceeds `--max-memory`, or if work goes on after its `timeout`.
    pub fn toolkit(
        &self,
        timeout: Option<Duration>,
        console: &Console,
    ) -> Result<Toolkit, CommandError> {
        let owned = console.duplicate();
        memory::cap(self.max_memory, move |error| owned.error(&error));
        let mut toolkit = Toolkit::new();
        let owned = console.duplicate();
        toolkit.timeout.limit = timeout;
        toolkit.timeout.when_stuck = Some(Arc::new(move |error| {
            owned.error(&error.note("the work did not stop, so the whole run ends"));
            process::exit(1)
        }));
        if self.compat.is_some() {
            toolkit = toolkit.with_dialect(Dialect::Release2021);
        }
        for name in &self.enable {
            match Features::named(name) {
                Ok(features) => toolkit = features.iter().fold(toolkit, Toolkit::with_feature),
                // As in OpenSCAD, so that a script survives a feature that is renamed or dropped.
                Err(error) => console.warning(&error.with_severity(Severity::Warning)),
            }
        }
        if let Some(root) = &self.root {
            toolkit = toolkit.with_root(root)?;
        }
        for &(limit, max) in &self.limit {
            toolkit = toolkit.with_limit(limit, max);
        }
        for library in self.plugin.iter().rev() {
            match scadkit_plugin_host::load(library) {
                Ok((plugin, origin)) => toolkit.engine.formats_mut().add_first(plugin, origin),
                // A conversion that needs it fails later; the others continue.
                Err(error) => console.warning(&error.with_severity(Severity::Warning)),
            }
        }
        let owned = console.duplicate();
        Ok(toolkit.with_installed_plugins(move |warning| owned.warning(&warning)))
    }
}

/// The argument of `--depfile-syntax`.
pub(super) fn depfile_syntax(text: &str) -> Result<Syntax, String> {
    match text {
        "make" => Ok(Syntax::Make),
        "ninja" => Ok(Syntax::Ninja),
        _ => Err("expected make or ninja".to_owned()),
    }
}

/// The argument of `--includes`.
pub(super) fn shown_if(includes: bool) -> Includes {
    if includes { Includes::Shown } else { Includes::Hidden }
}

pub(super) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// The argument of `-o`.
pub(super) fn output(path: &Path, kind: &Arc<OutputKind>) -> Output {
    if is_stdout(path) { Output::stream(path, kind) } else { Output::file(path, kind) }
}

/// The format that the extension of `output` names. `flag` is the other way to name it.
pub(super) fn format_of(output: &Path, flag: &str) -> Result<String, Diagnostic> {
    output.extension().map(|extension| extension.to_string_lossy().into()).ok_or_else(|| {
        Diagnostic::error(format!("`{}` has no extension that names a format", output.display()))
            .hint(format!("name the format with `{flag}`"))
    })
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, max) = text.split_once('=').ok_or("expected NAME=N")?;
    let limit = Limit::ALL.iter().find(|limit| limit.name() == name).ok_or_else(|| {
        let names: Vec<&str> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        format!("the limits are {}", names.join(", "))
    })?;
    Ok((*limit, amount(max)?))
}

fn amount(text: &str) -> Result<u64, String> {
    Ok(positive(text)? as u64)
}

/// The argument of `-I` or `-O`. A key alone turns a flag on.
pub(super) fn format_option(text: &str) -> Result<(String, Literal), String> {
    match text.split_once('=') {
        Some(("", _)) => Err("expected KEY=VALUE".to_owned()),
        Some((key, value)) => Ok((key.to_owned(), value.into())),
        None => Ok((text.to_owned(), true.into())),
    }
}

pub(super) fn finite(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a number".into())
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    finite(text).ok().filter(|&number| number > 0.0).ok_or("expected a number above 0".into())
}

pub(super) fn not_negative(text: &str) -> Result<f64, String> {
    finite(text).ok().filter(|&number| number >= 0.0).ok_or("expected 0 or more".into())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(positive(text)?).map_err(|error| error.to_string())
}

/// The lowest severity that fails a run, given `--strict` and `--allow-missing`.
pub(super) fn fatal_severity(strict: bool, allow_missing: bool) -> Severity {
    match (strict, allow_missing) {
        (true, _) => Severity::Deprecation,
        (_, true) => Severity::Error,
        _ => Severity::Omission,
    }
}
