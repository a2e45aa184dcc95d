//! A cache that several threads share.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A map that is filled on demand. Its lock is not held while a value is made, so that slow reads
/// do not hold up other threads; of two values made at once, all get the first.
pub struct Cache<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn get_or_try<E>(&self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        if let Some(value) = self.map().get(&key) {
            return Ok(value.clone());
        }
        let value = make()?;
        Ok(self.map().entry(key).or_insert(value).clone())
    }

    pub fn any(&self, test: impl Fn(&K, &V) -> bool) -> bool {
        self.map().iter().any(|(key, value)| test(key, value))
    }

    /// Clears it if it has more than `max` entries.
    pub fn clear_if_over(&self, max: usize) {
        let mut map = self.map();
        if map.len() > max {
            map.clear();
        }
    }

    fn map(&self) -> MutexGuard<'_, HashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
