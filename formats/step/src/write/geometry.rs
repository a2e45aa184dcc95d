//! Points, curves and surfaces (ISO 10303-42).

use meshbrep::{BSpline, Curve, Face, Frame, Surface};

use super::entities::{Entities, Id, Raw, UNNAMED};

impl Entities<'_> {
    pub(super) fn point(&mut self, point: &[f64]) -> Id {
        self.add("CARTESIAN_POINT", (UNNAMED, point))
    }

    fn direction(&mut self, direction: [f64; 3]) -> Id {
        self.add("DIRECTION", (UNNAMED, direction))
    }

    pub(super) fn placement(&mut self, Frame { origin, z, x }: Frame) -> Id {
        let parts = (UNNAMED, self.point(&origin), self.direction(z), self.direction(x));
        self.add("AXIS2_PLACEMENT_3D", parts)
    }

    /// A line that begins at the point `start` shares its entity.
    pub(super) fn curve(&mut self, curve: &Curve, start: ([f64; 3], Id)) -> Id {
        match *curve {
            Curve::Line { origin, direction } => {
                let origin = if origin == start.0 { start.1 } else { self.point(&origin) };
                let direction = self.direction(direction);
                let vector = self.add("VECTOR", (UNNAMED, direction, 1.0));
                self.add("LINE", (UNNAMED, origin, vector))
            }
            Curve::Circle { center, normal, x_axis, radius } => {
                let placement = self.placement(Frame { origin: center, z: normal, x: x_axis });
                self.add("CIRCLE", (UNNAMED, placement, radius))
            }
            Curve::Ellipse { center, normal, x_axis, major, minor } => {
                let placement = self.placement(Frame { origin: center, z: normal, x: x_axis });
                self.add("ELLIPSE", (UNNAMED, placement, major, minor))
            }
            Curve::BSpline(ref spline) => self.spline(spline),
        }
    }

    pub(super) fn spline<const N: usize>(&mut self, spline: &BSpline<N>) -> Id {
        let points: Vec<Id> = spline.control.iter().map(|point| self.point(point)).collect();
        let runs = spline.knots.chunk_by(PartialEq::eq);
        let (counts, knots): (Vec<_>, Vec<_>) = runs.map(|run| (run.len(), run[0])).unzip();
        let (degree, form) = (spline.degree as usize, Raw(".UNSPECIFIED."));
        let parts = (UNNAMED, degree, points, form, false, false, counts, knots, form);
        self.add("B_SPLINE_CURVE_WITH_KNOTS", parts)
    }

    pub(super) fn surface(&mut self, face: &Face) -> Id {
        let at = self.placement(face.frame);
        match face.surface {
            Surface::Cylinder { radius, .. } => {
                self.add("CYLINDRICAL_SURFACE", (UNNAMED, at, radius))
            }
            Surface::Cone { slope, .. } => {
                self.add("CONICAL_SURFACE", (UNNAMED, at, face.ref_radius, slope.atan()))
            }
            Surface::Sphere { radius, .. } => self.add("SPHERICAL_SURFACE", (UNNAMED, at, radius)),
            Surface::Torus { major_radius: major, minor_radius: minor, .. } if major < minor => {
                self.add("DEGENERATE_TOROIDAL_SURFACE", (UNNAMED, at, major, minor, true))
            }
            Surface::Torus { major_radius: major, minor_radius: minor, .. } => {
                self.add("TOROIDAL_SURFACE", (UNNAMED, at, major, minor))
            }
            // meshbrep makes no other kind of surface than it was given.
            _ => self.add("PLANE", (UNNAMED, at)),
        }
    }
}
