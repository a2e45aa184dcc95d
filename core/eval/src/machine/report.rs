//! Errors, warnings and `echo`, with the place and the chain of calls that led to them.

use std::fmt::Display;

use rustc_hash::FxHashMap;
use scadkit_model::{Call, Diagnostic, Failure, Limit, Message, Severity};

use super::Machine;
use crate::program::Site;
use crate::value::Value;

/// A loop may run into the same trouble a million times, with another value each time.
const MOST_WARNINGS_PER_SITE: usize = 5;

/// The most calls that a diagnostic lists from each end of the chain.
const CALLS_PER_END: usize = 12;

/// The result of running code. It fits in two registers.
pub(crate) type Flow<T = Value> = Result<T, Stop>;

/// Why the run ends. Nothing catches it, so nothing is cleaned up on its way out.
pub(crate) struct Stop(Box<Failure>);

impl Stop {
    pub fn into_failure(self) -> Failure {
        *self.0
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Stop(Box::new(failure))
    }
}

/// What has been said at each site.
#[derive(Default)]
pub(super) struct Warnings(FxHashMap<Site, Said>);

#[derive(Default)]
struct Said {
    messages: Vec<String>,
    attempts: usize,
}

impl Machine<'_> {
    pub fn echo(&mut self, text: String) {
        self.effects += 1;
        self.job.report.message(Message::Echo(text));
    }

    #[cold]
    pub fn warn(&mut self, site: Site, message: impl Display) {
        self.report(site, |_| Diagnostic::warning(message.to_string()));
    }

    #[cold]
    pub fn deprecate(&mut self, site: Site, message: &str, hint: &str) {
        self.report(site, |_| Diagnostic::new(Severity::Deprecation, message).hint(hint));
    }

    /// Reports a diagnostic that does not stop the run, unless it has been said at `site` before.
    #[cold]
    pub fn report(&mut self, site: Site, diagnostic: impl FnOnce(&Self) -> Diagnostic) {
        let said = self.warnings.0.entry(site).or_default();
        said.attempts += 1;
        if said.messages.len() >= MOST_WARNINGS_PER_SITE || said.attempts > 100 {
            return;
        }
        let diagnostic = diagnostic(self);
        let said = &mut self.warnings.0.entry(site).or_default().messages;
        if !said.iter().any(|earlier| earlier == diagnostic.message()) {
            said.push(diagnostic.message().to_owned());
            self.job.diagnose(self.with_calls(diagnostic.at(self.program.location(site))));
        }
    }

    /// Ends the run with `error`.
    #[cold]
    pub fn fail(&self, site: Site, error: Diagnostic) -> Stop {
        Failure::from(self.with_calls(error.at(self.program.location(site)))).into()
    }

    #[cold]
    pub fn exceeded(&self, site: Site, limit: Limit) -> Stop {
        self.fail(site, self.refusal(limit))
    }

    #[cold]
    pub(super) fn endless(&self, site: Site, limit: Limit) -> Stop {
        let hint = format!("does the recursion of `{}` ever end?", self.program.callee(site));
        self.fail(site, self.refusal(limit).hint(hint))
    }

    /// The error for going past `limit`.
    pub fn refusal(&self, limit: Limit) -> Diagnostic {
        let mut limits = self.job.limits.clone();
        limits.set(limit, limits.get(limit).min(u64::MAX - 1));
        limits.check(limit, u64::MAX).expect_err("no limit is that high").into()
    }

    #[cold]
    pub(super) fn interruption(&self, site: Option<Site>) -> Stop {
        let error = self.job.cancel.check().err().unwrap_or_else(|| self.refusal(Limit::Memory));
        let site = site.or(self.calls.last().map(|entry| entry.latest));
        let place = site.map(|site| self.program.location(site));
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
            let name = self.program.callee(site).to_owned();
            diagnostic.called_from(Call { name, location: self.program.location(site) })
        })
    }
}
