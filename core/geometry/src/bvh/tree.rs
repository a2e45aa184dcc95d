//! A BVH that is kept, for many queries against the same things.

use glam::DVec3;

use super::{Aabb, Item, halve};

const LEAF_SIZE: usize = 4;

/// The bounding box of `points`, with `margin` added on each side.
pub(crate) fn aabb(points: &[DVec3], margin: f64) -> Aabb {
    let [min, max] = corners(points);
    Aabb::new(min - margin, max + margin)
}

/// The least and greatest corner of the box around `points`.
pub(crate) fn corners(points: &[DVec3]) -> [DVec3; 2] {
    let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    points.iter().fold(nothing, |[min, max], &point| [min.min(point), max.max(point)])
}

pub(crate) struct Bvh {
    /// Depth first. Each has the place after its last descendant, and a leaf also its id.
    nodes: Vec<(Aabb, u32, Option<u32>)>,
}

impl Bvh {
    /// A tree of `aabbs`, whose ids are their places in the list.
    pub fn new(aabbs: impl Iterator<Item = Aabb>) -> Self {
        let mut items: Vec<Item> =
            aabbs.enumerate().map(|(id, aabb)| Item::new(aabb, id)).collect();
        let mut tree = Self { nodes: Vec::with_capacity(2 * items.len()) };
        tree.add(&mut items);
        tree
    }

    fn add(&mut self, items: &mut [Item]) -> Aabb {
        let at = self.nodes.len();
        self.nodes.push((Aabb::NOTHING, 0, None));
        let around = if items.len() > LEAF_SIZE {
            let (low, high) = halve(items);
            self.add(low).union(self.add(high))
        } else {
            let leaves = items.iter().zip(at as u32 + 2..);
            self.nodes.extend(leaves.map(|(item, next)| (item.aabb(), next, Some(item.id))));
            super::around(items)
        };
        self.nodes[at] = (around, self.nodes.len() as u32, None);
        around
    }

    /// The ids of the boxes that meet `aabb`.
    #[inline]
    pub fn meeting(&self, aabb: Aabb) -> impl Iterator<Item = usize> {
        let mut at = 0;
        std::iter::from_fn(move || {
            loop {
                let &(own, after, id) = self.nodes.get(at)?;
                if !own.meets(aabb) {
                    at = after as usize;
                    continue;
                }
                at += 1;
                if let Some(id) = id {
                    return Some(id as usize);
                }
            }
        })
    }
}
