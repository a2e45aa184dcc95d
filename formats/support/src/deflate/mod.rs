//! A DEFLATE encoder for rows of numbers between fixed text, such as the vertices of a 3MF.
//!
//! A general encoder searches for a match at every byte. This one is told where the numbers end,
//! and tries two matches for each: the same text with the same number, and with the latest number.

mod huffman;

use huffman::{BitWriter, Code};

const WINDOW: usize = 1 << 15;
const MIN_MATCH: usize = 4;
const MAX_MATCH: usize = 258;
const HASH_BITS: u32 = 12;

const END_OF_BLOCK: usize = 256;
const LENGTH_SYMBOLS: usize = 286;
const DISTANCE_SYMBOLS: usize = 30;

/// A match, and the number of bytes after it that are written as they are.
struct Sequence {
    length: u16,
    distance: u16,
    literals: u32,
}

/// A symbol, with the extra bits that pick one value of its range.
struct Symbol {
    number: usize,
    extra: Code,
}

/// `text` as DEFLATE blocks that end on a whole byte, none of them marked as the last.
/// `number_ends` are ascending offsets into it, and affect only the size.
pub(crate) fn compress(text: &[u8], number_ends: &[u32]) -> Vec<u8> {
    let sequences = find_matches(text, number_ends);
    let (mut lengths, mut distances) = ([0; LENGTH_SYMBOLS], [0; DISTANCE_SYMBOLS]);
    // A code needs at least two symbols.
    (lengths[0], lengths[END_OF_BLOCK], distances[0], distances[1]) = (1, 1, 1, 1);
    for (sequence, literals) in with_literals(&sequences, text) {
        if let Some([length, distance]) = sequence.symbols() {
            lengths[length.number] += 1;
            distances[distance.number] += 1;
        }
        literals.iter().for_each(|&byte| lengths[usize::from(byte)] += 1);
    }
    let (lengths, distances) = (huffman::codes(lengths), huffman::codes(distances));

    let mut out = BitWriter::with_capacity(text.len() / 4);
    out.start_block(&lengths, &distances);
    for (sequence, literals) in with_literals(&sequences, text) {
        if let Some([length, distance]) = sequence.symbols() {
            out.put(lengths[length.number].then(length.extra));
            out.put(distances[distance.number].then(distance.extra));
        }
        literals.iter().for_each(|&byte| out.put(lengths[usize::from(byte)]));
    }
    out.put(lengths[END_OF_BLOCK]);
    out.finish()
}

/// Divides `text` into fields, each some fixed text and a number, and matches the start of each.
fn find_matches(text: &[u8], number_ends: &[u32]) -> Vec<Sequence> {
    let hash = |word: u64| (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize;
    // Where the latest field starts that has the same first bytes, and that is the same altogether.
    let (mut by_start, mut by_whole) = ([0_u32; 1 << HASH_BITS], [0_u32; 1 << HASH_BITS]);
    let mut sequences = Vec::with_capacity(number_ends.len() + 1);
    let mut open = Sequence { length: 0, distance: 0, literals: 0 };
    let (mut next_start, mut done) = (0, 0);
    for &end in number_ends {
        let (start, end) = (std::mem::replace(&mut next_start, end), end as usize);
        let (first, last) = (word(text, start as usize) << 24, word(text, end.saturating_sub(8)));
        let earlier = [&mut by_start[hash(first)], &mut by_whole[hash(first ^ last.swap_bytes())]];
        let distances = earlier.map(|slot| (start - std::mem::replace(slot, start)) as usize);
        if done >= end {
            continue;
        }
        let near = match_length(text, done, distances[0]);
        let far = if done + near < end { match_length(text, done, distances[1]) } else { 0 };
        // A long distance takes about as many bits as two digits.
        let (length, distance) =
            if far > near + 2 { (far, distances[1]) } else { (near, distances[0]) };
        if length >= MIN_MATCH {
            let next = Sequence { length: length as u16, distance: distance as u16, literals: 0 };
            sequences.push(std::mem::replace(&mut open, next));
            done += length;
        }
        open.literals += end.saturating_sub(done) as u32;
        done = done.max(end);
    }
    open.literals += (text.len() - done) as u32;
    sequences.push(open);
    sequences
}

/// The eight bytes from `at` on, or zero near the end.
#[inline]
fn word(text: &[u8], at: usize) -> u64 {
    text[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// How many bytes from `at` on repeat those `distance` before them. It may stop short near the end.
#[inline]
fn match_length(text: &[u8], at: usize, distance: usize) -> usize {
    let mut length = 0;
    while (1..=WINDOW).contains(&distance) && length < MAX_MATCH && at + length + 8 <= text.len() {
        let difference = word(text, at + length) ^ word(text, at + length - distance);
        length += difference.trailing_zeros() as usize / 8;
        if difference != 0 {
            break;
        }
    }
    // The longest match has a symbol that is out of line with the others.
    length.min(MAX_MATCH - 1)
}

fn with_literals<'a>(
    sequences: &'a [Sequence],
    mut text: &'a [u8],
) -> impl Iterator<Item = (&'a Sequence, &'a [u8])> {
    sequences.iter().map(move |sequence| {
        let literals;
        (literals, text) = text[sequence.length.into()..].split_at(sequence.literals as usize);
        (sequence, literals)
    })
}

impl Sequence {
    /// Those of its length and its distance, if it has a match.
    #[inline]
    fn symbols(&self) -> Option<[Symbol; 2]> {
        let length = Symbol::of(u32::from(self.length).checked_sub(3)?, 2);
        let number = END_OF_BLOCK + 1 + length.number;
        Some([Symbol { number, ..length }, Symbol::of(u32::from(self.distance) - 1, 1)])
    }
}

impl Symbol {
    /// DEFLATE stores lengths and distances like floats: the symbol has the exponent and
    /// `precision` bits after the leading one, and the extra bits are the rest.
    #[inline]
    fn of(value: u32, precision: u32) -> Self {
        let count = (value | 1).ilog2().saturating_sub(precision);
        let number = ((count << precision) + (value >> count)) as usize;
        Self { number, extra: Code { bits: value & ((1 << count) - 1), count } }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::compress;

    fn round_trip(text: &[u8], number_ends: &[u32]) -> usize {
        let packed = [compress(text, number_ends), vec![3, 0]].concat();
        let mut unpacked = Vec::new();
        flate2::read::DeflateDecoder::new(&packed[..]).read_to_end(&mut unpacked).unwrap();
        assert!(unpacked == text);
        packed.len()
    }

    #[test]
    fn any_text_with_any_ends_comes_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in (0..40).chain([300, 5000, 200_000]) {
            let mut text = Vec::new();
            while text.len() < size {
                // Rare bytes make long codes, and repeats make matches of every length and distance.
                text.extend((0..random.usize(..9)).map(|_| random.u32(1..).trailing_zeros() as u8));
                let start = random.usize(..=text.len());
                text.extend_from_within(start..text.len().min(start + random.usize(..600)));
            }
            text.truncate(size);
            let ends: Vec<u32> = (0..=size as u32).filter(|_| random.u8(..12) == 0).collect();
            round_trip(&text, &ends);
        }
    }

    #[test]
    fn frequencies_that_double_are_limited_to_fifteen_bits() {
        let text: Vec<u8> = (1..1_u32 << 20).map(|at| at.trailing_zeros() as u8).collect();
        assert!(round_trip(&text, &[]) < text.len() / 3);
    }
}
