//! A short way to write trees, and the checks that every result must pass.

use glam::{DAffine3, DVec3};
use scadkit_geometry::{Cache, Settings};
use scadkit_model::node::{LinearExtrude, Node, Op};
use scadkit_model::scene::{Color, Mesh, Scene};
use scadkit_model::{Facets, Sandbox};

pub const RED: Color = Color::rgb(255, 0, 0);
pub const BLUE: Color = Color::rgb(0, 0, 255);

pub fn node(op: Op, children: impl IntoIterator<Item = Node>) -> Node {
    Node::new(op, children.into_iter().collect(), None)
}

pub fn sides(count: u32) -> Facets {
    Facets { count: count.into(), ..Facets::default() }
}

/// The box between two corners.
pub fn block(min: [f64; 3], max: [f64; 3]) -> Node {
    let size = (DVec3::from(max) - DVec3::from(min)).into();
    shifted(min, node(Op::Cube { size, center: false }, []))
}

pub fn cube(size: f64) -> Node {
    node(Op::Cube { size: [size; 3], center: false }, [])
}

pub fn square(size: f64) -> Node {
    node(Op::Square { size: [size; 2], center: false }, [])
}

pub fn cylinder(height: f64, radii: [f64; 2], count: u32) -> Node {
    node(Op::Cylinder { height, radii, center: false, facets: sides(count) }, [])
}

pub fn sphere(radius: f64, count: u32) -> Node {
    node(Op::Sphere { radius, facets: sides(count) }, [])
}

pub fn placed(place: DAffine3, child: Node) -> Node {
    let columns = place.to_cols_array_2d();
    node(Op::Transform([0, 1, 2].map(|row| columns.map(|column| column[row]))), [child])
}

pub fn shifted(by: [f64; 3], child: Node) -> Node {
    placed(DAffine3::from_translation(by.into()), child)
}

pub fn painted(color: Color, child: Node) -> Node {
    node(Op::Color(Some(color)), [child])
}

pub fn extruded(height: f64, child: Node) -> Node {
    let how = LinearExtrude::of_height(height);
    node(Op::LinearExtrude(Box::new(how)), [child])
}

/// Builds `root`, and checks that all its meshes are closed.
pub fn build_in(sandbox: &Sandbox, root: &Node, settings: Settings) -> Scene {
    let built = scadkit_geometry::build(root, &settings, &Cache::default(), &sandbox.job());
    let scene = built.unwrap().scene;
    scene.meshes().for_each(|(_, mesh)| assert_manifold(mesh));
    scene
}

pub fn scene(root: &Node) -> Scene {
    build_in(&Sandbox::default(), root, Settings::default())
}

/// The only mesh of `root`; empty if it has none.
pub fn solid(root: &Node) -> Mesh {
    scene(root).meshes().next().map(|(_, mesh)| mesh.clone()).unwrap_or_default()
}

/// Whether `mesh` is closed, and no edge has more than two faces.
pub fn is_manifold(mesh: &Mesh) -> bool {
    let mut sides: Vec<_> =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    sides.sort_unstable();
    mesh.is_closed() && sides.windows(2).all(|pair| pair[0] != pair[1])
}

#[track_caller]
pub fn assert_manifold(mesh: &Mesh) {
    assert!(is_manifold(mesh));
}

#[track_caller]
pub fn assert_close(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 1e-9 * wanted.abs().max(1.0), "{got} is not {wanted}");
}

/// The area of the triangles that have `color`.
pub fn area_in(mesh: &Mesh, color: Option<Color>) -> f64 {
    let triangles = mesh.triangles.iter().enumerate().filter(|&(at, _)| mesh.color(at) == color);
    triangles.map(|(_, &triangle)| DVec3::from(mesh.area_normal(triangle)).length() / 2.0).sum()
}

pub fn messages(sandbox: &Sandbox) -> Vec<String> {
    sandbox.transcript.diagnostics().iter().map(ToString::to_string).collect()
}
