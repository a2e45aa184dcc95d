//! A closed mesh whose triangles name their true surfaces, and which of them have been given up.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_mesh::edges::{
    DisjointSets, area, ends, link, manifold_twins, next, position, previous, tail, triangle_of,
};
use scadkit_model::Diagnostic;
use scadkit_model::scene::{Mesh, Surface, Surfaces};

/// A point this close to a surface is on it, in millimetres. It leaves room for the kernel's rounding.
pub(super) const EXACT: f64 = 1e-7;

/// Flat triangles whose unit normals are this close lie in one plane.
const COPLANAR: f64 = 1e-6;

/// A vertex of a curved face.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub face: u32,
    pub vertex: u32,
}

pub(super) type Places = FxHashSet<Place>;

pub(super) struct TaggedMesh {
    /// Each connected piece of a surface has a tag of its own, so that it can fail on its own.
    pub mesh: Mesh,
    pub twins: Vec<u32>,
    /// For each triangle, whether it stays a facet although it has a surface.
    pub is_flattened: Vec<bool>,
}

impl TaggedMesh {
    pub fn new(mesh: Mesh) -> Result<Self, Diagnostic> {
        let twins = manifold_twins(&mesh)
            .ok_or_else(|| Diagnostic::error("a mesh is not closed, and so is no solid"))?;
        let mut tagged = Self { twins, is_flattened: vec![false; mesh.triangles.len()], mesh };
        tagged.mesh.surfaces.tags.resize(tagged.len(), None);
        let (mut divided, mut tags) = (Surfaces::default(), FxHashMap::default());
        divided.tags.resize(tagged.len(), None);
        for (at, region) in tagged.regions().into_iter().enumerate() {
            if let Some(&surface) = tagged.surface(at) {
                let tag = *tags.entry(region).or_insert_with(|| divided.add(surface));
                divided.set(at, tag);
            }
        }
        tagged.mesh.surfaces = divided;
        Ok(tagged)
    }

