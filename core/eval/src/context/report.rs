//! Errors, warnings and `echo`, with the place and the chain of calls that led to them.

use std::fmt::Display;

use rustc_hash::FxHashMap;
use scadkit_model::{Diagnostic, Failure, Limit, Message, Severity};

use super::{Context, Site};
use crate::budget::stack;
use crate::value::Value;

/// A loop may hit the same problem a million times, with another value each time.
pub(crate) const MAX_WARNINGS_PER_SITE: usize = 5;

/// The maximum number of warnings in one run, and separately of omissions.
const MAX_WARNINGS: usize = 1000;

/// About what the receiver of an `echo` needs to keep it, besides its text.
const ECHO_BYTES: usize = 100;

/// How many calls a diagnostic lists from each end of the chain.
const CALLS_PER_END: usize = 12;

/// The result of running code. It fits in two registers.
pub(crate) type EvalResult<T = Value> = Result<T, Abort>;

/// Why the run ends. Nothing catches it, so nothing is cleaned up on its way out.
pub(crate) struct Abort(Box<Failure>);

impl Abort {
    pub fn into_failure(self) -> Failure {
        *self.0
    }
}

impl From<Failure> for Abort {
    fn from(failure: Failure) -> Self {
        Abort(Box::new(failure))
    }
}

/// The diagnostics reported so far, for deduplication.
#[derive(Default)]
pub(super) struct Reported {
    sites: FxHashMap<Site, ReportedAtSite>,
    count: usize,
}

#[derive(Default)]
struct ReportedAtSite {
    messages: Vec<String>,
    attempts: usize,
}

impl Context<'_> {
    /// The text counts as memory, because the job's report may keep it.
    pub fn echo(&mut self, site: Site, text: String) -> EvalResult<()> {
        self.side_effects += 1;
        self.reserve_memory(site, ECHO_BYTES + text.len())?;
        if let Some(echoes) = &mut self.echoes {
            echoes.push(text.as_str().into());
        }
        self.job.report.message(Message::Echo(text));
        Ok(())
    }

    #[cold]
    pub fn warn(&mut self, site: Site, message: impl Display) {
        self.report(site, |_| Diagnostic::warning(message.to_string()));
    }

    #[cold]
    pub fn deprecate(&mut self, site: Site, message: &str, hint: &str) {
        self.report(site, |_| Diagnostic::new(Severity::Deprecation, message).hint(hint));
    }

    /// Reports a warning, unless it has been reported at `site` before.
    #[cold]
    pub fn report(&mut self, site: Site, warning: impl FnOnce(&Self) -> Diagnostic) {
        self.report_as(Severity::Warning, site, warning);
    }

    /// As [`report`](Self::report), for a diagnostic of any severity that does not stop the run.
    #[cold]
    pub fn diagnose(&mut self, site: Site, diagnostic: Diagnostic) {
        self.report_as(diagnostic.severity(), site, |_| diagnostic);
    }

    /// As [`diagnose`](Self::diagnose), for a diagnostic that is built only if it will be reported.
    #[cold]
    pub fn report_as(
        &mut self,
        severity: Severity,
        site: Site,
        diagnostic: impl FnOnce(&Self) -> Diagnostic,
    ) {
        self.mark_volatile(site);
        let reported = self.reported(severity);
        if reported.count >= MAX_WARNINGS {
            return;
        }
        let here = reported.sites.entry(site).or_default();
        here.attempts += 1;
        if here.messages.len() >= MAX_WARNINGS_PER_SITE || here.attempts > 100 {
            return;
        }
        let diagnostic = diagnostic(self);
        let reported = self.reported(severity);
        let messages = &mut reported.sites.entry(site).or_default().messages;
        if messages.iter().any(|earlier| earlier == diagnostic.message()) {
            return;
        }
        messages.push(diagnostic.message().to_owned());
        reported.count += 1;
        let diagnostic = match reported.count {
            MAX_WARNINGS => diagnostic.note(format!("only the first {MAX_WARNINGS} are shown")),
            _ => diagnostic,
        };
        self.hold(diagnostic.message().len());
        self.job.diagnose(self.with_calls(diagnostic.at(self.map.location(site))));
    }

    /// Omissions are counted separately, so that no number of warnings can hide one.
    fn reported(&mut self, severity: Severity) -> &mut Reported {
        if severity >= Severity::Omission { &mut self.omissions } else { &mut self.warnings }
    }

    /// Ends the run with `error`.
    #[cold]
    pub fn fail(&self, site: Site, error: Diagnostic) -> Abort {
        Failure::from(self.with_calls(error.at(self.map.location(site)))).into()
    }

    #[cold]
    pub fn exceeded(&self, site: Site, limit: Limit) -> Abort {
        self.fail(site, self.limit_error(limit))
    }

    #[cold]
    pub fn runaway_recursion(&self, site: Site, limit: Limit) -> Abort {
        let hint = format!("does the recursion of `{}` ever end?", self.map.callee(site));
        self.fail(site, self.limit_error(limit).hint(hint))
    }

    /// The error for going past `limit`.
    pub fn limit_error(&self, limit: Limit) -> Diagnostic {
        let mut limits = self.job.limits.clone();
        limits.set(limit, limits.get(limit).min(u64::MAX - 1));
        limits.check(limit, u64::MAX).expect_err("no limit is that high").into()
    }

    #[cold]
    pub(super) fn interruption(&self, site: Option<Site>) -> Abort {
        let limit = if self.max_work.is_reached() { Limit::Steps } else { Limit::Memory };
        self.is_over_budget.set(!self.job.cancel.is_cancelled());
        let error = self.job.cancel.check().err().unwrap_or_else(|| match stack::is_exhausted() {
            true => Diagnostic::error("the recursion is too deep for WebAssembly's stack"),
            false => self.limit_error(limit),
        });
        let site = site.or(self.calls.last().map(|entry| entry.latest));
        let place = site.map(|site| self.map.location(site));
        Failure::from(self.with_calls(error.at(place))).into()
    }

    fn with_calls(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let innermost_first = self.calls.iter().rev();
        let mut sites: Vec<Site> = innermost_first.flat_map(|it| [it.latest, it.site]).collect();
        sites.dedup();
        if sites.len() > 2 * CALLS_PER_END {
            let left_out = sites.drain(CALLS_PER_END..sites.len() - CALLS_PER_END).count();
            diagnostic = diagnostic.note(format!("{left_out} calls in the middle are not listed"));
        }
        sites.into_iter().fold(diagnostic, |diagnostic, site| {
            let name = self.map.callee(site).to_owned();
            diagnostic.called_from(name, self.map.location(site))
        })
    }
}
