//! The convex hull of points in space, by Quickhull.
//!
//! Exact predicates decide which faces a new corner sees, so the surface always stays closed and
//! convex. manifold-rust's hull keeps only seven digits, and cannot be cancelled.

use glam::DVec3;
use robust::orient3d;
use scadkit_mesh::edges::{NONE, link, next};
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic};

use super::predicates::coord;
use super::triangle::Triangle;
use crate::limits::epsilon;

/// A point no more than this many epsilons above a face counts as on it. So the hull has no detail
/// that a boolean could mistake for rounding.
const TOLERANCE: f64 = 64.0;

/// Of points that are equally high above a face, the one furthest from the centre is a true corner.
/// That distance counts with this weight.
const TIE_BREAK: f64 = 1e-6;

/// The convex hull of `points`; empty if they lie in one plane.
pub fn hull(points: impl Iterator<Item = DVec3>, cancel: &Cancel) -> Result<Mesh, Diagnostic> {
    // Nested iterators run faster this way than through `collect`.
    let mut finite = Vec::new();
    points.filter(|point| point.is_finite()).for_each(|point| finite.push(point));
    let Some(mut hull) = Hull::of_tetrahedron(&finite) else { return Ok(Mesh::default()) };
    // Oldest first, which keeps the corners spread out and so the faces that each one sees few.
    while let Some(face) = hull.pending.pop_front() {
        if hull.faces[face as usize].is_live && hull.faces[face as usize].apex != NONE {
            cancel.check()?;
            hull.add_apex_of(face);
        }
    }
    Ok(hull.into_mesh())
}

/// The search for the first corners.
struct Corners<'a> {
    points: &'a [DVec3],
    center: DVec3,
    tie_break: f64,
    epsilon: f64,
}

impl Corners<'_> {
    /// The point with the greatest `distance`, and its index, unless all are within rounding.
    fn furthest(&self, distance: impl Fn(DVec3) -> f64) -> Option<(u32, DVec3)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (at, &point) in (0..).zip(self.points) {
            let distance = distance(point);
            let score = distance + self.tie_break * point.distance_squared(self.center);
            if score >= best_score && distance > self.epsilon {
                (best, best_score) = (Some((at, point)), score);
            }
        }
        best
    }
}

struct Face {
    corners: [u32; 3],
    /// Where its first corner lies.
    origin: DVec3,
    normal: DVec3,
    is_live: bool,
    /// The first of the points above it, a list that `Hull::next_above` links.
    first_above: u32,
    /// The best of those points to add, and how good it is.
    apex: u32,
    score: f64,
}

/// Side `3 f + k` leaves corner `k` of face `f`.
struct Hull<'a> {
    points: &'a [DVec3],
    center: DVec3,
    tie_break: f64,
    tolerance: f64,
    faces: Vec<Face>,
    twins: Vec<u32>,
    next_above: Vec<u32>,
    /// Faces that may have points above them, and faces whose places can be used again.
    pending: std::collections::VecDeque<u32>,
    free: Vec<u32>,
    /// For each point on the horizon, the new face whose base starts there.
    starting_at: Vec<u32>,
    seen: Vec<u32>,
    horizon: Vec<u32>,
    cone: Vec<u32>,
}

impl<'a> Hull<'a> {
    /// The hull of four corners that lie far apart, with all other points assigned to its faces.
    fn of_tetrahedron(points: &'a [DVec3]) -> Option<Self> {
        let bounds = Bounds::of(points.iter().map(DVec3::to_array))?;
        let (center, epsilon) = (DVec3::from(bounds.center()), epsilon(bounds));
        let tie_break = TIE_BREAK / DVec3::from(bounds.size()).max_element();
        let corners = Corners { points, center, tie_break, epsilon };
        let (a, origin) = corners.furthest(|point| point.distance(center))?;
        let (b, end) = corners.furthest(|point| point.distance(origin))?;
        let line = (end - origin).normalize();
        let (c, third) = corners.furthest(|point| (point - origin).cross(line).length())?;
        let normal = Triangle::new([origin, end, third]).normal(0.0)?;
        let (d, top) = corners.furthest(|point| normal.dot(point - origin).abs())?;
        let (b, c) = if normal.dot(top - origin) > 0.0 { (c, b) } else { (b, c) };

        let mut hull = Self {
            points,
            center,
            tie_break,
            tolerance: TOLERANCE * epsilon,
            faces: Vec::new(),
            twins: Vec::new(),
            next_above: vec![NONE; points.len()],
            pending: [0, 1, 2, 3].into(),
            free: Vec::new(),
            starting_at: vec![NONE; points.len()],
            seen: Vec::new(),
            horizon: Vec::new(),
            cone: Vec::new(),
        };
        let faces = [[a, b, c], [b, a, d], [c, b, d], [a, c, d]].map(|it| hull.add_face(it));
        for (side, twin) in [(0, 3), (1, 6), (2, 9), (4, 11), (7, 5), (10, 8)] {
            link(&mut hull.twins, side, twin);
        }
        (0..points.len() as u32).for_each(|point| hull.assign(point, &faces));
        Some(hull)
    }

