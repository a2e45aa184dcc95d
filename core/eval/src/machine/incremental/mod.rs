//! Incremental evaluation: replaying the results of earlier runs.
//!
//! A result is that of a call of a top-level function, of a top-level module without children, or
//! of a statement or assignment at the top level of the model. It is replayed if its code, its
//! arguments, and the top-level and `$` variables that it read are all the same as before. Code that
//! has warned, or has looked at anything else, is always run.

mod items;
mod record;
mod relocate;
mod replay;

pub(crate) use items::Item;

use self::items::{Items, View};
use super::{Activation, Machine, Routine};
use crate::budget::work;
use crate::context::{EvalResult, Site, Symbol};
use crate::load::FileId;
use crate::results::{Digest, Lookup, ResultCache};
use crate::value::{Encoder, Value};

/// Encoding may take one part in this many of the work that it could save.
const WORK_PER_COST: u64 = 4;

/// What may be spent on encoding in vain before any work is done, in bytes of work.
const INITIAL_CREDIT: u64 = 4 << 20;

/// Values this small are encoded even when the credit is used up.
const MIN_BUDGET: u64 = 4 << 10;

pub(crate) struct Incremental {
    cache: ResultCache,
    items: Items,
    /// Of all settings that a result may depend on.
    settings: Digest,
    work_at_start: u64,
    /// The work so far that another run would be spared.
    saved: u64,
    /// The work of encoding that led to nothing.
    wasted: u64,
    has_replayed: bool,
    is_recording: bool,
}

impl Incremental {
    /// An encoder that takes no more than `budget`. Recursion may pass a huge value down any number
    /// of calls, so what is wasted on such is held to a share of the run's work.
    fn encoder(&self, budget: u64) -> Encoder {
        let credit = INITIAL_CREDIT + (work::done() - self.work_at_start) / WORK_PER_COST;
        let budget = budget.min(credit.saturating_sub(self.wasted).max(MIN_BUDGET));
        Encoder::new(usize::try_from(budget).unwrap_or(usize::MAX))
    }
}

/// A piece of code that is about to run.
#[derive(Clone, Copy)]
struct Task<'t> {
    item: Item,
    site: Site,
    parameters: &'t [Symbol],
    arguments: &'t [Value],
    /// For a module, how many are running: `$parent_modules` shows that.
    module_depth: usize,
}

impl<'a> Machine<'a> {
    /// From now on, results are replayed from `cache` and added to it. All units must be declared,
    /// and nothing compiled.
    pub fn use_results(&mut self, cache: &ResultCache) {
        self.cx.echoes = Some(Vec::new());
        self.replay_results(cache);
    }

    /// From now on, results are replayed from `cache`.
    pub(super) fn replay_results(&mut self, cache: &ResultCache) {
        let (cx, sources) = (&self.cx, self.cx.map.sources);
        let misread: Vec<&str> = sources.misread().map(|source| source.text()).collect();
        self.incremental = Some(Box::new(Incremental {
            cache: cache.clone(),
            items: Items::new(View { cx, program: &self.program, globals: &self.globals }),
            settings: Digest::of((cx.features, cx.job.dialect, &sources.fonts, misread)),
            work_at_start: work::done(),
            saved: 0,
            wasted: 0,
            has_replayed: false,
            is_recording: cx.echoes.is_some(),
        }));
    }

    pub fn is_incremental(&self) -> bool {
        self.incremental.is_some()
    }

    pub fn is_recording(&self) -> bool {
        self.incremental.as_ref().is_some_and(|it| it.is_recording)
    }

    pub fn has_replayed(&self) -> bool {
        self.incremental.as_ref().is_some_and(|it| it.has_replayed)
    }

    /// Notes that `item` is being compiled.
    pub fn note_item(&mut self, item: Item) {
        if let Some((incremental, view)) = self.incremental() {
            incremental.items.reach(view, item);
        }
    }

