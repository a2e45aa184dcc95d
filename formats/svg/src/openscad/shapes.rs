//! The rings of each kind of shape, with as many corners as OpenSCAD gives them.

use std::f64::consts::{FRAC_PI_2, TAU};

use lyon_geom::{Vector, point, vector};
use scadkit_format_support::Result;
use scadkit_linework::{Point, Tolerance};
use scadkit_plugin_api::{Facets, Host, Limit};

use super::element::Element;
use super::stroke::stroke;

const MIN_SEGMENTS_IN_ELLIPSE: u64 = 40;
const MIN_SEGMENTS_IN_CORNER: u64 = 9;

pub struct Shaper<'a> {
    pub facets: Facets,
    /// For true curves, how far a chord may stray, in place of `facets`.
    pub chord: Option<f64>,
    pub host: &'a dyn Host,
}

impl Shaper<'_> {
    /// The rings of `element` in its own coordinates; none if it is not a shape.
    pub fn rings(&self, element: Element) -> Result<Vec<Vec<Point>>> {
        let place = |x, y| point(element.number(x), element.number(y));
        let listed =
            || svgtypes::PointsParser::from(element.attribute("points").unwrap_or_default());
        let mut rings = match element.name() {
            "rect" => vec![self.rectangle(element)?],
            "circle" => vec![self.ellipse(place("cx", "cy"), place("r", "r").to_vector())?],
            "ellipse" => vec![self.ellipse(place("cx", "cy"), place("rx", "ry").to_vector())?],
            "polygon" => vec![listed().map(Point::from).collect()],
            "polyline" => {
                stroke(&listed().map(Point::from).collect::<Vec<_>>(), element, self.host)?
            }
            "line" => stroke(&[place("x1", "y1"), place("x2", "y2")], element, self.host)?,
            "path" => {
                let mut rings = Vec::new();
                for subpath in self.subpaths(element.attribute("d").unwrap_or_default())? {
                    if subpath.is_closed {
                        rings.push(subpath.points);
                    } else {
                        rings.extend(stroke(&subpath.points, element, self.host)?);
                    }
                }
                rings
            }
            _ => Vec::new(),
        };
        rings.retain(|ring| ring.len() > 2);
        Ok(rings)
    }

    /// The segments in a whole ellipse.
    pub fn in_circle(&self, radii: Vector<f64>) -> u64 {
        let radius = radii.x.max(radii.y);
        match self.chord {
            Some(chord) => Tolerance::of_chords(chord).segments_in_arc(radius, TAU),
            None => self.facets.in_circle(radius),
        }
    }

    fn ellipse(&self, center: Point, radii: Vector<f64>) -> Result<Vec<Point>> {
        let segments = self.in_circle(radii).max(MIN_SEGMENTS_IN_ELLIPSE);
        self.host.limits().check(Limit::Fragments, segments)?;
        let at = |step: u64| {
            let (sin, cos) = (TAU * step as f64 / segments as f64).sin_cos();
            center + radii.component_mul(vector(sin, cos))
        };
        Ok((0..segments).map(at).collect())
    }

    fn rectangle(&self, element: Element) -> Result<Vec<Point>> {
        let size = vector(element.number("width"), element.number("height"));
        let (center, half) =
            (point(element.number("x"), element.number("y")) + size / 2.0, size.abs() / 2.0);
        let [rx, ry] = ["rx", "ry"].map(|name| Some(element.number(name)).filter(|&it| it > 0.0));
        let radii = vector(rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0)).min(half);
        let segments = self.in_circle(radii).div_ceil(4).max(MIN_SEGMENTS_IN_CORNER);
        self.host.limits().check(Limit::Fragments, segments)?;

        let mut ring = Vec::new();
        for (quarter, side) in (0..).zip([[1., 1.], [-1., 1.], [-1., -1.], [1., -1.]]) {
            let pivot = center + (half - radii).component_mul(side.into());
            let last = if radii == Vector::zero() { 0 } else { segments };
            ring.extend((0..=last).map(|step| {
                let turned = f64::from(quarter) + step as f64 / segments as f64;
                let (sin, cos) = (turned * FRAC_PI_2).sin_cos();
                pivot + radii.component_mul(vector(cos, sin))
            }));
        }
        Ok(ring)
    }
}
