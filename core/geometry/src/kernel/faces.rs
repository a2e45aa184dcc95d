//! Triangulating the outlines of crossed faces.

use glam::{DVec2, DVec3};
use manifold_rust::linalg::Vec2;
use rayon::prelude::*;
use scadkit_mesh::edges::NONE;
use scadkit_model::{Cancel, interruptible};

use super::lists::counting_sort;
use super::outlines::{Edge, Outlines};
use super::untangle::{Untangled, untangle};

/// How many edges are worth handing to another thread.
const EDGES_PER_TASK: usize = 1024;

/// A triangle that is inside out and this many epsilons wide is not due to rounding.
const MAX_OVERLAP: f64 = 1e3;

#[derive(Default)]
pub(super) struct Triangles {
    pub triangles: Vec<[u32; 3]>,
    /// The face of each.
    pub faces: Vec<u32>,
    /// The corners of the degenerate ones.
    pub flawed: Vec<u32>,
}

/// Every edge of `outlines` becomes a side of a triangle. `None` if an outline crosses itself, or
/// once the work is cancelled.
pub(super) fn triangulate(
    outlines: &Outlines,
    points: &[[f64; 3]],
    epsilon: f64,
    cancel: &Cancel,
) -> Option<Triangles> {
    let mut edges = counting_sort(&outlines.edges, outlines.faces.len(), |edge| edge.face);
    let work = |edges: &mut [Edge]| {
        let mut triangulator = Triangulator { points, epsilon, ..Triangulator::default() };
        for edges in edges.chunk_by_mut(|a, b| a.face == b.face) {
            cancel.check().ok()?;
            triangulator.face(edges, outlines.faces[edges[0].face as usize].normal, cancel)?;
        }
        Some(triangulator.done)
    };
    if edges.len() <= EDGES_PER_TASK {
        return work(&mut edges);
    }
    let (mut tasks, mut rest) = (Vec::new(), &mut edges[..]);
    while let Some(last) =
        rest.get(EDGES_PER_TASK.min(rest.len()).wrapping_sub(1)).map(|edge| edge.face)
    {
        let (task, later) = rest.split_at_mut(rest.partition_point(|edge| edge.face <= last));
        tasks.push(task);
        rest = later;
    }
    let results: Vec<Triangles> =
        tasks.into_par_iter().with_max_len(1).map(work).collect::<Option<_>>()?;
    let mut all = Triangles::default();
    for done in results {
        all.triangles.extend(done.triangles);
        all.faces.extend(done.faces);
        all.flawed.extend(done.flawed);
    }
    Some(all)
}

/// Triangulates one face after another, with the same buffers.
#[derive(Default)]
struct Triangulator<'a> {
    points: &'a [[f64; 3]],
    epsilon: f64,
    done: Triangles,
    /// The two axes along which the face is seen from outside.
    axes: [usize; 2],
    /// The vertices of the face's loops, one loop after another.
    corners: Vec<u32>,
    loop_ends: Vec<u32>,
    flat: Vec<[f64; 2]>,
}

