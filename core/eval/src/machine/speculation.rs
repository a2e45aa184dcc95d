//! Evaluating on two cores.
//!
//! Values belong to one thread, so work cannot be handed over. Instead a second machine runs the
//! same model with all statements in reverse order, and records its results. When the first comes to
//! one of them it replays it, after the same checks as for the result of an earlier run. So the
//! outcome does not depend on how far the second has come.

use super::Machine;
use crate::budget::work::StepLimit;
use crate::context::EvalResult;
use crate::results::ResultCache;

/// A machine's part in speculative evaluation.
pub(crate) enum Speculation<'a> {
    None,
    /// Once it has done so much work, it starts the second machine, which gives its results to the
    /// cache that is returned.
    Planned(StepLimit, &'a dyn Fn() -> Option<ResultCache>),
    /// It is the second machine.
    Backward {
        /// How often the order has made a difference that cannot be undone.
        reorderings: u64,
    },
}

impl Speculation<'_> {
    /// A result is only right if this has not changed while its code ran.
    pub(super) fn reorderings(&self) -> u64 {
        if let Self::Backward { reorderings } = self { *reorderings } else { 0 }
    }
}

impl Machine<'_> {
    /// Runs a statement for each of `items`. Their nodes and `echo`s end up in that order.
    #[inline(always)]
    pub fn run_each<T>(
        &mut self,
        mut items: impl DoubleEndedIterator<Item = T>,
        mut run: impl FnMut(&mut Self, T) -> EvalResult<()>,
    ) -> EvalResult<()> {
        match self.speculation {
            Speculation::Backward { .. } if items.size_hint().0 > 1 => {
                return self.run_backward(&mut items.rev(), &mut run);
            }
            Speculation::Planned(due, start) if due.is_reached() => self.start_speculation(start),
            _ => {}
        }
        items.try_for_each(|item| run(self, item))
    }

    #[cold]
    fn start_speculation(&mut self, start: &dyn Fn() -> Option<ResultCache>) {
        self.speculation = Speculation::None;
        if let Some(results) = start().filter(|_| !self.is_incremental()) {
            self.replay_results(&results);
        }
    }

    #[inline(never)]
    fn run_backward<T>(
        &mut self,
        items: &mut dyn Iterator<Item = T>,
        run: &mut dyn FnMut(&mut Self, T) -> EvalResult<()>,
    ) -> EvalResult<()> {
        let (start, random) = (self.output_lengths(), self.cx.random.start_recording());
        for item in items {
            let own = self.output_lengths();
            run(self, item)?;
            self.reverse_output(own);
        }
        self.reverse_output(start);
        if self.cx.random.finish_recording(random).is_some()
            && let Speculation::Backward { reorderings } = &mut self.speculation
        {
            *reorderings += 1;
        }
        Ok(())
    }

    fn output_lengths(&self) -> (usize, usize) {
        (self.tree.nodes.len(), self.cx.echoes.as_ref().map_or(0, Vec::len))
    }

    fn reverse_output(&mut self, (first_node, first_echo): (usize, usize)) {
        self.tree.nodes[first_node..].reverse();
        self.cx.echoes.iter_mut().for_each(|echoes| echoes[first_echo..].reverse());
    }
}
