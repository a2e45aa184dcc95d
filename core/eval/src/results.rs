//! The results of calls and statements, kept from one run to the next.
//!
//! They are plain data, so any thread may use them. Each says all that it depended on, and the
//! machine checks that before it replays one.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use scadkit_model::Location;
use scadkit_model::node::Node;
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

/// About the most memory that the results keep alive.
const CAPACITY: usize = 128 << 20;

/// A result that so many runs in a row have not needed belongs to an edit that is past.
const MAX_IDLE_RUNS: u64 = 32;

/// For how many different sets of `$` variables a call is looked up.
const MAX_SPECIAL_SETS: usize = 4;

/// A hash that is wide enough to be compared instead of what went into it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Digest(u128);

impl Digest {
    pub fn of(inputs: impl Hash) -> Self {
        let mut bytes = Bytes(SmallVec::new());
        inputs.hash(&mut bytes);
        Self::of_bytes(&bytes.0)
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self(xxh3_128(bytes))
    }
}

/// Collects what is to be hashed, because starting a stream takes longer than hashing most of it.
struct Bytes(SmallVec<[u8; 256]>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        Digest::of_bytes(&self.0).0 as u64
    }
}

/// What a name is looked up as.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Lookup {
    Variable,
    Function,
    Module,
}

/// A name that code looks up at the top level of its file.
pub(crate) type Reference = (Lookup, Arc<str>);

/// How another run finds a piece of code.
pub(crate) enum CodeName {
    /// The function or module of this name, in the model or used file with this digest.
    Definition(Digest, Reference),
    /// The top-level assignments of a used file.
    Assignments(Digest),
    /// The function literal that the model's variable of this name is assigned.
    FunctionValue(Arc<str>),
    /// The statement or assignment that is being looked up.
    TopLevel,
}

/// One piece of code as a run saw it.
pub(crate) struct Fingerprint {
    pub name: CodeName,
    /// Where it stood, if it can make nodes.
    pub location: Option<Location>,
    pub references: Box<[Reference]>,
    /// Of its text, and of what its references resolved to.
    pub digest: Digest,
}

/// A point in the random numbers: a seed, and how many were drawn since.
pub(crate) type RandomPosition = (u32, usize);

/// What a piece of code did with the random numbers.
#[derive(Clone, Copy)]
pub(crate) struct RandomUse {
    /// Where it started, if it drew before it gave a seed.
    pub start: Option<RandomPosition>,
    pub end: RandomPosition,
    pub has_seeded: bool,
}

/// What running a piece of code counted against the limits.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub work: u64,
    pub steps: u64,
    pub held_bytes: usize,
    pub nodes: u64,
    pub call_depth: usize,
}

/// All that running a piece of code did.
pub(crate) struct Entry {
    /// The code that may have run.
    pub code: Arc<[Arc<Fingerprint>]>,
    /// The `$` variables from outside that it read.
    pub specials: Arc<[Arc<str>]>,
    /// Its value, encoded.
    pub value: Box<[u8]>,
    pub nodes: Box<[Node]>,
    pub echoes: Box<[Arc<str>]>,
    pub random: Option<RandomUse>,
    /// Whether it read a variable that was not assigned yet, or made a function value.
    pub is_impure: bool,
    pub usage: Usage,
}

impl Entry {
    /// Nodes that several entries share count for each.
    fn bytes(&self) -> usize {
        let nodes = self.usage.nodes as usize * 256 + self.usage.held_bytes;
        512 + self.value.len() + size_of_val(&*self.code) + nodes
    }
}

/// What an entry is found by, in three steps.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    /// The text of the code.
    pub code: Digest,
    /// That and its arguments.
    pub call: Digest,
    /// Those and the `$` variables that it read.
    pub entry: Digest,
    /// The work of encoding the arguments and the `$` variables.
    pub cost: usize,
}

/// Results of earlier runs, with which a run after an edit skips what the edit did not affect.
///
/// It never changes the outcome of a run. Clones share it, and may serve any models on any
/// threads, as long as their jobs have the same limits.
#[derive(Clone, Default)]
pub struct ResultCache(Arc<Mutex<Store>>);

impl fmt::Debug for ResultCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResultCache").finish_non_exhaustive()
    }
}

impl ResultCache {
    /// How many results have been replayed instead of computed.
    pub fn hits(&self) -> u64 {
        self.lock().hits
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(crate) struct Store {
    slots: FxHashMap<Digest, Slot>,
    index: Index,
    run: u64,
    /// The last run that had to make room.
    full_in: u64,
    hits: u64,
}

struct Slot {
    address: Address,
    entry: Arc<Entry>,
    last_used: u64,
}

/// What can be worked out from the slots.
#[derive(Default)]
struct Index {
    max_costs: FxHashMap<Digest, usize>,
    special_sets: FxHashMap<Digest, Vec<Arc<[Arc<str>]>>>,
    bytes: usize,
}

impl Index {
    fn add(&mut self, Slot { address, entry, .. }: &Slot) {
        let max_cost = self.max_costs.entry(address.code).or_default();
        *max_cost = address.cost.max(*max_cost);
        let sets = self.special_sets.entry(address.call).or_default();
        if !sets.contains(&entry.specials) {
            sets.truncate(MAX_SPECIAL_SETS - 1);
            sets.insert(0, Arc::clone(&entry.specials));
        }
        self.bytes += entry.bytes();
    }
}

impl Store {
    pub fn start_run(&mut self) {
        self.run += 1;
        if self.run.is_multiple_of(MAX_IDLE_RUNS / 4) {
            self.drop_idle(MAX_IDLE_RUNS);
        }
    }

    /// The highest cost of an address of this code, if it has any entry.
    pub fn max_cost(&self, code: Digest) -> Option<usize> {
        self.index.max_costs.get(&code).copied()
    }

    /// The sets of `$` variables that the entries of this call read.
    pub fn special_sets(&self, call: Digest) -> Vec<Arc<[Arc<str>]>> {
        self.index.special_sets.get(&call).cloned().unwrap_or_default()
    }

    pub fn get(&self, entry: Digest) -> Option<Arc<Entry>> {
        self.slots.get(&entry).map(|slot| Arc::clone(&slot.entry))
    }

    pub fn note_hit(&mut self, entry: Digest) {
        self.hits += 1;
        if let Some(slot) = self.slots.get_mut(&entry) {
            slot.last_used = self.run;
        }
    }

    /// Does nothing if the results of the latest runs leave no room.
    pub fn insert(&mut self, address: Address, entry: Entry) {
        let fits = |store: &Self| store.index.bytes + entry.bytes() <= CAPACITY;
        if !fits(self) && std::mem::replace(&mut self.full_in, self.run) != self.run {
            self.drop_idle(1);
        }
        if fits(self) {
            let slot = Slot { address, entry: Arc::new(entry), last_used: self.run };
            self.index.add(&slot);
            let replaced = self.slots.insert(address.entry, slot);
            self.index.bytes -= replaced.map_or(0, |slot| slot.entry.bytes());
        }
    }

    fn drop_idle(&mut self, max_runs: u64) {
        let count = self.slots.len();
        self.slots.retain(|_, slot| self.run - slot.last_used <= max_runs);
        if self.slots.len() < count {
            self.index = Index::default();
            self.slots.values().for_each(|slot| self.index.add(slot));
        }
    }
}
