//! 2D geometry: layers of filled regions, open paths and dimensions. Y points up.

use super::{Bounds, Color, Contour};

/// How far the polygons that are made from true curves may stray from them.
const TOLERANCE: f64 = 0.01;

/// A closed outline. The last point is not a repeat of the first.
pub type Ring = Vec<[f64; 2]>;

/// The area inside `ring`: positive if it runs counter-clockwise.
pub fn signed_area(ring: &[[f64; 2]]) -> f64 {
    let Some(&[x, y]) = ring.first() else { return 0.0 };
    let twice = |edge: &[[f64; 2]]| {
        (edge[0][0] - x) * (edge[1][1] - y) - (edge[1][0] - x) * (edge[0][1] - y)
    };
    ring.windows(2).map(twice).sum::<f64>() / 2.0
}

/// A 2D shape.
///
/// An importer may return rings that cross and regions that overlap, the later on top. An exporter
/// gets neither: outlines run counter-clockwise, holes clockwise, and either fill rule serves.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// The layers, from the bottom up.
    pub layers: Vec<Layer>,
}

impl Drawing {
    /// A drawing of `layers`.
    pub fn new(layers: impl IntoIterator<Item = Layer>) -> Self {
        Self { layers: layers.into_iter().collect() }
    }

    /// A drawing with one unnamed layer of `regions`.
    pub fn of_regions(regions: impl IntoIterator<Item = Region>) -> Self {
        Self::new([Layer { regions: regions.into_iter().collect(), ..Layer::default() }])
    }

    /// The regions of all layers.
    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.layers.iter().flat_map(|layer| &layer.regions)
    }

    /// The open paths of all layers.
    pub fn paths(&self) -> impl Iterator<Item = &Polyline> {
        self.layers.iter().flat_map(|layer| &layer.paths)
    }

    /// Every point of every region and path.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let rings = self.regions().flat_map(|region| &region.rings);
        rings.chain(self.paths().map(|path| &path.points)).flatten().copied()
    }

    /// The true curves of every region and path that has them.
    pub fn contours(&self) -> impl Iterator<Item = &Contour> {
        let of_regions = self.regions().flat_map(|region| &region.contours);
        of_regions.chain(self.paths().flat_map(|path| &path.contour))
    }

    /// Removes its true curves, which leaves its polygons.
    pub fn clear_contours(&mut self) {
        for layer in &mut self.layers {
            layer.regions.iter_mut().for_each(|region| region.contours.clear());
            layer.paths.iter_mut().for_each(|path| path.contour = None);
        }
    }

    /// The bounding box of it, at height 0; `None` if it is empty. True curves count in place of
    /// their polygons.
    pub fn bounds(&self) -> Option<Bounds> {
        let rings = self.regions().filter(|it| it.contours.is_empty()).flat_map(|it| &it.rings);
        let paths = self.paths().filter(|it| it.contour.is_none()).map(|it| &it.points);
        let polygons = Bounds::of(rings.chain(paths).flatten().map(|&[x, y]| [x, y, 0.0]));
        self.contours().map(Contour::bounds).chain(polygons).reduce(Bounds::union)
    }

    /// The sum of the signed areas of its rings, or of their true curves: the filled area, in a
    /// drawing for export.
    pub fn area(&self) -> f64 {
        let rings = self.regions().filter(|it| it.contours.is_empty()).flat_map(|it| &it.rings);
        let contours = self.regions().flat_map(|region| &region.contours);
        rings.map(|ring| signed_area(ring)).chain(contours.map(Contour::signed_area)).sum()
    }
}

/// A named part of a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Its name; may be empty.
    pub name: String,
    /// What is filled.
    pub regions: Vec<Region>,
    /// Lines that enclose nothing, such as score lines.
    pub paths: Vec<Polyline>,
    /// Measurements, for `dxf_dim()`.
    pub dimensions: Vec<Dimension>,
}

impl Layer {
    /// An empty layer.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// Which points a set of rings encloses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// Those that the rings wind around.
    #[default]
    NonZero,
    /// Those inside an odd number of rings.
    EvenOdd,
}

/// A filled area of one colour.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its outlines and holes.
    pub rings: Vec<Ring>,
    /// How they fill.
    pub fill_rule: FillRule,
    /// Its colour, if it has one.
    pub color: Option<Color>,
    /// The same outlines and holes with their true curves, which need not match the rings one to
    /// one. An exporter gets them if it has [`Ability::Curves`](crate::format::Ability::Curves) and
    /// the user asked for curves or a kerf; otherwise this is empty.
    pub contours: Vec<Contour>,
}

impl Region {
    /// What `rings` enclose by `fill_rule`.
    pub fn new(rings: Vec<Ring>, fill_rule: FillRule, color: Option<Color>) -> Self {
        Self { rings, fill_rule, color, contours: Vec::new() }
    }

    /// What closed `contours` enclose by `fill_rule`, with rings that follow them within 0.01 mm.
    pub fn of_contours(contours: Vec<Contour>, fill_rule: FillRule, color: Option<Color>) -> Self {
        let rings = contours.iter().map(|contour| contour.to_ring(TOLERANCE)).collect();
        Self { rings, fill_rule, color, contours }
    }
}

/// An open path.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polyline {
    /// Its points in order.
    pub points: Vec<[f64; 2]>,
    /// Its colour, if it has one.
    pub color: Option<Color>,
    /// The same path with its true curves, given as [`Region::contours`] are.
    pub contour: Option<Contour>,
}

impl Polyline {
    /// The path through `points`.
    pub fn new(points: Vec<[f64; 2]>, color: Option<Color>) -> Self {
        Self { points, color, contour: None }
    }

    /// The path along `contour`, with points that follow it within 0.01 mm.
    pub fn of_contour(contour: Contour, color: Option<Color>) -> Self {
        Self { points: contour.flatten(TOLERANCE), color, contour: Some(contour) }
    }
}

/// A named measurement.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dimension {
    /// Its label.
    pub name: String,
    /// A length, or an angle in degrees.
    pub value: f64,
}

impl Dimension {
    /// The measurement `value`, labelled `name`.
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value }
    }
}
