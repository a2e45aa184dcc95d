//! Writing long runs of records: formatted, and compressed if need be, on all cores.
//!
//! The pieces have a fixed size, so the bytes do not depend on the number of threads.

use std::fmt;
use std::io::{self, Write};
use std::mem::take;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};
use rayon::prelude::*;
use scadkit_plugin_api::Host;

use crate::{Result, deflate};

const ROWS_IN_PIECE: usize = 4096;
const PIECES_PER_THREAD: usize = 2;
const MAX_PENDING_BYTES: usize = 1 << 18;

/// Text with fewer numbers, or more bytes for each, is left to the general compressor.
const MIN_NUMBERS: usize = 1000;
const MAX_BYTES_PER_NUMBER: usize = 64;

/// An output buffer that formats numbers quickly.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    number_ends: Vec<u32>,
}

impl Buffer {
    /// Adds text or bytes as they are.
    #[inline]
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.bytes.extend_from_slice(bytes.as_ref());
        self
    }

    /// Adds `N` bytes, to be filled in.
    #[inline]
    pub fn record<const N: usize>(&mut self) -> &mut [u8; N] {
        self.bytes.extend_from_slice(&[0; N]);
        self.bytes.last_chunk_mut().expect("they were just added")
    }

    /// Adds a whole number.
    #[inline]
    pub fn whole(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.number(itoa::Buffer::new().format(number))
    }

    /// Adds a finite number in the fewest digits that read back as the same `f32`.
    #[inline]
    pub fn single(&mut self, number: f64) -> &mut Self {
        self.decimal(zmij::Buffer::new().format_finite(number as f32 + 0.0))
    }

    /// Adds a finite number in the fewest digits that read back as the same `f64`.
    #[inline]
    pub fn double(&mut self, number: f64) -> &mut Self {
        self.decimal(zmij::Buffer::new().format_finite(number + 0.0))
    }

    #[inline]
    fn decimal(&mut self, digits: &str) -> &mut Self {
        self.number(digits.strip_suffix(".0").unwrap_or(digits))
    }

    #[inline]
    fn number(&mut self, digits: &str) -> &mut Self {
        self.put(digits);
        self.number_ends.push(self.bytes.len() as u32);
        self
    }
}

/// The checksum and length of what a compressing stream was given.
#[derive(Default)]
pub(crate) struct Checksum {
    pub crc: Crc,
    pub length: u64,
}

/// An output that takes a few lines through `write!`, and many through [`rows`](Self::rows).
pub struct Stream<'a> {
    out: &'a mut dyn Write,
    host: &'a dyn Host,
    level: Option<Compression>,
    pending: Buffer,
    checksum: Checksum,
    rows_done: usize,
    rows_expected: usize,
}

impl<'a> Stream<'a> {
    /// Lets `write` fill a stream into `out`. Progress is measured against `rows_expected`.
    pub fn plain(
        out: &'a mut dyn Write,
        rows_expected: usize,
        host: &'a dyn Host,
        write: impl FnOnce(&mut Stream) -> Result,
    ) -> Result {
        Self::run(out, None, rows_expected, host, write).map(drop)
    }

    /// With a `level`, `out` gets DEFLATE blocks, none of them marked as the last.
    pub(crate) fn run(
        out: &'a mut dyn Write,
        level: Option<Compression>,
        rows_expected: usize,
        host: &'a dyn Host,
        write: impl FnOnce(&mut Stream) -> Result,
    ) -> Result<Checksum> {
        let (pending, checksum) = Default::default();
        let mut stream = Self { out, host, level, pending, checksum, rows_done: 0, rows_expected };
        write(&mut stream)?;
        stream.send_pending()?;
        Ok(stream.checksum)
    }

    /// Adds text or bytes as they are.
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) {
        self.pending.put(bytes);
    }

    /// What `write!` calls. It cannot fail, because it only collects.
    pub fn write_fmt(&mut self, text: fmt::Arguments) {
        self.put(text.to_string());
    }

    /// Adds what `row` writes for each index below `count`.
    pub fn rows(&mut self, count: usize, row: impl Fn(&mut Buffer, usize) + Sync) -> Result {
        if count <= ROWS_IN_PIECE {
            (0..count).for_each(|index| row(&mut self.pending, index));
            if self.pending.bytes.len() > MAX_PENDING_BYTES {
                self.send_pending()?;
            }
            return self.advance(count);
        }
        self.send_pending()?;
        let level = self.level;
        let piece = |start: usize| {
            let mut buffer = Buffer {
                bytes: Vec::with_capacity(64 * ROWS_IN_PIECE),
                number_ends: Vec::with_capacity(3 * ROWS_IN_PIECE),
            };
            (start..count.min(start + ROWS_IN_PIECE)).for_each(|index| row(&mut buffer, index));
            Piece::new(buffer, level)
        };
        let batch_size = ROWS_IN_PIECE * PIECES_PER_THREAD * rayon::current_num_threads();
        let mut ready = Vec::new();
        for start in (0..count).step_by(batch_size) {
            let batch = start..count.min(start + batch_size);
            let (starts, earlier) =
                (batch.clone().into_par_iter().step_by(ROWS_IN_PIECE), take(&mut ready));
            // One batch is written while the next is formatted.
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = starts.map(piece).collect());
                self.send_all(earlier)
            })?;
            self.advance(batch.len())?;
        }
        self.send_all(ready)
    }

    fn send_all(&mut self, pieces: Vec<io::Result<Piece>>) -> Result {
        pieces.into_iter().try_for_each(|piece| self.send(piece?))
    }

    fn advance(&mut self, rows: usize) -> Result {
        self.rows_done += rows;
        self.host.checkpoint((self.rows_done as f64 / self.rows_expected as f64).min(1.0))
    }

    fn send_pending(&mut self) -> Result {
        let piece = Piece::new(take(&mut self.pending), self.level)?;
        self.send(piece)
    }

    fn send(&mut self, piece: Piece) -> Result {
        self.checksum.crc.combine(&piece.checksum.crc);
        self.checksum.length += piece.checksum.length;
        Ok(self.out.write_all(&piece.bytes)?)
    }
}

struct Piece {
    bytes: Vec<u8>,
    checksum: Checksum,
}

impl Piece {
    fn new(Buffer { bytes, number_ends }: Buffer, level: Option<Compression>) -> io::Result<Self> {
        let mut checksum = Checksum::default();
        let Some(level) = level.filter(|_| !bytes.is_empty()) else {
            return Ok(Self { bytes, checksum });
        };
        checksum.crc.update(&bytes);
        checksum.length = bytes.len() as u64;
        let is_rows = number_ends.len() >= MIN_NUMBERS.max(bytes.len() / MAX_BYTES_PER_NUMBER);
        if level == Compression::fast() && is_rows && u32::try_from(bytes.len()).is_ok() {
            return Ok(Self { bytes: deflate::compress(&bytes, &number_ends), checksum });
        }
        // zlib's own first level has only fixed codes, which suit digits badly.
        let level = if level == Compression::fast() { Compression::new(2) } else { level };
        let mut encoder = DeflateEncoder::new(Vec::with_capacity(bytes.len() / 4), level);
        encoder.write_all(&bytes)?;
        // Flushing ends on a whole byte, so that the next piece can simply follow.
        Ok(Self { bytes: encoder.flush_finish()?, checksum })
    }
}
