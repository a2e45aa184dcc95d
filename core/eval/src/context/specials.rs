//! Special (`$`) variables, which are dynamically scoped.
//!
//! They use shallow binding: each has one cell with its current value, and a binding saves the old
//! one on a stack. So a look-up is one load, however deep the calls are.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::memory::Reservation;
use crate::settings::{Feature, Settings};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Special(u32);

impl Special {
    pub const FN: Special = Special(0);
    pub const FA: Special = Special(1);
    pub const FS: Special = Special(2);
    pub const VPR: Special = Special(3);
    pub const VPT: Special = Special(4);
    pub const VPD: Special = Special(5);
    pub const VPF: Special = Special(6);
    pub const PARENT_MODULES: Special = Special(7);
    pub const FE: Special = Special(8);
}

const BUILT_IN: usize = 11;

struct Binding {
    value: Value,
    /// How many bindings there were with this one; 0 for the value that it started with.
    height: usize,
}

/// The `$` variables from outside that a piece of code read, with the values that it saw.
#[derive(Default)]
pub(crate) struct Dependencies(Box<[(Special, Value)]>);

impl Dependencies {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The names and values, in an order that is the same in every run.
    pub fn sorted<'s>(&'s self, specials: &'s Specials) -> Vec<(&'s Arc<str>, &'s Value)> {
        let named = self.0.iter().map(|(it, value)| (&specials.names[it.0 as usize], value));
        let mut named: Vec<_> = named.collect();
        named.sort_unstable_by_key(|&(name, _)| name);
        named
    }
}

/// A recording of [`Dependencies`] that is under way.
pub(crate) struct Recording {
    outer_floor: usize,
    outer_start: usize,
}

pub(crate) struct Specials {
    cells: Vec<Binding>,
    shadowed: Vec<(Special, Binding)>,
    /// A chain of tail calls may add to `shadowed` in each iteration.
    shadowed_bytes: Reservation,
    by_name: FxHashMap<Arc<str>, Special>,
    names: Vec<Arc<str>>,
    /// Reading a binding lower than this is recorded in `reads`, from `recording_start` on.
    recording_floor: usize,
    recording_start: usize,
    reads: Vec<Special>,
}

impl Specials {
    pub fn new(Settings { time, preview, camera, features, .. }: &Settings) -> Self {
        let has_max_error = features.contains(Feature::DiscretizationByError);
        let built_in: [(&str, Value); BUILT_IN] = [
            ("$fn", 0.0.into()),
            ("$fa", 12.0.into()),
            ("$fs", 2.0.into()),
            ("$vpr", camera.rotation.unwrap_or([55.0, 0.0, 25.0]).into()),
            ("$vpt", camera.target.unwrap_or_default().into()),
            ("$vpd", camera.distance.unwrap_or(140.0).into()),
            ("$vpf", camera.field_of_view.unwrap_or(22.5).into()),
            ("$parent_modules", Value::UNSET),
            ("$fe", if has_max_error { 0.0.into() } else { Value::UNSET }),
            ("$t", (*time).into()),
            ("$preview", (*preview).into()),
        ];
        let names: Vec<Arc<str>> = built_in.iter().map(|&(name, _)| name.into()).collect();
        Self {
            by_name: names.iter().cloned().zip((0..).map(Special)).collect(),
            names,
            cells: built_in.into_iter().map(|(_, value)| Binding { value, height: 0 }).collect(),
            shadowed: Vec::new(),
            shadowed_bytes: Reservation::default(),
            recording_floor: 0,
            recording_start: 0,
            reads: Vec::new(),
        }
    }

    pub fn named(&mut self, name: &str) -> Special {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let (special, name) = (Special(self.cells.len() as u32), Arc::<str>::from(name));
            self.cells.push(Binding { value: Value::UNSET, height: 0 });
            self.by_name.insert(Arc::clone(&name), special);
            self.names.push(name);
            special
        })
    }

    /// The names of those that have a value.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let all = self.names.iter().zip(&self.cells);
        all.filter(|(_, cell)| cell.value.assigned().is_some()).map(|(name, _)| &**name)
    }

    pub fn built_in_names(&self) -> impl Iterator<Item = &str> {
        self.names[..BUILT_IN].iter().map(|name| &**name)
    }

    /// As [`read`](Self::read), by name and without being recorded.
    pub fn peek(&self, name: &str) -> Value {
        self.by_name.get(name).map_or(Value::UNSET, |it| self.cells[it.0 as usize].value.clone())
    }

    /// Its value, which may be [`Value::UNSET`].
    #[inline(always)]
    pub fn read(&mut self, special: Special) -> Value {
        let Binding { value, height } = &self.cells[special.0 as usize];
        let value = value.clone();
        if *height < self.recording_floor {
            self.record(special);
        }
        value
    }

    #[inline(never)]
    fn record(&mut self, special: Special) {
        if !self.reads[self.recording_start..].contains(&special) {
            self.reads.push(special);
        }
    }

    /// Its value, if that is not the one it started with.
    pub fn rebound(&self, special: Special) -> Option<Value> {
        let Binding { value, height } = &self.cells[special.0 as usize];
        (*height > 0).then(|| value.clone())
    }

    #[inline]
    pub fn bind(&mut self, special: Special, value: Value) {
        if self.shadowed.len() == self.shadowed.capacity() {
            self.make_room();
        }
        let binding = Binding { value, height: self.shadowed.len() + 1 };
        self.shadowed
            .push((special, std::mem::replace(&mut self.cells[special.0 as usize], binding)));
    }

    #[cold]
    fn make_room(&mut self) {
        self.shadowed.reserve(64);
        self.shadowed_bytes =
            Reservation::new(self.shadowed.capacity() * size_of::<(Special, Binding)>());
    }

    /// How many bindings there are, for [`unbind`](Self::unbind).
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.shadowed.len()
    }

    /// Removes the bindings above `height`.
    #[inline(always)]
    pub fn unbind(&mut self, height: usize) {
        if self.shadowed.len() > height {
            self.restore(height);
        }
    }

    #[inline(never)]
    fn restore(&mut self, height: usize) {
        for (special, binding) in self.shadowed.drain(height..).rev() {
            self.cells[special.0 as usize] = binding;
        }
    }

    /// The bindings above `height`, each with its current value.
    pub fn bound_since(&self, height: usize) -> Vec<(Special, Value)> {
        let value = |special: Special| self.cells[special.0 as usize].value.clone();
        self.shadowed[height..].iter().map(|&(special, _)| (special, value(special))).collect()
    }

    /// Starts to record which of the current bindings are read.
    pub fn start_recording(&mut self) -> Recording {
        Recording {
            outer_floor: std::mem::replace(&mut self.recording_floor, self.shadowed.len() + 1),
            outer_start: std::mem::replace(&mut self.recording_start, self.reads.len()),
        }
    }

    /// Ends a recording. The bindings must be as they were when it started.
    pub fn finish_recording(&mut self, recording: Recording) -> Dependencies {
        let read = self.reads.split_off(self.recording_start);
        (self.recording_floor, self.recording_start) =
            (recording.outer_floor, recording.outer_start);
        Dependencies(read.into_iter().map(|special| (special, self.read(special))).collect())
    }

    /// Whether all still have the values that were seen.
    pub fn are_unchanged(&mut self, dependencies: &Dependencies) -> bool {
        dependencies.0.iter().all(|(special, seen)| self.read(*special).bits() == seen.bits())
    }
}
