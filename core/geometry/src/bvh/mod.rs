//! Bounding boxes, and bounding volume hierarchies (BVH) of them.

mod pairs;
pub(crate) mod tree;

pub(crate) use pairs::{any_between, between, clusters, pairs, pairs_between};

use glam::{DVec3, Vec3A};
use scadkit_model::scene::Bounds;

/// An axis-aligned bounding box in single precision. Rounding keeps order, so boxes that overlapped still do.
#[derive(Clone, Copy)]
pub(crate) struct Aabb {
    min: Vec3A,
    max: Vec3A,
}

impl Aabb {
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

    /// The sum of its three sizes.
    #[inline]
    pub fn girth(self) -> f32 {
        (self.max - self.min).element_sum()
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
    pub fn new(aabb: Aabb, id: usize) -> Self {
        Self { min: aabb.min.into(), id: id as u32, max: aabb.max }
    }

    #[inline]
    pub fn aabb(&self) -> Aabb {
        Aabb { min: self.min.into(), max: self.max }
    }
}

/// Divides at least two `items` across the longest side of the box around their centres.
pub(crate) fn halve(items: &mut [Item]) -> (&mut [Item], &mut [Item]) {
    let centers = items.iter().fold(Aabb::NOTHING, |all, item| {
        let center = item.aabb().twice_center();
        all.union(Aabb { min: center, max: center })
    });
    let axis = (centers.max - centers.min).max_position();
    let middle = centers.twice_center()[axis] / 2.0;
    let along = |item: &Item| item.aabb().twice_center()[axis];
    let mut split = partition(items, |item| along(item) < middle);
    // Lopsided halves would make the recursion deep.
    if split.min(items.len() - split) <= items.len() / 16 {
        split = items.len() / 2;
        items.select_nth_unstable_by(split, |a, b| along(a).total_cmp(&along(b)));
    }
    items.split_at_mut(split)
}

/// The box around all `items`.
#[inline]
pub(crate) fn around(items: &[Item]) -> Aabb {
    items.iter().fold(Aabb::NOTHING, |all, item| all.union(item.aabb()))
}

/// Those of `items` that meet the box around `others`.
fn reaching<'a>(items: &'a mut [Item], others: &[Item]) -> &'a mut [Item] {
    let around = around(others);
    let count = partition(items, |item| item.aabb().meets(around));
    &mut items[..count]
}

/// Moves the items that pass `test` to the front, and counts them.
#[inline]
pub(crate) fn partition(items: &mut [Item], test: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for at in 0..items.len() {
        // Swapping every time is faster than a branch that cannot be predicted.
        let passes = test(&items[at]);
        items.swap(count, at);
        count += usize::from(passes);
    }
    count
}
