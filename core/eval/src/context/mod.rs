//! What operators and built-ins can see of a run: its job, limits, messages and `$` variables.
//!
//! It knows nothing of frames, compiled code or the node tree, which belong to the machine.

mod print;
mod random;
mod report;
mod source_map;
mod specials;
mod tables;
mod taint;
mod unparse;

pub(crate) use print::{Printer, Style};
pub(crate) use random::RandomRecording;
pub(crate) use report::{Abort, EvalResult, MAX_WARNINGS_PER_SITE};
pub(crate) use source_map::{Site, SourceMap, Symbol, push};
pub(crate) use specials::{Dependencies, Recording, Special, Specials};
pub(crate) use tables::{Access, TableIndex};
pub(crate) use taint::Tracker;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use scadkit_model::{Job, Limit, Span};

use crate::budget::work::{self, StepLimit};
use crate::budget::{memory, stack};
use crate::load::{FileId, Sources};
use crate::settings::{Features, Settings};
use crate::value::{List, Value};

/// Reading no more values than this is too quick to be worth a poll.
const FEW_VALUES: usize = 16;

/// The work, in bytes, after which a run asks whether it was cancelled: some microseconds.
const CHECK_INTERVAL: usize = 32 << 10;

/// A running call.
#[derive(Clone, Copy)]
pub(crate) struct CallSite {
    pub site: Site,
    /// The latest tail call that took its place; `site` again if there was none.
    pub latest: Site,
}

pub(crate) struct Context<'a> {
    pub job: Job<'a>,
    pub features: Features,
    pub map: SourceMap<'a>,
    pub specials: Specials,
    pub random: random::Random,
    pub tables: tables::Tables,
    pub taint: Tracker,
    /// Counts what a repeated evaluation would do again, such as `echo`. `random` records itself.
    pub side_effects: u64,
    /// The call stack, for diagnostics.
    pub calls: Vec<CallSite>,
    /// The calls of the user's modules that are running, outermost first.
    pub modules: Vec<Site>,
    /// The text of each `echo` so far, if results are being recorded.
    pub echoes: Option<Vec<Arc<str>>>,
    /// Where the sites start that have done something that cannot be replayed.
    volatile_sites: BTreeSet<(FileId, u32)>,
    reserved_bytes: usize,
    is_over_budget: Cell<bool>,
    warnings: report::Reported,
    omissions: report::Reported,
    max_elements: usize,
    /// What values may take: the limit, less all that the run holds until it ends.
    max_memory: usize,
    max_work: StepLimit,
    /// Polls check nothing else before this. Allocating counts as work, so the memory holds till then.
    next_check: Cell<StepLimit>,
    ascii_strings: [OnceCell<Value>; 128],
}

impl<'a> Context<'a> {
    pub fn new(sources: &'a Sources, settings: &Settings, job: Job<'a>) -> Self {
        let max = |limit| usize::try_from(job.limits.get(limit)).unwrap_or(usize::MAX);
        Self {
            job,
            features: settings.features,
            map: SourceMap::new(sources),
            specials: Specials::new(settings),
            random: random::Random::default(),
            tables: tables::Tables::default(),
            taint: Tracker::default(),
            side_effects: 0,
            calls: Vec::new(),
            modules: Vec::new(),
            echoes: None,
            volatile_sites: BTreeSet::new(),
            reserved_bytes: 0,
            is_over_budget: Cell::new(false),
            warnings: report::Reported::default(),
            omissions: report::Reported::default(),
            max_elements: max(Limit::List).min(List::MAX_LENGTH / 2),
            max_memory: memory::in_use().saturating_add(max(Limit::Memory)),
            max_work: StepLimit::from_now(job.limits.get(Limit::Steps)),
            next_check: Cell::new(StepLimit::ZERO),
            ascii_strings: [const { OnceCell::new() }; 128],
        }
    }

