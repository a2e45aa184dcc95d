//! Points, circles, spheres and tori as one kind of shape, and the surfaces between two of them.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};
use scadkit_model::degrees;
use scadkit_model::scene::{Surface, Transform};

use crate::solid::sweeps::cone;

/// Directions that differ by less are the same.
const PARALLEL: f64 = 1e-10;

/// The points within `minor` of a circle of radius `major`. Either may be zero.
#[derive(Clone, Copy, Debug)]
pub struct Toroid {
    pub center: DVec3,
    pub axis: DVec3,
    pub major: f64,
    pub minor: f64,
}

/// A direction from which a plane touches a toroid.
#[derive(Clone, Copy)]
pub struct Contact {
    pub normal: DVec3,
    /// Says which point of the circle is meant, also where `normal` is the axis.
    pub toward: DVec3,
}

/// A developable surface that touches two toroids along a curve on each.
pub struct Strip {
    /// `None` if it has no width, and so is an edge.
    pub surface: Option<Surface>,
    pub contacts: Vec<Contact>,
}

impl Contact {
    pub fn along(normal: DVec3) -> Self {
        Self { normal, toward: normal }
    }
}

impl Toroid {
    pub fn point(center: DVec3) -> Self {
        Self { center, axis: DVec3::Z, major: 0.0, minor: 0.0 }
    }

    pub fn radius(&self) -> f64 {
        self.major + self.minor
    }

    /// Its support function: how far it reaches along the unit vector `normal`.
    pub fn reach(&self, normal: DVec3) -> f64 {
        self.center.dot(normal) + self.major * normal.cross(self.axis).length() + self.minor
    }

    /// The unit vector from its centre to the point of its circle; zero if it has none.
    pub fn spoke(&self, contact: Contact) -> DVec3 {
        let across = contact.toward.reject_from_normalized(self.axis);
        if self.major > 0.0 { across.normalize_or_zero() } else { DVec3::ZERO }
    }

    pub fn touched_at(&self, contact: Contact) -> DVec3 {
        self.center + self.spoke(contact) * self.major + contact.normal * self.minor
    }

    /// Whether a plane with `normal` touches it in a whole circle.
    pub fn lies_flat_on(&self, normal: DVec3) -> bool {
        self.major > 0.0 && normal.cross(self.axis).length() <= 1e-7
    }

