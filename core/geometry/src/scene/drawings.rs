//! Moving, joining and dividing drawings, with their layers and colours.

use std::mem::take;

use rustc_hash::FxHashMap;
use scadkit_model::scene::{Drawing, Layer, Polyline, Region, Scene, Segment, Shape, Transform};

/// Moves a drawing within its plane, without scaling or mirroring.
pub(super) fn place(drawing: &mut Drawing, transform: Transform) {
    let moved = |point: &mut [f64; 2]| {
        let [x, y, _] = transform.point([point[0], point[1], 0.0]);
        *point = [x, y];
    };
    for layer in &mut drawing.layers {
        let rings = layer.regions.iter_mut().flat_map(|region| &mut region.rings);
        let paths = layer.paths.iter_mut().map(|path| &mut path.points);
        rings.chain(paths).flatten().for_each(moved);
        let contours = layer.regions.iter_mut().flat_map(|region| &mut region.contours);
        for contour in contours.chain(layer.paths.iter_mut().flat_map(|path| &mut path.contour)) {
            moved(&mut contour.start);
            for segment in &mut contour.segments {
                match segment {
                    Segment::Line { to } => moved(to),
                    Segment::Arc { to, center, .. } => [to, center].into_iter().for_each(moved),
                    Segment::Bezier { to, controls } => {
                        controls.iter_mut().chain([to]).for_each(moved)
                    }
                }
            }
        }
    }
}

/// Makes the polygons anew from the true curves, where there are any. Each ring then has the size
/// and the position in its list of one contour, and can stand for it.
pub(super) fn follow_contours(scene: &mut Scene) {
    let drawings = scene.parts.iter_mut().filter_map(|part| match &mut part.shape {
        Shape::Drawing(drawing) => Some(drawing),
        _ => None,
    });
    for layer in drawings.flat_map(|drawing| &mut drawing.layers) {
        for region in layer.regions.iter_mut().filter(|region| !region.contours.is_empty()) {
            *region =
                Region::of_contours(take(&mut region.contours), region.fill_rule, region.color);
        }
        for path in &mut layer.paths {
            if let Some(contour) = path.contour.take() {
                *path = Polyline::of_contour(contour, path.color);
            }
        }
    }
}

/// One drawing, with one layer of each name.
pub(super) fn joined(drawings: impl IntoIterator<Item = Drawing>) -> Drawing {
    let (mut layers, mut positions) = (Vec::new(), FxHashMap::default());
    for mut layer in drawings.into_iter().flat_map(|drawing| drawing.layers) {
        let at = *positions.entry(layer.name.clone()).or_insert(layers.len());
        if at == layers.len() {
            layers.push(layer);
        } else {
            layers[at].regions.append(&mut layer.regions);
            layers[at].paths.append(&mut layer.paths);
        }
    }
    Drawing::new(layers)
}

/// The points of each ring and path, in the order in which [`divided`] takes them.
pub(super) fn lines(drawing: &Drawing) -> impl Iterator<Item = &[[f64; 2]]> {
    drawing.layers.iter().flat_map(|layer| {
        let rings = layer.regions.iter().flat_map(|region| &region.rings);
        rings.chain(layer.paths.iter().map(|path| &path.points)).map(Vec::as_slice)
    })
}

/// A drawing for each group of [`lines`]. `groups` has a number below their count for each line.
/// The rings must [follow the contours](follow_contours).
pub(super) fn divided(drawing: Drawing, groups: &[usize]) -> Vec<Drawing> {
    let mut pieces = vec![Drawing::default(); groups.iter().max().map_or(0, |last| last + 1)];
    let mut groups = groups.iter().copied();
    for layer in drawing.layers {
        let mut shares = FxHashMap::<usize, Layer>::default();
        for region in layer.regions {
            let mut regions = FxHashMap::<usize, Region>::default();
            let empty = || Region::new(Vec::new(), region.fill_rule, region.color);
            let mut contours = region.contours.into_iter();
            for (ring, group) in region.rings.into_iter().zip(&mut groups) {
                let share = regions.entry(group).or_insert_with(empty);
                share.rings.push(ring);
                share.contours.extend(contours.next());
            }
            for (group, region) in regions {
                shares.entry(group).or_default().regions.push(region);
            }
        }
        for (path, group) in layer.paths.into_iter().zip(&mut groups) {
            shares.entry(group).or_default().paths.push(path);
        }
        for (group, mut share) in shares {
            share.name.clone_from(&layer.name);
            pieces[group].layers.push(share);
        }
    }
    pieces.retain(|piece| piece.points().next().is_some());
    pieces
}
