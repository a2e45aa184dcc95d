//! The lines of a drawing in the order for a cutter.

use std::borrow::Cow;

use scadkit_plugin_api::{Color, Contour, Layer, Region, Scene};

/// One outline, hole or open path.
pub struct Cut<'a> {
    /// The layer that it is on.
    pub layer: &'a Layer,
    /// Its colour, if it has one.
    pub color: Option<Color>,
    /// Its lines and arcs.
    pub contour: Cow<'a, Contour>,
}

impl Cut<'_> {
    /// A part must still be held by the sheet while the cuts inside it are made, and those all have
    /// a lower rank. Rounding keeps equal holes in their order.
    pub fn rank(&self) -> u32 {
        let area = if self.contour.is_closed() { self.contour.signed_area().abs() } else { 0.0 };
        (area as f32).to_bits()
    }
}

/// Whether the user has asked for true curves or a kerf, and so for the cutter's order.
pub fn is_for_cutter(scene: &Scene) -> bool {
    scene.drawings().any(|(_, drawing)| drawing.contours().next().is_some())
}

/// The outlines and holes of `region`: its true curves if it has them, or else its polygons.
pub fn contours_of(region: &Region) -> impl Iterator<Item = Cow<'_, Contour>> {
    let rings = region.rings.iter().filter(|_| region.contours.is_empty());
    let polygons = rings.map(|ring| Cow::Owned(Contour::around(ring)));
    region.contours.iter().map(Cow::Borrowed).chain(polygons)
}

/// The paths of `layer`, in the order of the drawing.
pub fn paths_of(layer: &Layer) -> impl Iterator<Item = Cut<'_>> {
    layer.paths.iter().filter(|path| !path.points.is_empty()).map(move |path| {
        let polygon = || Cow::Owned(Contour::through(path.points.iter().copied()));
        Cut {
            layer,
            color: path.color,
            contour: path.contour.as_ref().map_or_else(polygon, Cow::Borrowed),
        }
    })
}

/// All lines of `layer`, in the order of the drawing. Sort them by [`Cut::rank`] for a cutter.
pub fn cuts_of(layer: &Layer) -> impl Iterator<Item = Cut<'_>> {
    let of_regions = layer.regions.iter().flat_map(move |region| {
        contours_of(region).map(move |contour| Cut { layer, color: region.color, contour })
    });
    of_regions.chain(paths_of(layer))
}