    /// The Minkowski sum of the convex hulls of both; `None` if that is no toroid's.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        Some(Self {
            center: self.center + other.center,
            axis: self.common_axis(other)?,
            major: self.major + other.major,
            minor: self.minor + other.minor,
        })
    }

    pub fn surface(&self) -> Option<Surface> {
        let Self { major, minor, .. } = *self;
        let (center, axis) = (self.center.into(), self.axis.into());
        (minor > 0.0).then_some(if major > 0.0 {
            Surface::Torus { center, axis, major, minor }
        } else {
            Surface::Sphere { center, radius: minor }
        })
    }

    /// The vertices of its outer side, on circles of so many `segments`.
    pub fn grid(&self, segments: u32) -> Vec<Contact> {
        let quarter = if self.minor > 0.0 { segments as i32 / 4 } else { 0 };
        let mut grid = Vec::new();
        for latitude in -quarter..=quarter {
            let (sin, cos) = step(latitude, segments);
            let is_one_point = self.radius() == 0.0 || self.major == 0.0 && cos == 0.0;
            let ring = ring(self.axis, DVec2::new(cos, sin), segments);
            grid.extend(ring.take(if is_one_point { 1 } else { segments as usize }));
        }
        grid
    }

    /// The cylinders and cones that touch both. Other developable surfaces are left out.
    pub fn strips_to(&self, other: &Self, segments: u32, tolerance: f64) -> Vec<Strip> {
        let offset = other.center - self.center;
        let axis = match self.common_axis(other) {
            _ if self.radius() + other.radius() == 0.0 => None,
            _ if self.major + other.major == 0.0 => offset.try_normalize(),
            axis => axis,
        };
        let Some(axis) = axis else { return Vec::new() };
        let height = offset.dot(axis);
        if offset.cross(axis).length() <= tolerance {
            let profile = DVec2::new(other.major - self.major, height);
            let normals = tangents(profile, self.minor - other.minor, tolerance);
            let strip = |normal| self.coaxial_strip(axis, normal, segments);
            normals.filter(|normal| normal.x > PARALLEL).map(strip).collect()
        } else if height.abs() <= tolerance && (self.minor - other.minor).abs() <= tolerance {
            let plan = DVec2::new(offset.length(), 0.0);
            let (along, across) = (offset.normalize(), axis.cross(offset).normalize());
            let strip = |it: DVec2| self.level_strip(axis, along * it.x + across * it.y, segments);
            tangents(plan, self.major - other.major, tolerance).map(strip).collect()
        } else {
            Vec::new()
        }
    }

    /// The cone about `axis` that has `normal` in its profile.
    fn coaxial_strip(&self, axis: DVec3, normal: DVec2, segments: u32) -> Strip {
        let touched = DVec2::new(self.major, 0.0) + normal * self.minor;
        let outward = if normal.y > 0.0 { -normal.perp() } else { normal.perp() };
        let [x, y] = frame(axis);
        let place = Transform(DAffine3::from_cols(x, y, axis, self.center).to_cols_array_2d());
        let surface = cone(touched, touched + outward).and_then(|it| it.transformed(&place));
        Strip { surface, contacts: ring(axis, normal, segments).collect() }
    }

    /// The cylinder that continues its tube at `spoke`.
    fn level_strip(&self, axis: DVec3, spoke: DVec3, segments: u32) -> Strip {
        let (origin, radius) = ((self.center + spoke * self.major).into(), self.minor);
        let cylinder = Surface::Cylinder { origin, axis: axis.cross(spoke).into(), radius };
        let contact = |latitude| {
            let (sin, cos) = step(latitude, segments);
            Contact { normal: spoke * cos + axis * sin, toward: spoke }
        };
        let quarter = segments as i32 / 4;
        let contacts = (-quarter..=quarter).map(contact).collect();
        Strip { surface: (radius > 0.0).then_some(cylinder), contacts }
    }

    /// A point or a sphere takes the axis of the other.
    fn common_axis(&self, other: &Self) -> Option<DVec3> {
        let is_parallel = self.axis.cross(other.axis).length() <= PARALLEL;
        match (self.major > 0.0, other.major > 0.0) {
            (true, true) => is_parallel.then_some(self.axis),
            (true, false) => Some(self.axis),
            (false, _) => Some(other.axis),
        }
    }
}

pub(super) fn step_angle(segments: u32) -> f64 {
    TAU / f64::from(segments)
}

/// The sine and cosine of so many steps.
fn step(count: i32, segments: u32) -> (f64, f64) {
    degrees::sin_cos(360.0 * f64::from(count) / f64::from(segments))
}

/// Two directions across `axis`, which follow the coordinate axes where they can.
fn frame(axis: DVec3) -> [DVec3; 2] {
    let start = if axis.z.abs() > 0.9 { DVec3::X } else { DVec3::Z };
    let x = start.reject_from_normalized(axis).normalize();
    [x, axis.cross(x)]
}

/// The contacts around `axis` whose normal goes so far outward and along it.
fn ring(axis: DVec3, normal: DVec2, segments: u32) -> impl Iterator<Item = Contact> {
    let [x, y] = frame(axis);
    (0..segments as i32).map(move |count| {
        let (sin, cos) = step(count, segments);
        let toward = x * cos + y * sin;
        Contact { normal: toward * normal.x + axis * normal.y, toward }
    })
}

/// The normals of the outer tangents of two circles, of which the second lies at `offset` and is
/// smaller by `excess`.
fn tangents(offset: DVec2, excess: f64, tolerance: f64) -> impl Iterator<Item = DVec2> {
    let distance = offset.length();
    let cos = excess / distance;
    let sin = (1.0 - cos * cos).sqrt();
    let sides = [sin, -sin].into_iter().filter(move |_| distance > excess.abs() + tolerance);
    sides.map(move |sin| DVec2::new(cos, sin).rotate(offset / distance))
}
