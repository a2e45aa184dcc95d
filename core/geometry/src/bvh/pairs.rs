//! Finding the overlapping pairs among many boxes.
//!
//! No tree is built. The longer list is halved, each half keeps only the boxes of the other list
//! that reach it, and so on; the work is spent where the two lists come close.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use scadkit_mesh::edges::DisjointSets;
use scadkit_model::Cancel;

use super::{Item, halve, reaching};

/// Lists with no more pairs than this are compared one by one.
const FEW_PAIRS: usize = 96;

/// Fewer boxes than this are not worth handing to another thread.
const ITEMS_PER_TASK: usize = 256;

/// Receives the pairs that meet.
trait Visitor {
    fn visit(&mut self, a: u32, b: u32);

    /// Whether the pairs between two lists still matter. In a heap, all boxes meet each other.
    fn wants(&mut self, first: &[Item], second: &[Item]) -> bool;
}

/// Passes each pair to a function, until that returns `false`.
struct While<F> {
    visit: F,
    goes_on: bool,
}

impl<F: FnMut(u32, u32) -> bool> While<F> {
    fn new(visit: F) -> Self {
        Self { visit, goes_on: true }
    }
}

impl<F: FnMut(u32, u32) -> bool> Visitor for While<F> {
    #[inline]
    fn visit(&mut self, a: u32, b: u32) {
        self.goes_on = self.goes_on && (self.visit)(a, b);
    }

    fn wants(&mut self, _: &[Item], _: &[Item]) -> bool {
        self.goes_on
    }
}

impl Visitor for DisjointSets {
    #[inline]
    fn visit(&mut self, a: u32, b: u32) {
        self.join(a, b);
    }

    fn wants(&mut self, first: &[Item], second: &[Item]) -> bool {
        let mut roots = second.iter().chain(first).map(|item| self.root(item.id));
        roots.next().is_some_and(|one| roots.any(|other| other != one))
    }
}

/// Whether `test` holds for the ids of a box of `first` and a box of `second` that it meets.
pub(crate) fn any_between(
    first: &mut [Item],
    second: &mut [Item],
    mut test: impl FnMut(u32, u32) -> bool,
) -> bool {
    let mut visitor = While::new(|a, b| !test(a, b));
    search(first, second, &mut visitor);
    !visitor.goes_on
}

/// Calls `visit` with the ids of each box of `first` and each box of `second` that it meets. Some
/// are missed once the work is cancelled.
pub(crate) fn between(
    first: &mut [Item],
    second: &mut [Item],
    cancel: &Cancel,
    mut visit: impl FnMut(u32, u32),
) {
    struct Each<'a, F>(F, &'a Cancel);
    impl<F: FnMut(u32, u32)> Visitor for Each<'_, F> {
        #[inline]
        fn visit(&mut self, a: u32, b: u32) {
            self.0(a, b);
        }

        fn wants(&mut self, _: &[Item], _: &[Item]) -> bool {
            !self.1.is_cancelled()
        }
    }
    search(first, second, &mut Each(&mut visit, cancel));
}

/// The ids of each box of `first` and each box of `second` that it meets; `None` if those pairs are
/// more than `most`. It uses all threads, and the order does not depend on their number.
pub(crate) fn pairs_between(
    first: &mut [Item],
    second: &mut [Item],
    most: usize,
) -> Option<Vec<[u32; 2]>> {
    let pairs = counted_pairs(first, second, most, &AtomicUsize::new(0))?;
    (pairs.len() <= most).then_some(pairs)
}

/// Gives up once the `count` of all threads is above `most`.
fn counted_pairs(
    first: &mut [Item],
    second: &mut [Item],
    most: usize,
    count: &AtomicUsize,
) -> Option<Vec<[u32; 2]>> {
    let allowed = most.checked_sub(count.load(Relaxed))?;
    if first.len() + second.len() < ITEMS_PER_TASK || first.len().min(second.len()) <= 3 {
        let mut pairs = Vec::new();
        let is_over = any_between(first, second, |a, b| {
            pairs.push([a, b]);
            pairs.len() > allowed
        });
        count.fetch_add(pairs.len(), Relaxed);
        return (!is_over).then_some(pairs);
    }
    let halves_first = first.len() >= second.len();
    let (longer, shorter) = if halves_first { (first, second) } else { (second, first) };
    let (low, high) = halve(longer);
    let search = |half: &mut [Item], near: &mut [Item]| match halves_first {
        true => counted_pairs(half, near, most, count),
        false => counted_pairs(near, half, most, count),
    };
    let mut near_low = reaching(shorter, low).to_vec();
    let near_high = reaching(shorter, high);
    let (pairs, later) = rayon::join(|| search(low, &mut near_low), || search(high, near_high));
    let mut pairs = pairs?;
    pairs.extend(later?);
    Some(pairs)
}

