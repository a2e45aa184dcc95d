//! The edges that are left of each crossed face.

use glam::DVec3;
use scadkit_mesh::edges::{NONE, ends};

use super::Operation;
use super::crossings::{Crossing, Crossings};
use super::lists::counting_sort;
use super::patch::{Face, Faces, Patch};

/// An edge with its face on the left.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub face: u32,
    pub from: u32,
    pub to: u32,
}

/// The faces of both patches, those of the first first.
pub(super) struct Outlines {
    pub faces: Vec<Face>,
    /// In no order. Those of each face form closed loops.
    pub edges: Vec<Edge>,
    /// Crossings inside a face that could not be left out.
    pub flawed: Vec<u32>,
}

/// A point at which a piece of a line begins or ends.
#[derive(Clone, Copy)]
struct Stop {
    vertex: u32,
    begins: bool,
    /// How far along the line it lies.
    distance: f64,
}

/// One end of the line in which two triangles cross.
#[derive(Clone, Copy)]
struct SeamEnd {
    triangles: [u32; 2],
    vertex: u32,
    begins: bool,
}

struct Tracer<'a> {
    outlines: Outlines,
    patches: &'a [Patch; 2],
    faces: &'a [Faces; 2],
    is_broken: &'a [Vec<bool>; 2],
    points: &'a [[f64; 3]],
    first_crossing: u32,
    /// Whether each crossing lies on a diagonal of a face, where no edge is left.
    is_on_diagonal: Vec<bool>,
    seam_ends: Vec<SeamEnd>,
}

impl Outlines {
    /// `None` if the crossings do not add up.
    pub fn trace(
        patches: &[Patch; 2],
        own_faces: &[Faces; 2],
        crossings: &Crossings,
        inclusions: &[Vec<i8>; 2],
        points: &[[f64; 3]],
        operation: Operation,
        epsilon: f64,
    ) -> Option<Self> {
        let mut faces = [&own_faces[0].faces[..], &own_faces[1].faces].concat();
        if operation == Operation::Difference {
            faces[own_faces[0].faces.len()..]
                .iter_mut()
                .for_each(|face| face.normal = -face.normal);
        }
        let count = crossings.points.len();
        let mut tracer = Tracer {
            outlines: Self { faces, edges: Vec::with_capacity(5 * count), flawed: Vec::new() },
            patches,
            faces: own_faces,
            is_broken: &crossings.is_broken,
            points,
            first_crossing: (points.len() - count) as u32,
            is_on_diagonal: vec![false; count],
            seam_ends: Vec::with_capacity(2 * count),
        };
        for (side, first_vertex) in [(0, 0), (1, inclusions[0].len() as u32)] {
            let (crossings, inclusions) = (&crossings.on[side], &inclusions[side]);
            tracer.old_edges(side, crossings, inclusions, first_vertex, operation)?;
        }
        let seams = tracer.seams()?;
        tracer.straighten(&seams, epsilon);
        Some(tracer.outlines)
    }
}

