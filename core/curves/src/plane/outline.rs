//! Regions that are bounded by lines and arcs: booleans and transforms.

use std::f64::consts::TAU;

use glam::{DAffine2, DMat2, DVec2};
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};
use scadkit_model::scene::{Bounds, Contour, Ring};
use scadkit_model::{Diagnostic, Job};
use scadkit_shapes::CrossSection;

use super::biarcs::{Sample, biarcs};
use super::edge::{Circle, Edge, contour, reversed};
use super::fit::fit_ring;
use super::tolerance::Tolerance;
use super::winding;

/// Uniting more shapes than this at once would cross edges that end up inside anyway.
const MAX_UNITED: usize = 16;

/// A region of the plane. Its loops do not cross, and have the inside on their left.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub loops: Vec<Vec<Edge>>,
}

impl Outline {
    pub fn disc(circle: Circle) -> Self {
        Self { loops: vec![vec![Edge::arc(circle, 0.0, TAU)]] }
    }

    /// The same polygons.
    pub fn of_rings(rings: &[Ring]) -> Self {
        Self::of_contours(&Vec::from_iter(rings.iter().map(|ring| Contour::around(ring))))
    }

    /// `contours` must keep the invariants, and have no Bézier curves.
    pub fn of_contours(contours: &[Contour]) -> Self {
        let edges = |contour: &Contour| {
            contour.edges().filter_map(|(from, segment)| Edge::of_segment(from, segment)).collect()
        };
        Self { loops: contours.iter().map(edges).collect() }
    }

    /// The lines and arcs that finely divided `rings` follow.
    pub fn fitted(rings: &[Ring], tolerance: Tolerance, job: &Job) -> Result<Self, Diagnostic> {
        let fit = |ring: &Ring| job.cancel.check().map(|()| fit_ring(ring, tolerance));
        let mut loops: Vec<Vec<Edge>> = rings.iter().map(fit).collect::<Result<_, _>>()?;
        loops.retain(|edges| contour(edges).signed_area() != 0.0);
        Ok(Self { loops })
    }

