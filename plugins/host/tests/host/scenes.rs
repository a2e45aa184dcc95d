//! A scene that uses everything that version 1 of the boundary can carry.

use scadkit_model::Literal;
use scadkit_model::scene::{
    Color, Dimension, Drawing, FillRule, HeightMap, Layer, Mesh, Part, Polyline, Region, Role,
    Scene,
};

pub fn everything() -> Scene {
    let orange = Some(Color { r: 255, g: 128, b: 0, a: 64 });
    let vertices = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.1]];
    let mut mesh = Mesh::new(vertices, vec![[0, 1, 2], [2, 1, 0], [1, 2, 0]]);
    mesh.colors = vec![orange, orange, None];

    let ring = vec![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]];
    let mut layer = Layer::new("cut");
    layer.regions.push(Region::new(vec![ring.clone()], FillRule::EvenOdd, orange));
    layer.regions.push(Region::new(vec![ring.clone()], FillRule::NonZero, None));
    layer.paths.push(Polyline::new(ring, orange));
    layer.dimensions.push(Dimension::new("width", 4.0));

    let mut map = HeightMap::new(2, vec![1.0, 2.0, 3.0, 4.0]);
    (map.spacing, map.floor, map.tolerance) = ([0.5, 0.25], -1.0, 0.125);

    let mut scene = Scene::new([
        Part::new("Tür", mesh),
        Part::new("plate", Drawing::new([layer])),
        Part::new("hill", map),
    ]);
    scene.parts[1].role = Role::Highlight;
    scene.parts[2].role = Role::Background;
    let metadata = &mut scene.metadata;
    (metadata.title, metadata.source) = ("Box".to_owned(), "box.scad".to_owned());
    let mixed = [Literal::Undef, true.into(), "a".into(), f64::NEG_INFINITY.into()];
    metadata.parameters = vec![("width".to_owned(), 0.1.into()), ("all".to_owned(), mixed.into())];
    metadata.thumbnail = Some(b"PNG".to_vec());
    metadata.camera.rotation = Some([55.0, 0.0, 25.0]);
    metadata.camera.target = Some([1.0, 2.0, 3.0]);
    (metadata.camera.distance, metadata.camera.field_of_view) = (Some(140.0), Some(22.5));
    metadata.assembly = true;
    scene
}
