//! A closed mesh, with the connectivity and the index that the tests share.

use glam::DVec3;
use rayon::prelude::*;
use scadkit_mesh::edges::{self, DisjointSets, Edges, NONE};
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic};

use crate::bvh::{Aabb, Bvh, Volume};
use crate::{SurfacePoint, polygon};

/// Faces that one thread takes at a time, between two cancellation checks.
const CHUNK: usize = 512;

pub(crate) struct Solid<'a> {
    pub mesh: &'a Mesh,
    pub bounds: Bounds,
    /// Points this close together touch. It allows for files that hold 32-bit numbers.
    pub tolerance: f64,
    /// The twin of each half-edge.
    twins: Vec<u32>,
    normals: Vec<DVec3>,
    /// For each face, the first face of the connected surface that it is in.
    shells: Vec<u32>,
    /// At the first face of each shell, six times its volume, which is negative for a cavity.
    volumes: Vec<f64>,
    /// All faces but the slivers.
    index: Bvh,
}

impl<'a> Solid<'a> {
    /// `None` if the mesh is empty.
    pub fn new(mesh: &'a Mesh) -> Option<Self> {
        let bounds = mesh.bounds()?;
        let reach = DVec3::from(bounds.min).abs().max(DVec3::from(bounds.max).abs()).max_element();
        let tolerance = (reach * 2.0 * f64::from(f32::EPSILON)).max(1e-4);
        let twins = Edges::of(mesh).plain_twins(mesh);
        let (mut normals, mut slivers, mut faces) = (Vec::new(), Vec::new(), Vec::new());
        for (face, &triangle) in (0..).zip(&mesh.triangles) {
            let corners @ [a, b, c] = mesh.corners(triangle).map(DVec3::from);
            let lengths = DVec3::new(a.distance(b), b.distance(c), c.distance(a));
            let normal = (b - a).cross(c - a);
            if normal.length() <= tolerance / 2.0 * lengths.max_element() {
                slivers.push(3 * face + lengths.max_position() as u32);
                normals.push(DVec3::ZERO);
            } else {
                let normal = normal.normalize();
                let places = Aabb::around(corners, DVec3::ZERO);
                faces.push((Volume { places, normals: Aabb::around([normal], DVec3::ZERO) }, face));
                normals.push(normal);
            }
        }
        let shells = DisjointSets::of_triangles(&twins).roots();
        let mut volumes = vec![0.0; shells.len()];
        for (&shell, &triangle) in shells.iter().zip(&mesh.triangles) {
            let origin = edges::position(mesh, mesh.triangles[shell as usize][0]);
            let height = edges::position(mesh, triangle[0]) - origin;
            volumes[shell as usize] += height.dot(mesh.area_normal(triangle).into());
        }
        let index = Bvh::new(faces);
        let mut solid = Self { mesh, bounds, tolerance, twins, normals, shells, volumes, index };
        solid.orient_slivers(slivers);
        Some(solid)
    }

    /// A sliver's own normal is noise, so it takes that of the face across its longest edge, or else
    /// of any neighbour.
    fn orient_slivers(&mut self, longest_edges: Vec<u32>) {
        let mut pending: Vec<u32> = longest_edges;
        while let Some(half_edge) = pending.pop() {
            let face = half_edge / 3;
            let Some(twin) = self.twin(half_edge) else { continue };
            if self.normal(face) == DVec3::ZERO && self.normal(twin / 3) != DVec3::ZERO {
                self.normals[face as usize] = self.normal(twin / 3);
                pending.extend(half_edges(face).filter_map(|own| self.twin(own)));
            }
        }
    }

    pub fn face_count(&self) -> u32 {
        self.normals.len() as u32
    }

    #[inline]
    pub fn corners(&self, face: u32) -> [DVec3; 3] {
        self.mesh.corners(self.mesh.triangles[face as usize]).map(DVec3::from)
    }

    #[inline]
    pub fn normal(&self, face: u32) -> DVec3 {
        self.normals[face as usize]
    }

    #[inline]
    pub fn shell(&self, face: u32) -> u32 {
        self.shells[face as usize]
    }

    /// Whether `face` lines a sealed hollow.
    pub fn is_in_cavity(&self, face: u32) -> bool {
        self.volumes[self.shell(face) as usize] < 0.0
    }

    pub fn has_several_shells(&self) -> bool {
        self.shells.iter().any(|&shell| shell != 0)
    }

