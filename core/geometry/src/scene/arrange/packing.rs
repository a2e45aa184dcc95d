//! Packing rectangles into as few bins as can be found, by the maximal rectangles algorithm.
//!
//! No method is both exact and fast, so several orders and rules are tried, until one needs no more
//! bins than any packing must.

use glam::{DVec2, Vec2Swizzles};
use scadkit_model::{Cancel, Diagnostic};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// What rounding may add to a length that fits exactly.
const TOLERANCE: f64 = 1e-6;

/// The most orders that are tried, and the most rectangles in all of them together.
const MAX_ORDERS: usize = 200;
const MAX_RECTANGLES: usize = 10_000;

/// Where one rectangle goes.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// Counted from 0.
    pub bin: usize,
    pub min: DVec2,
    pub is_sideways: bool,
}

/// Which of the places where a rectangle fits is taken.
#[derive(Clone, Copy)]
enum Rule {
    /// The lowest where it need not be turned.
    AsDrawn,
    /// The lowest where it is turned.
    Sideways,
    /// The one that it fills best along one side.
    ShortSide,
    /// The one that leaves its top lowest.
    BottomLeft,
}

#[derive(Clone, Copy)]
struct Rectangle {
    min: DVec2,
    max: DVec2,
}

/// The free space of a bin, as all the largest rectangles in it. They overlap.
struct Bin(Vec<Rectangle>);

/// Whether a rectangle of `size` fits into `bin` one way or the other.
pub(super) fn fits(size: DVec2, bin: DVec2) -> bool {
    is_within(size, bin) || is_within(size.yx(), bin)
}

/// A slot for each of `sizes`, which must all fit into `bin`.
pub(super) fn pack(sizes: &[DVec2], bin: DVec2, cancel: &Cancel) -> Result<Vec<Slot>, Diagnostic> {
    let (fewest, mut best) = (lower_bound(sizes, bin), None::<(usize, Vec<Slot>)>);
    for round in 0..(MAX_RECTANGLES / sizes.len().max(1)).clamp(1, MAX_ORDERS) {
        let order = order(sizes, round as u64);
        for rule in [Rule::AsDrawn, Rule::Sideways, Rule::ShortSide, Rule::BottomLeft] {
            let to_beat = best.as_ref().map_or(usize::MAX, |(bins, _)| *bins);
            if to_beat > fewest {
                best = first_fit(sizes, &order, bin, rule, to_beat, cancel)?.or(best);
            }
        }
    }
    Ok(best.map(|(_, slots)| slots).unwrap_or_default())
}

/// By area, and by the rectangles that are too large for two of them to share a bin.
fn lower_bound(sizes: &[DVec2], bin: DVec2) -> usize {
    let area: f64 = sizes.iter().map(|size| size.element_product()).sum();
    let is_large = |size: DVec2| !is_within(size, bin) || size.cmpgt(bin / 2.0 + TOLERANCE).all();
    let large = sizes.iter().filter(|size| is_large(**size) && is_large(size.yx())).count();
    large.max((area / bin.element_product() - TOLERANCE).ceil() as usize).max(1)
}

/// The largest first: by area, by either side, and then by areas with some noise.
fn order(sizes: &[DVec2], round: u64) -> Vec<usize> {
    let weight = |at: usize| {
        let noise = xxh3_64_with_seed(&(at as u64).to_le_bytes(), round) as f64 / u64::MAX as f64;
        let weight = match round {
            0 => sizes[at].element_product(),
            1 => sizes[at].max_element(),
            2 => sizes[at].min_element(),
            _ => sizes[at].element_product() * (0.5 + noise),
        };
        // Parts that differ only by rounding keep their order.
        std::cmp::Reverse((weight as f32).to_bits())
    };
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_cached_key(|&at| weight(at));
    order
}

/// Puts each rectangle into the first bin with room for it, and counts the bins. `None` if that
/// takes `to_beat` of them.
fn first_fit(
    sizes: &[DVec2],
    order: &[usize],
    bin: DVec2,
    rule: Rule,
    to_beat: usize,
    cancel: &Cancel,
) -> Result<Option<(usize, Vec<Slot>)>, Diagnostic> {
    let narrowest = sizes.iter().map(|size| size.min_element()).fold(f64::INFINITY, f64::min);
    let (mut bins, mut slots) = (Vec::<Bin>::new(), vec![Slot::default(); sizes.len()]);
    let (mut previous, mut number) = (DVec2::INFINITY, 0);
    for &at in order {
        cancel.check()?;
        let size = sizes[at];
        // The bins that had no room for a rectangle have none for a larger one.
        if !is_within(std::mem::replace(&mut previous, size), size) {
            number = 0;
        }
        let (min, is_sideways) = loop {
            if number == bins.len() {
                if number + 1 >= to_beat {
                    return Ok(None);
                }
                bins.push(Bin(vec![Rectangle { min: DVec2::ZERO, max: bin }]));
            }
            match bins[number].find(size, rule) {
                Some(place) => break place,
                None => number += 1,
            }
        };
        let max = min + if is_sideways { size.yx() } else { size };
        bins[number].occupy(Rectangle { min, max }, narrowest);
        slots[at] = Slot { bin: number, min, is_sideways };
    }
    Ok(Some((bins.len(), slots)))
}

impl Bin {
    /// The lower left corner for a rectangle of `size`, and whether it is turned.
    fn find(&self, size: DVec2, rule: Rule) -> Option<(DVec2, bool)> {
        let place = |free: &Rectangle, is_sideways: bool| {
            let size = if is_sideways { size.yx() } else { size };
            let (Rectangle { min, .. }, rest) = (*free, free.size() - size);
            let cost = match rule {
                Rule::AsDrawn => (f64::from(is_sideways), min.y, min.x),
                Rule::Sideways => (f64::from(!is_sideways), min.y, min.x),
                Rule::ShortSide => (rest.min_element(), rest.max_element(), min.y),
                Rule::BottomLeft => (min.y + size.y, min.x, 0.0),
            };
            is_within(size, free.size()).then_some((cost, (min, is_sideways)))
        };
        let places = self.0.iter().flat_map(|free| [place(free, false), place(free, true)]);
        let best = places.flatten().reduce(|best, next| if next.0 < best.0 { next } else { best });
        best.map(|(_, place)| place)
    }

    /// Takes `used` out of the free space, and forgets what is left if it is below `narrowest`.
    fn occupy(&mut self, used: Rectangle, narrowest: f64) {
        let hit = self.0.extract_if(.., |free| free.overlaps(&used));
        let around = hit.flat_map(|Rectangle { min, max }| {
            [
                Rectangle { min, max: max.with_x(used.min.x) },
                Rectangle { min, max: max.with_y(used.min.y) },
                Rectangle { min: min.with_x(used.max.x), max },
                Rectangle { min: min.with_y(used.max.y), max },
            ]
        });
        let mut rest: Vec<_> =
            around.filter(|it| it.size().min_element() + TOLERANCE >= narrowest).collect();
        while let Some(free) = rest.pop() {
            if !rest.iter().chain(&self.0).any(|other| other.contains(&free)) {
                self.0.push(free);
            }
        }
    }
}

impl Rectangle {
    fn size(&self) -> DVec2 {
        self.max - self.min
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.min.cmplt(other.max) & other.min.cmplt(self.max)).all()
    }

    fn contains(&self, other: &Self) -> bool {
        (self.min.cmple(other.min) & other.max.cmple(self.max)).all()
    }
}

fn is_within(size: DVec2, space: DVec2) -> bool {
    size.cmple(space + TOLERANCE).all()
}