    pub fn len(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// The curved face that a triangle is part of.
    pub fn face(&self, triangle: usize) -> Option<u32> {
        self.mesh.surfaces.tags[triangle].filter(|_| !self.is_flattened[triangle])
    }

    /// The curved faces on the left and on the right of a half-edge.
    pub fn faces_at(&self, half_edge: u32) -> [Option<u32>; 2] {
        self.triangles_at(half_edge).map(|triangle| self.face(triangle))
    }

    pub fn triangles_at(&self, half_edge: u32) -> [usize; 2] {
        [half_edge, self.twins[half_edge as usize]].map(triangle_of)
    }

    pub fn surface(&self, triangle: usize) -> Option<&Surface> {
        self.face(triangle).map(|face| &self.mesh.surfaces.table[face as usize])
    }

    pub fn normal(&self, triangle: usize) -> DVec3 {
        DVec3::from(self.mesh.area_normal(self.mesh.triangles[triangle])).normalize_or_zero()
    }

    pub fn points(&self, half_edge: u32) -> [DVec3; 2] {
        ends(&self.mesh, half_edge).map(|vertex| position(&self.mesh, vertex))
    }

    /// Whether the triangles on both sides of a half-edge lie in one plane.
    pub fn is_level(&self, half_edge: u32) -> bool {
        let [left, right] = self.triangles_at(half_edge).map(|triangle| self.normal(triangle));
        left.distance(right) <= COPLANAR
    }

    /// The half-edges along the boundaries of the curved faces, which are on their left.
    pub fn seams(&self) -> impl Iterator<Item = u32> {
        let curved = (0..self.len() as u32).filter(|&at| self.face(at as usize).is_some());
        curved.flat_map(|at| 3 * at..3 * at + 3).filter(|&half_edge| self.is_seam(half_edge))
    }

    pub fn is_seam(&self, half_edge: u32) -> bool {
        let [left, right] = self.faces_at(half_edge);
        left != right
    }

    /// Whether a half-edge is a straight line on the surface to its left.
    pub fn is_ruling(&self, half_edge: u32) -> bool {
        let [from, to] = self.points(half_edge);
        let holds =
            |surface| [from, from.midpoint(to), to].into_iter().all(|it| is_on(surface, it));
        self.surface(triangle_of(half_edge)).is_some_and(holds)
    }

    /// The ends of a half-edge, on the face to its left.
    pub fn places(&self, half_edge: u32) -> impl Iterator<Item = Place> + use<> {
        let ends = ends(&self.mesh, half_edge);
        let on = move |face| ends.map(|vertex| Place { face, vertex });
        self.face(triangle_of(half_edge)).into_iter().flat_map(on)
    }

    /// The half-edges that start where `first` does.
    pub fn fan(&self, first: u32) -> impl Iterator<Item = u32> {
        let following =
            move |&at: &u32| Some(next(self.twins[at as usize])).filter(|&it| it != first);
        std::iter::successors(Some(first), following)
    }

    /// For each triangle, the first one of its connected piece of a curved face.
    pub fn regions(&self) -> Vec<u32> {
        let mut regions = DisjointSets::new(self.len());
        for at in (0..self.len()).filter(|&at| self.face(at).is_some()) {
            let neighbours = self.twins[3 * at..][..3].iter().map(|&twin| triangle_of(twin));
            for other in neighbours.filter(|&other| self.face(other) == self.face(at)) {
                regions.join(at as u32, other as u32);
            }
        }
        regions.roots()
    }

    pub fn area_of(&self, is_counted: impl Fn(usize) -> bool) -> f64 {
        (0..self.len()).filter(|&at| is_counted(at)).map(|at| area(&self.mesh, at)).sum()
    }

    /// Adds a vertex at `point` to the edge of `half_edge`, and two triangles at the end of the list.
    pub fn split_edge(&mut self, half_edge: u32, point: DVec3) {
        let (twin, middle) = (self.twins[half_edge as usize], self.add_vertex(point));
        let [rest, twin_rest] = [half_edge, twin].map(|side| {
            let (after, added) = (next(side), 3 * self.len() as u32);
            let [end, apex] = [after, previous(side)].map(|it| tail(&self.mesh, it));
            self.add_triangle([middle, end, apex], triangle_of(side));
            self.mesh.triangles.as_flattened_mut()[after as usize] = middle;
            let outer = self.twins[after as usize];
            link(&mut self.twins, added + 1, outer);
            link(&mut self.twins, added + 2, after);
            added
        });
        link(&mut self.twins, half_edge, twin_rest);
        link(&mut self.twins, twin, rest);
    }

    /// Replaces a triangle by three that meet at `point`, of which two are at the end of the list.
    pub fn split_triangle(&mut self, triangle: usize, point: DVec3) {
        let ([a, b, c], apex) = (self.mesh.triangles[triangle], self.add_vertex(point));
        let [first, second, third] = [triangle, self.len(), self.len() + 1].map(|it| 3 * it as u32);
        self.mesh.triangles[triangle] = [a, b, apex];
        self.add_triangle([b, c, apex], triangle);
        self.add_triangle([c, a, apex], triangle);
        for (old, new) in [(first + 1, second), (first + 2, third)] {
            let outer = self.twins[old as usize];
            link(&mut self.twins, new, outer);
        }
        for (left, right) in [(first, second), (second, third), (third, first)] {
            link(&mut self.twins, left + 1, right + 2);
        }
    }

    fn add_vertex(&mut self, point: DVec3) -> u32 {
        self.mesh.vertices.push(point.into());
        self.mesh.vertices.len() as u32 - 1
    }

    /// Adds a part of the triangle `whole`, whose twins are still to be linked.
    fn add_triangle(&mut self, corners: [u32; 3], whole: usize) {
        self.mesh.push_triangle(corners, self.mesh.color(whole));
        self.mesh.surfaces.tags.push(self.mesh.surfaces.tags[whole]);
        self.is_flattened.push(self.is_flattened[whole]);
        self.twins.extend([0; 3]);
    }
}

pub(super) fn is_on(surface: &Surface, point: DVec3) -> bool {
    surface.distance_and_normal(point.into()).0.abs() <= EXACT
}
