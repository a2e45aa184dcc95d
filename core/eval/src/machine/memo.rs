//! Memoization of function calls.
//!
//! Libraries compute the same things again for each copy of a shape. Only a pure call is memoized,
//! and a function is only looked up for as long as that saves more work than it costs.

use std::cell::Cell;
use std::hash::Hasher;
use std::rc::Rc;

use rustc_hash::FxHasher;

use super::{Activation, Machine, Routine};
use crate::budget::memory;
use crate::context::{Dependencies, EvalResult};
use crate::results::RandomUse;
use crate::value::{Kind, Value};

const SLOTS: usize = 1 << 12;

/// Arguments are compared by content up to this many elements or bytes, and by identity beyond.
const MAX_COMPARED: usize = 96;

/// What a look-up costs, in steps: calls and loop iterations.
const LOOK_UP_STEPS: i64 = 6;

/// The table is cleared when values take this much more than twice what they took the last time.
const SPARE_BYTES: usize = 8 << 20;

struct Entry {
    hash: u64,
    routine: Rc<Routine>,
    arguments: Box<[Value]>,
    dependencies: Dependencies,
    /// It gave its own seed, if it drew random numbers.
    random: Option<RandomUse>,
    result: Value,
    steps: i64,
}

#[derive(Default)]
pub(crate) struct Memo {
    /// Direct-mapped: an entry replaces any other with the same low bits of its hash.
    entries: Vec<Option<Box<Entry>>>,
    clear_at: usize,
    /// Counts calls and loop iterations.
    pub steps: u64,
    /// Counts what makes a call impure without being a side effect: making a function value, which
    /// is equal only to itself, and reading a variable that is not yet assigned.
    pub impurities: u64,
}

impl Memo {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.clear_at = 2 * memory::in_use() + SPARE_BYTES;
    }
}

/// Whether memoizing one function pays off. While it does not, look-ups back off exponentially.
#[derive(Default)]
pub(crate) struct MemoStats {
    calls_to_skip: Cell<u32>,
    /// How many calls were skipped the last time that it did not pay off.
    last_pause: Cell<u32>,
    saved_steps: Cell<i64>,
}

impl MemoStats {
    #[inline(always)]
    fn skips_call(&self) -> bool {
        let left = self.calls_to_skip.get().checked_sub(1);
        left.inspect(|&left| self.calls_to_skip.set(left)).is_some()
    }

    fn record(&self, saved: i64) {
        let balance = (self.saved_steps.get() + saved - LOOK_UP_STEPS).min(500 * LOOK_UP_STEPS);
        self.saved_steps.set(balance);
        if balance < -12 * LOOK_UP_STEPS {
            self.last_pause.set((self.last_pause.get() * 2).clamp(16, 1 << 14));
            self.calls_to_skip.set(self.last_pause.get());
            self.saved_steps.set(0);
        }
    }
}

impl Machine<'_> {
    /// As [`call`](Self::call), for a function at the top level of a file.
    #[inline(always)]
    pub fn call_memoized(&mut self, activation: Activation, bound: usize) -> EvalResult {
        if activation.routine.memo_stats.skips_call() {
            return self.call(activation, bound);
        }
        let result = self.look_up(activation)?;
        self.cx.specials.unbind(bound);
        Ok(result)
    }

    #[inline(never)]
    fn look_up(&mut self, activation: Activation) -> EvalResult {
        let routine = Rc::clone(&activation.routine);
        let arguments = &self.stack[activation.frame..][..routine.parameters.len()];
        // No later call can be given this very list, and keeping it would force the callee to copy it.
        let is_given_up =
            |it: &Value| it.is_unique() && it.as_list().is_some_and(|it| it.len() > MAX_COMPARED);
        if !self.is_recording() && arguments.iter().any(is_given_up) {
            routine.memo_stats.record(0);
            return self.call(activation, self.cx.specials.height());
        }
        let hash = hash(&routine, arguments);
        let index = hash as usize % SLOTS;
        if let Some(Some(entry)) = self.memo.entries.get(index)
            && entry.hash == hash
            && Rc::ptr_eq(&entry.routine, &routine)
            && all_same(&entry.arguments, arguments, &mut { MAX_COMPARED })
            && self.cx.specials.are_unchanged(&entry.dependencies)
        {
            routine.memo_stats.record(entry.steps);
            entry.random.inspect(|&random| self.cx.random.repeat(random));
            let result = entry.result.clone();
            self.pop_frame(activation.frame);
            return Ok(result);
        }
        let arguments: Box<[Value]> = arguments.into();
        let (effects, impurities, start) =
            (self.cx.side_effects, self.memo.impurities, self.memo.steps);
        let recording = self.cx.specials.start_recording();
        let random = self.cx.random.start_recording();
        let result = match self.is_incremental() {
            true => self.call_or_replay(activation, &arguments, 0)?,
            false => self.call(activation, self.cx.specials.height())?,
        };
        let dependencies = self.cx.specials.finish_recording(recording);
        let random = self.cx.random.finish_recording(random);
        let steps = (self.memo.steps - start) as i64;
        // Looking up a long call costs little beside it, so that is tried for longer.
        routine.memo_stats.record(steps / 50);
        if steps > LOOK_UP_STEPS
            && random.is_none_or(|random| random.start.is_none())
            && (effects, impurities) == (self.cx.side_effects, self.memo.impurities)
        {
            if memory::in_use() > self.memo.clear_at {
                self.memo.clear();
            }
            self.memo.entries.resize_with(SLOTS, || None);
            let result = result.clone();
            let entry = Entry { hash, routine, arguments, dependencies, random, result, steps };
            self.memo.entries[index] = Some(Box::new(entry));
        }
        Ok(result)
    }
}

fn hash(routine: &Routine, arguments: &[Value]) -> u64 {
    fn add(hasher: &mut FxHasher, values: &[Value], budget: &mut usize) {
        for value in values {
            if let Some(items) = value.as_list().filter(|items| spend(budget, items.len())) {
                hasher.write_usize(items.len());
                add(hasher, items, budget);
            } else if let Some(text) = value.as_str().filter(|text| text.len() < MAX_COMPARED) {
                hasher.write(text.as_bytes());
            } else {
                // The low bits of most numbers are all zero.
                hasher.write_u64(value.bits() ^ value.bits() >> 32);
            }
        }
    }
    let mut hasher = FxHasher::with_seed(std::ptr::from_ref(routine).addr());
    add(&mut hasher, arguments, &mut { MAX_COMPARED });
    hasher.finish()
}

/// Stricter than `==`: it tells 0 from -0, and may say no to what it finds too large.
fn all_same(left: &[Value], right: &[Value], budget: &mut usize) -> bool {
    let same = |(a, b): (&Value, &Value)| {
        a.bits() == b.bits()
            || match (a.kind(), b.kind()) {
                (Kind::List(a), Kind::List(b)) => spend(budget, a.len()) && all_same(a, b, budget),
                (Kind::Text(a), Kind::Text(b)) => a.as_str() == b.as_str(),
                _ => false,
            }
    };
    left.len() == right.len() && left.iter().zip(right).all(same)
}

fn spend(budget: &mut usize, amount: usize) -> bool {
    budget.checked_sub(amount).map(|left| *budget = left).is_some()
}
