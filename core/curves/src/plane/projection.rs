//! The true shadows and slices of solids.
//!
//! A mesh with true surfaces gives the loops. Each stretch of a loop is then moved onto the curve that
//! it stands for, and each corner to where two of those cross.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Mesh, Surface};
use scadkit_model::{Diagnostic, Facets, Job};
use scadkit_shapes::cycles;

use super::edge::{Edge, connected};
use super::outline::Outline;
use super::surface_curve::{Condition, SurfaceCurve};
use super::tolerance::Tolerance;
use crate::Roundness;

/// Heights and lengths below this are rounding errors.
const NOISE: f64 = 1e-7;
/// The sine of the angle below which two surfaces are tangent, or one is vertical.
const TANGENT: f64 = 1e-3;

/// What of a solid is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Shadow,
    /// The slice just above Z = 0, or with -1, just below it.
    Slice(f64),
}

/// A step of a loop: where it begins, and its curve unless it is straight.
type Step = (DVec3, Option<SurfaceCurve>);
/// The same with both its ends.
type Side = ([DVec3; 2], Option<SurfaceCurve>);

pub struct Projector<'a> {
    pub mesh: &'a Mesh,
    pub roundness: Roundness,
    pub tolerance: Tolerance,
    pub job: &'a Job<'a>,
}

