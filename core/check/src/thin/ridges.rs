//! Where a sharp edge comes close to a face or to another edge, as at the bottom of a groove.
//!
//! No faces are parallel there, but the width has a local minimum, or across a rod a local maximum.

use glam::DVec3;

use super::MAX_CORE_TAPER;
use super::patches::{Between, Form, MAX_TAPER, Patch, max_reach};
use crate::bvh::Aabb;
use crate::solid::{Solid, half_edges};
use crate::{Printer, polygon};

/// The sine of the least angle at which a neck widens.
const MIN_FLARE: f64 = 0.02;

/// An edge that points into material, or into air.
struct Ridge {
    /// The faces on its left and right.
    faces: [u32; 2],
    ends: [DVec3; 2],
    direction: DVec3,
    /// From the edge into the face on its left, and into that on its right.
    flanks: [DVec3; 2],
    /// The normals of those faces, reversed if the edge points into material.
    normals: [DVec3; 2],
    points_into: Between,
}

impl Ridge {
    fn new(solid: &Solid, half_edge: u32) -> Option<Self> {
        let both = [half_edge, solid.twin(half_edge)?];
        let (flanks, ends) = (both.map(|it| solid.inward(it)), solid.ends(half_edge));
        let is_convex = solid.normal(half_edge / 3).dot(flanks[1]) < 0.0;
        let points_into = if is_convex { Between::Air } else { Between::Material };
        let normals = both.map(|it| solid.normal(it / 3) * points_into.sign());
        let direction = (ends[1] - ends[0]).try_normalize()?;
        Some(Self { faces: both.map(|it| it / 3), ends, direction, flanks, normals, points_into })
    }

    fn tip(&self) -> DVec3 {
        (self.normals[0] + self.normals[1]).normalize_or_zero()
    }

    /// How fast each flank recedes from something that lies in the direction `axis`.
    fn flares(&self, axis: DVec3) -> [f64; 2] {
        self.flanks.map(|flank| -flank.dot(axis))
    }

    fn is_blade(&self) -> bool {
        self.points_into == Between::Air
            && self.flanks[0].dot(self.flanks[1]) > MAX_TAPER.to_radians().cos()
    }

    fn is_along(&self, direction: DVec3) -> bool {
        self.direction.dot(direction).abs() > MAX_CORE_TAPER.to_radians().cos()
    }
}

/// Adds the patches along the sharp edges of `face`.
pub(super) fn find(solid: &Solid, face: u32, printer: &Printer, found: &mut Vec<Patch>) {
    // At a gentler edge, one of the flanks is parallel enough to make a patch.
    let max_agreement = MAX_CORE_TAPER.to_radians().cos();
    let is_sharp = |&half_edge: &u32| {
        solid.twin(half_edge).is_some_and(|twin| {
            twin > half_edge && solid.normal(face).dot(solid.normal(twin / 3)) < max_agreement
        })
    };
    for ridge in half_edges(face).filter(is_sharp).filter_map(|it| Ridge::new(solid, it)) {
        let (sign, tip) = (ridge.points_into.sign(), ridge.tip());
        // Only a flank of another sharp edge can look further aside, and its other flank does not.
        let spread = ridge.normals[0].distance(tip).max(1.0);
        let opposite = Aabb::around([-tip * sign], DVec3::splat(spread));
        solid.search(Aabb::around(ridge.ends, max_reach(printer)), opposite, |other| {
            if ridge.faces.contains(&other) {
                return;
            }
            found.extend(against_face(solid, &ridge, other, printer));
            for half_edge in half_edges(other) {
                let [from, to] = solid.ends(half_edge);
                if ridge.is_along((to - from).normalize_or_zero()) {
                    found.extend(against_edge(solid, &ridge, half_edge, printer));
                }
            }
        });
    }
}

fn against_face(solid: &Solid, ridge: &Ridge, face: u32, printer: &Printer) -> Option<Patch> {
    let (corners, normal) = (solid.corners(face), solid.normal(face));
    let ahead = -normal * ridge.points_into.sign();
    let is_parallel = ridge.direction.dot(ahead).abs() < MAX_CORE_TAPER.to_radians().sin();
    if !is_parallel || ridge.flares(ahead).iter().any(|&flare| flare < MIN_FLARE) {
        return None;
    }
    let line = polygon::clip_to_prism(&ridge.ends, corners, normal, solid.tolerance / 100.0);
    let faces = [ridge.faces[0], face];
    let (kind, axis) = if ahead.dot(corners[0] - *line.first()?) > -solid.tolerance {
        ((ridge.points_into, faces, Form::Neck), ahead)
    } else {
        ((ridge.points_into.opposite(), faces, Form::Rod), -ahead)
    };
    along_line(solid, kind, axis, line, |point| axis.dot(corners[0] - point), printer)
}

fn against_edge(solid: &Solid, ridge: &Ridge, half_edge: u32, printer: &Printer) -> Option<Patch> {
    let other = Ridge::new(solid, half_edge).filter(|it| it.points_into == ridge.points_into)?;
    let [start, end] = other.ends;
    if ridge.tip().dot(other.tip()) >= 0.0 {
        return None;
    }
    let line = polygon::clip(ridge.ends.into(), |point| other.direction.dot(point - start));
    let line = polygon::clip(line, |point| other.direction.dot(end - point));
    let across = |point: DVec3| (start - point).reject_from_normalized(other.direction);
    let offset = across(polygon::center(&line));
    let axis = if offset.length() > solid.tolerance { offset } else { ridge.tip() - other.tip() };
    let axis = axis.try_normalize()?;

    let (near, mut far) = (ridge.flares(axis), other.flares(-axis));
    // Faces that are opposite each other run opposite ways.
    if ridge.direction.dot(other.direction) > 0.0 {
        far.reverse();
    }
    let widens = |(near, far): (&f64, f64)| near.min(far) > -1e-6 && near + far >= MIN_FLARE;
    if !near.iter().zip(far).all(widens) {
        return None;
    }
    let kind = (ridge.points_into, [ridge.faces[0], other.faces[0]], Form::Neck);
    let mut neck = along_line(solid, kind, axis, line, |it| axis.dot(across(it)), printer)?;
    // Two blades that touch tip to tip are a wall of no thickness, as where a hole just reaches a side.
    let [a, b] = neck.faces.map(|face| solid.shell(face));
    if a == b && neck.min_width() <= solid.tolerance && ridge.is_blade() && other.is_blade() {
        (neck.between, neck.axis) = (Between::Material, -ridge.normals[0]);
    }
    Some(neck)
}

/// The patch along a part of a ridge, unless it is only a point.
fn along_line(
    solid: &Solid,
    kind: (Between, [u32; 2], Form),
    axis: DVec3,
    line: Vec<DVec3>,
    width: impl Fn(DVec3) -> f64,
    printer: &Printer,
) -> Option<Patch> {
    let line = polygon::clip(line, |point| width(point) + solid.tolerance);
    Patch::new(kind, axis, line, width, printer)
        .filter(|patch| polygon::perimeter(&patch.middle) > 10.0 * solid.tolerance)
}
