//! Recording what a piece of code does, and keeping that if a replay would be much cheaper.

use std::sync::Arc;

use super::{Task, WORK_PER_COST};
use crate::budget::work;
use crate::context::{self, Dependencies, RandomRecording};
use crate::machine::Machine;
use crate::machine::calls::CALLS_PER_CHECK;
use crate::results::{Address, Digest, Entry, RandomUse, Usage};
use crate::value::{Encoder, Value};

/// A result that saves less is not worth its entry. In bytes of work: about 20 microseconds.
const MIN_SAVING: u64 = 48 << 10;

/// What replaying an `echo` costs, in bytes of work.
const ECHO_COST: u64 = 128;

/// The state of the machine when a piece of code started.
pub(super) struct Recording {
    usage: Usage,
    saved: u64,
    first_node: usize,
    first_echo: usize,
    impurities: u64,
    reorderings: u64,
    specials: context::Recording,
    random: RandomRecording,
}

/// What the code did since.
struct Recorded<'r> {
    usage: Usage,
    first_node: usize,
    first_echo: usize,
    is_impure: bool,
    specials: Dependencies,
    random: Option<RandomUse>,
    result: &'r Value,
}

impl Machine<'_> {
    /// All that the run has counted so far.
    pub(super) fn usage(&self) -> Usage {
        Usage {
            work: work::done(),
            steps: self.memo.steps,
            held_bytes: self.cx.reserved_bytes(),
            nodes: self.tree.count,
            call_depth: self.deepest_call,
        }
    }

    /// The recording is boxed, because deep recursion has one in each frame.
    #[inline(never)]
    pub(super) fn start_recording(&mut self) -> Box<Recording> {
        let usage = self.usage();
        self.deepest_call = self.cx.calls.len();
        Box::new(Recording {
            usage,
            saved: self.incremental.as_ref().map_or(0, |it| it.saved),
            first_node: self.tree.nodes.len(),
            first_echo: self.cx.echoes.as_ref().map_or(0, Vec::len),
            impurities: self.memo.impurities,
            reorderings: self.speculation.reorderings(),
            specials: self.cx.specials.start_recording(),
            random: self.cx.random.start_recording(),
        })
    }

    #[inline(never)]
    #[expect(clippy::boxed_local, reason = "unboxing it would take room in the caller's frame")]
    pub(super) fn finish_recording(
        &mut self,
        start: Box<Recording>,
        task: Task,
        code: Digest,
        result: &Value,
    ) {
        let (before, now) = (start.usage, self.usage());
        self.deepest_call = before.call_depth.max(now.call_depth);
        let recorded = Recorded {
            usage: Usage {
                work: now.work - before.work,
                steps: now.steps - before.steps,
                held_bytes: now.held_bytes - before.held_bytes,
                nodes: now.nodes - before.nodes,
                call_depth: now.call_depth - self.cx.calls.len() + CALLS_PER_CHECK,
            },
            first_node: start.first_node,
            first_echo: start.first_echo,
            is_impure: self.memo.impurities > start.impurities,
            specials: self.cx.specials.finish_recording(start.specials),
            random: self.cx.random.finish_recording(start.random),
            result,
        };
        let is_in_order = self.speculation.reorderings() == start.reorderings;
        let Some(incremental) = self.incremental.as_ref().filter(|_| is_in_order) else { return };
        // What the results inside it already save does not count again.
        let remaining = recorded.usage.work.saturating_sub(incremental.saved - start.saved);
        let echoes = self.cx.echoes.as_ref().map_or(0, Vec::len) - recorded.first_echo;
        let Some(saving) = remaining.checked_sub(MIN_SAVING + ECHO_COST * echoes as u64) else {
            return;
        };
        let mut encoder = incremental.encoder(saving / WORK_PER_COST);
        let entry = self.entry(task, code, recorded, &mut encoder);
        let Some(incremental) = &mut self.incremental else { return };
        match entry {
            Some((address, entry)) => {
                incremental.cache.lock().insert(address, entry);
                incremental.saved += remaining - encoder.cost() as u64;
            }
            None => incremental.wasted += encoder.cost() as u64,
        }
    }

    fn entry(
        &mut self,
        task: Task,
        code: Digest,
        recorded: Recorded,
        encoder: &mut Encoder,
    ) -> Option<(Address, Entry)> {
        let call = self.call_digest(task, code, encoder)?;
        let read = recorded.specials.sorted(&self.cx.specials);
        let specials: Arc<[Arc<str>]> = read.iter().map(|&(name, _)| Arc::clone(name)).collect();
        let entry = entry_digest(call, &specials, read.iter().map(|&(_, value)| value), encoder)?;
        let address = Address { code, call, entry, cost: encoder.cost() };
        let value = encoder.encode([recorded.result])?.into();
        let (incremental, view) = self.incremental()?;
        let entry = Entry {
            code: incremental.items.code_under(view, task.item)?,
            specials,
            value,
            nodes: self.tree.nodes[recorded.first_node..].into(),
            echoes: self.cx.echoes.as_ref()?[recorded.first_echo..].into(),
            random: recorded.random,
            is_impure: recorded.is_impure,
            usage: recorded.usage,
        };
        Some((address, entry))
    }
}

/// Of a call, and the `$` variables of these names and values.
pub(super) fn entry_digest<'v>(
    call: Digest,
    names: &[Arc<str>],
    values: impl Iterator<Item = &'v Value>,
    encoder: &mut Encoder,
) -> Option<Digest> {
    Some(Digest::of((call, names, Digest::of_bytes(encoder.encode(values)?))))
}
