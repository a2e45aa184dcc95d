//! The figures by which a result is summed up.

use std::fmt;
use std::time::Duration;

use scadkit_model::scene::{Bounds, Part, Role, Shape};

use super::render::count;

/// The size and amount of some parts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measures {
    pub bounds: Option<Bounds>,
    /// `None` if everything is flat.
    pub volume: Option<f64>,
    /// The surface of solids, and the filled area of drawings.
    pub area: f64,
    pub triangles: usize,
    /// Closed outlines and open paths.
    pub outlines: usize,
}

impl Measures {
    /// Measures the real parts among `parts`.
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Self {
        let mut sum = Self::default();
        for part in parts.into_iter().filter(|part| part.role == Role::Body) {
            let bounds = match &part.shape {
                Shape::Mesh(mesh) => {
                    *sum.volume.get_or_insert(0.0) += mesh.volume().abs();
                    sum.area += mesh.area();
                    sum.triangles += mesh.triangles.len();
                    mesh.bounds()
                }
                Shape::Drawing(drawing) => {
                    sum.area += drawing.area();
                    sum.outlines += drawing.regions().map(|it| it.rings.len()).sum::<usize>();
                    sum.outlines += drawing.paths().count();
                    drawing.bounds()
                }
                _ => None,
            };
            sum.bounds = sum.bounds.into_iter().chain(bounds).reduce(Bounds::union);
        }
        sum
    }

    /// The coordinates of a point that count: two if everything is flat.
    pub fn axes(&self, point: [f64; 3]) -> Vec<f64> {
        point[..if self.volume.is_some() { 3 } else { 2 }].to_vec()
    }

    pub fn size(&self) -> Vec<f64> {
        self.axes(self.bounds.map(|bounds| bounds.size()).unwrap_or_default())
    }

    /// Such as `40 × 20 × 5 mm`.
    pub fn size_text(&self) -> String {
        format!("{} mm", join(&self.size(), " × "))
    }
}

impl fmt::Display for Measures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = match self.volume {
            Some(_) => count(self.triangles, "triangle", "triangles"),
            None => count(self.outlines, "outline", "outlines"),
        };
        write!(f, "{}  {amount}", self.size_text())
    }
}

/// A number to a thousandth, which is finer than any printer, without trailing zeros.
pub(super) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0 + 0.0
}

pub(super) fn join(numbers: &[f64], separator: &str) -> String {
    let texts: Vec<String> = numbers.iter().map(|&number| rounded(number).to_string()).collect();
    texts.join(separator)
}

/// Such as `37 ms` or `1.25 s`.
pub(super) fn elapsed(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 0.01 => format!("{:.1} ms", seconds * 1000.0),
        seconds if seconds < 1.0 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}
