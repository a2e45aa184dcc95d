//! What jobs share. All of it is checked against the contents of the files, so a change to a file
//! never makes it wrong.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use scadkit_eval::{ParseCache, ResultCache};
use scadkit_model::{Dialect, Limits, World};
use scadkit_text::Fonts;

use crate::JobOptions;

/// How many combinations of limits and dialect keep their caches.
const MAX_CACHE_SETS: usize = 4;

/// How many paths of models are remembered.
const MAX_MODELS: usize = 1024;

/// Cached results, which hold only under the limits and the dialect that produced them.
#[derive(Default)]
pub(crate) struct Caches {
    limits: Limits,
    dialect: Dialect,
    pub parsed: ParseCache,
    pub results: ResultCache,
    pub geometry: scadkit_geometry::Cache,
    fonts: Mutex<Option<WorldFonts>>,
    models: Mutex<HashSet<PathBuf>>,
}

/// Fonts, with the world that they were read from.
type WorldFonts = (Weak<dyn World>, Arc<Fonts>);

impl Caches {
    /// The fonts of `world`: those that were read before, unless they are `outdated`.
    pub fn fonts(&self, world: &Arc<dyn World>, outdated: impl Fn(&Fonts) -> bool) -> Arc<Fonts> {
        let world = Arc::downgrade(world);
        let mut known = self.fonts.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|(from, fonts)| !from.ptr_eq(&world) || outdated(fonts));
        Arc::clone(&known.get_or_insert_with(|| (world, Arc::default())).1)
    }

    /// Notes a run of `model`, and says whether there was one before.
    pub fn has_run(&self, model: &Path) -> bool {
        let mut models = self.models.lock().unwrap_or_else(PoisonError::into_inner);
        if models.len() == MAX_MODELS {
            models.clear();
        }
        !models.insert(model.to_owned())
    }
}

/// The most recently used come last.
#[derive(Default)]
pub(crate) struct CacheSets(Mutex<Vec<Arc<Caches>>>);

impl CacheSets {
    pub fn get(&self, JobOptions { limits, dialect, .. }: &JobOptions) -> Arc<Caches> {
        let mut sets = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let caches = match sets.iter().position(|it| it.limits == *limits && it.dialect == *dialect)
        {
            Some(index) => sets.remove(index),
            None => {
                Arc::new(Caches { limits: limits.clone(), dialect: *dialect, ..Caches::default() })
            }
        };
        if sets.len() == MAX_CACHE_SETS {
            sets.remove(0);
        }
        sets.push(Arc::clone(&caches));
        caches
    }
}
