//! The state of taint tracking, which finds the parameters that the node tree depends on.

use crate::value::{Taint, Tainted, Value};

/// The elements of a longer list share one taint, so that a mesh's points need none of their own.
const MAX_TRACKED_ELEMENTS: usize = 128;

/// It is off unless it has parameters.
#[derive(Clone, Default)]
pub(crate) struct Tracker {
    parameters: Vec<String>,
    pub all: Taint,
    /// The parameters that are known to reach the tree. They are not tracked any further.
    pub active: Taint,
    /// The taints of what the running operation has looked at.
    pub observed: Taint,
    /// The taint for the result of the tail call that is about to run.
    pub deferred: Taint,
    /// What may have moved the sequence of `rands` on, by a call that was made or one that was not.
    pub random: Taint,
}

impl Tracker {
    pub fn new(parameters: Vec<String>) -> Self {
        let all = (0..parameters.len()).fold(Taint::default(), |all, it| all | Taint::of(it));
        Self { parameters, all, ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        !self.parameters.is_empty()
    }

    pub fn taint_of(&self, name: &str) -> Option<Taint> {
        self.parameters.iter().position(|parameter| parameter == name).map(Taint::of)
    }

    /// The parameters that have not reached the tree.
    pub fn inactive(&self) -> Vec<String> {
        let is_inactive = |&(index, _): &(usize, _)| !self.active.contains(Taint::of(index));
        self.parameters.iter().cloned().enumerate().filter(is_inactive).map(|it| it.1).collect()
    }

    /// The plain value, for an operation that may look at all of it.
    #[inline(always)]
    pub fn observe(&mut self, value: Value) -> Value {
        let Some(tainted) = value.get::<Tainted>() else { return value };
        self.observed |= tainted.all;
        tainted.plain.clone()
    }

    /// The value for an operation that only passes a list's elements on, which keep their taints.
    #[inline(always)]
    pub fn observe_outer(&mut self, value: Value) -> Value {
        let Some(tainted) = value.get::<Tainted>() else { return value };
        self.observed |= tainted.outer;
        tainted.elements.as_ref().unwrap_or(&tainted.plain).clone()
    }

    /// Makes `value` depend on `taint` too. If it stands for a tail call, the result of that will.
    #[inline]
    pub fn attach(&mut self, value: Value, taint: Taint) -> Value {
        let taint = taint - self.active;
        if taint.is_empty() {
            return value;
        } else if value.is(Value::UNSET) {
            self.deferred |= taint;
            return value;
        }
        Value::share(match value.get::<Tainted>() {
            None => Tainted::throughout(value, taint),
            Some(old) if old.outer.contains(taint) => return value,
            Some(old) => {
                let (outer, all) = (old.outer | taint, old.all | taint);
                let elements = old.elements.clone().filter(|_| outer != all);
                Tainted { plain: old.plain.clone(), elements, outer, all }
            }
        })
    }

    /// Makes a new list tainted if any of its elements is.
    pub fn seal(&self, list: Value) -> Value {
        let items = list.as_list().unwrap_or_default();
        let taints = items.iter().filter_map(Value::get::<Tainted>).map(|item| item.all);
        let Some(all) = taints.reduce(|a, b| a | b).map(|all| all - self.active) else {
            return list;
        };
        let plain = Value::list(items.iter().map(|item| item.plain().clone()));
        if all.is_empty() {
            plain
        } else if items.len() > MAX_TRACKED_ELEMENTS {
            Value::share(Tainted::throughout(plain, all))
        } else {
            Value::share(Tainted { plain, elements: Some(list), outer: Taint::default(), all })
        }
    }
}
