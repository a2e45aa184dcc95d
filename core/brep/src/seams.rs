//! Finding the edges and corners of a mesh that have no counterpart between its true surfaces.
//!
//! Surfaces that almost touch have facets that cross. meshbrep would take long to fail on those,
//! and could not say where on a face it did.

use glam::{DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_mesh::edges::{ends, next, tail, triangle_of};
use scadkit_model::scene::Surface;

use crate::risers::Riser;
use crate::tagged::{EXACT, Places, TaggedMesh, is_on};
use crate::{CURVED_TOLERANCE, TOLERANCE};

/// Newton's method halves the distance to where two surfaces touch, and so needs this many steps.
const STEPS: usize = 14;

/// The cosine of the angle within which two faces lie back to back, as at a knife's edge.
const CUSP: f64 = -0.999;

/// The cosine of the angle within which a plane continues a surface, as the coarsest facet does.
const GRAZING: f64 = 0.85;

/// Keeps a corner from sliding along the directions that its faces leave free.
const DAMPING: f64 = 1e-7;

/// What the boundaries of the curved faces need.
#[derive(Default)]
pub(super) struct Survey {
    pub faults: Places,
    pub risers: Vec<Riser>,
}

pub(super) fn survey(tagged: &TaggedMesh) -> Survey {
    let (mut survey, mut corners) = (Survey::default(), FxHashMap::default());
    let seams: Vec<u32> = tagged.seams().collect();
    for &seam in &seams {
        corners.entry(tail(&tagged.mesh, seam)).or_insert_with(|| Corner::at(tagged, seam));
    }
    let surveyor = Surveyor { tagged, corners };
    for &seam in &seams {
        let is_sound = |it| tagged.faces_at(it) != [None; 2] || !surveyor.is_folded(&[it]);
        if surveyor.corner(seam).is_some_and(|corner| {
            corner.shift.is_none_or(|it| it != DVec3::ZERO && !surveyor.edges(seam).all(is_sound))
        }) {
            survey.faults.extend(tagged.places(seam).next());
        }
    }
    for chain in surveyor.chains(&seams) {
        if let Some(riser) = surveyor.riser(&chain) {
            survey.risers.push(riser);
            continue;
        }
        let is_folded = surveyor.is_folded(&chain);
        let is_faulty = |&seam: &u32| is_folded || !meet(tagged.points(seam), &sides(tagged, seam));
        let faulty = chain.into_iter().filter(is_faulty);
        let both_sides = faulty.flat_map(|seam| [seam, tagged.twins[seam as usize]]);
        survey.faults.extend(both_sides.flat_map(|seam| tagged.places(seam)));
    }
    survey
}

/// Whether two faces meet at so small an angle that the mesh may have their edge in the wrong place.
pub(super) fn has_grazing_edge(tagged: &TaggedMesh) -> bool {
    tagged.seams().any(|seam| {
        let (sides, [point, _]) = (sides(tagged, seam), tagged.points(seam));
        let [(a, n), (b, m)] = sides.map(|side| side.at(point));
        a.abs().max(b.abs()) > EXACT && n.dot(m).abs() > GRAZING
    })
}

/// A vertex at which edges of the B-rep end.
#[derive(Clone, Copy)]
struct Corner {
    /// The way to where its true faces meet; `None` if they do not.
    shift: Option<DVec3>,
}

impl Corner {
    /// The corner at the start of `half_edge`, if there is one.
    fn at(tagged: &TaggedMesh, half_edge: u32) -> Option<Self> {
        let edges = tagged.fan(half_edge).filter(|&it| is_edge(tagged, it));
        let sides: Vec<Side> = edges.map(|it| Side::new(tagged, triangle_of(it))).collect();
        let [start, _] = tagged.points(half_edge);
        if sides.iter().all(|side| side.at(start).0.abs() <= EXACT) {
            // The outline of a single facet turns where only two faces meet.
            let is_facet = matches!(&sides[..], [one, other] if one.grazes(other, start));
            return (sides.len() > 2 || is_facet).then_some(Self { shift: Some(DVec3::ZERO) });
        }
        (sides.len() > 2).then(|| Self { shift: common_point(&sides, start).map(|it| it - start) })
    }
}

/// Whether a half-edge lies between two faces, curved or flat.
fn is_edge(tagged: &TaggedMesh, half_edge: u32) -> bool {
    match tagged.faces_at(half_edge) {
        [None, None] => !tagged.is_level(half_edge),
        [left, right] => left != right,
    }
}

struct Surveyor<'a> {
    tagged: &'a TaggedMesh,
    /// For each vertex on a seam.
    corners: FxHashMap<u32, Option<Corner>>,
}

