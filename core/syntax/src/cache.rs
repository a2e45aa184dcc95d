//! Syntax trees that jobs share, for as long as their text stays the same.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use scadkit_model::{Failure, Job, Source, decode_text};

use crate::token::line_length;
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

    /// Reads and parses a file that [`find_file`](crate::find_file) found. `bodies` is given its
    /// length.
    pub fn load(
        &self,
        path: &Path,
        bodies: impl FnOnce(usize) -> Bodies,
        job: &Job,
    ) -> io::Result<Result<Arc<File>, Failure>> {
        let bytes = job.world.read(path)?;
        let bodies = bodies(bytes.len());
        let known = self.slot(path, bodies).lock().unwrap_or_else(PoisonError::into_inner).clone();
        Ok(
            match known.filter(|it| it.source.text().as_bytes() == bytes && !it.source.is_misread())
            {
                Some(file) => Ok(file),
                None => self.parse(&Source::new(path, decode(bytes)), bodies, job),
            },
        )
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

/// Libraries run to megabytes, so plain UTF-8 is checked once and not copied.
fn decode(bytes: Vec<u8>) -> String {
    // A byte-order mark, UTF-16 and old line ends all show in the first line, or in four bytes.
    let is_plain = |text: &str| {
        let start = &text[..text.ceil_char_boundary(line_length(text.as_bytes()) + 4)];
        decode_text(start.as_bytes()) == start
    };
    match String::from_utf8(bytes) {
        Ok(text) if is_plain(&text) => text,
        Ok(text) => decode_text(text.as_bytes()).into_owned(),
        Err(error) => decode_text(error.as_bytes()).into_owned(),
    }
}