    fn add_face(&mut self, corners: [u32; 3]) -> u32 {
        let place = |corner: usize| self.points[corners[corner] as usize];
        let face = Face {
            corners,
            origin: place(0),
            normal: Triangle::new([place(0), place(1), place(2)]).normal(0.0).unwrap_or_default(),
            is_live: true,
            first_above: NONE,
            apex: NONE,
            score: 0.0,
        };
        if let Some(index) = self.free.pop() {
            self.faces[index as usize] = face;
            return index;
        }
        self.faces.push(face);
        self.twins.extend([NONE; 3]);
        self.faces.len() as u32 - 1
    }

    /// Gives `point` to the first of `faces` that it lies above, if there is one.
    fn assign(&mut self, point: u32, faces: &[u32]) {
        let place = self.points[point as usize];
        for &index in faces {
            let face = &self.faces[index as usize];
            let height = face.normal.dot(place - face.origin);
            if height > self.tolerance {
                let score = height + self.tie_break * place.distance_squared(self.center);
                // The normal of a sliver is not to be trusted.
                if score > face.score && !self.sees(point, index) {
                    continue;
                }
                let face = &mut self.faces[index as usize];
                self.next_above[point as usize] = std::mem::replace(&mut face.first_above, point);
                if score > face.score {
                    (face.apex, face.score) = (point, score);
                }
                return;
            }
        }
    }

    fn sees(&self, point: u32, face: u32) -> bool {
        let exact = |at: u32| coord(self.points[at as usize]);
        let [a, b, c] = self.faces[face as usize].corners;
        orient3d(exact(a), exact(b), exact(c), exact(point)) < 0.0
    }

    fn tail(&self, side: u32) -> u32 {
        self.faces[side as usize / 3].corners[side as usize % 3]
    }

    /// Replaces the faces that the apex of `first` sees by a cone from it to their horizon.
    fn add_apex_of(&mut self, first: u32) {
        let apex = self.faces[first as usize].apex;
        self.find_horizon(first, apex);
        let mut cone = std::mem::take(&mut self.cone);
        cone.clear();
        for at in 0..self.horizon.len() {
            let outer = self.horizon[at];
            let from = self.tail(next(outer));
            let face = self.add_face([from, self.tail(outer), apex]);
            link(&mut self.twins, 3 * face, outer);
            self.starting_at[from as usize] = face;
            cone.push(face);
        }
        for &face in &cone {
            let onward = self.starting_at[self.tail(3 * face + 1) as usize];
            link(&mut self.twins, 3 * face + 1, 3 * onward + 2);
        }
        while let Some(face) = self.seen.pop() {
            let mut point = self.faces[face as usize].first_above;
            while point != NONE {
                let following = self.next_above[point as usize];
                if point != apex {
                    self.assign(point, &cone);
                }
                point = following;
            }
            self.free.push(face);
        }
        self.pending.extend(cone.iter().filter(|&&face| self.faces[face as usize].apex != NONE));
        self.cone = cone;
    }

    /// Moves the faces that `apex` sees to `seen`, and lists the sides of the others that touch them.
    fn find_horizon(&mut self, first: u32, apex: u32) {
        self.horizon.clear();
        self.faces[first as usize].is_live = false;
        self.seen.push(first);
        let mut done = 0;
        while let Some(&face) = self.seen.get(done) {
            done += 1;
            for side in 3 * face..3 * face + 3 {
                let twin = self.twins[side as usize];
                if !self.faces[twin as usize / 3].is_live {
                    continue;
                } else if self.sees(apex, twin / 3) {
                    self.faces[twin as usize / 3].is_live = false;
                    self.seen.push(twin / 3);
                } else {
                    self.horizon.push(twin);
                }
            }
        }
    }

    fn into_mesh(self) -> Mesh {
        let (mut numbers, mut vertices) = (vec![NONE; self.points.len()], Vec::new());
        let mut number = |point: u32| {
            if numbers[point as usize] == NONE {
                numbers[point as usize] = vertices.len() as u32;
                vertices.push(self.points[point as usize].into());
            }
            numbers[point as usize]
        };
        let live = self.faces.iter().filter(|face| face.is_live);
        let triangles = live.map(|face| face.corners.map(&mut number)).collect();
        Mesh::new(vertices, triangles)
    }
}
