//! The size, volume and complexity of a result.

use std::fmt;

use scadkit_mesh::side_by_side;
use scadkit_model::scene::{Bounds, Mesh, Part, Placement, Role, Scene, ShapeKind, Transform};

/// The measurements of some parts, in millimetres. `Display` writes `40 × 20 × 5 mm  12 triangles`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measurements {
    /// The bounding box; `None` if there is nothing.
    pub bounds: Option<Bounds>,
    /// The volume; `None` if everything is flat.
    pub volume: Option<f64>,
    /// The surface area of solids, and the filled area of drawings.
    pub area: f64,
    /// The number of triangles.
    pub triangles: usize,
    /// The number of closed outlines and open paths.
    pub outlines: usize,
}

impl Measurements {
    /// Measures `parts`, except for shapes that are only shown in previews.
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Self {
        let mut sum = Self::default();
        for part in parts.into_iter().filter(|part| part.role == Role::Body) {
            let bounds = match part.shape.kind() {
                ShapeKind::Mesh(mesh) => {
                    let ((volume, bounds), area) =
                        side_by_side(mesh, |mesh| (mesh.volume(), mesh.bounds()), Mesh::area);
                    *sum.volume.get_or_insert(0.0) += volume.abs();
                    sum.area += area;
                    sum.triangles += mesh.triangles.len();
                    bounds
                }
                ShapeKind::Drawing(drawing) => {
                    sum.area += drawing.area();
                    sum.outlines += drawing.regions().map(|it| it.rings.len()).sum::<usize>();
                    sum.outlines += drawing.paths().count();
                    drawing.bounds()
                }
                // It becomes a mesh before anything is measured.
                ShapeKind::HeightMap(_) => None,
            };
            sum.bounds = sum.bounds.into_iter().chain(bounds).reduce(Bounds::union);
        }
        sum
    }

    /// Measures the parts of a scene and all copies of its objects, without making those copies.
    pub(crate) fn of_scene(scene: &Scene) -> Self {
        let mut sum = Self::of(&scene.parts);
        for object in &scene.objects {
            sum.bounds = sum.bounds.into_iter().chain(object.bounds()).reduce(Bounds::union);
            sum.triangles += object.triangle_count();
            for body in object.bodies.iter().filter(|body| !body.negative) {
                let (volume, area) = (body.mesh.volume().abs(), body.mesh.area());
                for Placement { transform, .. } in &object.placements {
                    *sum.volume.get_or_insert(0.0) += volume * transform.determinant().abs();
                    sum.area += if is_rigid(transform) {
                        area
                    } else {
                        let mut stretched = Mesh::clone(&body.mesh);
                        transform.apply(&mut stretched);
                        stretched.area()
                    };
                }
            }
        }
        sum
    }

    /// The size of the bounding box: three numbers, or two if everything is flat.
    pub fn size(&self) -> Vec<f64> {
        self.axes(self.bounds.map(|bounds| bounds.size()).unwrap_or_default())
    }

    /// The coordinates of `point`, without Z if everything is flat.
    #[doc(hidden)]
    pub fn axes(&self, point: [f64; 3]) -> Vec<f64> {
        point[..if self.volume.is_some() { 3 } else { 2 }].to_vec()
    }

    /// Such as `40 × 20 × 5 mm`.
    #[doc(hidden)]
    pub fn size_text(&self) -> String {
        let sides: Vec<_> = self.size().into_iter().map(|it| rounded(it).to_string()).collect();
        format!("{} mm", sides.join(" × "))
    }
}

impl fmt::Display for Measurements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, noun) = match self.volume {
            Some(_) => (self.triangles, "triangle"),
            None => (self.outlines, "outline"),
        };
        write!(f, "{}  {count} {noun}{}", self.size_text(), if count == 1 { "" } else { "s" })
    }
}

/// Whether it keeps lengths, to the digits that a file gives a rotation.
fn is_rigid(Transform(columns): &Transform) -> bool {
    let dot = |a: usize, b: usize| (0..3).map(|at| columns[a][at] * columns[b][at]).sum::<f64>();
    (0..3).all(|a| (0..3).all(|b| (dot(a, b) - f64::from(a == b)).abs() < 1e-8))
}

/// Rounds to a thousandth, which is finer than any printer, and turns -0 into 0.
pub fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0 + 0.0
}
