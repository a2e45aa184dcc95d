//! What a shape was built from besides its nodes: files and fonts. A cached shape is used only
//! while each of those still has the same contents.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use scadkit_model::text::{FontMetrics, PlacedGlyph, Text, TextMetrics, Typesetter};
use scadkit_model::{Diagnostic, Job, Message, Report, Transcript, World};

use crate::cache::{Input, SideEffect, SideEffects};
use crate::values::Key;

/// The contents of each input, as one build has seen them.
#[derive(Default)]
pub(super) struct Inputs(Mutex<FxHashMap<Key, Option<Key>>>);

impl Inputs {
    /// Runs `work` with a job like `job`. Returns its result and its side effects.
    pub fn watch<T>(&self, job: &Job, work: impl FnOnce(&Job) -> T) -> (T, Vec<SideEffect>) {
        let recorder = Recorder { job, effects: Mutex::default() };
        let result = work(&Job { world: &recorder, fonts: &recorder, report: &recorder, ..*job });
        let effects = std::mem::take(&mut *lock(&recorder.effects));
        let inputs = effects.iter().filter_map(SideEffect::input);
        lock(&self.0).extend(inputs.map(|(input, contents)| (input.key(), Some(contents))));
        (result, effects)
    }

    /// Whether all inputs among `effects` are unchanged. Asking is also how depfiles and watching
    /// learn of the files of a cached shape.
    pub fn are_unchanged(&self, effects: &SideEffects, job: &Job) -> bool {
        effects.inputs().all(|(input, contents)| {
            let known = lock(&self.0).get(&input.key()).copied();
            known.unwrap_or_else(|| self.read(input, job)) == Some(contents)
        })
    }

    fn read(&self, input: &Input, job: &Job) -> Option<Key> {
        let ((), effects) = self.watch(job, |job| match input {
            Input::Location(path) => drop(job.world.locate(path)),
            Input::File(path) => drop(job.world.read(path)),
            Input::Glyphs(text) => drop(job.fonts.glyphs(text, job)),
            Input::FontFile(pattern) => drop(job.fonts.font_file(pattern, job)),
        });
        effects.iter().find_map(SideEffect::input).map(|(_, contents)| contents)
    }
}

/// Stands between a job and the fonts or formats that it calls, and records their side effects.
struct Recorder<'a> {
    job: &'a Job<'a>,
    effects: Mutex<Vec<SideEffect>>,
}

impl Recorder<'_> {
    fn record(&self, input: Input, contents: Key) {
        lock(&self.effects).push(SideEffect::Input(input, contents));
    }

    /// The job for a typesetter, whose own reading is covered by what it returns.
    fn unrecorded(&self) -> Job<'_> {
        Job { report: self, ..*self.job }
    }
}

impl Report for Recorder<'_> {
    fn message(&self, message: Message) {
        if let Message::Diagnostic(diagnostic) = message {
            lock(&self.effects).push(SideEffect::Diagnostic(diagnostic));
        }
    }
}

impl World for Recorder<'_> {
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        let found = self.job.world.locate(path);
        let contents = Key::of(found.as_ref().map_err(ToString::to_string));
        self.record(Input::Location(path.to_owned()), contents);
        found
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.job.world.read(path);
        let contents = Key::of(bytes.as_ref().map_err(ToString::to_string));
        self.record(Input::File(path.to_owned()), contents);
        bytes
    }

    fn library_dirs(&self) -> Vec<PathBuf> {
        self.job.world.library_dirs()
    }
}

impl Typesetter for Recorder<'_> {
    fn glyphs(&self, text: &Text, _: &Job) -> Result<Vec<PlacedGlyph>, Diagnostic> {
        let transcript = Transcript::default();
        let glyphs = self.job.fonts.glyphs(text, &Job { report: &transcript, ..*self.job });
        let warnings = transcript.diagnostics();
        let messages: Vec<String> = warnings.iter().map(|it| format!("{it:?}")).collect();
        let outlines = glyphs.iter().flatten().map(|PlacedGlyph { outline, position }| {
            let rings = outline.iter().map(|ring| Key::of(bits(ring.as_flattened())));
            (rings.collect::<Vec<_>>(), position.map(f64::to_bits))
        });
        let contents = Key::of((messages, glyphs.is_ok(), outlines.collect::<Vec<_>>()));
        self.record(Input::Glyphs(Box::new(text.clone())), contents);
        lock(&self.effects).extend(warnings.into_iter().map(SideEffect::Diagnostic));
        glyphs
    }

    fn text_metrics(&self, text: &Text, _: &Job) -> Result<TextMetrics, Diagnostic> {
        self.job.fonts.text_metrics(text, &self.unrecorded())
    }

    fn font_metrics(&self, text: &Text, _: &Job) -> Result<FontMetrics, Diagnostic> {
        self.job.fonts.font_metrics(text, &self.unrecorded())
    }

    fn font_file(&self, pattern: &str, _: &Job) -> Option<Vec<u8>> {
        let file = self.job.fonts.font_file(pattern, &self.unrecorded());
        self.record(Input::FontFile(pattern.to_owned()), Key::of(&file));
        file
    }
}

fn bits(numbers: &[f64]) -> Vec<u64> {
    numbers.iter().map(|number| number.to_bits()).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
