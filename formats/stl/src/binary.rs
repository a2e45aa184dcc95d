//! Reading binary STL: an 80-byte header, a count, and 50 bytes for each triangle.

use scadkit_format_support::Result;
use scadkit_plugin_api::{Color, Confidence, FormatError, Host, Input, Limit, Part, Scene};

use crate::recent::{Corner, RecentCorners};
use crate::welder::Welder;

/// The bytes before the first triangle.
pub const HEADER: usize = 84;
const RECORD: usize = 50;
/// Triangles that are welded together.
const BATCH: usize = 512;
const BATCHES_PER_CHECKPOINT: usize = 64;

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
    let mut recent = RecentCorners::new(records.len());
    // For each corner that was not among the recent ones, its vertex.
    let mut vertices = Vec::new();
    let (mut numbers, mut points) = (Vec::new(), Vec::new());
    for (first, batch) in (0..).step_by(BATCH).zip(records.chunks(BATCH)) {
        if first % (BATCH * BATCHES_PER_CHECKPOINT) == 0 {
            host.checkpoint(first as f64 / records.len() as f64)?;
        }
        numbers.clear();
        numbers.extend(batch.iter().map(|record| {
            let [a, b, c] = corners(record);
            [recent.number(a), recent.number(b), recent.number(c)]
        }));
        points.clear();
        points.extend(recent.take_new().map(|corner| point(&corner, big_endian)));
        if !points.as_flattened().iter().all(|value| value.is_finite()) {
            return Err(not_finite(records, big_endian));
        }
        welder.add(&points, &mut vertices);
        for (&[a, b, c], record) in numbers.iter().zip(batch) {
            let color = coloring.color(u16::from_le_bytes([record[48], record[49]]));
            welder.mesh.push_triangle([vertices[a], vertices[b], vertices[c]], color);
        }
    }
    Ok(Scene::new((!records.is_empty()).then(|| Part::new("", welder.mesh))))
}

#[inline]
fn corners(record: &[u8; RECORD]) -> &[Corner; 3] {
    record[12..48].as_chunks().0.try_into().expect("a corner has 12 bytes")
}

#[inline]
fn point(corner: &Corner, big_endian: bool) -> [f64; 3] {
    let fields = corner.as_chunks().0;
    let value = |at: usize| match big_endian {
        true => f64::from(f32::from_be_bytes(fields[at])),
        false => f64::from(f32::from_le_bytes(fields[at])),
    };
    [value(0), value(1), value(2)]
}

/// The error for the first of `records` that has such a corner.
fn not_finite(records: &[[u8; RECORD]], big_endian: bool) -> FormatError {
    let is_finite = |corner| point(corner, big_endian).iter().all(|value| value.is_finite());
    let index = records.iter().take_while(|record| corners(record).iter().all(is_finite)).count();
    let cause = format!("triangle {} has a corner that is not a finite number", index + 1);
    FormatError::new(cause).at_byte(HEADER + RECORD * index)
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