impl Projector<'_> {
    /// The outline, and how far the model's own facets may put it off.
    pub fn project(&self, view: View) -> Result<(Outline, f64), Diagnostic> {
        let loops = match view {
            View::Shadow => self.rims(),
            View::Slice(side) => self.contours(side),
        };
        let size = self.mesh.bounds().map_or(0.0, |it| DVec3::from(it.size()).length());
        let (mut paths, mut facet_error) = (Vec::new(), 0.0);
        for steps in loops {
            self.job.cancel.check()?;
            let errors =
                steps.iter().filter_map(|&(at, curve)| Some(self.facet_error(curve?, at, size)));
            let reach = errors.fold(0.0, f64::max);
            paths.push(self.refined(steps, reach));
            facet_error = reach.max(facet_error);
        }
        Ok((Outline::enclosed(paths, self.job)?, facet_error))
    }

    fn vertex(&self, index: u32) -> DVec3 {
        self.mesh.vertices[index as usize].into()
    }

    fn face(&self, triangle: usize) -> Condition {
        let corners = self.mesh.triangles[triangle];
        let normal = DVec3::from(self.mesh.area_normal(corners)).normalize_or_zero();
        let plane = Condition::OnPlane { point: self.vertex(corners[0]), normal };
        self.mesh.surfaces.of(triangle).map_or(plane, |&surface| Condition::OnSurface(surface))
    }

    /// Each side of each triangle, with the triangle's index.
    fn sides(&self) -> impl Iterator<Item = ([u32; 2], usize)> {
        let triangles = self.mesh.triangles.iter().enumerate();
        triangles.flat_map(|(at, &[a, b, c])| [[a, b], [b, c], [c, a]].map(|side| (side, at)))
    }

    /// Where the surface passes Z = 0. A point is named by the edge that it lies on.
    fn contours(&self, side: f64) -> Vec<Vec<Step>> {
        let height =
            |vertex: u32| Some(self.vertex(vertex).z).filter(|z| z.abs() > NOISE).unwrap_or(0.0);
        let is_above = |vertex: u32| height(vertex) > 0.0 || (height(vertex) == 0.0 && side < 0.0);
        let mut triangles = FxHashMap::default();
        let cut = |(at, &[a, b, c]): (usize, &[u32; 3])| {
            let sides = [[a, b], [b, c], [c, a]];
            let [top, bottom] = sides.into_iter().find(|&[a, b]| is_above(a) && !is_above(b))?;
            let rising = sides.into_iter().find(|&[a, b]| !is_above(a) && is_above(b))?;
            triangles.insert([bottom, top], at);
            Some([[bottom, top], rising])
        };
        let cycles = cycles(self.mesh.triangles.iter().enumerate().filter_map(cut).collect());
        let step = |edge @ [low, high]: [u32; 2]| {
            let point = self
                .vertex(low)
                .lerp(self.vertex(high), height(low) / (height(low) - height(high)));
            let face = Some(self.face(triangles[&edge]))
                .filter(|it| matches!(it, Condition::OnSurface(_)));
            (point.with_z(0.0), face.map(|face| SurfaceCurve([face, Condition::Level])))
        };
        cycles.into_iter().map(|cycle| cycle.into_iter().map(step).collect()).collect()
    }

    /// The edges around the triangles that face up, which cover the shadow.
    fn rims(&self) -> Vec<Vec<Step>> {
        let faces_up = |at: usize| {
            let [a, b, c] = self.mesh.triangles[at].map(|corner| self.vertex(corner).truncate());
            (b - a).perp_dot(c - a) > 1e-3 * NOISE * (a.distance(b) + a.distance(c))
        };
        let triangles: FxHashMap<[u32; 2], usize> = self.sides().collect();
        let beyond = |[a, b]: [u32; 2]| triangles.get(&[b, a]).copied();
        let rim =
            self.sides().filter(|&(side, at)| faces_up(at) && !beyond(side).is_some_and(faces_up));
        let steps = |cycle: Vec<u32>| {
            let sides = cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]);
            let step = |side @ [a, b]: [u32; 2]| {
                let faces = triangles.get(&side).zip(beyond(side));
                let middle = self.vertex(a).midpoint(self.vertex(b));
                (
                    self.vertex(a),
                    faces.and_then(|(&up, down)| {
                        rim_curve([up, down].map(|it| self.face(it)), middle)
                    }),
                )
            };
            sides.map(step).collect()
        };
        cycles(rim.map(|(side, _)| side).collect()).into_iter().map(steps).collect()
    }

    /// How far from `curve` the coarsest facets that count as round may be, near `point`.
    fn facet_error(&self, curve: SurfaceCurve, point: DVec3, size: f64) -> f64 {
        let error = |condition: Condition| {
            let Condition::OnSurface(surface) = condition else { return 0.0 };
            let radius = match surface {
                Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => radius,
                Surface::Torus { major, minor, .. } => major + minor,
                Surface::Cone { apex, .. } => point.distance(apex.into()),
                _ => size,
            };
            let radius = radius.min(size);
            let fewest =
                Facets::default().in_circle(radius).min(self.roundness.min_segments.into());
            let depth = 2.0 * radius * (1.0 - (PI / fewest.max(3) as f64).cos());
            // Where a surface is cut at a glancing angle, a little depth goes a long way.
            (depth / condition.at(point).1.truncate().length()).min((2.0 * radius * depth).sqrt())
        };
        curve.0.into_iter().map(error).sum()
    }

    /// The true path of a loop, no point of which moves further than `reach`.
    fn refined(&self, steps: Vec<Step>, reach: f64) -> Vec<Edge> {
        let ends = steps.iter().cycle().skip(1).map(|step| step.0);
        let mut sides: Vec<_> =
            steps.iter().zip(ends).map(|(&(from, curve), to)| ([from, to], curve)).collect();
        sides.retain(|([from, to], _)| from.truncate().distance(to.truncate()) > NOISE);
        let continues = |a: &Side, b: &Side| match (a.1, b.1) {
            (Some(one), Some(other)) => is_same(one, other),
            (None, None) => {
                Edge::line(a.0[0].truncate(), b.0[1].truncate()).distance_to(b.0[0].truncate())
                    <= NOISE
            }
            _ => false,
        };
        let count = sides.len();
        let seam = (0..count).find(|&at| !continues(&sides[(at + count - 1) % count], &sides[at]));
        sides.rotate_left(seam.unwrap_or(0));

        let mut edges: Vec<Edge> = Vec::new();
        for run in sides.chunk_by(continues) {
            let path: Vec<DVec3> =
                run.iter().map(|side| side.0[0]).chain([run[run.len() - 1].0[1]]).collect();
            let line = |[from, to]: [DVec3; 2]| Edge::line(from.truncate(), to.truncate());
            match run[0].1.map(|curve| curve.edges(&path, reach, self.tolerance)) {
                Some(Some(curved)) => edges.extend(curved),
                Some(None) => edges.extend(path.array_windows().copied().map(line)),
                None => edges.push(line([path[0], path[path.len() - 1]])),
            }
        }
        connected(&with_true_corners(edges, reach))
    }
}