impl Surveyor<'_> {
    /// The corner at the start of a half-edge.
    fn corner(&self, half_edge: u32) -> Option<Corner> {
        *self.corners.get(&tail(&self.tagged.mesh, half_edge))?
    }

    /// The edges that leave the start of a half-edge.
    fn edges(&self, half_edge: u32) -> impl Iterator<Item = u32> {
        self.tagged.fan(half_edge).filter(|&it| is_edge(self.tagged, it))
    }

    /// The runs of `seams` from corner to corner, and the loops without one, each from one side.
    fn chains(&self, seams: &[u32]) -> Vec<Vec<u32>> {
        let tagged = self.tagged;
        let is_first_side = |&seam: &u32| matches!(tagged.faces_at(seam), [l, r] if l > r);
        let (from_corners, others): (Vec<u32>, Vec<u32>) =
            seams.iter().copied().filter(is_first_side).partition(|&it| self.corner(it).is_some());
        let (mut chains, mut seen) = (Vec::new(), FxHashSet::default());
        for first in from_corners.into_iter().chain(others) {
            let following = |&seam: &u32| {
                let next = tagged.fan(next(seam)).find(|&it| tagged.is_seam(it));
                next.filter(|&it| self.corner(it).is_none())
            };
            let run = std::iter::successors(Some(first), following);
            let chain: Vec<u32> = run.take_while(|&seam| seen.insert(seam)).collect();
            chains.extend((!chain.is_empty()).then_some(chain));
        }
        chains
    }

    /// The ways that the ends of a chain move, as far as they are corners.
    fn shifts(&self, chain: &[u32]) -> [Option<DVec3>; 2] {
        [chain[0], next(chain[chain.len() - 1])].map(|it| self.corner(it)?.shift)
    }

    /// Whether the ends of a chain pass each other on the way to their true places.
    fn is_folded(&self, chain: &[u32]) -> bool {
        let course = |half_edge: u32| {
            let [from, to] = self.tagged.points(half_edge);
            to - from
        };
        let [start, end] = self.shifts(chain).map(Option::unwrap_or_default);
        let [first, last] =
            [chain[0], chain[chain.len() - 1]].map(|it| course(it).normalize_or_zero());
        let length: f64 = chain.iter().map(|&it| course(it).length()).sum();
        // meshbrep removes an edge whose ends just meet.
        length - start.dot(first) + end.dot(last) < -0.05 * start.length().max(end.length())
    }

    /// The riser for a chain that is a chord of its surface, in a plane that grazes the surface.
    fn riser(&self, chain: &[u32]) -> Option<Riser> {
        let (tagged, last) = (self.tagged, chain[chain.len() - 1]);
        let chord @ [from, to] = [tagged.points(chain[0])[0], tagged.points(last)[1]];
        let (sides, middle) = (sides(tagged, last), from.midpoint(to));
        let is_chord = self.shifts(chain) == [Some(DVec3::ZERO); 2]
            && ends(&tagged.mesh, last)[1] != tail(&tagged.mesh, chain[0])
            && sides[0].grazes(&sides[1], middle)
            && chain
                .iter()
                .all(|&it| (tagged.points(it)[0] - from).reject_from(to - from).length() <= EXACT);
        let surface = sides[0].surface.filter(|surface| is_chord && !is_on(surface, middle))?;
        let is_needed = tagged.is_flattened[tagged.triangles_at(last)[1]] || !meet(chord, &sides);
        is_needed.then(|| Riser::new(chain, chord, surface))?
    }
}

