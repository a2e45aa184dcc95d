//! Syntax trees that jobs share, for as long as their text stays the same.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use scadkit_model::{Failure, Job, Source, decode_text};

use crate::{File, parse, parse_library, parse_spliced};

/// With this many files, the half that was used longest ago is dropped.
const MAX_FILES: usize = 4096;

/// When the bodies of a file's definitions are parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bodies {
    /// At once, as by [`parse`].
    Eager,
    /// When they are asked for, as by [`parse_library`].
    Lazy,
}

/// The latest syntax tree of each file. Jobs on any thread may share one, if they have the same
/// limits.
#[derive(Default)]
pub struct ParseCache(Mutex<Files>);

#[derive(Default)]
struct Files {
    /// Each with the number of the request that last used it.
    slots: HashMap<(PathBuf, Bodies), (Slot, u64)>,
    requests: u64,
}

/// Each file has a lock of its own, so that it is parsed once while others are parsed too.
type Slot = Arc<Mutex<Option<Arc<File>>>>;

impl ParseCache {
    /// The tree of `source`, also if an `include` stands inside one of its statements.
    pub fn parse(
        &self,
        source: &Arc<Source>,
        bodies: Bodies,
        job: &Job,
    ) -> Result<Arc<File>, Failure> {
        let slot = self.slot(source.path(), bodies);
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let is_current = |file: &&Arc<File>| {
            file.source.text() == source.text() && file.source.is_misread() == source.is_misread()
        };
        if let Some(file) = slot.as_ref().filter(is_current) {
            return Ok(Arc::clone(file));
        }
        let parsed = match bodies {
            Bodies::Eager => parse(source, job.limits, job.cancel),
            Bodies::Lazy => parse_library(source, job.limits, job.cancel),
        };
        match parsed {
            Ok(file) => Ok(Arc::clone(slot.insert(Arc::new(file)))),
            // A spliced tree depends on other files too, so it is not kept.
            Err(failure) => parse_spliced(source, failure, job).map(Arc::new),
        }
    }

    fn slot(&self, path: &Path, bodies: Bodies) -> Slot {
        let Files { slots, requests } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if slots.len() == MAX_FILES {
            let mut uses: Vec<u64> = slots.values().map(|&(_, last_use)| last_use).collect();
            let (_, &mut median, _) = uses.select_nth_unstable(MAX_FILES / 2);
            slots.retain(|_, &mut (_, last_use)| last_use >= median);
        }
        *requests += 1;
        let (slot, last_use) = slots.entry((path.to_owned(), bodies)).or_default();
        *last_use = *requests;
        Arc::clone(slot)
    }
}

/// Reads a file that [`find_file`](crate::find_file) found.
pub fn read_file(path: &Path, job: &Job) -> io::Result<Arc<Source>> {
    let bytes = job.world.read(path)?;
    // Libraries run to megabytes, so plain UTF-8 is not copied.
    let text = match decode_text(&bytes) {
        Cow::Borrowed(text) if text.len() == bytes.len() => {
            String::from_utf8(bytes).unwrap_or_default()
        }
        text => text.into_owned(),
    };
    Ok(Source::new(path, text))
}