/// The ids of each two of `items` that meet; `None` if those pairs are more than `most`.
pub(crate) fn pairs(items: &mut [Item], most: usize) -> Option<Vec<[usize; 2]>> {
    let mut pairs = Vec::new();
    let keep = |a, b| {
        pairs.push([a as usize, b as usize]);
        pairs.len() <= most
    };
    within(items, &mut While::new(keep));
    (pairs.len() <= most).then_some(pairs)
}

/// The sets of `items` that hang together by overlapping. Their ids must count from zero.
pub(crate) fn clusters(items: &mut [Item]) -> Vec<Vec<usize>> {
    let mut groups = DisjointSets::new(items.len());
    within(items, &mut groups);
    let mut clusters = vec![Vec::new(); items.len()];
    for (id, root) in groups.roots().into_iter().enumerate() {
        clusters[root as usize].push(id);
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

fn within(items: &mut [Item], visitor: &mut impl Visitor) {
    if items.len() * items.len() <= 2 * FEW_PAIRS {
        for split in 1..items.len() {
            compare(&items[..split], &items[split..=split], visitor);
        }
        return;
    }
    let (low, high) = halve(items);
    within(low, visitor);
    within(high, visitor);
    search(low, high, visitor);
}

fn search(first: &mut [Item], second: &mut [Item], visitor: &mut impl Visitor) {
    let second = reaching(second, first);
    let first = reaching(first, second);
    descend(first, second, visitor);
}

fn descend(first: &mut [Item], second: &mut [Item], visitor: &mut impl Visitor) {
    if first.len() * second.len() <= FEW_PAIRS || first.len().min(second.len()) <= 3 {
        return compare(first, second, visitor);
    } else if !visitor.wants(first, second) {
        return;
    }
    if first.len() >= second.len() {
        let (low, high) = halve(first);
        for half in [low, high] {
            let near = reaching(second, half);
            descend(half, near, visitor);
        }
    } else {
        let (low, high) = halve(second);
        for half in [low, high] {
            descend(reaching(first, half), half, visitor);
        }
    }
}

#[inline]
fn compare(first: &[Item], second: &[Item], visitor: &mut impl Visitor) {
    for a in first {
        let aabb = a.aabb();
        for b in second {
            if b.aabb().meets(aabb) {
                visitor.visit(a.id, b.id);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::bvh::Aabb;

    #[test]
    fn finds_exactly_the_pairs_that_meet() {
        let scattered = |id: usize| {
            let corner = DVec3::from([37, 59, 83].map(|step| (id * step % 101) as f64));
            Item::new(Aabb::new(corner, corner + (id % 23) as f64), id)
        };
        let mut items: Vec<Item> = (0..400).map(scattered).collect();
        let all = (0..400).flat_map(|a| (a + 1..400).map(move |b| [a, b]));
        let expected: Vec<_> =
            all.filter(|&[a, b]| items[a].aabb().meets(items[b].aabb())).collect();
        let mut found = pairs(&mut items, expected.len()).unwrap();
        found.iter_mut().for_each(|pair| pair.sort_unstable());
        found.sort_unstable();
        assert!(expected.len() > 400);
        assert_eq!(found, expected);
        assert_eq!(pairs(&mut items, expected.len() - 1), None);
    }

    #[test]
    fn heaps_are_clusters() {
        let in_heap = |id: usize| {
            let center = DVec3::X * (id % 2 * 9) as f64;
            Item::new(Aabb::new(center - 1.0, center + id as f64 * 1e-5), id)
        };
        let clusters = clusters(&mut (0..200_000).map(in_heap).collect::<Vec<_>>());
        assert_eq!(clusters.iter().map(Vec::len).collect::<Vec<_>>(), [100_000; 2]);
    }
}