    #[inline]
    pub fn twin(&self, half_edge: u32) -> Option<u32> {
        Some(self.twins[half_edge as usize]).filter(|&twin| twin != NONE)
    }

    /// Where a half-edge starts and ends.
    #[inline]
    pub fn ends(&self, half_edge: u32) -> [DVec3; 2] {
        edges::ends(self.mesh, half_edge).map(|vertex| edges::position(self.mesh, vertex))
    }

    /// The unit vector that points from a half-edge into its face.
    #[inline]
    pub fn inward(&self, half_edge: u32) -> DVec3 {
        let [from, to] = self.ends(half_edge);
        self.normal(half_edge / 3).cross(to - from).normalize_or_zero()
    }

    /// The height of the bed.
    pub fn floor(&self) -> f64 {
        self.bounds.min[2]
    }

    /// The point of `face` that is nearest to `point`.
    pub fn point_on(&self, face: u32, point: DVec3) -> SurfacePoint {
        let corners = self.corners(face);
        // An edge also belongs to the next face, which another statement may have made.
        let point = polygon::nearest(&corners, point).lerp(polygon::center(&corners), 1e-3);
        SurfacePoint { point: point.into(), normal: self.normal(face).into() }
    }

    /// Calls `visit` with each face whose box meets `places`, and whose normal is in `normals`.
    #[inline]
    pub fn search(&self, places: Aabb, normals: Aabb, visit: impl FnMut(u32)) {
        self.index.search(&Volume { places, normals }, visit);
    }

    /// The distance to the first face that a ray meets, within `length`, of those that `counts`.
    pub fn cast(
        &self,
        (origin, direction): (DVec3, DVec3),
        length: f64,
        counts: impl Fn(u32, f64) -> bool,
    ) -> Option<f64> {
        let margin = DVec3::splat(self.tolerance);
        let path = Aabb::around([origin, origin + direction * length], margin);
        let mut nearest = f64::INFINITY;
        self.search(path, Aabb::EVERYTHING, |face| {
            let (corners, normal) = (self.corners(face), self.normal(face));
            let distance = normal.dot(corners[0] - origin) / normal.dot(direction);
            if (-self.tolerance..nearest).contains(&distance) && counts(face, distance) {
                let hit = origin + direction * distance;
                if polygon::nearest(&corners, hit).distance(hit) <= self.tolerance {
                    nearest = distance;
                }
            }
        });
        (nearest <= length + self.tolerance).then_some(nearest.max(0.0))
    }

    /// How far a point of `face` is above the material below it, if that is within `length`.
    pub fn drop_from(&self, face: u32, point: DVec3, length: f64) -> Option<f64> {
        // At a sharp edge, the face above it is at the same point.
        let vertices = |face: u32| self.mesh.triangles[face as usize];
        let is_neighbor = |other| vertices(other).iter().any(|it| vertices(face).contains(it));
        let is_below = |other, distance| {
            self.normal(other).z > 1e-3 && (distance > self.tolerance || !is_neighbor(other))
        };
        self.cast((point, DVec3::NEG_Z), length, is_below)
    }

    /// All that `collect` adds for each face, in the order of the faces.
    pub fn for_each_face<T: Send>(
        &self,
        cancel: &Cancel,
        collect: impl Fn(u32, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Diagnostic> {
        let starts: Vec<u32> = (0..self.face_count()).step_by(CHUNK).collect();
        let chunks = starts.into_par_iter().flat_map_iter(|start| {
            let mut found = Vec::new();
            let faces = (start..self.face_count()).take(CHUNK);
            faces.take_while(|_| !cancel.is_cancelled()).for_each(|face| collect(face, &mut found));
            found
        });
        let all = chunks.collect();
        cancel.check().map(|()| all)
    }
}

/// The three half-edges of a face.
#[inline]
pub(crate) fn half_edges(face: u32) -> std::ops::Range<u32> {
    3 * face..3 * face + 3
}

/// The items of each set, in the order of their first members.
pub(crate) fn groups<T>(sets: DisjointSets, items: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
    let roots = sets.roots();
    let (mut groups, mut numbers) = (Vec::<Vec<T>>::new(), vec![0; roots.len()]);
    for (member, (root, item)) in roots.into_iter().zip(items).enumerate() {
        if member == root as usize {
            numbers[member] = groups.len();
            groups.push(Vec::new());
        }
        groups[numbers[root as usize]].push(item);
    }
    groups
}
