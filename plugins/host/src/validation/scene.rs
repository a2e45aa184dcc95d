//! Checks of an imported scene: later stages index and compute with it unguarded.

use scadkit_model::format::FormatError;
use scadkit_model::scene::{Camera, Drawing, HeightMap, Mesh, Scene, Shape};
use scadkit_model::{Limit, LimitExceeded, Limits};

use super::require;

pub(crate) fn check_size(scene: &Scene, limits: &Limits) -> Result<(), LimitExceeded> {
    scene.parts.iter().try_for_each(|part| match &part.shape {
        Shape::Mesh(mesh) => limits.check(Limit::Triangles, mesh.triangles.len() as u64),
        Shape::Drawing(drawing) => limits.check(Limit::Triangles, drawing.points().count() as u64),
        Shape::HeightMap(map) => limits.check(Limit::Pixels, map.heights.len() as u64),
        _ => Ok(()),
    })
}

pub(crate) fn check_scene(scene: &Scene) -> Result<(), FormatError> {
    for (index, part) in scene.parts.iter().enumerate() {
        let checked = match &part.shape {
            Shape::Mesh(mesh) => check_mesh(mesh),
            Shape::Drawing(drawing) => check_drawing(drawing),
            Shape::HeightMap(map) => check_height_map(map),
            _ => Ok(()),
        };
        checked.map_err(|error| error.at(format_args!("part {}", index + 1)))?;
    }
    check_camera(scene.metadata.camera)
}

fn check_mesh(mesh: &Mesh) -> Result<(), FormatError> {
    check_finite("a coordinate", mesh.vertices.as_flattened().iter().copied())?;
    let count = mesh.vertices.len();
    match mesh.triangles.as_flattened().iter().max() {
        Some(&index) if index as usize >= count => Err(FormatError::new(format!(
            "a triangle uses vertex {index}, but there are only {count}, counted from 0"
        ))),
        _ => Ok(()),
    }
}

fn check_drawing(drawing: &Drawing) -> Result<(), FormatError> {
    check_finite("a coordinate", drawing.points().flatten())?;
    let dimensions = drawing.layers.iter().flat_map(|layer| &layer.dimensions);
    check_finite("a dimension", dimensions.map(|dimension| dimension.value))
}

fn check_height_map(map: &HeightMap) -> Result<(), FormatError> {
    let HeightMap { columns, heights, spacing, floor, tolerance, .. } = map;
    require(heights.len().is_multiple_of(*columns), || {
        format!("{} heights do not make rows of {columns}", heights.len())
    })?;
    check_finite("a height", heights.iter().chain([floor]).copied())?;
    require(spacing.iter().all(|step| step.is_finite() && *step > 0.0), || {
        format!("the spacing {spacing:?} is not finite and positive")
    })?;
    require(tolerance.is_finite() && *tolerance >= 0.0, || {
        format!("the tolerance {tolerance} is negative or not finite")
    })?;
    require(heights.iter().all(|height| height >= floor), || {
        format!("a height is below the floor at {floor}")
    })
}

fn check_camera(camera: Camera) -> Result<(), FormatError> {
    let vectors = camera.rotation.into_iter().chain(camera.target).flatten();
    check_finite(
        "a value of the camera",
        vectors.chain(camera.distance).chain(camera.field_of_view),
    )
}

fn check_finite(what: &str, mut numbers: impl Iterator<Item = f64>) -> Result<(), FormatError> {
    let flawed = numbers.find(|number| !number.is_finite());
    flawed.map_or(Ok(()), |number| Err(FormatError::new(format!("{what} is {number}"))))
}

#[cfg(test)]
mod tests {
    use scadkit_model::scene::{Dimension, Layer, Part, Polyline};

    use super::*;

    fn flaw(shape: impl Into<Shape>) -> String {
        check_scene(&Scene::new([Part::new("", shape)])).unwrap_err().to_string()
    }

    #[test]
    fn flawed_drawings_are_refused() {
        let mut layer = Layer::new("");
        layer.dimensions.push(Dimension::new("width", f64::NAN));
        assert_eq!(flaw(Drawing::new([layer.clone()])), "part 1: a dimension is NaN");
        layer.paths.push(Polyline::new(vec![[0.0, f64::INFINITY]], None));
        assert_eq!(flaw(Drawing::new([layer])), "part 1: a coordinate is inf");
    }

    #[test]
    fn flawed_height_maps_are_refused() {
        let changed = |change: fn(&mut HeightMap)| {
            let mut map = HeightMap::new(2, vec![1.0; 4]);
            change(&mut map);
            flaw(map)
        };
        assert_eq!(changed(|map| map.columns = 3), "part 1: 4 heights do not make rows of 3");
        assert_eq!(changed(|map| map.columns = 0), "part 1: 4 heights do not make rows of 0");
        assert_eq!(changed(|map| map.heights[2] = f64::NAN), "part 1: a height is NaN");
        assert_eq!(changed(|map| map.floor = 2.0), "part 1: a height is below the floor at 2");
        assert!(changed(|map| map.spacing[1] = 0.0).contains("spacing"));
        assert!(changed(|map| map.tolerance = -1.0).contains("tolerance"));
    }

    #[test]
    fn a_camera_must_be_finite() {
        let mut scene = Scene::default();
        scene.metadata.camera.distance = Some(f64::NAN);
        assert_eq!(check_scene(&scene).unwrap_err().to_string(), "a value of the camera is NaN");
    }
}