impl Triangulator<'_> {
    fn face(&mut self, edges: &mut [Edge], normal: DVec3, cancel: &Cancel) -> Option<()> {
        let across = normal.abs().max_position();
        let (u, v) = ((across + 1) % 3, (across + 2) % 3);
        self.axes = if normal[across] < 0.0 { [v, u] } else { [u, v] };
        let (face, first) = (edges[0].face, self.done.triangles.len());
        if self.fill(edges, cancel).is_none() {
            self.done.triangles.truncate(first);
            let ends = edges.iter().map(|edge| [edge.from, edge.to]);
            let Untangled { edges, slivers } =
                untangle(ends, |it| self.place(it), 2.0 * self.epsilon);
            self.done.flawed.extend(slivers.as_flattened());
            self.done.triangles.extend(slivers);
            let edges = edges.into_iter().map(|[from, to]| Edge { face, from, to });
            self.fill(&mut edges.collect::<Vec<_>>(), cancel)?;
        }
        self.done.faces.resize(self.done.triangles.len(), face);
        Some(())
    }

    /// Adds the triangles within `edges`. `None` if some of them are inside out.
    fn fill(&mut self, edges: &mut [Edge], cancel: &Cancel) -> Option<()> {
        let first = self.done.triangles.len();
        self.follow_loops(edges)?;
        let after_tips = self.done.triangles.len();
        match self.corners[..] {
            [] => {}
            [a, b, c] => self.add([a, b, c]),
            [a, b, c, d] => {
                let worst =
                    |[a, b, c, d]: [u32; 4]| self.width([a, b, c]).min(self.width([a, c, d]));
                let [a, b, c, d] = if worst([a, b, c, d]) >= worst([b, c, d, a]) {
                    [a, b, c, d]
                } else {
                    [b, c, d, a]
                };
                self.add([a, b, c]);
                self.add([a, c, d]);
            }
            _ => {
                let mut flat = std::mem::take(&mut self.flat);
                flat.clear();
                flat.extend(self.corners.iter().map(|&corner| self.place(corner).to_array()));
                self.flat = flat;
                let swept = scadkit_shapes::triangulate_rings(&self.flat, &self.loop_ends, cancel);
                cancel.check().ok()?;
                let is_sound = |corners: &[u32; 3]| {
                    self.width(corners.map(|at| self.corners[at as usize])) >= -self.epsilon
                };
                for corners in swept
                    .filter(|all| all.iter().all(is_sound))
                    .or_else(|| self.clip_ears(cancel))?
                {
                    self.add(corners.map(|at| self.corners[at as usize]));
                }
            }
        }
        for at in first..self.done.triangles.len() {
            let width = self.width(self.done.triangles[at]);
            if width < -MAX_OVERLAP * self.epsilon {
                return None;
            } else if width <= 2.0 * self.epsilon || at < after_tips {
                self.done.flawed.extend(self.done.triangles[at]);
            }
        }
        Some(())
    }

    /// Chains `edges` into loops, and uses them up.
    fn follow_loops(&mut self, edges: &mut [Edge]) -> Option<()> {
        self.corners.clear();
        self.loop_ends.clear();
        edges.sort_unstable_by_key(|edge| u64::from(edge.from) << 32 | u64::from(edge.to));
        for first in 0..edges.len() {
            if edges[first].face == NONE {
                continue;
            }
            let (start, mut at) = (self.corners.len(), first);
            loop {
                let Edge { from, to, .. } = edges[at];
                edges[at].face = NONE;
                self.corners.push(from);
                let leaving = (edges.partition_point(|edge| edge.from < to)..edges.len())
                    .take_while(|&next| edges[next].from == to)
                    .filter(|&next| edges[next].face != NONE || next == first);
                // Where loops touch, each keeps to its own wedge of the inside.
                let turn = |next: usize| {
                    let (back, ahead) = (
                        self.place(from) - self.place(to),
                        self.place(edges[next].to) - self.place(to),
                    );
                    ahead.perp_dot(back).atan2(ahead.dot(back)).rem_euclid(std::f64::consts::TAU)
                };
                at = leaving.min_by(|&a, &b| turn(a).total_cmp(&turn(b)))?;
                if at == first {
                    break;
                }
            }
            self.clip_tips(start);
            if self.corners.len() - start >= 3 {
                self.loop_ends.push(self.corners.len() as u32);
            } else {
                self.done.flawed.extend(self.corners.drain(start..));
            }
        }
        Some(())
    }

    /// Cuts the corners that enclose nothing off the last loop: the ends of edges without length,
    /// and the tips of spikes without width.
    fn clip_tips(&mut self, start: usize) {
        let mut end = start;
        for at in start..self.corners.len() {
            self.corners[end] = self.corners[at];
            end += 1;
            while end - start >= 3 && self.clip([end - 3, end - 2, end - 1]) {
                self.corners[end - 2] = self.corners[end - 1];
                end -= 1;
            }
        }
        let mut begin = start;
        while end - begin >= 3 {
            if self.clip([end - 2, end - 1, begin]) {
                end -= 1;
            } else if self.clip([end - 1, begin, begin + 1]) {
                begin += 1;
            } else {
                break;
            }
        }
        self.corners.truncate(end);
        self.corners.drain(start..begin);
    }

    /// Adds the triangle of three neighbouring corners if the middle one encloses nothing.
    #[inline]
    fn clip(&mut self, [before, at, after]: [usize; 3]) -> bool {
        let triangle @ [before, at, after] =
            [self.corners[before], self.corners[at], self.corners[after]];
        let (back, ahead) =
            (self.place(before) - self.place(at), self.place(after) - self.place(at));
        let (squares, tiny) =
            ([back.length_squared(), ahead.length_squared()], self.epsilon.powi(2) / 4.0);
        let is_tip = squares[0].min(squares[1]) <= tiny
            || back.dot(ahead) > 0.0
                && back.perp_dot(ahead).powi(2) <= tiny * squares[0].max(squares[1]);
        if is_tip {
            self.add(triangle);
        }
        is_tip
    }

    /// Slow with many holes, but it copes with loops that touch along edges.
    fn clip_ears(&self, cancel: &Cancel) -> Option<Vec<[u32; 3]>> {
        let starts = [0].into_iter().chain(self.loop_ends.iter().copied());
        let points = |(start, &end): (u32, &u32)| {
            self.flat[start as usize..end as usize].iter().map(|&[x, y]| Vec2::new(x, y)).collect()
        };
        let loops = starts.zip(&self.loop_ends).map(points).collect();
        let epsilon = self.epsilon;
        let clip = move || manifold_rust::polygon::triangulate(&loops, epsilon, false);
        let triangles = interruptible(self.flat.len(), &|| cancel.is_cancelled(), clip).ok()?;
        Some(triangles.iter().map(|it| [it.x as u32, it.y as u32, it.z as u32]).collect())
    }

    /// Where a loop passes a vertex twice, a triangle may have only two.
    #[inline]
    fn add(&mut self, triangle @ [a, b, c]: [u32; 3]) {
        if a != b && b != c && c != a {
            self.done.triangles.push(triangle);
        } else {
            self.done.flawed.extend(triangle);
        }
    }

    #[inline]
    fn place(&self, vertex: u32) -> DVec2 {
        let point = &self.points[vertex as usize];
        DVec2::new(point[self.axes[0]], point[self.axes[1]])
    }

    /// The height of a triangle over its longest side; negative if it is inside out.
    #[inline]
    fn width(&self, [a, b, c]: [u32; 3]) -> f64 {
        let (a, b, c) = (self.place(a), self.place(b), self.place(c));
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        (b - a).perp_dot(c - a) / longest.sqrt().max(f64::MIN_POSITIVE)
    }
}
