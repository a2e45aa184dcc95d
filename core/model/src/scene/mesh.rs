//! Indexed triangle meshes.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::polygon::{split_quadrilateral, triangulate};
use super::{Bounds, Color, Surfaces};
use crate::Interrupted;

/// Triangles that run counter-clockwise when seen from outside.
///
/// An importer may return a triangle soup, even a faulty one: they are welded and repaired afterwards.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The vertex positions.
    pub vertices: Vec<[f64; 3]>,
    /// Three indices into `vertices` for each triangle.
    pub triangles: Vec<[u32; 3]>,
    /// Empty, or an entry for each triangle.
    pub colors: Vec<Option<Color>>,
    /// The true surfaces of its curved parts. Only an exporter that has
    /// [`Ability::Surfaces`](crate::format::Ability::Surfaces) gets any.
    pub surfaces: Surfaces,
}

impl Mesh {
    /// A mesh without colours.
    pub fn new(vertices: Vec<[f64; 3]>, triangles: Vec<[u32; 3]>) -> Self {
        Self { vertices, triangles, ..Self::default() }
    }

    /// The colour of the triangle at `index`.
    #[inline]
    pub fn color(&self, index: usize) -> Option<Color> {
        self.colors.get(index).copied().flatten()
    }

    /// The distinct colours, in the order of their first use.
    pub fn palette(&self) -> Vec<Color> {
        let mut seen = std::collections::HashSet::new();
        let runs = self.colors.chunk_by(PartialEq::eq).filter_map(|run| run[0]);
        runs.filter(|&color| seen.insert(color)).collect()
    }

    /// The positions of a triangle's corners.
    #[inline]
    pub fn corners(&self, triangle: [u32; 3]) -> [[f64; 3]; 3] {
        triangle.map(|vertex| self.vertices[vertex as usize])
    }

    /// The outward normal of a triangle, as long as twice its area.
    #[inline]
    pub fn area_normal(&self, triangle: [u32; 3]) -> [f64; 3] {
        let [a, b, c] = self.corners(triangle);
        cross(difference(b, a), difference(c, a))
    }

    /// Adds a triangle.
    pub fn push_triangle(&mut self, triangle: [u32; 3], color: Option<Color>) {
        if color.is_some() || !self.colors.is_empty() {
            self.colors.resize(self.triangles.len(), None);
            self.colors.push(color);
        }
        self.triangles.push(triangle);
    }

    /// Adds a face of any number of corners, which may be concave. Every edge of the face becomes
    /// an edge of a triangle, so a closed set of faces gives a closed mesh.
    ///
    /// # Panics
    ///
    /// If an index is not that of a vertex.
    pub fn push_polygon(&mut self, corners: &[u32], color: Option<Color>) {
        self.try_push_polygon(corners, color, &|| false).ok();
    }

    /// Like [`push_polygon`](Self::push_polygon), but gives up on a huge face once `is_cancelled`.
    #[doc(hidden)]
    pub fn try_push_polygon(
        &mut self,
        corners: &[u32],
        color: Option<Color>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Interrupted> {
        let point = |vertex: u32| self.vertices[vertex as usize];
        let triangles: &[[usize; 3]] = match *corners {
            [_, _, _] => &[[0, 1, 2]],
            [a, b, c, d] => &split_quadrilateral([a, b, c, d].map(point)),
            _ => &triangulate(corners.iter().copied().map(point).collect(), is_cancelled)?,
        };
        for triangle in triangles {
            self.push_triangle(triangle.map(|corner| corners[corner]), color);
        }
        Ok(())
    }

    /// Adds the triangles of `other`, unjoined.
    pub fn append(&mut self, other: &Mesh) {
        let offset = self.vertices.len() as u32;
        self.surfaces.append(&other.surfaces, self.triangles.len());
        if !other.colors.is_empty() {
            self.colors.resize(self.triangles.len(), None);
            self.colors.extend_from_slice(&other.colors);
        }
        self.vertices.extend_from_slice(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|at| at + offset)));
        if !self.colors.is_empty() {
            self.colors.resize(self.triangles.len(), None);
        }
    }

    /// Some of its triangles, with just the vertices and surfaces that they use.
    #[doc(hidden)]
    pub fn extract(&self, triangles: impl Iterator<Item = usize>) -> Mesh {
        let mut piece = Mesh::default();
        let (mut numbers, mut tags) = (FxHashMap::default(), FxHashMap::default());
        for index in triangles {
            if let Some(&surface) = self.surfaces.of(index) {
                let tag = *tags
                    .entry(self.surfaces.tags[index])
                    .or_insert_with(|| piece.surfaces.add(surface));
                piece.surfaces.set(piece.triangles.len(), tag);
            }
            let triangle = self.triangles[index].map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    piece.vertices.push(self.vertices[vertex as usize]);
                    piece.vertices.len() as u32 - 1
                })
            });
            piece.push_triangle(triangle, self.color(index));
        }
        piece
    }

    /// The bounding box of its vertices; `None` if it has none.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.vertices.iter().copied())
    }

    /// The volume that it encloses, if it is closed.
    pub fn volume(&self) -> f64 {
        // Measured from a vertex, so that a small part far from the origin keeps its digits.
        let Some(&origin) = self.vertices.first() else { return 0.0 };
        let sixfold = |&triangle: &[u32; 3]| {
            let height = difference(self.vertices[triangle[0] as usize], origin);
            dot(height, self.area_normal(triangle))
        };
        self.triangles.iter().map(sixfold).sum::<f64>() / 6.0
    }

    /// The area of its surface.
    pub fn area(&self) -> f64 {
        let normals = self.triangles.iter().map(|&triangle| self.area_normal(triangle));
        normals.map(|normal| dot(normal, normal).sqrt()).sum::<f64>() / 2.0
    }

    /// Whether it is watertight: every edge between two indices occurs equally often in both directions.
    pub fn is_closed(&self) -> bool {
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for &[a, b, c] in &self.triangles {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if from < to {
                    rising.push(u64::from(from) << 32 | u64::from(to));
                } else if to < from {
                    falling.push(u64::from(to) << 32 | u64::from(from));
                }
            }
        }
        rising.sort_unstable();
        falling.sort_unstable();
        rising == falling
    }
}

#[inline]
pub(super) fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline]
pub(super) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An L of area 3, with a point in the middle of its long side, one unit high.
    fn prism() -> Mesh {
        let outline = [[2., 1.], [1., 1.], [1., 2.], [0., 2.], [0., 1.], [0., 0.], [2., 0.]];
        let layer = |z| outline.map(|[x, y]| [x, y, z]);
        let mut mesh = Mesh::new([layer(0.0), layer(1.0)].concat(), Vec::new());
        mesh.push_polygon(&[6, 5, 4, 3, 2, 1, 0], None);
        mesh.push_polygon(&[7, 8, 9, 10, 11, 12, 13], Some(Color::rgb(255, 0, 0)));
        for a in 0..7 {
            mesh.push_polygon(&[a, (a + 1) % 7, (a + 1) % 7 + 7, a + 7], None);
        }
        mesh
    }

    #[test]
    fn concave_faces_with_straight_corners_stay_closed() {
        let mesh = prism();
        assert!(mesh.is_closed());
        assert_eq!((mesh.volume(), mesh.area()), (3.0, 14.0));
        assert_eq!(mesh.colors.len(), mesh.triangles.len());
        assert_eq!(mesh.palette(), [Color::rgb(255, 0, 0)]);
    }

    #[test]
    fn a_missing_triangle_opens_it() {
        let mut mesh = prism();
        mesh.triangles.pop();
        assert!(!mesh.is_closed());
    }
}
