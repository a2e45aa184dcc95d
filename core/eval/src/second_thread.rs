//! The thread that runs a model backward, for [`Speculation`].

use std::thread::{Builder, Scope};

use scadkit_model::{Cancel, Dialect, Job, Limit, Limits, Message, Report, Sandbox};

use crate::budget::stack;
use crate::compile::unit;
use crate::context::Context;
use crate::load::{FileId, Sources};
use crate::machine::{Machine, Speculation};
use crate::results::ResultCache;
use crate::settings::Settings;
use crate::value::release_spares;

/// It gives up at this much memory, so that a large model does not take twice its own.
const MAX_MEMORY: u64 = 64 << 20;

pub(crate) struct SecondThread<'a> {
    sources: &'a Sources,
    settings: &'a Settings,
    limits: &'a Limits,
    dialect: Dialect,
    cancel: Cancel,
}

impl<'a> SecondThread<'a> {
    pub fn new(sources: &'a Sources, settings: &'a Settings, job: &Job<'a>) -> Self {
        let (limits, dialect, cancel) = (job.limits, job.dialect, job.cancel.child());
        Self { sources, settings, limits, dialect, cancel }
    }

    /// Returns where its results go, unless there is no thread to be had.
    pub fn start<'s>(&'s self, scope: &'s Scope<'s, '_>) -> Option<ResultCache> {
        // A replay counts steps and memory only roughly, which a low limit would show.
        let is_usual = |limit| self.limits.get(limit) >= Limits::default().get(limit);
        if !is_usual(Limit::Steps) || !is_usual(Limit::Memory) || rayon::current_num_threads() < 2 {
            return None;
        }
        let results = self.settings.results.clone().unwrap_or_default();
        let own = results.clone();
        let run = move || {
            stack::with_large_stack(|| self.run(&own));
            release_spares();
        };
        Builder::new().spawn_scoped(scope, run).ok().map(|_| results)
    }

    pub fn stop(&self) {
        self.cancel.cancel();
    }

    /// It sees no files or fonts, since code that looks for any is never replayed.
    fn run(&self, results: &ResultCache) {
        let mut sandbox = Sandbox { limits: self.limits.clone(), ..Sandbox::default() };
        sandbox.limits.set(Limit::Memory, MAX_MEMORY);
        let job =
            Job { cancel: &self.cancel, report: &Silent, dialect: self.dialect, ..sandbox.job() };
        let mut m = Machine::new(Context::new(self.sources, self.settings, job));
        m.speculation = Speculation::Backward { reorderings: 0 };
        unit::declare_all(&mut m);
        // A cancelled machine may not have declared all.
        if m.cx.poll().is_ok() {
            m.use_results(results);
            // An error is for the first thread to find, or not.
            if unit::assignments(&mut m, FileId::MODEL).run(&mut m).is_ok() {
                unit::statements(&mut m, FileId::MODEL).run(&mut m).ok();
            }
        }
    }
}

struct Silent;

impl Report for Silent {
    fn message(&self, _: Message) {}
}
