//! Overhangs: surfaces that face down too steeply, and are neither a short ledge nor a bridge.

mod bridges;
mod walk;

use glam::DVec3;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::Line;
use rustc_hash::FxHashSet;
use scadkit_mesh::edges::DisjointSets;
use scadkit_model::{Cancel, Diagnostic};

use crate::islands::Island;
use crate::solid::{Solid, groups, half_edges};
use crate::{Finding, FindingKind, Printer, polygon};
use bridges::Bridges;
use walk::End;

/// Degrees by which rounding and faceting may take a surface past the limit.
const ANGLE_TOLERANCE: f64 = 0.5;

/// How far a flat ledge may reach, in nozzle diameters.
const MAX_LEDGE: f64 = 3.0;

/// A slope may be a ledge wider than one of the steepest angle, up to this many ledges in all.
const MAX_SLOPE: f64 = 5.0;

/// The samples along the diagonal of a region that is too large to be sampled at every ledge.
const MAX_SAMPLES_ACROSS: f64 = 200.0;

/// A step in a ceiling that is lower, in layers, is printed flat. Models have many that are 0.01 high.
const MAX_STEP: f64 = 0.75;

/// The supported edges of a region.
type Supports = RTree<Line<[f64; 3]>>;

/// The faces that are too steep, and the low steps between them. A connected group is a *region*.
struct Overhangs<'a> {
    solid: &'a Solid<'a>,
    printer: &'a Printer,
    /// How far the normal of a face that is too steep points down.
    min_descent: f64,
    is_in_region: Vec<bool>,
}

/// A point of a region.
#[derive(Clone, Copy)]
struct Sample {
    face: u32,
    point: DVec3,
    /// The nearest point that is supported.
    support: DVec3,
}

/// A finding for each region that needs support, unless it is the underside of one of `islands`.
pub(crate) fn find(
    solid: &Solid,
    islands: &[Island],
    printer: &Printer,
    cancel: &Cancel,
) -> Result<Vec<Finding>, Diagnostic> {
    let overhangs = Overhangs::new(solid, printer);
    let mut is_island = vec![false; solid.face_count() as usize];
    islands.iter().flat_map(|island| &island.faces).for_each(|&at| is_island[at as usize] = true);
    let mut regions = overhangs.regions();
    regions.retain(|faces| !faces.iter().any(|&face| is_island[face as usize]));
    let findings =
        regions.par_iter().filter_map(|faces| overhangs.examine(faces, cancel)).collect();
    cancel.check().map(|()| findings)
}

impl<'a> Overhangs<'a> {
    fn new(solid: &'a Solid, printer: &'a Printer) -> Self {
        let limit = printer.overhang + ANGLE_TOLERANCE;
        let min_descent = if limit < 90.0 { limit.to_radians().sin() } else { f64::INFINITY };
        let mut overhangs = Self { solid, printer, min_descent, is_in_region: Vec::new() };
        let faces = || (0..).zip(&solid.mesh.triangles);
        let mut is_by_steep = vec![false; solid.mesh.vertices.len()];
        for (_, triangle) in faces().filter(|&(face, _)| overhangs.is_steep(face)) {
            triangle.iter().for_each(|&vertex| is_by_steep[vertex as usize] = true);
        }
        let is_in_region = |(face, triangle): (u32, &[u32; 3])| {
            let heights = || DVec3::from(solid.corners(face).map(|corner| corner.z));
            let is_low =
                || heights().max_element() - heights().min_element() < MAX_STEP * printer.layer();
            triangle.iter().all(|&vertex| is_by_steep[vertex as usize])
                && (overhangs.is_steep(face) || (solid.normal(face).z < 0.5 && is_low()))
                && !overhangs.lies_on_bed(face)
        };
        overhangs.is_in_region = faces().map(is_in_region).collect();
        overhangs
    }

    fn is_steep(&self, face: u32) -> bool {
        -self.solid.normal(face).z > self.min_descent && !self.lies_on_bed(face)
    }

    fn lies_on_bed(&self, face: u32) -> bool {
        self.solid.corners(face).into_iter().all(|corner| self.is_on_bed(corner))
    }

    fn is_on_bed(&self, point: DVec3) -> bool {
        point.z <= self.solid.floor() + self.printer.layer() / 2.0
    }

