//! Huffman codes, and the blocks of RFC 1951 that carry them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MAX_BITS: u32 = 15;

/// Up to 32 bits, the first in the lowest place.
#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    pub bits: u32,
    pub count: u32,
}

impl Code {
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self { bits: self.bits | next.bits << self.count, count: self.count + next.count }
    }

    /// Huffman codes are written from their highest bit down.
    fn reversed(number: u32, count: u32) -> Self {
        Self { bits: number.reverse_bits() >> (32 - count), count }
    }
}

/// The canonical code for symbols with these frequencies, of which at least two are above zero.
pub(super) fn codes<const N: usize>(mut frequencies: [u32; N]) -> [Code; N] {
    let lengths = loop {
        let lengths = depths(&frequencies);
        if lengths.iter().all(|&length| length <= MAX_BITS) {
            break lengths;
        }
        // Rare symbols are favoured until the tree is flat enough.
        frequencies = frequencies.map(|frequency| frequency.div_ceil(4));
    };
    let (mut codes, mut next) = ([Code::default(); N], 0);
    for count in 1..=MAX_BITS {
        for symbol in (0..N).filter(|&symbol| lengths[symbol] == count) {
            codes[symbol] = Code::reversed(next, count);
            next += 1;
        }
        next *= 2;
    }
    codes
}

/// The depth of each symbol in a Huffman tree; zero for one that does not occur.
fn depths(frequencies: &[u32]) -> Vec<u32> {
    let used = frequencies.iter().enumerate().filter(|&(_, &frequency)| frequency > 0);
    let mut roots: BinaryHeap<_> = used.map(|(node, &weight)| Reverse((weight, node))).collect();
    let mut parents = vec![None; frequencies.len()];
    while let (Some(Reverse(a)), Some(Reverse(b))) = (roots.pop(), roots.pop()) {
        let parent = parents.len();
        (parents[a.1], parents[b.1]) = (Some(parent), Some(parent));
        parents.push(None);
        roots.push(Reverse((a.0 + b.0, parent)));
    }
    let depth = |symbol: usize| std::iter::successors(parents[symbol], |&it| parents[it]).count();
    (0..frequencies.len()).map(|symbol| depth(symbol) as u32).collect()
}

pub(super) struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    count: u32,
}

impl BitWriter {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), pending: 0, count: 0 }
    }

    #[inline]
    pub fn put(&mut self, code: Code) {
        self.pending |= u64::from(code.bits) << self.count;
        self.count += code.count;
        if self.count >= 32 {
            self.bytes.extend_from_slice(&(self.pending as u32).to_le_bytes());
            (self.pending, self.count) = (self.pending >> 32, self.count - 32);
        }
    }

    /// The header of a block with these codes. Their lengths take four bits each, without runs.
    pub fn start_block(&mut self, lengths: &[Code], distances: &[Code]) {
        let sizes = [lengths.len() as u32 - 257, distances.len() as u32 - 1];
        // Not the last block; dynamic codes; the sizes of the three codes; no codes for runs.
        let fields = [(0, 1), (2, 2), (sizes[0], 5), (sizes[1], 5), (19 - 4, 4), (0, 3 * 3)];
        for (bits, count) in fields.into_iter().chain([(4, 3); 16]) {
            self.put(Code { bits, count });
        }
        for code in lengths.iter().chain(distances) {
            self.put(Code::reversed(code.count, 4));
        }
    }

    /// Ends with an empty stored block, which pads to a whole byte.
    pub fn finish(mut self) -> Vec<u8> {
        self.put(Code { bits: 0, count: 3 });
        self.bytes.extend(&self.pending.to_le_bytes()[..self.count.div_ceil(8) as usize]);
        self.bytes.extend([0, 0, 0xff, 0xff]);
        self.bytes
    }
}