    /// What closed `paths` wind around counter-clockwise.
    pub fn enclosed(paths: Vec<Vec<Edge>>, job: &Job) -> Result<Self, Diagnostic> {
        let (raw, tolerance) = (Self { loops: paths }, Tolerance::DEFAULT);
        if raw.is_polygon() {
            return Ok(Self::of_rings(raw.flattened(tolerance, job)?.rings()));
        }
        match winding::positive(&raw.loops, job)? {
            Some(loops) => Ok(Self { loops }),
            None => Self::fitted(raw.flattened(tolerance, job)?.rings(), tolerance, job),
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.loops.iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    pub fn is_polygon(&self) -> bool {
        self.edges().all(|edge| edge.circle.is_none())
    }

    pub fn contours(&self) -> Vec<Contour> {
        self.loops.iter().map(|edges| contour(edges)).collect()
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.loops.iter().map(|edges| contour(edges).bounds()).reduce(Bounds::union)
    }

    /// Polygons that are fine enough for [`fitted`](Self::fitted) to find the arcs again.
    pub fn flattened(&self, tolerance: Tolerance, job: &Job) -> Result<CrossSection, Diagnostic> {
        let ring = |edges: &Vec<Edge>| contour(edges).to_ring(tolerance.chord());
        CrossSection::from_oriented_rings(&Vec::from_iter(self.loops.iter().map(ring)), job)
    }

    pub fn union(mut outlines: Vec<Outline>, job: &Job) -> Result<Self, Diagnostic> {
        outlines.retain(|outline| !outline.is_empty());
        let apart = take_apart(&mut outlines);
        while outlines.len() > 1 {
            let unite = |group: &mut [Outline]| {
                Self::enclosed(group.iter_mut().flat_map(|it| it.loops.drain(..)).collect(), job)
            };
            outlines = outlines.chunks_mut(MAX_UNITED).map(unite).collect::<Result<_, _>>()?;
        }
        Ok(Self { loops: outlines.into_iter().chain(apart).flat_map(|it| it.loops).collect() })
    }

    pub fn difference(&self, cutter: &Outline, job: &Job) -> Result<Self, Diagnostic> {
        let meet = |(a, b): (Bounds, Bounds)| {
            (0..2).all(|it| a.min[it] < b.max[it] && b.min[it] < a.max[it])
        };
        if !self.bounds().zip(cutter.bounds()).is_some_and(meet) {
            return Ok(self.clone());
        }
        let holes = cutter.loops.iter().map(|edges| reversed(edges));
        Self::enclosed(self.loops.iter().cloned().chain(holes).collect(), job)
    }

    pub fn intersection(&self, other: &Outline, job: &Job) -> Result<Self, Diagnostic> {
        let (Some(one), Some(two)) = (self.bounds(), other.bounds()) else {
            return Ok(Self::default());
        };
        // Inside a clockwise frame, only what both wind around stays positive.
        let both = one.union(two);
        let margin = both.size()[0] / 8.0;
        let [left, bottom, _] = both.min.map(|low| low - margin);
        let [right, top, _] = both.max.map(|high| high + margin);
        let frame =
            Self::of_rings(&[vec![[left, bottom], [left, top], [right, top], [right, bottom]]]);
        Self::enclosed([&self.loops[..], &other.loops, &frame.loops].concat(), job)
    }

    /// Without its holes.
    pub fn filled(&self, job: &Job) -> Result<Self, Diagnostic> {
        let outer = self.loops.iter().filter(|edges| contour(edges).signed_area() > 0.0);
        Self::enclosed(outer.cloned().collect(), job)
    }

    /// Its image under `place`. Where that stretches an arc, tangent arcs follow the ellipse.
    pub fn placed(&self, place: DAffine2, tolerance: Tolerance) -> Self {
        let determinant = place.matrix2.determinant();
        if !determinant.is_normal() || !place.is_finite() {
            return Self::default();
        }
        let is_similar = stretch(place.matrix2).powi(2) <= determinant.abs() * (1.0 + 1e-9);
        let image = |edges: &Vec<Edge>| {
            let mut image = Vec::with_capacity(edges.len());
            for edge in edges {
                if is_similar || edge.circle.is_none() {
                    image.push(edge.placed(place));
                } else {
                    image.extend(stretched(edge, place, tolerance));
                }
            }
            if determinant < 0.0 { reversed(&image) } else { image }
        };
        Self { loops: self.loops.iter().map(image).collect() }
    }
}

/// Removes and returns those of many `outlines` that are near no other, and so need no uniting.
fn take_apart(outlines: &mut Vec<Outline>) -> Vec<Outline> {
    if outlines.len() <= MAX_UNITED {
        return Vec::new();
    }
    let envelope = |outline: &Outline| {
        let Bounds { min: [left, bottom, _], max: [right, top, _] } = outline.bounds()?;
        let (low, high, margin) =
            (DVec2::new(left, bottom), DVec2::new(right, top), Tolerance::DEFAULT.0);
        (low.is_finite() && high.is_finite())
            .then(|| AABB::from_corners((low - margin).to_array(), (high + margin).to_array()))
    };
    let envelopes: Vec<_> = outlines.iter().map(envelope).collect();
    let index =
        RTree::bulk_load(envelopes.iter().flatten().map(|&it| Rectangle::from_aabb(it)).collect());
    let is_alone = |it: AABB<_>| index.locate_in_envelope_intersecting(&it).nth(1).is_none();
    let mut verdicts = envelopes.into_iter().map(|envelope| envelope.is_some_and(is_alone));
    outlines.extract_if(.., |_| verdicts.next() == Some(true)).collect()
}

/// The most that `matrix` lengthens a vector by.
pub fn stretch(matrix: DMat2) -> f64 {
    let [a, c, b, d] = matrix.to_cols_array();
    ((a + d).hypot(c - b) + (a - d).hypot(c + b)) / 2.0
}

fn stretched(arc: &Edge, place: DAffine2, tolerance: Tolerance) -> Vec<Edge> {
    let points = contour(&[*arc]).flatten(tolerance.before(place.matrix2).chord());
    let last = (points.len() - 1) as f64;
    let sample = |(at, point): (usize, [f64; 2])| Sample {
        point: place.transform_point2(DVec2::from(point)),
        tangent: place.transform_vector2(arc.tangent(at as f64 / last)).normalize(),
    };
    biarcs(&Vec::from_iter(points.into_iter().enumerate().map(sample)), tolerance)
}
