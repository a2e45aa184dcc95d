//! Noticing that a file which a result depends on has been saved.
//!
//! It polls, which is cheap and also works on network shares and in containers. A file may be read
//! while it is half written, but the rest of the writing then counts as another change.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::{Dependencies, Engine};

/// Polling pauses for this many times as long as it takes, within the two bounds. The model, which
/// most saves are of, is polled on its own as well, so that a large library does not delay it.
const PAUSE_FACTOR: u32 = 50;
const MIN_PAUSE: Duration = Duration::from_millis(1);
const MIN_PAUSE_FOR_ALL: Duration = Duration::from_millis(10);
const MAX_PAUSE: Duration = Duration::from_millis(100);

/// Editors empty or remove a file before they write it. One that stays so for this long is meant.
const SAVING_TIME: Duration = Duration::from_millis(200);

/// A write that keeps the length and falls into the same tick of the file system's clock as the one
/// before leaves no trace in the stamp. So the contents are compared too, this long after they were
/// read: past the ticks of most systems, and past those of FAT.
const COMPARISONS: [Duration; 2] = [Duration::from_millis(250), Duration::from_millis(2500)];

/// Watches the files that jobs have read.
pub struct Watcher {
    engine: Engine,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    read: Dependencies,
    /// When the contents are still to be compared.
    comparisons: Vec<Duration>,
    rewritten: Option<PathBuf>,
}

impl Watcher {
    /// A watcher of no files yet, in the world of `engine`.
    pub fn new(engine: &Engine) -> Self {
        Self { engine: engine.clone(), state: Mutex::default() }
    }

    /// Watches these files too.
    pub fn add(&self, read: &Dependencies) {
        let (mut state, now) = (self.state(), self.engine.clock().now());
        state.read.merge(read);
        state.comparisons = COMPARISONS.iter().map(|&delay| now + delay).collect();
    }

    /// A file that has changed, appeared or disappeared since it was read.
    pub fn changed(&self) -> Option<PathBuf> {
        let (mut state, world, now) =
            (self.state(), self.engine.world(), self.engine.clock().now());
        if state.comparisons.extract_if(.., |&mut due| due <= now).count() > 0 {
            state.rewritten = state.read.rewritten(world).map(PathBuf::from);
        }
        state.read.changed(world).map(PathBuf::from).or_else(|| state.rewritten.clone())
    }

    /// Waits for a file to be saved, and returns it. `pause` is to sleep for the given time, or to
    /// return `None` to give up.
    pub fn wait(&self, mut pause: impl FnMut(Duration) -> Option<()>) -> Option<PathBuf> {
        let (clock, mut first_seen) = (self.engine.clock(), None);
        let (world, mut until_all) = (self.engine.world(), Duration::ZERO);
        let pause_after = |start| (clock.since(start) * PAUSE_FACTOR).clamp(MIN_PAUSE, MAX_PAUSE);
        loop {
            let start = clock.now();
            let mut changed = self.state().read.changed_main(world).map(PathBuf::from);
            let time = pause_after(start);
            if changed.is_none() && until_all.is_zero() {
                changed = self.changed();
                until_all = pause_after(start).max(MIN_PAUSE_FOR_ALL);
            }
            if let Some(path) = changed {
                let is_blank = world.stamp(&path).is_none_or(|it| it.length == 0);
                if !is_blank || clock.since(*first_seen.get_or_insert(start)) >= SAVING_TIME {
                    return Some(path);
                }
            }
            pause(time)?;
            until_all = until_all.saturating_sub(time);
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
