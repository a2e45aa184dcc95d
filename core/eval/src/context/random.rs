//! The random number generator, which gives OpenSCAD's numbers for a seed.

use rand_mt::Mt;
use rustc_hash::FxHashMap;

use crate::budget::work;
use crate::results::{RandomPosition, RandomUse};

/// For how many seeds the first numbers are kept.
const MAX_SEEDS: usize = 1 << 16;

/// How many numbers are kept for each.
const CACHED_PER_SEED: usize = 3;

/// A Mersenne Twister. Seeding one takes microseconds, and noise functions ask for a number or two
/// of the same seeds over and over, so it is put off while the first numbers are known.
pub(crate) struct Random {
    position: RandomPosition,
    /// A twister, and where it stands.
    twister: Option<Box<(Mt, RandomPosition)>>,
    first_numbers: FxHashMap<u32, [f64; CACHED_PER_SEED]>,
    seedings: u64,
    /// The count of seedings at the first draw of the innermost recording.
    first_draw: Option<u64>,
}

/// A recording of a [`RandomUse`] that is under way.
pub(crate) struct RandomRecording {
    start: RandomPosition,
    seedings: u64,
    outer_first_draw: Option<u64>,
}

impl Default for Random {
    fn default() -> Self {
        Self {
            position: (Mt::DEFAULT_SEED, 0),
            twister: None,
            first_numbers: FxHashMap::default(),
            seedings: 0,
            first_draw: None,
        }
    }
}

impl Random {
    pub fn seed(&mut self, seed: u32) {
        self.position = (seed, 0);
        self.seedings += 1;
    }

    /// `count` numbers from 0 to just below 1.
    pub fn draw(&mut self, count: usize) -> impl ExactSizeIterator<Item = f64> {
        self.first_draw.get_or_insert(self.seedings);
        (0..count).map(move |_| {
            let (seed, drawn) = self.position;
            self.position.1 += 1;
            if count <= CACHED_PER_SEED && drawn < CACHED_PER_SEED {
                self.first_numbers_of(seed)[drawn]
            } else {
                self.number_at((seed, drawn))
            }
        })
    }

    fn first_numbers_of(&mut self, seed: u32) -> [f64; CACHED_PER_SEED] {
        if self.first_numbers.len() >= MAX_SEEDS {
            self.first_numbers.clear();
        }
        *self.first_numbers.entry(seed).or_insert_with(|| {
            let mut twister = seeded(seed);
            std::array::from_fn(|_| fraction(&mut twister))
        })
    }

    fn number_at(&mut self, (seed, drawn): RandomPosition) -> f64 {
        self.twister.take_if(|it| it.1.0 != seed || it.1.1 > drawn);
        let (twister, position) =
            &mut **self.twister.get_or_insert_with(|| Box::new((seeded(seed), (seed, 0))));
        work::values(drawn - position.1);
        (position.1..drawn).for_each(|_| _ = fraction(twister));
        position.1 = drawn + 1;
        fraction(twister)
    }

    pub fn start_recording(&mut self) -> RandomRecording {
        let outer_first_draw = self.first_draw.take();
        RandomRecording { start: self.position, seedings: self.seedings, outer_first_draw }
    }

    /// What was done since the recording started, if anything.
    pub fn finish_recording(&mut self, recording: RandomRecording) -> Option<RandomUse> {
        let start = (self.first_draw == Some(recording.seedings)).then_some(recording.start);
        let has_seeded = self.seedings > recording.seedings;
        self.first_draw = recording.outer_first_draw.or(self.first_draw);
        (start.is_some() || has_seeded).then_some(RandomUse {
            start,
            end: self.position,
            has_seeded,
        })
    }

    /// Whether code that did this before would get the same numbers now.
    pub fn can_repeat(&self, earlier: RandomUse) -> bool {
        earlier.start.is_none_or(|start| start == self.position)
    }

    pub fn repeat(&mut self, earlier: RandomUse) {
        if earlier.start.is_some() {
            self.first_draw.get_or_insert(self.seedings);
        }
        self.seedings += u64::from(earlier.has_seeded);
        self.position = earlier.end;
    }
}

fn seeded(seed: u32) -> Mt {
    work::steps(200);
    Mt::new(seed)
}

/// Two draws make one number, as in the C++ libraries.
fn fraction(twister: &mut Mt) -> f64 {
    const SPAN: f64 = (1_u64 << 32) as f64;
    let (low, high) = (f64::from(twister.next_u32()), f64::from(twister.next_u32()));
    ((low + high * SPAN) / (SPAN * SPAN)).min(1.0_f64.next_down())
}
