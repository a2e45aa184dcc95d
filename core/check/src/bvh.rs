//! A bounding volume hierarchy (BVH) of faces, which bounds their normals as well as their corners.
//!
//! The faces near a face are mostly its neighbours, which point the same way. Bounding the normals
//! lets a search for the other side of a wall pass over all of those at once.

use glam::{DVec3, Vec3A};

/// Normals are told apart before places until they differ by less than this on each axis.
const NORMAL_SPREAD: f32 = 0.8;

const LEAF_SIZE: usize = 4;

/// Below this many faces, handing work to another thread costs more than it saves.
const PARALLEL_FACES: usize = 4096;

/// An axis-aligned box in single precision. Rounding keeps order, so boxes that met still do.
#[derive(Clone, Copy)]
pub(crate) struct Aabb {
    min: Vec3A,
    max: Vec3A,
}

impl Aabb {
    pub const EVERYTHING: Self = Self { min: Vec3A::NEG_INFINITY, max: Vec3A::INFINITY };
    const NOTHING: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    /// The box around `points`, with `margin` added on each side.
    #[inline]
    pub fn around<const N: usize>(points: [DVec3; N], margin: DVec3) -> Self {
        let (mut min, mut max) = (points[0], points[0]);
        for point in points {
            (min, max) = (min.min(point), max.max(point));
        }
        Self { min: (min - margin).as_vec3a(), max: (max + margin).as_vec3a() }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

/// Where some faces are, and which ways they point.
#[derive(Clone, Copy)]
pub(crate) struct Volume {
    pub places: Aabb,
    pub normals: Aabb,
}

impl Volume {
    const NOTHING: Self = Self { places: Aabb::NOTHING, normals: Aabb::NOTHING };

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        self.places.meets(&other.places) && self.normals.meets(&other.normals)
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self { places: self.places.union(other.places), normals: self.normals.union(other.normals) }
    }
}

pub(crate) struct Bvh {
    root: Node,
    /// In the order of the leaves.
    faces: Vec<(Volume, u32)>,
}

struct Node {
    volume: Volume,
    /// How many faces are below it.
    count: usize,
    children: Option<Box<[Node; 2]>>,
}

impl Bvh {
    pub fn new(mut faces: Vec<(Volume, u32)>) -> Self {
        Self { root: Node::new(&mut faces), faces }
    }

    /// Calls `visit` with each face whose volume meets `volume`.
    #[inline]
    pub fn search(&self, volume: &Volume, mut visit: impl FnMut(u32)) {
        self.root.search(&self.faces, volume, &mut visit);
    }
}

impl Node {
    fn new(faces: &mut [(Volume, u32)]) -> Self {
        let count = faces.len();
        if count <= LEAF_SIZE {
            let volume = faces.iter().fold(Volume::NOTHING, |all, face| all.union(face.0));
            return Self { volume, count, children: None };
        }
        let split = partition(faces);
        let (low, high) = faces.split_at_mut(split);
        let children: [Node; 2] = if count < PARALLEL_FACES {
            [Self::new(low), Self::new(high)]
        } else {
            rayon::join(|| Self::new(low), || Self::new(high)).into()
        };
        let volume = children[0].volume.union(children[1].volume);
        Self { volume, count, children: Some(Box::new(children)) }
    }

    fn search(&self, faces: &[(Volume, u32)], volume: &Volume, visit: &mut impl FnMut(u32)) {
        let Some([low, high]) = self.children.as_deref() else {
            for (own, face) in faces {
                if own.meets(volume) {
                    visit(*face);
                }
            }
            return;
        };
        if low.volume.meets(volume) {
            low.search(&faces[..low.count], volume, visit);
        }
        if high.volume.meets(volume) {
            high.search(&faces[low.count..], volume, visit);
        }
    }
}

/// Reorders `faces` into two groups, and returns the size of the first.
fn partition(faces: &mut [(Volume, u32)]) -> usize {
    let (mut centers, mut normals) = (Aabb::NOTHING, Aabb::NOTHING);
    for (volume, _) in &*faces {
        let center = volume.places.min + volume.places.max;
        centers = centers.union(Aabb { min: center, max: center });
        normals = normals.union(volume.normals);
    }
    let by_normal = (normals.max - normals.min).max_element() > NORMAL_SPREAD;
    let range = if by_normal { normals } else { centers };
    let axis = (range.max - range.min).max_position();
    let middle = range.min[axis].midpoint(range.max[axis]);
    let along = |(Volume { places, normals }, _): &(Volume, u32)| {
        if by_normal { normals.min[axis] } else { places.min[axis] + places.max[axis] }
    };
    let mut split = 0;
    for at in 0..faces.len() {
        if along(&faces[at]) < middle {
            faces.swap(split, at);
            split += 1;
        }
    }
    // Lopsided halves would make the recursion deep. Normals can be halved only a few times.
    if !by_normal && split.min(faces.len() - split) <= faces.len() / 16 {
        split = faces.len() / 2;
        faces.select_nth_unstable_by(split, |a, b| along(a).total_cmp(&along(b)));
    }
    split
}
