//! Walls and gaps that are thinner than the printer can make them.
//!
//! Every sharp edge is thin near its tip, so being thin is not enough. Thin patches are joined into
//! clusters, and a cluster is a fault only if it has a *core* of some size, where its sides are
//! close to parallel or form a neck.

mod patches;
mod ridges;

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_mesh::edges::{DisjointSets, position};
use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use crate::solid::{Solid, groups};
use crate::{Finding, FindingKind, Printer, polygon};
use patches::{Between, ENOUGH, Form, Patch};

/// Sides within this many degrees of each other are parallel.
const MAX_CORE_TAPER: f64 = 10.0;

/// The same for a wall that tapers to nothing. A slicer shortens a blunter blade only a little.
const MAX_BLADE_TAPER: f64 = 5.0;

/// The same for a gap that tapers to nothing, which is a crevice unless its sides are parallel.
const MAX_CREVICE_TAPER: f64 = 0.4;

/// A core that is shorter, in nozzle diameters, is a speck.
const MIN_LENGTH: f64 = 2.0;

/// The same for a neck between sharp corners, of which engraved text has many.
const MIN_NECK_LENGTH: f64 = 5.0;

/// A crack in one body that is narrower, in nozzle diameters, is closed by any slicer.
const MAX_CRACK: f64 = 0.05;

/// How far a thin tip may stick out of something thicker, in nozzle diameters.
const MAX_TIP: f64 = 2.5;

/// How far something may narrow for less than the length of a tip, in nozzle diameters. The strokes
/// of letters do where they join, and a slicer squeezes its line through.
const MIN_WAIST: f64 = 0.75;

pub(crate) fn find(
    solid: &Solid,
    printer: &Printer,
    cancel: &Cancel,
) -> Result<Vec<Finding>, Diagnostic> {
    let size = DVec3::from(solid.bounds.size());
    if size.max_element() < MIN_LENGTH * printer.nozzle {
        // Such as a scan in metres, where every face is near every other.
        let (center, width) = (solid.bounds.center().into(), size.min_element());
        let whole = Finding::new(FindingKind::ThinWall, center, width, solid.mesh.clone());
        return Ok(Vec::from_iter((width < ENOUGH * printer.nozzle).then_some(whole)));
    }
    let patches = solid.for_each_face(cancel, |face, found| {
        patches::find(solid, face, printer, found);
        ridges::find(solid, face, printer, found);
    })?;
    let clusters = clusters(solid, patches).into_par_iter();
    let clusters = clusters.filter(|_| !cancel.is_cancelled());
    let findings = clusters.filter_map(|patches| Cluster { solid, printer, patches }.finding());
    let findings = findings.collect();
    cancel.check().map(|()| findings)
}

/// Joins the patches whose faces share a vertex on each side.
fn clusters(solid: &Solid, patches: Vec<Patch>) -> Vec<Vec<Patch>> {
    let (mut sets, mut first_with) = (DisjointSets::new(patches.len()), FxHashMap::default());
    for (at, patch) in (0..).zip(&patches) {
        let mut join = |a: u32, b: u32| {
            sets.join(at, *first_with.entry((patch.between, a.min(b), a.max(b))).or_insert(at));
        };
        let [near, far] = patch.faces.map(|face| solid.mesh.triangles[face as usize]);
        // The tip of a blade is on both sides, and one face may reach from it to another blade's.
        for a in near {
            let pairs = |b: &u32| a == *b || !(far.contains(&a) || near.contains(b));
            far.into_iter().filter(pairs).for_each(|b| join(a, b));
        }
        // Where a solid touches itself, each side has vertices of its own, at which blades end.
        if patch.form == Form::Neck && patch.min_width() <= solid.tolerance {
            let is_on_neck = |&vertex: &u32| {
                let point = position(solid.mesh, vertex);
                polygon::nearest(&patch.middle, point).distance(point) <= solid.tolerance
            };
            near.into_iter().chain(far).filter(is_on_neck).for_each(|vertex| join(vertex, vertex));
        }
    }
    groups(sets, patches)
}

/// One connected thin place.
struct Cluster<'a> {
    solid: &'a Solid<'a>,
    printer: &'a Printer,
    /// At least one, and all of material or all of air.
    patches: Vec<Patch>,
}

/// What a short core looks like in its layer.
enum Outline {
    /// It ends on both sides.
    Pin,
    /// It ends on one side.
    Tip,
    /// It widens on both sides.
    Waist,
}