impl Tracer<'_> {
    fn face(&self, side: usize, triangle: u32) -> u32 {
        (side * self.faces[0].faces.len()) as u32 + self.faces[side].face_of[triangle as usize]
    }

    fn point(&self, vertex: u32) -> DVec3 {
        self.points[vertex as usize].into()
    }

    /// Adds what is left of the edges of one patch's broken triangles.
    fn old_edges(
        &mut self,
        side: usize,
        crossings: &[Crossing],
        inclusions: &[i8],
        first_vertex: u32,
        operation: Operation,
    ) -> Option<()> {
        let patch = &self.patches[side];
        let is_reversed = side == 1 && operation == Operation::Difference;
        let mut crossings = crossings.chunk_by(|a, b| a.side == b.side).peekable();
        let mut stops = Vec::new();
        for (edge, &twin) in (0..).zip(&patch.twins) {
            let is_broken = |edge: u32| edge != NONE && self.is_broken[side][edge as usize / 3];
            let [from, to] = ends(&patch.mesh, edge);
            if !is_broken(edge) || from > to && is_broken(twin) {
                continue;
            }
            let (left, right) =
                (self.face(side, edge / 3), is_broken(twin).then(|| self.face(side, twin / 3)));
            let [from, to] = [from, to].map(|vertex| patch.vertex_sources[vertex as usize]);
            stops.clear();
            for crossing in crossings.next_if(|run| run[0].side == edge).unwrap_or_default() {
                let vertex = self.first_crossing + crossing.point;
                let begins = crossing.leaves != operation.keeps_inside(side);
                stops.push(Stop { vertex, begins, distance: 0.0 });
                self.is_on_diagonal[crossing.point as usize] = right == Some(left);
                // A seam takes over where an edge ends. It runs as the first operand's face has it.
                let begins = (begins == is_reversed) == (side == 0);
                for (triangle, begins) in [(edge / 3, begins), (twin / 3, !begins)] {
                    let mut triangles = [crossing.triangle; 2];
                    triangles[side] = triangle;
                    self.seam_ends.push(SeamEnd { triangles, vertex, begins });
                }
            }
            if right == Some(left) {
                continue;
            }
            for (vertex, begins) in [(from, true), (to, false)] {
                let inclusion = inclusions[vertex as usize];
                let (vertex, begins) = (first_vertex + vertex, begins == (inclusion > 0));
                let stop = Stop { vertex, begins, distance: 0.0 };
                stops.extend(std::iter::repeat_n(stop, inclusion.unsigned_abs().into()));
            }
            let direction = self.point(first_vertex + to) - self.point(first_vertex + from);
            for [from, to] in pair_up(&mut stops, self.points, |_| direction)? {
                let (from, to) = if is_reversed { (to, from) } else { (from, to) };
                self.outlines.edges.push(Edge { face: left, from, to });
                self.outlines.edges.extend(right.map(|face| Edge { face, from: to, to: from }));
            }
        }
        Some(())
    }

    /// The lines in which two triangles cross, as edges of the first operand's faces, each with the
    /// second operand's face on its right.
    fn seams(&mut self) -> Option<Vec<(Edge, u32)>> {
        let mut ends = std::mem::take(&mut self.seam_ends);
        for side in [1, 0] {
            ends = counting_sort(&ends, self.is_broken[side].len(), |end| end.triangles[side]);
        }
        let (mut seams, mut stops) = (Vec::with_capacity(ends.len() / 2), Vec::new());
        for ends in ends.chunk_by(|a, b| a.triangles == b.triangles) {
            let [own, other] = ends[0].triangles;
            let (face, other) = (self.face(0, own), self.face(1, other));
            stops.clear();
            stops.extend(ends.iter().map(|end| Stop {
                vertex: end.vertex,
                begins: end.begins,
                distance: 0.0,
            }));
            let longest = |stops: &[Stop]| {
                let offsets =
                    stops.iter().map(|stop| self.point(stop.vertex) - self.point(stops[0].vertex));
                DVec3::AXES[offsets
                    .fold(DVec3::ZERO, |most, offset| most.max(offset.abs()))
                    .max_position()]
            };
            seams.extend(
                pair_up(&mut stops, self.points, longest)?
                    .map(|[from, to]| (Edge { face, from, to }, other)),
            );
        }
        Some(seams)
    }

    /// Adds the `seams` to both their faces, running straight through crossings on diagonals.
    fn straighten(&mut self, seams: &[(Edge, u32)], epsilon: f64) {
        let crossing = |vertex: u32| (vertex - self.first_crossing) as usize;
        let mut onward = vec![0; self.is_on_diagonal.len()];
        for (edge, _) in seams {
            onward[crossing(edge.from)] = edge.to;
        }
        let (mut is_skipped, mut chain) = (vec![false; onward.len()], Vec::new());
        let mut reach = onward.clone();
        for (edge, _) in seams.iter().filter(|(edge, _)| !self.is_on_diagonal[crossing(edge.from)])
        {
            let mut end = edge.to;
            chain.clear();
            while self.is_on_diagonal[crossing(end)] && chain.len() < onward.len() {
                chain.push(end);
                end = onward[crossing(end)];
            }
            let (start, line) = (self.point(edge.from), self.point(end) - self.point(edge.from));
            let is_on_line = |&vertex: &u32| {
                let offset = self.point(vertex) - start;
                let share = (offset.dot(line) / line.length_squared().max(f64::MIN_POSITIVE))
                    .clamp(0.0, 1.0);
                offset.distance_squared(line * share) <= epsilon * epsilon
            };
            if end != edge.from && chain.iter().all(is_on_line) {
                chain.iter().for_each(|&vertex| is_skipped[crossing(vertex)] = true);
                reach[crossing(edge.from)] = end;
            }
        }
        for &(Edge { face, from, .. }, other) in
            seams.iter().filter(|(edge, _)| !is_skipped[crossing(edge.from)])
        {
            let to = reach[crossing(from)];
            self.outlines
                .edges
                .extend([Edge { face, from, to }, Edge { face: other, from: to, to: from }]);
            if self.is_on_diagonal[crossing(from)] {
                self.outlines.flawed.push(from);
            }
        }
    }
}

/// Joins the first beginning along a line to the first end, and so on. Any pairing gives a closed
/// surface, so rounding cannot open one. `None` if they are not equally many.
#[inline]
fn pair_up(
    stops: &mut [Stop],
    points: &[[f64; 3]],
    direction: impl FnOnce(&[Stop]) -> DVec3,
) -> Option<impl Iterator<Item = [u32; 2]>> {
    if let [a, b] = stops {
        (*a, *b) = std::hint::select_unpredictable(a.begins, (*a, *b), (*b, *a));
    } else if stops.len() > 2 {
        let direction = direction(stops);
        for stop in stops.iter_mut() {
            stop.distance = direction.dot(points[stop.vertex as usize].into());
        }
        stops.sort_unstable_by(|a, b| {
            let along = a.distance.total_cmp(&b.distance).then(a.vertex.cmp(&b.vertex));
            b.begins.cmp(&a.begins).then(along)
        });
    }
    let (beginnings, ends) = stops.split_at(stops.len() / 2);
    let is_even = beginnings.len() == ends.len()
        && beginnings.last().is_none_or(|stop| stop.begins)
        && ends.first().is_none_or(|stop| !stop.begins);
    is_even.then(|| beginnings.iter().zip(ends).map(|(from, to)| [from.vertex, to.vertex]))
}
