//! What a built-in is given, and the ways in which it checks its arguments.

use std::fmt::Display;
use std::io::ErrorKind;
use std::path::PathBuf;

use scadkit_model::node::MaxError;
use scadkit_model::{Diagnostic, Facets, Job, Message, Severity, Transcript};
use scadkit_syntax::beside;
use smallvec::SmallVec;

use crate::budget::work;
use crate::context::{Context, EvalResult, Site, Special, Symbol};
use crate::load::FileId;
use crate::settings::Feature;
use crate::value::Value;

/// The minimum of `$fa` and `$fs`.
const MIN_FA_FS: f64 = 0.01;

/// Reading a small file or setting a short text takes about as long as this many steps.
const STEPS_PER_DELEGATION: usize = 2000;

/// The arguments of a built-in that takes them by name.
pub(crate) struct NamedArgs {
    /// One for each declared parameter; `undef` where none was given.
    pub parameters: SmallVec<[Value; 8]>,
    /// Those that match no parameter.
    pub others: Vec<(Option<Symbol>, Value)>,
}

impl NamedArgs {
    /// The first `N` parameters.
    pub fn take<const N: usize>(&mut self) -> [Value; N] {
        std::array::from_fn(|index| std::mem::replace(&mut self.parameters[index], Value::UNDEF))
    }
}

/// A running call of a built-in.
pub(crate) struct Call<'m, 'a> {
    pub cx: &'m mut Context<'a>,
    pub site: Site,
    pub name: &'static str,
}

impl<'m, 'a> Call<'m, 'a> {
    #[inline(always)]
    pub fn new(cx: &'m mut Context<'a>, site: Site, name: &'static str) -> Self {
        Self { cx, site, name }
    }

    #[cold]
    pub fn warn(&mut self, message: impl Display) {
        self.cx.warn(self.site, format_args!("`{}` {message}", self.name));
    }

    /// Warns that `found` is not what is `wanted`, and gives `undef`.
    pub fn expected(&mut self, wanted: impl Display, found: &Value) -> Value {
        self.mismatch(Severity::Warning, &wanted, found);
        Value::UNDEF
    }

    /// Reports that a part of the model is left out, because `found` is not what is `wanted`.
    pub fn omit(&mut self, wanted: impl Display, found: &Value) {
        self.mismatch(Severity::Omission, &wanted, found);
    }

    #[cold]
    fn mismatch(&mut self, severity: Severity, wanted: &dyn Display, found: &Value) {
        let name = self.name;
        self.cx.report_as(severity, self.site, |cx| {
            Diagnostic::new(severity, format!("`{name}` expects {wanted}, not {}", cx.quote(found)))
        });
    }

    #[cold]
    pub fn deprecate(&mut self, what: &str, hint: &str) {
        self.cx.deprecate(self.site, &format!("{what} is deprecated"), hint);
    }

    /// The first `N` arguments, or a warning if one is not a number.
    #[inline]
    pub fn numbers<const N: usize>(&mut self, arguments: &[Value]) -> Option<[f64; N]> {
        let mut numbers = [0.0; N];
        for (number, argument) in numbers.iter_mut().zip(arguments) {
            *number = self.convert(argument, "a number", Value::as_number)?;
        }
        Some(numbers)
    }

    /// What `read` makes of `value`, or a warning that it is not what is `wanted`.
    #[inline]
    pub fn convert<'v, T>(
        &mut self,
        value: &'v Value,
        wanted: &str,
        read: impl FnOnce(&'v Value) -> Option<T>,
    ) -> Option<T> {
        let converted = read(value);
        if converted.is_none() {
            self.expected(wanted, value);
        }
        converted
    }

    /// As [`convert`](Self::convert), but `undef` does not warn.
    pub fn optional<'v, T>(
        &mut self,
        value: &'v Value,
        wanted: &str,
        read: impl FnOnce(&'v Value) -> Option<T>,
    ) -> Option<T> {
        self.convert(value.defined()?, wanted, read)
    }

    fn special(&mut self, special: Special) -> Value {
        self.cx.taint.observe(self.cx.specials.read(special))
    }

    /// `$fn`, `$fa` and `$fs`.
    pub fn facets(&mut self) -> Facets {
        let mut read = |special, name: &str, min: f64| {
            let value = self.special(special).as_number().unwrap_or(0.0);
            if value < min {
                self.cx.warn(
                    self.site,
                    format_args!("`{name}` is too small, so it is raised to {min}"),
                );
            }
            if value < min { min } else { value }
        };
        Facets {
            count: read(Special::FN, "$fn", 0.0),
            angle: read(Special::FA, "$fa", MIN_FA_FS),
            size: read(Special::FS, "$fs", MIN_FA_FS),
        }
    }

    /// `$fe`, if it is enabled and positive.
    pub fn max_error(&mut self) -> MaxError {
        let is_enabled = self.cx.features.contains(Feature::DiscretizationByError);
        let value = is_enabled.then(|| self.special(Special::FE))?;
        value.as_finite().filter(|&error| error > 0.0)
    }

    /// The facets for a circle of `radius`, with `$fe` applied.
    pub fn facets_for(&mut self, radius: f64) -> Facets {
        self.facets().within(self.max_error(), radius)
    }

    /// The path of a file that the call imports.
    pub fn path(&mut self, name: &str) -> PathBuf {
        self.cx.mark_volatile(self.site);
        let path = self.resolve(name);
        self.cx.job.world.note_import(&path);
        path
    }

    /// A name is relative to the file of the call or else, as in OpenSCAD, to the main file.
    fn resolve(&mut self, name: &str) -> PathBuf {
        let (map, world) = (&self.cx.map, self.cx.job.world);
        let own = beside(&map.location(self.site).source, name);
        let fallback = beside(&map.sources[FileId::MODEL].syntax.source, name);
        if own == fallback {
            return own;
        }
        work::steps(STEPS_PER_DELEGATION);
        let is_missing = world.locate(&own).is_err_and(|error| error.kind() == ErrorKind::NotFound);
        if !is_missing || world.locate(&fallback).is_err() {
            return own;
        }
        let what = format!("finding `{name}` beside the main file");
        self.deprecate(&what, "give the path from the folder of the file that imports it");
        fallback
    }

    /// Runs another stage's code. What that reports gets the place of this call.
    pub fn delegate<T>(
        &mut self,
        work: impl FnOnce(&Job) -> Result<T, Diagnostic>,
    ) -> EvalResult<Result<T, Diagnostic>> {
        work::steps(STEPS_PER_DELEGATION);
        self.cx.mark_volatile(self.site);
        let transcript = Transcript::default();
        let result = work(&Job { report: &transcript, ..self.cx.job });
        for message in transcript.take() {
            if let Message::Diagnostic(diagnostic) = message {
                self.cx.diagnose(self.site, diagnostic);
            }
        }
        self.cx.poll().map(|()| result)
    }
}
