//! The true curved surfaces that the triangles of a mesh stand for.

use super::Transform;
use super::mesh::{cross, difference, dot};

/// Lengths and angles that differ by less than this fraction are the same.
const TOLERANCE: f64 = 1e-10;

/// An unbounded surface of revolution. Each `axis` is a unit vector.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Surface {
    /// The points at `radius` from the line through `origin`.
    Cylinder { origin: [f64; 3], axis: [f64; 3], radius: f64 },
    /// From `apex`, its radius grows by `slope` for each unit along `axis`.
    Cone { apex: [f64; 3], axis: [f64; 3], slope: f64 },
    /// The points at `radius` from `center`.
    Sphere { center: [f64; 3], radius: f64 },
    /// The points at `minor` from a circle of radius `major`. If `minor` is the greater, only the
    /// outer part counts.
    Torus { center: [f64; 3], axis: [f64; 3], major: f64, minor: f64 },
}

/// Which triangles of a mesh approximate which curved surface. All others are flat.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Surfaces {
    /// The surfaces. Equal ones may occur more than once.
    pub table: Vec<Surface>,
    /// An index into `table` for each triangle that is curved. It may be shorter than the list of
    /// triangles.
    pub tags: Vec<Option<u32>>,
}

impl Surface {
    /// Its image under `transform`; `None` if that is of no such kind, as an ellipsoid is.
    pub fn transformed(&self, transform: &Transform) -> Option<Self> {
        let stretch = |axis| Stretch::of(transform, axis);
        Some(match *self {
            Self::Cylinder { origin, axis, radius } => {
                let Stretch { axis, across, .. } = stretch(axis)?;
                Self::Cylinder { origin: transform.point(origin), axis, radius: radius * across }
            }
            Self::Cone { apex, axis, slope } => {
                let Stretch { axis, along, across } = stretch(axis)?;
                Self::Cone { apex: transform.point(apex), axis, slope: slope * across / along }
            }
            Self::Sphere { center, radius } => {
                let scale = stretch([0.0, 0.0, 1.0])?.uniform()?;
                Self::Sphere { center: transform.point(center), radius: radius * scale }
            }
            Self::Torus { center, axis, major, minor } => {
                let stretch = stretch(axis)?;
                let [major, minor] = [major * stretch.uniform()?, minor * stretch.uniform()?];
                Self::Torus { center: transform.point(center), axis: stretch.axis, major, minor }
            }
        })
    }

    /// The signed distance of `point` from it, positive away from the axis or centre, and the unit
    /// normal in that direction.
    pub fn distance_and_normal(&self, point: [f64; 3]) -> (f64, [f64; 3]) {
        let (origin, axis) = match *self {
            Self::Cylinder { origin, axis, .. }
            | Self::Cone { apex: origin, axis, .. }
            | Self::Torus { center: origin, axis, .. } => (origin, axis),
            Self::Sphere { center, .. } => (center, [0.0, 0.0, 1.0]),
        };
        let offset = difference(point, origin);
        let height = dot(offset, axis);
        let (reach, outward) = length_and_direction(mix(offset, 1.0, axis, -height));
        let around = |center: f64, radius: f64| {
            let (length, normal) = length_and_direction(mix(outward, reach - center, axis, height));
            (length - radius, normal)
        };
        match *self {
            Self::Cylinder { radius, .. } => (reach - radius, outward),
            Self::Cone { slope, .. } => {
                let cos = slope.hypot(1.0).recip();
                ((reach - slope * height) * cos, mix(outward, cos, axis, -slope * cos))
            }
            Self::Sphere { radius, .. } => around(0.0, radius),
            Self::Torus { major, minor, .. } => around(major, minor),
        }
    }
}

impl Surfaces {
    /// The surface of the triangle at `index`, if it is curved.
    pub fn of(&self, index: usize) -> Option<&Surface> {
        self.table.get((*self.tags.get(index)?)? as usize)
    }

    /// Adds a surface to the table, and returns its tag.
    pub fn add(&mut self, surface: Surface) -> u32 {
        self.table.push(surface);
        self.table.len() as u32 - 1
    }

    /// Gives the triangle at `index` the surface `tag`.
    pub fn set(&mut self, index: usize, tag: u32) {
        self.tags.resize(self.tags.len().max(index + 1), None);
        self.tags[index] = Some(tag);
    }

    /// Whether all triangles are flat.
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Adds those of a mesh whose triangles are numbered from `first` on.
    pub(super) fn append(&mut self, other: &Self, first: usize) {
        if !other.is_empty() {
            let offset = self.table.len() as u32;
            self.tags.resize(first, None);
            self.tags.extend(other.tags.iter().map(|tag| Some((*tag)? + offset)));
            self.table.extend_from_slice(&other.table);
        }
    }

    /// Moves them. If one of them has no image, all triangles become flat.
    pub(super) fn transform(&mut self, transform: &Transform) {
        match self.table.iter().map(|surface| surface.transformed(transform)).collect() {
            Some(table) => self.table = table,
            None => *self = Self::default(),
        }
    }
}

/// What a transform does along an axis and across it, if it keeps circles about that axis.
struct Stretch {
    axis: [f64; 3],
    along: f64,
    across: f64,
}

impl Stretch {
    fn of(transform: &Transform, axis: [f64; 3]) -> Option<Self> {
        let other = if axis[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
        let (_, u) = length_and_direction(cross(axis, other));
        let [(across, u), (also_across, v), (along, axis)] = [u, cross(axis, u), axis]
            .map(|direction| length_and_direction(transform.direction(direction)));
        let skews = [dot(u, v), dot(u, axis), dot(v, axis), also_across / across - 1.0];
        (along > 0.0 && skews.iter().all(|skew| skew.abs() <= TOLERANCE)).then_some(Self {
            axis,
            along,
            across,
        })
    }

    fn uniform(&self) -> Option<f64> {
        ((self.along / self.across - 1.0).abs() <= TOLERANCE).then_some(self.across)
    }
}

fn length_and_direction(vector: [f64; 3]) -> (f64, [f64; 3]) {
    let length = dot(vector, vector).sqrt();
    (length, vector.map(|value| value / length.max(f64::MIN_POSITIVE)))
}

fn mix(a: [f64; 3], of_a: f64, b: [f64; 3], of_b: f64) -> [f64; 3] {
    std::array::from_fn(|axis| a[axis] * of_a + b[axis] * of_b)
}