/// The face on one side of an edge.
struct Side<'a> {
    surface: Option<&'a Surface>,
    corner: DVec3,
    normal: DVec3,
}

fn sides(tagged: &TaggedMesh, half_edge: u32) -> [Side<'_>; 2] {
    tagged.triangles_at(half_edge).map(|triangle| Side::new(tagged, triangle))
}

impl<'a> Side<'a> {
    fn new(tagged: &'a TaggedMesh, triangle: usize) -> Self {
        let [corner, _] = tagged.points(3 * triangle as u32);
        Self { surface: tagged.surface(triangle), corner, normal: tagged.normal(triangle) }
    }

    /// How far outside it `point` lies, and its outward normal there.
    fn at(&self, point: DVec3) -> (f64, DVec3) {
        let Some(surface) = self.surface else {
            return ((point - self.corner).dot(self.normal), self.normal);
        };
        let (distance, normal) = surface.distance_and_normal(point.into());
        let sign = self.normal.dot(normal.into()).signum();
        (distance * sign, DVec3::from(normal) * sign)
    }

    /// Whether just one of the two is flat, and nearly continues the other at `point`.
    fn grazes(&self, other: &Self, point: DVec3) -> bool {
        self.surface.is_some() != other.surface.is_some()
            && self.at(point).1.dot(other.at(point).1) > GRAZING
    }
}

/// A point near `start` that lies on all `sides`, by the Levenberg-Marquardt method.
fn common_point(sides: &[Side], start: DVec3) -> Option<DVec3> {
    let mut point = start;
    let gap_at = |point| sides.iter().map(|side| side.at(point).0.abs()).fold(0.0, f64::max);
    for _ in 0..2 * STEPS {
        let (mut matrix, mut gradient) = (DMat3::IDENTITY * DAMPING, DVec3::ZERO);
        for (distance, n) in sides.iter().map(|side| side.at(point)) {
            matrix += DMat3::from_cols(n * n.x, n * n.y, n * n.z);
            gradient += n * distance;
        }
        let step = matrix.inverse() * gradient;
        point -= step;
        if step.length() <= EXACT {
            break;
        }
    }
    (point.is_finite() && gap_at(point) <= CURVED_TOLERANCE).then_some(point)
}

/// Whether two true faces meet about where the mesh has an edge between them.
fn meet([from, to]: [DVec3; 2], sides: &[Side; 2]) -> bool {
    let gap_at = |point| sides.iter().map(|side| side.at(point).0.abs()).fold(0.0, f64::max);
    let middle = from.midpoint(to);
    let mut point = middle;
    for _ in 0..STEPS {
        let [(a, n), (b, m)] = sides.each_ref().map(|side| side.at(point));
        let cos = n.dot(m);
        if a.abs().max(b.abs()) <= TOLERANCE {
            let shift = point.distance(middle);
            return if sides.iter().all(|side| side.surface.is_some()) {
                cos > CUSP || shift <= 3.0 * gap_at(middle) + TOLERANCE
            } else {
                // A plane that grazes a surface along a chord cuts it in a wide loop instead.
                gap_at(from).max(gap_at(to)) > TOLERANCE || shift <= from.distance(to) / 4.0
            };
        }
        let sin_squared = 1.0 - cos * cos;
        point -= if sin_squared < 1e-10 {
            (n * a + m * b) / 2.0
        } else {
            (n * (a - cos * b) + m * (b - cos * a)) / sin_squared
        };
    }
    false
}
