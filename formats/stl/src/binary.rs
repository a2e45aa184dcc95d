//! Reading binary STL: an 80-byte header, a count, and 50 bytes for each triangle.

use rayon::prelude::*;
use scadkit_format_support::Result;
use scadkit_plugin_api::{Color, Confidence, FormatError, Host, Input, Limit, Mesh, Part, Scene};

use crate::welder::Welder;

/// The bytes before the first triangle.
pub const HEADER: usize = 84;
const RECORD: usize = 50;
/// Triangles that are welded together.
const BATCH: usize = 128;
/// Triangles that one thread welds among themselves, with a table that stays in its cache.
const BLOCK: usize = 8000;

/// The count in the header, read in both byte orders.
fn counts(bytes: &[u8]) -> Option<[u64; 2]> {
    let field = *bytes.get(HEADER - 4..)?.first_chunk()?;
    Some([u32::from_le_bytes(field).into(), u32::from_be_bytes(field).into()])
}

fn fits(bytes: &[u8], count: u64) -> bool {
    HEADER as u64 + RECORD as u64 * count == bytes.len() as u64
}

/// Whether the file is just as long as its count says.
pub fn has_exact_size(bytes: &[u8]) -> bool {
    counts(bytes).is_some_and(|counts| counts.iter().any(|&count| fits(bytes, count)))
}

/// Guesses whether a file that is not text, and has the wrong size for its count, is binary STL.
pub fn recognise(bytes: &[u8]) -> Confidence {
    let is_other_format =
        [b"PK\x03\x04", b"\x89PNG", b"glTF"].iter().any(|it| bytes.starts_with(*it));
    match counts(bytes) {
        Some([0, _]) if !is_other_format && (bytes.len() - HEADER).is_multiple_of(RECORD) => {
            Confidence::Maybe
        }
        // If no other format knows it, the extension still brings it here.
        _ => Confidence::No,
    }
}

pub fn read(input: &Input, host: &dyn Host) -> Result<Scene> {
    let bytes = input.bytes;
    let Some([claimed, swapped]) = counts(bytes) else {
        let cause = "the file is neither ASCII STL nor long enough to be binary STL";
        return Err(FormatError::new(cause).at_byte(bytes.len()));
    };
    // Old workstations wrote their own byte order.
    let big_endian = !fits(bytes, claimed) && fits(bytes, swapped);
    let records = records(bytes, if big_endian { swapped } else { claimed }, host)?;
    host.limits().check(Limit::Triangles, records.len() as u64)?;
    let coloring = if input.in_model.is_some() { Coloring::None } else { Coloring::of(bytes) };
    let mut welder = Welder::new(records.len());
    let mut indices = Vec::new();
    let batch_size = BLOCK * 2 * rayon::current_num_threads();
    for (first, batch) in (0..).step_by(batch_size).zip(records.chunks(batch_size)) {
        host.checkpoint(first as f64 / records.len() as f64)?;
        let weld = |(at, block)| weld(block, first + at * BLOCK, big_endian, coloring);
        for block in batch.par_chunks(BLOCK).enumerate().map(weld).collect::<Vec<_>>() {
            let block = block?;
            indices.clear();
            block.vertices.chunks(3 * BATCH).for_each(|points| welder.add(points, &mut indices));
            for (at, &[a, b, c]) in block.triangles.iter().enumerate() {
                let triangle = [indices[a as usize], indices[b as usize], indices[c as usize]];
                welder.mesh.push_triangle(triangle, block.color(at));
            }
        }
    }
    Ok(Scene::new((!records.is_empty()).then(|| Part::new("", welder.mesh))))
}