/// The curve that an edge between two `faces` stands for in a shadow; `None` if it is straight.
fn rim_curve(mut faces: [Condition; 2], near: DVec3) -> Option<SurfaceCurve> {
    faces.sort_by_key(|face| !matches!(face, Condition::OnSurface(_)));
    let is_wall = |face: &Condition| match *face {
        Condition::OnSurface(Surface::Cylinder { axis: [x, y, _], .. }) => x.hypot(y) < 1e-9,
        Condition::OnPlane { normal, .. } => normal.z.abs() < 1e-9,
        _ => false,
    };
    let Condition::OnSurface(surface) = faces[0] else { return None };
    if let Some(wall) = faces.into_iter().find(is_wall) {
        return matches!(wall, Condition::OnSurface(_))
            .then_some(SurfaceCurve([wall, Condition::Level]));
    }
    let crease = SurfaceCurve(faces);
    let is_sharp =
        |point: DVec3| faces[0].at(point).1.cross(faces[1].at(point).1).length() > TANGENT;
    let is_crease = faces[0] != faces[1] && crease.nearest(near).is_some_and(is_sharp);
    Some(if is_crease { crease } else { SurfaceCurve([faces[0], Condition::Silhouette(surface)]) })
}

/// Each flat triangle gives its plane by a point and a normal of its own.
fn is_same(one: SurfaceCurve, other: SurfaceCurve) -> bool {
    one.0.into_iter().zip(other.0).all(|pair| match pair {
        (
            plane @ Condition::OnPlane { normal, .. },
            Condition::OnPlane { point, normal: other },
        ) => plane.at(point).0.abs() <= NOISE && normal.distance(other) <= NOISE,
        (one, other) => one == other,
    })
}

/// Makes neighbours of a loop end where they cross, if that is within `reach`. An edge that this would
/// turn around is one that only the facets have, and is dropped.
fn with_true_corners(mut edges: Vec<Edge>, reach: f64) -> Vec<Edge> {
    loop {
        let mut moved = edges.clone();
        for at in 0..edges.len() {
            let next = (at + 1) % edges.len();
            let (before, after) = (edges[at], edges[next]);
            let distance = |point: &DVec2| point.distance(before.to.midpoint(after.from));
            let nearest =
                before.crossings(&after, NOISE).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let corner =
                if after.distance_to_carrier(before.to) <= NOISE && distance(&before.to) <= reach {
                    Some(before.to)
                } else {
                    nearest.filter(|point| distance(point) <= reach)
                };
            if let Some(corner) = corner {
                moved[at] = moved[at].with_ends(moved[at].from, corner);
                moved[next] = moved[next].with_ends(corner, moved[next].to);
            }
        }
        let keeps_direction = |(old, new): (&Edge, &Edge)| match old.circle {
            Some(_) => old.sweep * new.sweep > 0.0,
            None => (old.to - old.from).dot(new.to - new.from) > 0.0,
        };
        let kept: Vec<Edge> = edges
            .iter()
            .zip(&moved)
            .filter(|&pair| keeps_direction(pair))
            .map(|(old, _)| *old)
            .collect();
        if kept.len() == edges.len() {
            return moved;
        }
        edges = kept;
    }
}
