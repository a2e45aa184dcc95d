//! The cache of finished geometry, keyed by content.

mod entry;

pub(crate) use entry::{CacheEntry, Input, SideEffect, SideEffects};

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::values::Key;

/// Shapes that were built before. Jobs may share it, also while they run at the same time, and
/// whatever files and fonts they see.
///
/// No thread ever waits for a shape that another is building: a waiting thread of the pool may be
/// the very one that has put that work aside. Both build it, with the same result.
pub struct Cache {
    capacity: usize,
    keeps_booleans: AtomicBool,
    generations: Mutex<Generations>,
}

/// A shape that so many jobs in a row have not needed belongs to a variant that is past.
const BUILDS_IN_A_GENERATION: usize = 16;

/// When the recent entries fill half the cache, or after some builds, they become the old ones, and
/// those that were old and have not been used again are dropped.
#[derive(Default)]
struct Generations {
    recent: FxHashMap<Key, CacheEntry>,
    recent_bytes: usize,
    recent_builds: usize,
    old: FxHashMap<Key, CacheEntry>,
}

impl Generations {
    fn age(&mut self) {
        *self = Self { old: std::mem::take(&mut self.recent), ..Self::default() };
    }
}

impl Default for Cache {
    fn default() -> Self {
        Self::with_capacity(256 << 20)
    }
}

impl Cache {
    /// A cache that holds at most about `bytes`.
    pub fn with_capacity(bytes: usize) -> Self {
        Self { capacity: bytes, keeps_booleans: false.into(), generations: Mutex::default() }
    }

    /// From now on it also keeps each boolean on the way to a shape. That takes memory, and after
    /// an edit to one of many operands it spares the booleans of the others.
    pub fn keep_booleans(&self) {
        self.keeps_booleans.store(true, Relaxed);
    }

    pub(crate) fn keeps_booleans(&self) -> bool {
        self.keeps_booleans.load(Relaxed)
    }

    /// Counts a build, so that a long batch holds no more than a short one.
    pub(crate) fn start_build(&self) {
        let mut generations = self.lock();
        if generations.recent_builds == BUILDS_IN_A_GENERATION {
            generations.age();
        }
        generations.recent_builds += 1;
    }

    pub(crate) fn get(&self, key: Key) -> Option<CacheEntry> {
        let mut generations = self.lock();
        if let Some(entry) = generations.recent.get(&key) {
            return Some(entry.clone());
        }
        let entry = generations.old.remove(&key)?;
        drop(generations);
        self.insert(key, entry.clone());
        Some(entry)
    }

    pub(crate) fn insert(&self, key: Key, entry: CacheEntry) {
        let bytes = entry.bytes();
        if bytes > self.capacity / 2 {
            return;
        }
        let mut generations = self.lock();
        if generations.recent_bytes + bytes > self.capacity / 2 {
            generations.age();
        }
        if generations.recent.insert(key, entry).is_none() {
            generations.recent_bytes += bytes;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.generations.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_is_used_and_stays_within_its_bound() {
        let cache = Cache::with_capacity(10 * CacheEntry::default().bytes());
        for entry in 0..100 {
            cache.insert(Key::of(entry), CacheEntry::default());
            assert!(cache.get(Key::of(0)).is_some());
        }
        assert!(cache.get(Key::of(1)).is_none());
        let generations = cache.lock();
        assert!(generations.recent.len() + generations.old.len() <= 10);
    }

    #[test]
    fn a_long_batch_keeps_only_what_its_jobs_share() {
        let cache = Cache::default();
        cache.insert(Key::of("shared"), CacheEntry::default());
        for job in 0..1000 {
            cache.start_build();
            assert!(cache.get(Key::of("shared")).is_some());
            cache.insert(Key::of(job), CacheEntry::default());
        }
        let generations = cache.lock();
        assert!(generations.recent.len() + generations.old.len() <= 2 * BUILDS_IN_A_GENERATION + 1);
    }
}
