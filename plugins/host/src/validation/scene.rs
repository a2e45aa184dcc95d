//! Checks of an imported scene: later stages index and compute with it unguarded.

use std::f64::consts::TAU;

use scadkit_model::format::FormatError;
use scadkit_model::scene::{
    Body, Camera, Contour, Drawing, HeightMap, Mesh, Object, Scene, Segment, ShapeKind,
};
use scadkit_model::{Limit, LimitExceeded, Limits};

use super::require;

pub(crate) fn check_size(scene: &Scene, limits: &Limits) -> Result<(), LimitExceeded> {
    // Copies take no memory until they become parts.
    let size = |body: &Body| body.mesh.triangles.len().max(body.mesh.vertices.len()).max(1) as u64;
    let copies = scene.objects.iter().map(|object| {
        object.bodies.iter().map(size).sum::<u64>().saturating_mul(object.placements.len() as u64)
    });
    limits.check(Limit::Triangles, copies.fold(0, u64::saturating_add))?;
    scene.parts.iter().try_for_each(|part| match part.shape.kind() {
        ShapeKind::Mesh(mesh) => limits.check(Limit::Triangles, mesh.triangles.len() as u64),
        ShapeKind::Drawing(it) => {
            let segments: usize = it.contours().map(|contour| contour.segments.len()).sum();
            limits.check(Limit::Triangles, (it.points().count() + segments) as u64)
        }
        ShapeKind::HeightMap(map) => limits.check(Limit::Pixels, map.heights.len() as u64),
    })
}

pub(crate) fn check_scene(scene: &Scene) -> Result<(), FormatError> {
    for (number, part) in (1..).zip(&scene.parts) {
        let checked = match part.shape.kind() {
            ShapeKind::Mesh(mesh) => check_mesh(mesh),
            ShapeKind::Drawing(drawing) => check_drawing(drawing),
            ShapeKind::HeightMap(map) => check_height_map(map),
        };
        checked.map_err(|error| error.at(format_args!("part {number}")))?;
    }
    for (number, object) in (1..).zip(&scene.objects) {
        check_object(object).map_err(|error| error.at(format_args!("object {number}")))?;
    }
    require(scene.parts.iter().all(|part| part.plate != Some(0)), || {
        "plates count from 1".to_owned()
    })?;
    check_finite("a side of the bed", scene.metadata.bed.into_iter().flatten())?;
    check_camera(scene.metadata.camera)
}

fn check_object(object: &Object) -> Result<(), FormatError> {
    object.bodies.iter().try_for_each(|body| check_mesh(&body.mesh))?;
    let filaments = object.bodies.iter().map(|body| body.filament);
    let mut numbers = filaments.chain(object.placements.iter().map(|copy| copy.plate));
    require(!numbers.any(|it| it == Some(0)), || "filaments and plates count from 1".to_owned())?;
    let columns = object.placements.iter().flat_map(|copy| copy.transform.0);
    check_finite("a value of a transform", columns.flatten())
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
    drawing.contours().try_for_each(check_contour)?;
    let mut outlines = drawing.regions().flat_map(|region| &region.contours);
    require(outlines.all(Contour::is_closed), || "a contour of a region is not closed".to_owned())?;
    let dimensions = drawing.layers.iter().flat_map(|layer| &layer.dimensions);
    check_finite("a dimension", dimensions.map(|dimension| dimension.value))
}

fn check_contour(contour: &Contour) -> Result<(), FormatError> {
    contour.edges().try_for_each(|(from, segment)| {
        let inner = match segment {
            Segment::Line { .. } => [from; 2],
            Segment::Arc { center, sweep, .. } => [center, [sweep; 2]],
            Segment::Bezier { controls, .. } => controls,
        };
        check_finite(
            "a value of a contour",
            [from, inner[0], inner[1], segment.end()].into_iter().flatten(),
        )?;
        let Segment::Arc { to, center: [u, v], sweep } = segment else { return Ok(()) };
        let ([x, y], (sin, cos)) = ([from[0] - u, from[1] - v], sweep.sin_cos());
        let miss = (u + x * cos - y * sin - to[0]).hypot(v + x * sin + y * cos - to[1]);
        require(sweep.abs() <= TAU * (1.0 + 1e-6) && miss <= 0.01, || {
            format!(
                "an arc of {sweep} radians around [{u}, {v}] does not lead from {from:?} to {to:?}"
            )
        })
    })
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
    use scadkit_model::scene::{Dimension, Layer, Part, Polyline, Shape};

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
    fn an_arc_must_lead_to_its_end() {
        let arc = Segment::Arc { to: [0.0, 1.0], center: [0.0; 2], sweep: -TAU / 4.0 };
        let mut layer = Layer::new("");
        layer.paths.push(Polyline::of_contour(Contour::new([1.0, 0.0], vec![arc]), None));
        assert!(flaw(Drawing::new([layer])).ends_with("from [1.0, 0.0] to [0.0, 1.0]"));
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
    fn flawed_objects_are_refused() {
        let changed = |change: fn(&mut Object)| {
            let mut scene = Scene::default();
            scene.objects.push(Object::new("", [Body::default()]));
            change(&mut scene.objects[0]);
            check_scene(&scene).unwrap_err().to_string()
        };
        assert!(changed(|it| it.placements[0].transform.0[3][0] = f64::NAN).contains("is NaN"));
        assert!(changed(|it| it.bodies[0].filament = Some(0)).contains("count from 1"));
        let error = changed(|it| it.bodies[0].mesh = Mesh::new(vec![], vec![[0, 1, 2]]).into());
        assert!(error.starts_with("object 1: a triangle uses vertex 2"), "{error}");
    }

    #[test]
    fn a_camera_must_be_finite() {
        let mut scene = Scene::default();
        scene.metadata.camera.distance = Some(f64::NAN);
        assert_eq!(check_scene(&scene).unwrap_err().to_string(), "a value of the camera is NaN");
    }
}