    /// Notes that `item` looks a name up at the top level of its file.
    pub fn note_reference(&mut self, item: Item, lookup: Lookup, name: Symbol) {
        if let Some((incremental, view)) = self.incremental() {
            incremental.items.note(view, item, lookup, name);
        }
    }

    /// Runs a statement or assignment at the top level of the model, or replays it.
    pub fn run_item(
        &mut self,
        item: Item,
        site: Site,
        run: impl FnOnce(&mut Self) -> EvalResult,
    ) -> EvalResult {
        self.run_task(Task { item, site, parameters: &[], arguments: &[], module_depth: 0 }, run)
    }

    /// As [`call`](Self::call), for a module or a nested function.
    #[inline(always)]
    pub fn call_linked(&mut self, activation: Activation, bound: usize) -> EvalResult {
        if self.is_incremental() && activation.routine.definition.is_some() {
            return self.call_module(activation, bound);
        }
        self.call(activation, bound)
    }

    #[inline(never)]
    fn call_module(&mut self, activation: Activation, bound: usize) -> EvalResult {
        let invocations = &self.tree.invocations;
        if invocations.last().is_some_and(|it| !it.children.is_empty()) {
            return self.call(activation, bound);
        }
        let Routine { first_parameter, ref parameters, .. } = *activation.routine;
        let arguments =
            self.stack[activation.frame + first_parameter..][..parameters.len()].to_vec();
        let result = self.call_or_replay(activation, &arguments, invocations.len())?;
        self.cx.specials.unbind(bound);
        Ok(result)
    }

    /// Runs a top-level routine, whose frame holds `arguments`, or replays it.
    #[inline(never)]
    pub(super) fn call_or_replay(
        &mut self,
        activation: Activation,
        arguments: &[Value],
        module_depth: usize,
    ) -> EvalResult {
        let Activation { frame, site, .. } = activation;
        let (routine, height) = (activation.routine.clone(), self.cx.specials.height());
        let Some(item) = routine.definition.map(Item::Definition) else {
            return self.call(activation, height);
        };
        let task = Task { item, site, parameters: &routine.parameters, arguments, module_depth };
        let result = self.run_task(task, |m| m.call(activation, height))?;
        self.pop_frame(frame);
        Ok(result)
    }

    #[inline(always)]
    fn run_task(&mut self, task: Task, run: impl FnOnce(&mut Self) -> EvalResult) -> EvalResult {
        let Some(code) = self.code_digest(task) else { return run(self) };
        if let Some(replayed) = self.replay(task, code) {
            return replayed;
        } else if !self.is_recording() {
            return run(self);
        }
        let recording = self.start_recording();
        let result = run(self)?;
        self.finish_recording(recording, task, code, &result);
        Ok(result)
    }

    /// Of the code's text, and of all else that is the same for any arguments.
    #[inline(never)]
    fn code_digest(&mut self, task: Task) -> Option<Digest> {
        let (incremental, view) = self.incremental()?;
        let (unit, text) = incremental.items.identify(view, task.item)?;
        // The variables of a used file depend on the `$` variables at the call into it.
        let globals = match unit {
            FileId::MODEL => Digest::default(),
            _ => view.program.units[unit].reusable.as_ref()?.digest(&view.cx.specials)?,
        };
        Some(Digest::of((incremental.settings, text, globals)))
    }

    /// Of `code` and the task's arguments. Those that the routine does not declare count by name.
    fn call_digest(&self, task: Task, code: Digest, encoder: &mut Encoder) -> Option<Digest> {
        let names: Vec<&str> = task.parameters.iter().map(|&it| self.cx.map.name(it)).collect();
        let arguments = Digest::of_bytes(encoder.encode(task.arguments)?);
        Some(Digest::of((code, names, arguments, task.module_depth)))
    }

    fn incremental(&mut self) -> Option<(&mut Incremental, View<'_, 'a>)> {
        let view = View { cx: &self.cx, program: &self.program, globals: &self.globals };
        Some((self.incremental.as_deref_mut()?, view))
    }
}