    fn ledge(&self) -> f64 {
        MAX_LEDGE * self.printer.nozzle
    }

    /// How far a point may be from a support that is lower by `rise`.
    fn max_reach(&self, rise: f64) -> f64 {
        let lean = rise.max(0.0) * self.printer.overhang.to_radians().tan();
        (self.ledge() + lean).min(MAX_SLOPE * self.ledge()) + self.solid.tolerance
    }

    /// Whether a sample is held from straight down its slope, though a wall beside it is nearer.
    fn is_on_short_slope(&self, &Sample { face, point, .. }: &Sample) -> bool {
        let downhill = (-self.solid.normal(face)).truncate().try_normalize();
        let end = downhill.map(|it| self.walk(face, point, it, MAX_SLOPE * self.ledge()));
        matches!(end, Some(End::Support { distance, climb }) if distance <= self.max_reach(climb))
    }

    /// The twin of a half-edge, unless it is on the border of a region.
    #[inline]
    fn inner_twin(&self, half_edge: u32) -> Option<u32> {
        self.solid.twin(half_edge).filter(|&twin| self.is_in_region[twin as usize / 3])
    }

    /// Whether a half-edge on the border of a region rests on the bed or on material.
    fn is_supported(&self, half_edge: u32) -> bool {
        self.solid.ends(half_edge).into_iter().all(|end| self.is_on_bed(end))
            || self.solid.twin(half_edge).is_some_and(|twin| self.solid.inward(twin).z < -1e-3)
    }

    fn regions(&self) -> Vec<Vec<u32>> {
        let faces = (0..self.solid.face_count()).filter(|&face| self.is_in_region[face as usize]);
        let faces: Vec<u32> = faces.collect();
        let mut sets = DisjointSets::new(faces.len());
        for (at, &face) in (0..).zip(&faces) {
            for twin in half_edges(face).filter_map(|half_edge| self.inner_twin(half_edge)) {
                sets.join(at, faces.partition_point(|&other| other < twin / 3) as u32);
            }
        }
        groups(sets, faces)
    }

    fn examine(&self, faces: &[u32], cancel: &Cancel) -> Option<Finding> {
        let Self { solid, printer, .. } = *self;
        let corners: Vec<DVec3> = faces.iter().flat_map(|&face| solid.corners(face)).collect();
        let extent = DVec3::from(polygon::bounds(&corners)?.size()).truncate().length();
        let area: f64 = corners.chunks(3).map(|it| polygon::area_normal(it).length()).sum();
        if area <= self.ledge().powi(2) {
            return None;
        }
        let border = faces.iter().flat_map(|&face| half_edges(face));
        let border = border.filter(|&half_edge| self.inner_twin(half_edge).is_none());
        let (supported, free): (Vec<u32>, Vec<u32>) = border.partition(|&it| self.is_supported(it));
        let supports = self.supports(&supported, &free, &corners);
        let pitch = self.ledge().max(extent / MAX_SAMPLES_ACROSS);
        let mut samples = self.samples(faces, pitch, &supports);

        // The farthest first, and of equals the most central, so the first that fails is the worst.
        let middle = DVec3::from(polygon::bounds(samples.iter().map(|it| &it.point))?.center());
        let steps = |length: f64| (length / solid.tolerance).round() as i64;
        samples.sort_by_cached_key(|it| (-steps(it.reach()), steps(it.point.distance(middle))));
        // Long, thin faces crowd their samples.
        let mut cells = FxHashSet::default();
        samples.retain(|it| cells.insert((it.point * 2.0 / pitch).floor().as_i64vec3()));
        let mut bridges = Bridges::new(self, &free);
        let mut hangs = |sample: &Sample| {
            !self.is_on_short_slope(sample)
                && !bridges.carry(sample)
                && solid.drop_from(sample.face, sample.point, printer.support_gap()).is_none()
        };
        let worst = *samples.iter().take_while(|_| !cancel.is_cancelled()).find(|it| hangs(it))?;
        let worst = Some(self.refine(worst, pitch, &supports)).filter(hangs).unwrap_or(worst);

        let surface = polygon::mesh(corners.chunks(3));
        Some(Finding {
            area: Some(area),
            angle: Some((-solid.normal(worst.face).z).min(1.0).asin().to_degrees()),
            sides: vec![solid.point_on(worst.face, worst.point)],
            ..Finding::new(FindingKind::Overhang, worst.point, worst.reach(), surface)
        })
    }