/// The mesh of the `records` that follow the `first` of the file.
fn weld(
    records: &[[u8; RECORD]],
    first: usize,
    big_endian: bool,
    coloring: Coloring,
) -> Result<Mesh> {
    let mut welder = Welder::new(records.len());
    let (mut points, mut indices) = (Vec::new(), Vec::new());
    for (first, batch) in (first..).step_by(BATCH).zip(records.chunks(BATCH)) {
        points.clear();
        batch.iter().for_each(|record| points.extend(corners(record, big_endian)));
        if let Some(bad) = points.as_flattened().iter().position(|value| !value.is_finite()) {
            let index = first + bad / 9;
            let cause = format!("triangle {} has a corner that is not a finite number", index + 1);
            return Err(FormatError::new(cause).at_byte(HEADER + RECORD * index));
        }
        indices.clear();
        welder.add(&points, &mut indices);
        for (&triangle, record) in indices.as_chunks().0.iter().zip(batch) {
            let color = coloring.color(u16::from_le_bytes([record[48], record[49]]));
            welder.mesh.push_triangle(triangle, color);
        }
    }
    Ok(welder.mesh)
}

#[inline]
fn corners(record: &[u8; RECORD], big_endian: bool) -> [[f64; 3]; 3] {
    let fields = record[12..48].as_chunks().0;
    let value = |at: usize| match big_endian {
        true => f64::from(f32::from_be_bytes(fields[at])),
        false => f64::from(f32::from_le_bytes(fields[at])),
    };
    let point = |at: usize| [value(at), value(at + 1), value(at + 2)];
    [point(0), point(3), point(6)]
}

/// The triangles that are there. Programs that write to a pipe leave the count at zero.
fn records<'a>(bytes: &'a [u8], claimed: u64, host: &dyn Host) -> Result<&'a [[u8; RECORD]]> {
    let (records, odd_bytes) = bytes[HEADER..].as_chunks::<RECORD>();
    let present = records.len() as u64;
    if claimed > present {
        let cause = format!(
            "the header announces {claimed} triangles, but the file ends after {present}: \
             it is cut short, or is not STL"
        );
        return Err(FormatError::new(cause).at_byte(bytes.len()));
    }
    let surplus = &bytes[HEADER + RECORD * claimed as usize..];
    if !surplus.iter().all(|byte| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace()) {
        if odd_bytes.is_empty() {
            host.warn(&format!("the header announces {claimed} triangles; read all {present}"));
            return Ok(records);
        }
        if claimed == 0 {
            let cause = "the file ends within a triangle: it is cut short, or is not STL";
            return Err(FormatError::new(cause).at_byte(bytes.len()));
        }
        host.warn(&format!("left out: {} bytes after the last triangle", surplus.len()));
    }
    Ok(&records[..claimed as usize])
}

/// The two conventions for a colour in a triangle's spare 16 bits, five for each channel.
#[derive(Clone, Copy)]
enum Coloring {
    /// OpenSCAD reads neither.
    None,
    /// VisCAM's and SolidView's: blue is lowest, and the top bit says that there is a colour.
    VisCam,
    /// Materialise's: red is lowest, and the top bit says to use this colour from the header.
    Magics(Color),
}

impl Coloring {
    fn of(bytes: &[u8]) -> Self {
        let colors = bytes[..HEADER - 4].windows(10).filter_map(|it| it.strip_prefix(b"COLOR="));
        colors
            .map(|it| Self::Magics(Color::rgb(it[0], it[1], it[2])))
            .next()
            .unwrap_or(Self::VisCam)
    }

    #[inline]
    fn color(self, bits: u16) -> Option<Color> {
        let channel = |shift: u16| (((bits >> shift & 31) * 255 + 15) / 31) as u8;
        match (self, bits >> 15 == 1) {
            (Self::None, _) | (Self::VisCam, false) => None,
            (Self::VisCam, true) => Some(Color::rgb(channel(10), channel(5), channel(0))),
            (Self::Magics(_), false) => Some(Color::rgb(channel(0), channel(5), channel(10))),
            (Self::Magics(whole), true) => Some(whole),
        }
    }
}
