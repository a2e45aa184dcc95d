//! What the cache holds for a node: its shape, and the side effects of building it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use scadkit_model::Diagnostic;
use scadkit_model::node::{Digest, Op};
use scadkit_model::text::Text;

use crate::values::{Instance, Key, Shape};

/// A shape with the side effects of building it.
#[derive(Clone, Default)]
pub(crate) struct CacheEntry {
    pub shape: Shape,
    pub effects: SideEffects,
}

impl CacheEntry {
    /// Roughly the memory that it keeps alive.
    pub fn bytes(&self) -> usize {
        512 + self.shape.bytes() + 64 * self.effects.len()
    }
}

impl From<Instance> for CacheEntry {
    fn from(solid: Instance) -> Self {
        Self { shape: solid.into(), effects: SideEffects::default() }
    }
}

/// Something that must be replayed or checked for each job that uses a cached shape.
#[derive(Clone)]
pub(crate) enum SideEffect {
    /// Without a location, because equal nodes occur in many places.
    Diagnostic(Diagnostic),
    /// Something that the shape depends on, with the hash of its contents.
    Input(Input, Key),
}

impl SideEffect {
    pub fn input(&self) -> Option<(&Input, Key)> {
        if let Self::Input(input, contents) = self { Some((input, *contents)) } else { None }
    }
}

/// A question to the job's world or fonts.
#[derive(Clone)]
pub(crate) enum Input {
    /// Where a file is, or why it cannot be found.
    Location(PathBuf),
    File(PathBuf),
    Glyphs(Box<Text>),
    FontFile(String),
}

impl Input {
    pub fn key(&self) -> Key {
        match self {
            Self::Location(path) => Key::of(("location", path)),
            Self::File(path) => Key::of(("file", path)),
            Self::Glyphs(text) => Key::of(Digest::of(&Op::Text(text.clone()), [])),
            Self::FontFile(pattern) => Key::of(("font", pattern)),
        }
    }
}

/// The side effects of building a subtree, by the node that caused them.
#[derive(Clone, Default)]
pub(crate) struct SideEffects(BTreeMap<Digest, Arc<Vec<SideEffect>>>);

impl SideEffects {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, node: Digest, effect: SideEffect) {
        let effects = Arc::make_mut(self.0.entry(node).or_default());
        let repeats = |known: &SideEffect| match (known, &effect) {
            (SideEffect::Diagnostic(known), SideEffect::Diagnostic(new)) => {
                known.message() == new.message()
            }
            _ => false,
        };
        // Repeats that are further apart are dropped when they are reported.
        if !effects.last().is_some_and(repeats) {
            effects.push(effect);
        }
    }

    pub fn absorb(&mut self, mut other: SideEffects) {
        if other.len() > self.len() {
            std::mem::swap(self, &mut other);
        }
        for (digest, effects) in other.0 {
            self.0.entry(digest).or_insert(effects);
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = (&Input, Key)> {
        self.all().filter_map(SideEffect::input)
    }

    pub fn has_diagnostics(&self) -> bool {
        self.all().any(|effect| matches!(effect, SideEffect::Diagnostic(_)))
    }

    fn all(&self) -> impl Iterator<Item = &SideEffect> {
        self.0.values().flat_map(|effects| effects.iter())
    }

    /// Those that building `node` itself caused.
    pub fn of(&self, node: Digest) -> &[SideEffect] {
        self.0.get(&node).map_or(&[], |effects| effects)
    }
}
