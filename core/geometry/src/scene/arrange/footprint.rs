//! The rectangle that a part takes up on the bed, and the turn that makes it small.

use glam::DVec2;
use scadkit_model::{Cancel, Diagnostic, degrees};
use scadkit_shapes::CrossSection;

use super::packing::fits;

/// A part that fits stays as it was drawn, unless turning it saves a larger share of its rectangle.
const MIN_SAVING: f64 = 0.1;

/// The smallest rectangle lies along an edge of the hull, and hardly ever along a short one.
const MAX_EDGES: usize = 64;

/// The angles in a degree that are tried for a part that fits only at a slant.
const STEPS_PER_DEGREE: u32 = 20;

/// A bounding rectangle after a turn about the origin.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    /// The cosine and sine of the turn.
    pub turn: DVec2,
    pub min: DVec2,
    pub size: DVec2,
}

impl Footprint {
    /// The footprint of `points` that suits `bed` best. It is the smallest one if none fits.
    pub fn of(points: Vec<[f64; 2]>, bed: DVec2, cancel: &Cancel) -> Result<Self, Diagnostic> {
        let hull = CrossSection::try_hull_of(points.iter().copied(), cancel)?;
        // Points on a line have no hull.
        let corners = hull.into_rings().pop().unwrap_or(points);
        let corners: Vec<DVec2> = corners.into_iter().map(DVec2::from).collect();
        let turned = |turn: DVec2| {
            let points = corners.iter().map(|&corner| turn.rotate(corner));
            let nothing = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            let (min, max) = points.fold(nothing, |(min, max), it| (min.min(it), max.max(it)));
            Self { turn, min, size: max - min }
        };
        let mut edges: Vec<DVec2> =
            corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| b - a).collect();
        edges.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
        let directions = edges.into_iter().filter_map(DVec2::try_normalize).take(MAX_EDGES);
        let along_edges: Vec<Self> = directions.map(|it| turned(it.with_y(-it.y))).collect();
        let slants = (1..90 * STEPS_PER_DEGREE).map(|step| {
            let (sin, cos) = degrees::sin_cos(f64::from(step) / f64::from(STEPS_PER_DEGREE));
            turned(DVec2::new(cos, sin))
        });

        let as_drawn = turned(DVec2::X);
        let is_fitting = |footprint: &Self| fits(footprint.size, bed);
        let saves = |it: &Self| it.area() < (1.0 - MIN_SAVING) * as_drawn.area();
        let best = smallest(along_edges.iter().copied().filter(is_fitting));
        Ok(if is_fitting(&as_drawn) {
            best.filter(saves).unwrap_or(as_drawn)
        } else {
            let fitting = best.or_else(|| smallest(slants.filter(is_fitting)));
            fitting.or(smallest(along_edges.into_iter().filter(saves))).unwrap_or(as_drawn)
        })
    }

    /// After a further quarter turn.
    pub fn sideways(self) -> Self {
        let min = DVec2::new(-self.min.y - self.size.y, self.min.x);
        Self { turn: self.turn.perp(), min, size: DVec2::new(self.size.y, self.size.x) }
    }

    fn area(&self) -> f64 {
        self.size.element_product()
    }
}

fn smallest(footprints: impl Iterator<Item = Footprint>) -> Option<Footprint> {
    footprints.min_by(|a, b| a.area().total_cmp(&b.area()))
}
