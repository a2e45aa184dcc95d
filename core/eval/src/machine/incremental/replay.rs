//! Finding a result that still holds, and doing all that its code did.

use std::sync::Arc;

use scadkit_model::Limit;

use super::Task;
use super::items::Move;
use super::record::entry_digest;
use super::relocate::relocated;
use crate::budget::work;
use crate::context::EvalResult;
use crate::machine::Machine;
use crate::results::{Digest, Entry};
use crate::value::{Encoder, Value, decode};

impl Machine<'_> {
    /// The task's value, if an earlier result stands in for running it.
    #[inline(never)]
    pub(super) fn replay(&mut self, task: Task, code: Digest) -> Option<EvalResult> {
        let incremental = self.incremental.as_ref()?;
        let max_cost = incremental.cache.lock().max_cost(code)?;
        // The `$` variables may have to be encoded more than once.
        let mut encoder = incremental.encoder(2 * max_cost as u64);
        let found = self.find(task, code, &mut encoder);
        let incremental = self.incremental.as_mut()?;
        let Some((entry, moves)) = found else {
            incremental.wasted += encoder.cost() as u64;
            return None;
        };
        incremental.has_replayed = true;
        incremental.saved += entry.usage.work.saturating_sub(encoder.cost() as u64);
        Some(self.repeat(task, &entry, &moves))
    }

    fn find(
        &mut self,
        task: Task,
        code: Digest,
        encoder: &mut Encoder,
    ) -> Option<(Arc<Entry>, Vec<Move>)> {
        let cache = self.incremental.as_ref()?.cache.clone();
        let call = self.call_digest(task, code, encoder)?;
        let special_sets = cache.lock().special_sets(call);
        special_sets.iter().find_map(|names| {
            let values: Vec<Value> = names.iter().map(|it| self.cx.specials.peek(it)).collect();
            let digest = entry_digest(call, names, values.iter(), encoder)?;
            let entry = cache.lock().get(digest).filter(|entry| self.can_repeat(entry))?;
            let (incremental, view) = self.incremental()?;
            let moves = incremental.items.check(view, task.item, &entry.code)?;
            cache.lock().note_hit(digest);
            Some((entry, moves))
        })
    }

    /// Code that may exceed a limit is run, so that it fails in the right place.
    fn can_repeat(&self, Entry { usage, random, .. }: &Entry) -> bool {
        self.cx.calls.len() + usage.call_depth <= self.max_calls
            && self.tree.count + usage.nodes <= self.cx.job.limits.get(Limit::Nodes)
            && random.is_none_or(|random| self.cx.random.can_repeat(random))
    }

    fn repeat(&mut self, task: Task, entry: &Entry, moves: &[Move]) -> EvalResult {
        let (before, usage) = (self.usage(), entry.usage);
        for name in entry.specials.iter() {
            // The recordings around this one depend on them too.
            let special = self.cx.specials.named(name);
            self.cx.specials.read(special);
        }
        for text in &entry.echoes {
            self.cx.echo(task.site, text.to_string())?;
        }
        if let Some(random) = entry.random {
            self.cx.random.repeat(random);
        }
        self.tree.nodes.extend(relocated(&entry.nodes, moves));
        let value = decode(&entry.value);

        self.memo.impurities += u64::from(entry.is_impure);
        self.memo.steps += usage.steps;
        self.tree.count += usage.nodes;
        self.deepest_call = self.deepest_call.max(self.cx.calls.len() + usage.call_depth);
        let echoed = self.cx.reserved_bytes() - before.held_bytes;
        self.cx.reserve_memory(task.site, usage.held_bytes - echoed)?;
        work::reach(before.work.saturating_add(usage.work));
        self.cx.poll_at(Some(task.site)).map(|()| value)
    }
}