    /// The supported edges and the corners on the bed. Without any, a region grows from where it
    /// rests on another body, or else from its lowest corner.
    fn supports(&self, supported: &[u32], free: &[u32], corners: &[DVec3]) -> Supports {
        let Self { solid, printer, .. } = *self;
        let mut lines: Vec<_> = supported.iter().map(|&half_edge| solid.ends(half_edge)).collect();
        lines.extend(corners.iter().filter(|&&it| self.is_on_bed(it)).map(|&corner| [corner; 2]));
        if lines.is_empty() {
            lines.extend(free.iter().filter_map(|&half_edge| {
                let rests =
                    |end| solid.drop_from(half_edge / 3, end, printer.support_gap()).is_some();
                let [from, to] = solid.ends(half_edge);
                rests(from).then(|| [from, if rests(to) { to } else { from }])
            }));
        }
        if lines.is_empty() {
            lines.extend(corners.iter().min_by(|a, b| a.z.total_cmp(&b.z)).map(|&it| [it; 2]));
        }
        // The tree divides by a line's length.
        let line = |[from, to]: [DVec3; 2]| {
            let to = if from == to { to + DVec3::Z * self.solid.tolerance } else { to };
            Line::new(from.into(), to.into())
        };
        RTree::bulk_load(lines.into_iter().map(line).collect())
    }

    /// The points that are further from their support than a ledge may be.
    fn samples(&self, faces: &[u32], pitch: f64, supports: &Supports) -> Vec<Sample> {
        let is_far =
            |sample: &Sample| sample.reach() > self.max_reach(sample.point.z - sample.support.z);
        let of_face = |&face: &u32| {
            let points = grid(self.solid.corners(face), pitch);
            points.filter_map(move |point| Sample::new(face, point, supports))
        };
        faces.iter().filter(|&&face| self.is_steep(face)).flat_map(of_face).filter(is_far).collect()
    }

    /// Climbs from a sample to where the reach is greatest, as it is in the middle of a long bridge.
    fn refine(&self, mut best: Sample, mut step: f64, supports: &Supports) -> Sample {
        while step > self.solid.tolerance {
            let gain = (step / 2.0).max(self.solid.tolerance);
            let mut around = self.around(best.face, best.point, step);
            let better = around.find_map(|(face, point)| {
                let sample = Sample::new(face, point, supports).filter(|_| self.is_steep(face));
                sample.filter(|sample| sample.reach() > best.reach() + gain)
            });
            match better {
                Some(better) => best = better,
                None => step /= 2.0,
            }
        }
        best
    }
}

impl Sample {
    fn new(face: u32, point: DVec3, supports: &Supports) -> Option<Self> {
        let support = supports.nearest_neighbor(&point.into())?.nearest_point(&point.into());
        Some(Self { face, point, support: support.into() })
    }

    fn reach(&self) -> f64 {
        (self.point - self.support).truncate().length()
    }
}

/// Points all over a triangle, about `pitch` apart, and just inside it. They include its corners.
fn grid(mut corners: [DVec3; 3], pitch: f64) -> impl Iterator<Item = DVec3> {
    let [a, b, c] = corners;
    let center = polygon::center(&corners);
    // Rows run along the shortest side, so that a long, thin triangle takes few points.
    corners.rotate_left(DVec3::new(b.distance(c), c.distance(a), a.distance(b)).min_position());
    let [apex, left, right] = corners;
    let line = move |from: DVec3, to: DVec3, length: f64| {
        let steps = (length / pitch).ceil() as u32;
        (0..=steps).map(move |step| from.lerp(to, f64::from(step) / f64::from(steps.max(1))))
    };
    let length = apex.distance(left).max(apex.distance(right));
    let rows = line(apex, left, length).zip(line(apex, right, length));
    let points = rows.flat_map(move |(from, to)| line(from, to, from.distance(to)));
    points.map(move |point| point.lerp(center, 1e-9))
}
