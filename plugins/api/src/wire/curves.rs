//! True curves and surfaces on the wire. Each stands beside the polygons or triangles that it
//! describes, so a reader that skips them still gets the shape.

use serde::{Deserialize, Serialize};

use super::values::Number;
use super::{Array, Arrays, Message, too_new};
use crate::{Contour, FormatError, Segment, Surface, Surfaces};

const LINE: f64 = 0.0;
const ARC: f64 = 1.0;
const BEZIER: f64 = 2.0;

/// The tag of a flat triangle.
const FLAT: u32 = u32::MAX;

#[derive(Serialize, Deserialize)]
pub(super) struct ContourData {
    start: [Number; 2],
    /// Seven `f64` each: the kind, the end, and then an arc's centre and sweep or a Bézier curve's
    /// control points. The rest are zero.
    segments: Array,
}

impl ContourData {
    pub fn new(contour: &Contour, arrays: &mut Arrays) -> Self {
        let row = |segment: &Segment| match *segment {
            Segment::Line { to: [x, y] } => [LINE, x, y, 0.0, 0.0, 0.0, 0.0],
            Segment::Arc { to: [x, y], center: [u, v], sweep } => [ARC, x, y, u, v, sweep, 0.0],
            Segment::Bezier { to: [x, y], controls: [[a, b], [c, d]] } => {
                [BEZIER, x, y, a, b, c, d]
            }
        };
        let bytes = contour.segments.iter().flat_map(row).flat_map(f64::to_ne_bytes).collect();
        Self { start: contour.start.map(Number), segments: arrays.add(bytes) }
    }

    pub fn decode(self, message: &Message) -> Result<Contour, FormatError> {
        let segment = |row: [f64; 7]| match row {
            [LINE, x, y, ..] => Ok(Segment::Line { to: [x, y] }),
            [ARC, x, y, u, v, sweep, _] => Ok(Segment::Arc { to: [x, y], center: [u, v], sweep }),
            [BEZIER, x, y, a, b, c, d] => {
                Ok(Segment::Bezier { to: [x, y], controls: [[a, b], [c, d]] })
            }
            [kind, ..] => Err(too_new(format_args!("a segment of kind {kind}"))),
        };
        let segments = self.segments.copy(message)?.into_iter().map(segment);
        Ok(Contour::new(self.start.map(|it| it.0), segments.collect::<Result<_, _>>()?))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct SurfacesData {
    /// Each kind's name, with its fields in the order of their declaration.
    table: Vec<(String, Vec<Number>)>,
    /// One `u32` for each triangle: an index into the table, or [`FLAT`].
    tags: Array,
}

impl SurfacesData {
    pub fn new(surfaces: &Surfaces, arrays: &mut Arrays) -> Self {
        let entry = |surface: &Surface| {
            let (kind, fields): (_, &[&[f64]]) = match surface {
                Surface::Cylinder { origin, axis, radius } => {
                    ("cylinder", &[origin, axis, &[*radius]])
                }
                Surface::Cone { apex, axis, slope } => ("cone", &[apex, axis, &[*slope]]),
                Surface::Sphere { center, radius } => ("sphere", &[center, &[*radius]]),
                Surface::Torus { center, axis, major, minor } => {
                    ("torus", &[center, axis, &[*major, *minor]])
                }
                _ => ("unknown", &[]),
            };
            (kind.to_owned(), fields.concat().into_iter().map(Number).collect())
        };
        let tags = surfaces.tags.iter().flat_map(|tag| tag.unwrap_or(FLAT).to_ne_bytes()).collect();
        Self { table: surfaces.table.iter().map(entry).collect(), tags: arrays.add(tags) }
    }

    /// The triangles of a kind of surface that it does not know count as flat.
    pub fn decode(self, message: &Message) -> Result<Surfaces, FormatError> {
        let (mut surfaces, mut indices) = (Surfaces::default(), Vec::new());
        for (kind, fields) in self.table {
            let surface = surface(&kind, &Vec::from_iter(fields.iter().map(|it| it.0)));
            indices.push(surface.map(|_| surfaces.table.len() as u32));
            surfaces.table.extend(surface);
        }
        let index = |tag: u32| *indices.get(tag as usize)?;
        surfaces.tags = self.tags.copy(message)?.into_iter().map(index).collect();
        Ok(surfaces)
    }
}

fn surface(kind: &str, fields: &[f64]) -> Option<Surface> {
    Some(match (kind, fields.as_chunks::<3>()) {
        ("cylinder", (&[origin, axis], &[radius])) => Surface::Cylinder { origin, axis, radius },
        ("cone", (&[apex, axis], &[slope])) => Surface::Cone { apex, axis, slope },
        ("sphere", (&[center], &[radius])) => Surface::Sphere { center, radius },
        ("torus", (&[center, axis], &[major, minor])) => {
            Surface::Torus { center, axis, major, minor }
        }
        _ => return None,
    })
}
