//! The part of one operand that comes near the other.

use glam::DVec3;
use scadkit_mesh::edges::{NONE, Twins, position, previous};
use scadkit_model::scene::{Color, Mesh};

use super::lists::indices_where;
use super::triangle::{Triangle, corners};

/// An open mesh. Side `3 t + k` leaves corner `k` of triangle `t`.
pub(super) struct Patch {
    pub mesh: Mesh,
    /// The index in the operand of each vertex.
    pub vertex_sources: Vec<u32>,
    pub triangle_sources: Vec<u32>,
    /// The index in the patch of each of the operand's vertices, or `NONE`.
    vertex_numbers: Vec<u32>,
    triangle_numbers: Vec<u32>,
    /// The opposite of each side; `NONE` on the rim.
    pub twins: Vec<u32>,
    /// Where the vertices lie while the crossings are sought, if they are perturbed.
    perturbed: Option<Vec<[f64; 3]>>,
}

/// Triangles of one operand that lie in one plane and have one colour.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub normal: DVec3,
    pub color: Option<Color>,
}

/// The flat faces of a patch.
pub(super) struct Faces {
    pub faces: Vec<Face>,
    /// The face of each triangle.
    pub face_of: Vec<u32>,
}

impl Patch {
    /// The near triangles of `whole`.
    pub fn cut_out(whole: &Mesh, is_near: &[bool]) -> Self {
        let triangle_sources = indices_where(is_near.iter().copied());
        let mut triangle_numbers = vec![NONE; whole.triangles.len()];
        (0..)
            .zip(&triangle_sources)
            .for_each(|(number, &at)| triangle_numbers[at as usize] = number);

        let mut vertex_numbers = vec![NONE; whole.vertices.len()];
        let mut vertex_sources = Vec::with_capacity(triangle_sources.len() + 2);
        let mut number = |vertex: u32| {
            let number = &mut vertex_numbers[vertex as usize];
            if *number == NONE {
                *number = vertex_sources.len() as u32;
                vertex_sources.push(vertex);
            }
            *number
        };
        let numbered = |&at: &u32| {
            let [a, b, c] = whole.triangles[at as usize];
            [number(a), number(b), number(c)]
        };
        let triangles = triangle_sources.iter().map(numbered).collect();
        let mesh = Mesh::new(
            vertex_sources.iter().map(|&at| whole.vertices[at as usize]).collect(),
            triangles,
        );
        Self {
            twins: Twins::of(&mesh).twins,
            mesh,
            vertex_sources,
            triangle_sources,
            vertex_numbers,
            triangle_numbers,
            perturbed: None,
        }
    }

    /// The index in the operand of one of its vertices.
    #[inline]
    pub fn source(&self, vertex: u32) -> u32 {
        self.vertex_sources[vertex as usize]
    }

    #[inline]
    pub fn has_triangle(&self, source: u32) -> bool {
        self.triangle_numbers[source as usize] != NONE
    }

    /// The index in the patch of a near triangle of the operand.
    #[inline]
    pub fn triangle(&self, source: u32) -> usize {
        self.triangle_numbers[source as usize] as usize
    }

    /// Moves each vertex by what `shift` gives for its source.
    pub fn perturb(&mut self, shift: impl Fn(u32) -> DVec3) {
        let moved = |(at, &source)| (position(&self.mesh, at) + shift(source)).to_array();
        self.perturbed = Some((0..).zip(&self.vertex_sources).map(moved).collect());
    }

    #[inline]
    fn moved_vertices(&self) -> &[[f64; 3]] {
        self.perturbed.as_ref().unwrap_or(&self.mesh.vertices)
    }

    #[inline]
    pub fn moved_corners(&self, triangle: usize) -> [DVec3; 3] {
        let ([a, b, c], points) = (self.mesh.triangles[triangle], self.moved_vertices());
        [points[a as usize].into(), points[b as usize].into(), points[c as usize].into()]
    }

    /// Where a vertex of the operand has been moved to, if it is in the patch.
    pub fn moved_vertex(&self, source: u32) -> Option<DVec3> {
        let number = self.vertex_numbers[source as usize];
        self.moved_vertices().get(number as usize).copied().map(DVec3::from)
    }

    /// Each face spreads from its largest triangle, whose plane is the most exact. A sliver has no
    /// plane of its own, and joins the first face that reaches it.
    pub fn faces(&self, whole: &Mesh, epsilon: f64) -> Faces {
        let mesh = &self.mesh;
        let area_normals: Vec<DVec3> =
            mesh.triangles.iter().map(|&at| mesh.area_normal(at).into()).collect();
        let by_area = |(at, normal): (usize, &DVec3)| {
            !normal.length_squared().to_bits() >> 32 << 32 | at as u64
        };
        let mut order: Vec<u64> = area_normals.iter().enumerate().map(by_area).collect();
        order.sort_unstable();
        let color = |triangle: usize| whole.color(self.triangle_sources[triangle] as usize);
        let mut face_of = vec![NONE; mesh.triangles.len()];
        let (mut faces, mut pending) = (Vec::new(), Vec::new());
        for seed in order.into_iter().map(|entry| entry as u32 as usize) {
            if face_of[seed] != NONE {
                continue;
            }
            let face =
                Face { normal: area_normals[seed].normalize_or(DVec3::Z), color: color(seed) };
            let origin = corners(mesh, seed)[0];
            face_of[seed] = faces.len() as u32;
            pending.push(seed);
            while let Some(triangle) = pending.pop() {
                for &twin in self.twins[3 * triangle..][..3].iter().filter(|&&twin| twin != NONE) {
                    let next = twin as usize / 3;
                    let apex = mesh.triangles.as_flattened()[previous(twin) as usize];
                    if face_of[next] == NONE
                        && (DVec3::from(mesh.vertices[apex as usize]) - origin)
                            .dot(face.normal)
                            .abs()
                            <= epsilon
                        && color(next) == face.color
                        && (area_normals[next].dot(face.normal) > 0.0
                            || Triangle::new(corners(mesh, next)).is_degenerate(epsilon))
                    {
                        face_of[next] = face_of[seed];
                        pending.push(next);
                    }
                }
            }
            faces.push(face);
        }
        Faces { faces, face_of }
    }
}
