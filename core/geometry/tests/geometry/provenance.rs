//! Tracing the faces of a result back to the shapes that made them.

use glam::{DAffine3, DVec3};
use scadkit_geometry::{Cache, Provenance};
use scadkit_model::Sandbox;
use scadkit_model::node::{Node, Op};

use crate::tree::{block, cube, cylinder, extruded, node, placed, shifted, solid, sphere, square};

fn provenance(root: &Node) -> Provenance {
    Provenance::of_model(root, &Cache::default(), &Sandbox::default().job()).unwrap()
}

fn maker(provenance: &Provenance, point: [f64; 3], normal: [f64; 3]) -> Option<Op> {
    Some(provenance.trace(point, normal)?.nodes().next()?.op().clone())
}

#[test]
fn a_cut_is_traced_to_its_cutter() {
    let root = node(Op::Difference, [cube(10.0), shifted([2.0, 2.0, 7.0], cube(3.0))]);
    let (provenance, up) = (provenance(&root), [0.0, 0.0, 1.0]);
    assert_eq!(maker(&provenance, [3.0, 3.0, 7.0], up).as_ref(), Some(cube(3.0).op()));
    assert_eq!(maker(&provenance, [8.0, 8.0, 10.0], up).as_ref(), Some(cube(10.0).op()));
    assert_eq!(maker(&provenance, [8.0, 8.0, 9.0], up), None);
    let origin = provenance.trace([3.0, 3.0, 7.0], up).unwrap();
    assert_eq!(origin.transform().point([0.0; 3]), [2.0, 2.0, 7.0]);
    assert_eq!(origin.nodes().last().unwrap().digest(), root.digest());
}

#[test]
fn an_extruded_wall_is_traced_to_its_2d_shape() {
    let frame = node(Op::Difference, [square(10.0), shifted([4.0, 4.0, 9.0], square(2.0))]);
    let provenance = provenance(&shifted([0.0, 0.0, 5.0], extruded(1.0, frame)));
    let wall = maker(&provenance, [4.0, 5.0, 5.5], [1.0, 0.0, 0.0]);
    assert_eq!(wall.as_ref(), Some(square(2.0).op()));
}

#[test]
fn every_triangle_of_a_mirrored_and_turned_model_has_an_origin() {
    let drilled = node(Op::Difference, [sphere(6.0, 24), cylinder(9.0, [2.0, 3.0], 17)]);
    let part = node(Op::Intersection, [drilled, block([-9.0, -4.0, -9.0], [9.0; 3])]);
    let place = DAffine3::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 0.7)
        * DAffine3::from_scale(DVec3::new(-1.0, 2.0, 0.5));
    let root = node(Op::Union, [placed(place, part.clone()), shifted([3.0, 1.0, 1.0], part)]);
    let (mesh, provenance) = (solid(&root), provenance(&root));
    for &triangle in &mesh.triangles {
        let center = mesh.corners(triangle).map(DVec3::from).iter().sum::<DVec3>() / 3.0;
        assert!(provenance.trace(center.into(), mesh.area_normal(triangle)).is_some());
    }
}
