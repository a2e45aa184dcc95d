//! A direct-mapped cache of the corners that a binary file has listed lately.
//!
//! Each vertex is listed about six times, mostly close together. The cache finds those repeats by
//! their bytes, several times as fast as the welder, which then gets only the rest.

/// So many slots stay in the processor's cache.
const MAX_SLOTS: usize = 1 << 14;

/// Three 32-bit floats, as they are in the file.
pub type Corner = [u8; 12];

pub struct RecentCorners {
    /// Each with one more than its number; 0 in a free slot.
    slots: Vec<(Corner, u32)>,
    count: u32,
    new: Vec<Corner>,
}

impl RecentCorners {
    pub fn new(triangles: usize) -> Self {
        let slots = vec![Default::default(); triangles.next_power_of_two().min(MAX_SLOTS)];
        Self { slots, count: 0, new: Vec::new() }
    }

    /// The number of an equal corner that is still known, or else the next number.
    #[inline(always)]
    pub fn number(&mut self, corner: &Corner) -> usize {
        let word = |at: usize| u64::from_le_bytes(*corner[at..].first_chunk().expect("it fits"));
        let product = u128::from(word(0) ^ word(4).rotate_left(21)) * 0x9e37_79b9_7f4a_7c15;
        let at = (product as u64 ^ (product >> 64) as u64) as usize & (self.slots.len() - 1);
        let slot = &mut self.slots[at];
        if slot.0 != *corner || slot.1 == 0 {
            self.count += 1;
            self.new.push(*corner);
            *slot = (*corner, self.count);
        }
        slot.1 as usize - 1
    }

    /// The corners that have been given a number since the last call, in order.
    pub fn take_new(&mut self) -> impl Iterator<Item = Corner> {
        self.new.drain(..)
    }
}
