//! Uniting pairs that recur in a union only once.
//!
//! Each round finds the neighbours whose relative position recurs, and replaces all
//! such pairs by copies of one solid. Pairs of those are the next round's, so a row of `n` equal
//! pieces takes about `log n` booleans, and a grid twice as many.

use std::cmp::Reverse;

use glam::DAffine3;
use rustc_hash::FxHashMap;
use scadkit_model::Diagnostic;

use super::Combiner;
use super::union::items;
use crate::bvh;
use crate::kernel::Operation;
use crate::parallel::in_parallel;
use crate::values::{Instance, Key};

/// With more neighbours than this for each piece, the pieces are a heap rather than a pattern.
const MAX_NEIGHBOURS: usize = 40;

/// Offsets are compared in steps of this fraction of the largest one: well above rounding errors,
/// and well below what the kernel tells apart.
const OFFSET_STEP: f64 = 1e-13;

/// Two pieces, by their indices.
type Pair = [usize; 2];

impl Combiner<'_> {
    /// Fewer pieces with the same union. They must all have one colour.
    pub(super) fn join_repeats(
        self,
        mut pieces: Vec<Instance>,
    ) -> Result<Vec<Instance>, Diagnostic> {
        loop {
            let mut is_taken = vec![false; pieces.len()];
            let mut patterns = patterns(&pieces);
            patterns.retain_mut(|pairs| claim(pairs, &mut is_taken));
            if patterns.is_empty() {
                return Ok(pieces);
            }
            let joined = in_parallel(&patterns, |pairs| {
                let origin = pieces[pairs[0][0]].place.translation;
                let [first, second] = pairs[0].map(|at| pieces[at].relative_to(origin));
                self.boolean(&first, &second, Operation::Union)
            })?;
            let untouched = pieces.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken);
            let mut next: Vec<Instance> = untouched.map(|(piece, _)| piece.clone()).collect();
            for (pairs, solid) in patterns.iter().zip(joined) {
                let shift = |&[first, _]: &Pair| {
                    DAffine3::from_translation(pieces[first].place.translation)
                };
                next.extend(pairs.iter().map(|pair| solid.clone().moved(shift(pair))));
            }
            pieces = next;
        }
    }
}

/// The sets of neighbouring pairs that are equal but for a shift, the largest first.
fn patterns(pieces: &[Instance]) -> Vec<Vec<Pair>> {
    if pieces.len() < 4 {
        return Vec::new();
    }
    let mut kinds = FxHashMap::<Key, (usize, usize)>::default();
    let keys: Vec<Key> =
        pieces.iter().map(|piece| Key::of(piece.relative_to(piece.place.translation))).collect();
    for (at, &key) in keys.iter().enumerate() {
        kinds.entry(key).or_insert((at, 0)).1 += 1;
    }
    let kind: Vec<usize> = keys.iter().map(|key| kinds[key].0).collect();
    let mut items = items(pieces);
    items.retain(|item| kinds[&keys[item.id as usize]].1 > 1);
    let Some(neighbours) = bvh::pairs(&mut items, MAX_NEIGHBOURS * pieces.len()) else {
        return Vec::new();
    };

    let position = |at: usize| pieces[at].place.translation;
    let reach = (0..pieces.len())
        .fold(f64::MIN_POSITIVE, |most, at| most.max(position(at).abs().max_element()));
    let steps = |[a, b]: Pair| {
        ((position(b) - position(a)) / (reach * OFFSET_STEP)).round().as_i64vec3().to_array()
    };
    let mut described: Vec<_> = (neighbours.into_iter())
        .map(|[a, b]| if (kind[a], [0; 3]) <= (kind[b], steps([a, b])) { [a, b] } else { [b, a] })
        .map(|pair| ((pair.map(|at| kind[at]), steps(pair)), pair))
        .collect();
    described.sort_unstable();
    let sets = described.chunk_by(|a, b| a.0 == b.0).filter(|set| set.len() > 1);
    let mut patterns: Vec<Vec<Pair>> =
        sets.map(|set| set.iter().map(|&(_, pair)| pair).collect()).collect();
    patterns.sort_by_key(|pairs| Reverse(pairs.len()));
    patterns
}

/// Keeps the `pairs` whose pieces are free and takes those, if at least two are left.
fn claim(pairs: &mut Vec<Pair>, is_taken: &mut [bool]) -> bool {
    pairs.retain(|&[a, b]| {
        let is_free = !is_taken[a] && !is_taken[b];
        if is_free {
            (is_taken[a], is_taken[b]) = (true, true);
        }
        is_free
    });
    if let [[a, b]] = pairs[..] {
        (is_taken[a], is_taken[b]) = (false, false);
    }
    pairs.len() > 1
}
