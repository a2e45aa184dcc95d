//! Buffers in a form that compresses well, for the default shape of a published page.
//! `page/site/shape.js` expands them.
//!
//! Positions are quantized to a grid, whose step comes first as an `f32`. The colours follow as they
//! are, then all x, all y, all z and the indices. These are stored as differences from an earlier
//! number, in zigzag LEB128, so that a pattern gives the same bytes wherever it is repeated.

use super::buffers::Buffers;

/// The grid has this many steps from the origin to the farthest coordinate, or more.
const MIN_STEPS: f32 = 65536.0;
/// As many as an `f32` can tell apart.
const MAX_STEPS: f32 = 16_777_216.0;
/// In millimetres. A part may be much smaller than the `%` shapes around it, or far from the origin.
const COARSEST_STEP: f32 = 0.005;

pub(super) fn append(buffers: &Buffers, bytes: &mut Vec<u8>) {
    let coordinates = buffers.positions.as_flattened().iter();
    let reach = coordinates.fold(0.0, |reach, it| it.abs().max(reach));
    let step = (reach / MIN_STEPS).min(COARSEST_STEP).max(reach / MAX_STEPS);
    bytes.extend(step.to_le_bytes());
    bytes.extend(buffers.colors.as_flattened());
    for axis in 0..3 {
        let steps = buffers.positions.iter().map(|it| (it[axis] / step).round() as i32);
        append_differences::<1>(steps, bytes);
    }
    append_differences::<3>(buffers.indices.iter().map(|index| index.cast_signed()), bytes);
}

/// Appends how much each number differs from the one `LAG` places before it.
fn append_differences<const LAG: usize>(numbers: impl Iterator<Item = i32>, bytes: &mut Vec<u8>) {
    let mut earlier = [0; LAG];
    for (at, number) in numbers.enumerate() {
        let difference = number.wrapping_sub(std::mem::replace(&mut earlier[at % LAG], number));
        let mut zigzag = (difference << 1 ^ difference >> 31).cast_unsigned();
        while zigzag >= 0x80 {
            bytes.push(zigzag as u8 | 0x80);
            zigzag >>= 7;
        }
        bytes.push(zigzag as u8);
    }
}
