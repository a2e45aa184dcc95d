//! Where two faces are opposite each other, and closer than the printer can make them.

use glam::DVec3;

use crate::bvh::Aabb;
use crate::solid::Solid;
use crate::{Printer, polygon};

/// Faces that are further from parallel, in degrees, form a corner and not a wall.
pub(super) const MAX_TAPER: f64 = 30.0;

/// The share of the limit that is enough. The flats of a faceted tube fall a little short of it.
pub(super) const ENOUGH: f64 = 0.98;

/// What lies between two surfaces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Between {
    Material,
    Air,
}

/// A thin piece of material or air.
pub(super) struct Patch {
    pub between: Between,
    /// The faces on its two sides.
    pub faces: [u32; 2],
    /// The unit vector from the first side to the second.
    pub axis: DVec3,
    /// The convex polygon halfway between the sides. Along an edge it is a line segment.
    pub middle: Vec<DVec3>,
    /// The distance between the sides at each corner of `middle`.
    pub widths: Vec<f64>,
    pub form: Form,
}

/// What the sides of a patch are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Two faces, at this angle in degrees.
    Faces(f64),
    /// An edge and what is in front of it. They move apart on both sides.
    Neck,
    /// An edge and the face behind it, as in a rod with an odd number of sides.
    Rod,
}

impl Between {
    pub fn opposite(self) -> Self {
        if self == Self::Air { Self::Material } else { Self::Air }
    }

    /// 1 if the normals of the sides point at each other, and -1 if they point away.
    pub fn sign(self) -> f64 {
        if self == Self::Air { 1.0 } else { -1.0 }
    }
}

impl Patch {
    /// The part of `outline`, on the first side, where the linear function `width` is too small.
    pub fn new(
        (between, faces, form): (Between, [u32; 2], Form),
        axis: DVec3,
        outline: Vec<DVec3>,
        width: impl Fn(DVec3) -> f64,
        printer: &Printer,
    ) -> Option<Self> {
        let limit = ENOUGH * printer.min_thickness(axis);
        let mut middle = polygon::clip(outline, |point| limit - width(point));
        let widths: Vec<f64> = middle.iter().map(|&point| width(point).max(0.0)).collect();
        middle.iter_mut().zip(&widths).for_each(|(point, width)| *point += axis * width / 2.0);
        (!middle.is_empty()).then_some(Self { between, faces, axis, middle, widths, form })
    }

    pub fn is_along_edge(&self) -> bool {
        matches!(self.form, Form::Neck | Form::Rod)
    }

    pub fn min_width(&self) -> f64 {
        self.widths.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub fn area(&self) -> f64 {
        polygon::area_normal(&self.middle).length()
    }

    /// The polygons on its two sides, wound as the faces there are.
    pub fn sides(&self) -> [Vec<DVec3>; 2] {
        let side = |share: f64| {
            let corners = self.middle.iter().zip(&self.widths);
            corners.map(move |(&point, width)| point + self.axis * width * share)
        };
        [side(-0.5).collect(), side(0.5).rev().collect()]
    }
}

/// How far the other side of something too thin can be along each axis, in any direction.
pub(super) fn max_reach(printer: &Printer) -> DVec3 {
    let (nozzle, layer) = (printer.nozzle, printer.layer());
    DVec3::new(nozzle, nozzle, layer).max(DVec3::splat(nozzle.max(layer) / 2.0))
}

/// Adds the patches between `face` and the faces after it.
pub(super) fn find(solid: &Solid, face: u32, printer: &Printer, found: &mut Vec<Patch>) {
    let (corners, normal) = (solid.corners(face), solid.normal(face));
    // Two opposite normals that are this angle from parallel have a sum of this length.
    let max_sum = 2.0 * (MAX_TAPER / 2.0).to_radians().sin();
    let opposite = Aabb::around([-normal], DVec3::splat(max_sum));
    // The axis of a patch is halfway between the two normals.
    let along_axis = (normal.abs() + 0.55 * max_sum) * max_reach(printer).max_element();
    solid.search(Aabb::around(corners, along_axis.min(max_reach(printer))), opposite, |other| {
        let sum = (normal + solid.normal(other)).length();
        if other > face && sum <= max_sum {
            let taper = 2.0 * (sum / 2.0).asin().to_degrees();
            found.extend(between_faces(solid, [face, other], taper, printer));
        }
    });
}

fn between_faces(solid: &Solid, faces: [u32; 2], taper: f64, printer: &Printer) -> Option<Patch> {
    let [near, far] = faces.map(|face| solid.corners(face));
    let normal = solid.normal(faces[1]);
    let outward = (solid.normal(faces[0]) - normal).normalize();
    let gap = |point: DVec3| normal.dot(far[0] - point) / normal.dot(outward);
    let (gaps, limit) = (DVec3::from(near.map(gap)), printer.min_thickness(outward));
    if gaps.min_element() > limit || gaps.max_element() < -limit {
        return None;
    }
    let outline = polygon::clip_to_prism(&near, far, -outward, 0.0);
    // Faces that only share an edge, as seen along the axis, leave a sliver.
    let is_sliver =
        polygon::area_normal(&outline).length() <= solid.tolerance * polygon::perimeter(&outline);
    let is_flush = outline.iter().all(|&point| gap(point).abs() <= solid.tolerance);
    if is_sliver || is_flush {
        return None;
    }
    let between =
        if gap(polygon::center(&outline)) > 0.0 { Between::Air } else { Between::Material };
    let (kind, sign) = ((between, faces, Form::Faces(taper)), between.sign());
    Patch::new(kind, outward * sign, outline, |point| gap(point) * sign, printer)
}