impl Cluster<'_> {
    fn finding(&self) -> Option<Finding> {
        let core = self.core();
        let size = core.iter().map(|patch| patch.min_width()).reduce(f64::min)?;
        let (patch, position) = self.thinnest_point(&core, size)?;
        if !self.matters(&core, patch, position) {
            return None;
        }
        let kind = match patch.between {
            Between::Material => FindingKind::ThinWall,
            Between::Air => FindingKind::NarrowGap,
        };
        let mut finding = Finding::new(kind, position, size, self.surface());
        let sides = self.patches.iter().flat_map(Patch::sides).flatten();
        finding.bounds = polygon::bounds(&sides.collect::<Vec<_>>())?;
        finding.area = Some(self.patches.iter().map(Patch::area).sum());
        finding.sides = patch.faces.map(|face| self.solid.point_on(face, position)).into();
        Some(finding)
    }

    /// Whether it is the clearance between two bodies, which fuse wherever it is too narrow.
    fn is_clearance(&self) -> bool {
        let Patch { between, faces: [a, b], .. } = self.patches[0];
        between == Between::Air && self.solid.shell(a) != self.solid.shell(b)
    }

    /// Whether it is a gap that nobody would miss: a hairline crack, or a sealed slit, with which
    /// designers make a slicer add perimeters.
    fn is_harmless_slit(&self) -> bool {
        let Patch { between, faces: [face, _], .. } = self.patches[0];
        let mut widths = self.patches.iter().flat_map(|patch| &patch.widths);
        between == Between::Air
            && (self.solid.is_in_cavity(face)
                || widths.all(|&width| width < MAX_CRACK * self.printer.nozzle))
    }

    /// Whether it is more than lines.
    fn has_area(&self) -> bool {
        self.patches.iter().any(|patch| !patch.is_along_edge())
    }

    fn core(&self) -> Vec<&Patch> {
        let between = self.patches[0].between;
        let is_shut = |patch: &Patch| patch.min_width() <= self.solid.tolerance;
        let closes = self.patches.iter().any(is_shut);
        let has_area = self.has_area();
        let max_taper = match between {
            Between::Material if closes => MAX_BLADE_TAPER,
            Between::Air if closes => MAX_CREVICE_TAPER,
            _ if self.is_clearance() => f64::INFINITY,
            _ => MAX_CORE_TAPER,
        };
        let is_core = |patch: &&Patch| match (patch.form, between) {
            (Form::Faces(taper), _) => taper <= max_taper,
            (Form::Rod, _) => !closes,
            // Corners that touch, as on a chessboard, are not a wall.
            (Form::Neck, Between::Material) => has_area || !is_shut(patch),
            // Nor is it a gap where two corners of one body come close, as those of letters do.
            (Form::Neck, Between::Air) => !closes && (has_area || self.is_clearance()),
        };
        self.patches.iter().filter(is_core).collect()
    }

    /// The most central of the points where the core has its least `width`.
    fn thinnest_point<'p>(&self, core: &[&'p Patch], width: f64) -> Option<(&'p Patch, DVec3)> {
        let thinnest = core.iter().filter_map(|&patch| {
            let corners = patch.middle.iter().zip(&patch.widths);
            let corners = corners.filter(|&(_, &own)| own <= width + self.solid.tolerance);
            let corners: Vec<DVec3> = corners.map(|(&corner, _)| corner).collect();
            (!corners.is_empty()).then_some((patch, corners))
        });
        polygon::central_point(&thinnest.collect::<Vec<_>>())
    }

    /// Whether the core would be missed in a print. It is thinnest at `position`.
    fn matters(&self, core: &[&Patch], thinnest: &Patch, position: DVec3) -> bool {
        if self.is_clearance() {
            return true;
        }
        let (nozzle, layer) = (self.printer.nozzle, self.printer.layer());
        let size = extent(core.iter().copied());
        let min_length = if self.has_area() { MIN_LENGTH } else { MIN_NECK_LENGTH };
        if size.length() < min_length * nozzle || self.is_harmless_slit() {
            return false;
        }
        let has_edge = core.iter().any(|patch| patch.is_along_edge());
        let breadth = core.iter().map(|patch| patch.area()).sum::<f64>() / size.length();
        let run = size.truncate().length();
        if !self.printer.is_upright(thinnest.axis) {
            return has_edge || breadth >= nozzle;
        } else if run >= MAX_TIP * nozzle {
            return has_edge || (size.z >= ENOUGH * layer && breadth >= layer / 2.0);
        }
        match self.outline_at(position, thinnest.axis, run) {
            Outline::Pin => true,
            Outline::Tip if !has_edge => false,
            Outline::Tip | Outline::Waist => {
                thinnest.min_width() < MIN_WAIST * nozzle
                    || extent(&self.patches).truncate().length() >= MAX_TIP * nozzle
            }
        }
    }

    /// Looks both ways along a core that has a length of `run` in its layer.
    fn outline_at(&self, position: DVec3, axis: DVec3, run: f64) -> Outline {
        let (along, nozzle) = (axis.cross(DVec3::Z).normalize_or_zero(), self.printer.nozzle);
        let max_end = run + MAX_TIP * nozzle;
        let [a, b] = [along, -along].map(|direction| {
            self.solid
                .cast((position, direction), 2.0 * max_end, |_, _| true)
                .unwrap_or(f64::INFINITY)
        });
        if a.max(b) <= run.max(nozzle) {
            Outline::Pin
        } else if a.min(b) <= max_end && 2.0 * a.min(b) < a.max(b) {
            Outline::Tip
        } else {
            Outline::Waist
        }
    }

    /// Both sides of every patch. A face that they cover stands for its patches, which may be many.
    fn surface(&self) -> Mesh {
        let mut by_face = BTreeMap::<u32, Vec<Vec<DVec3>>>::new();
        for patch in &self.patches {
            for (face, side) in patch.faces.into_iter().zip(patch.sides()) {
                by_face.entry(face).or_default().push(side);
            }
        }
        let area = |polygon: &Vec<DVec3>| polygon::area_normal(polygon).length();
        polygon::mesh(by_face.into_iter().flat_map(|(face, sides)| {
            let whole = Vec::from(self.solid.corners(face));
            let is_covered = sides.iter().map(area).sum::<f64>() >= 0.99 * area(&whole);
            if is_covered { vec![whole] } else { sides }
        }))
    }
}

/// The size of the box around the middles of `patches`.
fn extent<'a>(patches: impl IntoIterator<Item = &'a Patch>) -> DVec3 {
    let corners = patches.into_iter().flat_map(|patch| &patch.middle);
    polygon::bounds(corners).map_or(DVec3::ZERO, |bounds| bounds.size().into())
}
