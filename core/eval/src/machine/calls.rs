//! Entering and leaving routines, and the trampoline that runs tail calls in constant stack.

use std::rc::Rc;

use scadkit_model::Limit;

use super::{Code, Machine, Routine};
use crate::budget::stack;
use crate::context::{CallSite, EvalResult, Site};
use crate::value::Value;

/// The stack is checked at each call whose depth is a multiple of this.
pub(super) const CALLS_PER_CHECK: usize = 16;

/// A routine whose frame is filled and on top of the stack.
pub(crate) struct Activation {
    pub routine: Rc<Routine>,
    pub frame: usize,
    pub site: Site,
}

impl Machine<'_> {
    /// Runs a routine, removes its frame, and unbinds the `$` variables bound since `bound`.
    #[inline(always)]
    pub fn call(
        &mut self,
        Activation { routine, frame, site }: Activation,
        bound: usize,
    ) -> EvalResult {
        let caller = std::mem::replace(&mut self.base, frame);
        self.cx.calls.push(CallSite { site, latest: site });
        self.memo.steps += 1;
        let depth = self.cx.calls.len();
        let mut result = if depth.is_multiple_of(CALLS_PER_CHECK) || depth > self.max_calls {
            self.run_checked(&routine.body, site)?
        } else {
            self.cx.poll()?;
            routine.body.run(self)?
        };
        if result.is(Value::UNSET) {
            result = self.run_tail_calls()?;
        }
        self.cx.calls.pop();
        self.pop_frame(frame);
        self.base = caller;
        self.cx.specials.unbind(bound);
        Ok(result)
    }

    #[inline(never)]
    fn run_checked(&mut self, code: &Code, site: Site) -> EvalResult {
        if self.cx.calls.len() > self.max_calls {
            return Err(self.cx.runaway_recursion(site, Limit::Recursion));
        }
        self.deepest_call = self.deepest_call.max(self.cx.calls.len());
        self.cx.poll()?;
        stack::deeper(|| code.run(self))
    }

    /// Runs code that is not a routine's body, such as a default value, as a call in `frame`.
    #[inline(never)]
    pub fn run_in(&mut self, frame: usize, code: &Code, site: Site) -> EvalResult {
        let caller = std::mem::replace(&mut self.base, frame);
        self.cx.calls.push(CallSite { site, latest: site });
        let result = self.run_checked(code, site)?;
        self.cx.calls.pop();
        self.base = caller;
        Ok(result)
    }

    /// Asks the running call to go on with `next`. The result must be returned to it as it is.
    #[inline(always)]
    pub fn tail_call(&mut self, next: Activation) -> EvalResult {
        self.tail_call = Some(next);
        Ok(Value::UNSET)
    }

    #[inline(never)]
    fn run_tail_calls(&mut self) -> EvalResult {
        let mut iterations_left = self.cx.job.limits.get(Limit::Loop);
        let mut result = Value::UNSET;
        while let Some(Activation { routine, frame, site }) = self.tail_call.take() {
            self.move_down(frame);
            self.memo.steps += 1;
            if let Some(entry) = self.cx.calls.last_mut() {
                entry.latest = site;
            }
            iterations_left = iterations_left
                .checked_sub(1)
                .ok_or_else(|| self.cx.runaway_recursion(site, Limit::Loop))?;
            self.cx.poll()?;
            result = if self.cx.calls.len().is_multiple_of(CALLS_PER_CHECK) {
                self.run_checked(&routine.body, site)?
            } else {
                routine.body.run(self)?
            };
        }
        Ok(result)
    }

    /// Puts the top frame, which starts at `frame`, in the place of the running one.
    #[inline(always)]
    fn move_down(&mut self, frame: usize) {
        let (gap, slots) = (frame - self.base, &mut self.stack[self.base..self.top]);
        for slot in &mut slots[..gap] {
            drop(std::mem::replace(slot, Value::UNSET));
        }
        for index in gap..slots.len() {
            slots.swap(index - gap, index);
        }
        self.top -= gap;
    }
}
