//! Finding the overlapping pairs among many boxes.
//!
//! No tree is built. The longer list is halved, each half keeps only the boxes of the other list
//! that reach it, and so on; the work is spent where the two lists come close.

use glam::{DVec3, Vec3A};
use scadkit_mesh::edges::Groups;
use scadkit_model::scene::Bounds;

/// Lists with no more pairs than this are compared one by one.
const FEW_PAIRS: usize = 96;

/// Fewer boxes than this are not worth handing to another thread.
const ITEMS_PER_TASK: usize = 4096;

/// A box in single precision. Rounding keeps order, so boxes that overlapped still do.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    min: Vec3A,
    max: Vec3A,
}

impl Extent {
    pub const NOTHING: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    #[inline]
    pub fn new(min: DVec3, max: DVec3) -> Self {
        Self { min: min.as_vec3a(), max: max.as_vec3a() }
    }

    /// `bounds`, with `margin` added on each side.
    pub fn around(bounds: Bounds, margin: f64) -> Self {
        Self::new(DVec3::from(bounds.min) - margin, DVec3::from(bounds.max) + margin)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Its shadow on the XY plane.
    pub fn flattened(self) -> Self {
        Self { min: self.min.with_z(0.0), max: self.max.with_z(0.0) }
    }

    #[inline]
    fn twice_center(self) -> Vec3A {
        self.min + self.max
    }
}

/// A box and what it stands for.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    min: [f32; 3],
    pub id: u32,
    max: Vec3A,
}

impl Item {
    #[inline]
    pub fn new(extent: Extent, id: usize) -> Self {
        Self { min: extent.min.into(), id: id as u32, max: extent.max }
    }

    #[inline]
    pub fn extent(&self) -> Extent {
        Extent { min: self.min.into(), max: self.max }
    }
}

/// Calls `visit` with the ids of each box of `first` and each box of `second` that it meets.
pub(crate) fn between(first: &mut [Item], second: &mut [Item], visit: &mut impl FnMut(u32, u32)) {
    let second = reaching(second, first);
    let first = reaching(first, second);
    descend(first, second, visit);
}

/// Like [`between`], on all threads and in no certain order.
pub(crate) fn between_in_parallel(
    first: &mut [Item],
    second: &mut [Item],
    visit: &(impl Fn(u32, u32) + Sync),
) {
    if first.len() + second.len() < ITEMS_PER_TASK || first.len().min(second.len()) <= 3 {
        return between(first, second, &mut |a, b| visit(a, b));
    }
    let halves_first = first.len() >= second.len();
    let (longer, shorter) = if halves_first { (first, second) } else { (second, first) };
    let (low, high) = halve(longer);
    let search = |half: &mut [Item], near: &mut [Item]| match halves_first {
        true => between_in_parallel(half, near, visit),
        false => between_in_parallel(near, half, visit),
    };
    let mut near_low = reaching(shorter, low).to_vec();
    let near_high = reaching(shorter, high);
    rayon::join(|| search(low, &mut near_low), || search(high, near_high));
}

/// Calls `visit` once for each two of `items` that meet.
pub(crate) fn within(items: &mut [Item], visit: &mut impl FnMut(u32, u32)) {
    if items.len() * items.len() <= 2 * FEW_PAIRS {
        for split in 1..items.len() {
            compare(&items[..split], &items[split..=split], visit);
        }
        return;
    }
    let (low, high) = halve(items);
    within(low, visit);
    within(high, visit);
    between(low, high, visit);
}

/// The sets of `items` that hang together by overlapping. Their ids must count from zero.
pub(crate) fn clusters(items: &mut [Item]) -> Vec<Vec<usize>> {
    let mut groups = Groups::new(items.len());
    within(items, &mut |a, b| groups.join(a, b));
    let mut clusters = vec![Vec::new(); items.len()];
    for (id, leader) in groups.leaders().into_iter().enumerate() {
        clusters[leader as usize].push(id);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

/// Divides at least two `items` across the longest side of the box around their centres.
pub(crate) fn halve(items: &mut [Item]) -> (&mut [Item], &mut [Item]) {
    let centers = items.iter().fold(Extent::NOTHING, |all, item| {
        let center = item.extent().twice_center();
        all.union(Extent { min: center, max: center })
    });
    let axis = (centers.max - centers.min).max_position();
    let middle = centers.twice_center()[axis] / 2.0;
    let along = |item: &Item| item.extent().twice_center()[axis];
    let mut split = partition(items, |item| along(item) < middle);
    // Lopsided halves would make the recursion deep.
    if split.min(items.len() - split) <= items.len() / 16 {
        split = items.len() / 2;
        items.select_nth_unstable_by(split, |a, b| along(a).total_cmp(&along(b)));
    }
    items.split_at_mut(split)
}

/// Those of `items` that meet the box around `others`.
pub(crate) fn reaching<'a>(items: &'a mut [Item], others: &[Item]) -> &'a mut [Item] {
    let around = others.iter().fold(Extent::NOTHING, |all, item| all.union(item.extent()));
    let count = partition(items, |item| item.extent().meets(around));
    &mut items[..count]
}

fn descend(first: &mut [Item], second: &mut [Item], visit: &mut impl FnMut(u32, u32)) {
    if first.len() * second.len() <= FEW_PAIRS || first.len().min(second.len()) <= 3 {
        compare(first, second, visit);
    } else if first.len() >= second.len() {
        let (low, high) = halve(first);
        for half in [low, high] {
            let near = reaching(second, half);
            descend(half, near, visit);
        }
    } else {
        let (low, high) = halve(second);
        for half in [low, high] {
            descend(reaching(first, half), half, visit);
        }
    }
}

#[inline]
fn compare(first: &[Item], second: &[Item], visit: &mut impl FnMut(u32, u32)) {
    for a in first {
        let extent = a.extent();
        for b in second {
            if b.extent().meets(extent) {
                visit(a.id, b.id);
            }
        }
    }
}

/// Moves the items that pass `test` to the front, and counts them.
#[inline]
fn partition(items: &mut [Item], test: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for at in 0..items.len() {
        // Swapping every time is faster than a branch that cannot be predicted.
        let passes = test(&items[at]);
        items.swap(count, at);
        count += usize::from(passes);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_pairs_that_meet() {
        let scattered = |id: usize| {
            let corner = DVec3::from([37, 59, 83].map(|step| (id * step % 101) as f64));
            Item::new(Extent::new(corner, corner + (id % 23) as f64), id)
        };
        let mut items: Vec<Item> = (0..400).map(scattered).collect();
        let all = (0..400).flat_map(|a| (a + 1..400).map(move |b| (a, b)));
        let expected: Vec<_> =
            all.filter(|&(a, b)| items[a].extent().meets(items[b].extent())).collect();
        let mut found = Vec::new();
        within(&mut items, &mut |a, b| found.push((a.min(b) as usize, a.max(b) as usize)));
        found.sort_unstable();
        assert!(expected.len() > 400);
        assert_eq!(found, expected);
    }
}