    /// The `$` variable of this name, if it is one. `$children` only looks like one.
    pub fn special(&mut self, symbol: Symbol) -> Option<Special> {
        let name = self.map.name(symbol);
        (name.starts_with('$') && name != "$children").then(|| self.specials.named(name))
    }

    /// Counts bytes that a node is about to hold against the limit on memory.
    pub fn reserve_memory(&mut self, site: Site, bytes: usize) -> EvalResult<()> {
        self.reserved_bytes = self.reserved_bytes.saturating_add(bytes);
        self.hold(bytes);
        self.poll_at(Some(site))
    }

    /// All that [`reserve_memory`](Self::reserve_memory) has counted.
    pub fn reserved_bytes(&self) -> usize {
        self.reserved_bytes
    }

    /// Whether the run was stopped for the steps or the memory that it took.
    pub fn is_over_budget(&self) -> bool {
        self.is_over_budget.get()
    }

    /// Notes that the code at `site` does something that a later run cannot replay: it warns, or
    /// depends on a file, a font or its callers.
    pub fn mark_volatile(&mut self, site: Site) {
        if self.echoes.is_some() {
            let (file, span) = self.map.span(site);
            self.volatile_sites.insert((file, span.start));
        }
    }

    pub fn has_volatile_site(&self, file: FileId, span: Span) -> bool {
        self.volatile_sites.range((file, span.start)..(file, span.end)).next().is_some()
    }

    /// A string of one character.
    pub fn char_string(&self, letter: char) -> Value {
        let make = || Value::from(letter.to_string());
        let shared = self.ascii_strings.get(letter as usize);
        shared.map_or_else(make, |shared| shared.get_or_init(make).clone())
    }

    /// Counts bytes that stay until the run ends, such as those of code and nodes, as memory.
    pub fn hold(&mut self, bytes: usize) {
        work::bytes(bytes);
        self.max_memory = self.max_memory.saturating_sub(bytes);
    }

    /// As [`poll`](Self::poll), for work that cannot fail. If it says yes, the work may be left
    /// undone, because every later poll fails.
    pub fn must_stop(&mut self) -> bool {
        work::steps(1);
        let must_stop = self.is_interrupted();
        if must_stop && memory::in_use() >= self.max_memory {
            self.max_memory = 0;
        }
        must_stop
    }

    #[inline(always)]
    fn is_interrupted(&self) -> bool {
        stack::is_exhausted() || self.next_check.get().is_reached() && self.check_budget()
    }

    /// Returns whether the run must stop, and if not, says when to check again.
    #[cold]
    #[inline(never)]
    fn check_budget(&self) -> bool {
        let room = self.max_memory.saturating_sub(memory::in_use());
        let must_stop = room == 0 || self.max_work.is_reached() || self.job.cancel.is_cancelled();
        if !must_stop {
            self.next_check.set(self.max_work.within(room.min(CHECK_INTERVAL)));
        }
        must_stop
    }

    /// Counts a step, and stops if the job was cancelled or the model has taken too much memory or
    /// too many steps. Every loop and call does this.
    #[inline(always)]
    pub fn poll(&self) -> EvalResult<()> {
        self.poll_at(None)
    }

    #[inline(always)]
    pub fn poll_at(&self, site: Option<Site>) -> EvalResult<()> {
        work::steps(1);
        if self.is_interrupted() {
            return Err(self.interruption(site));
        }
        Ok(())
    }

    /// Counts the reading of `count` values, and polls if those are more than a few.
    #[inline(always)]
    pub fn count_reads(&self, count: usize) -> EvalResult<()> {
        work::values(count);
        if count > FEW_VALUES { self.poll() } else { Ok(()) }
    }

    /// Stops before a list or string gets longer than is allowed.
    #[inline(always)]
    pub fn check_length(&self, site: Site, length: usize) -> EvalResult<()> {
        if length > self.max_elements {
            return Err(self.exceeded(site, Limit::List));
        }
        self.poll_at(Some(site))
    }

    pub fn max_elements(&self) -> usize {
        self.max_elements
    }
}
