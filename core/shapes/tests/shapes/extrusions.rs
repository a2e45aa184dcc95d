use scadkit_model::node::LinearExtrude;
use scadkit_model::scene::Mesh;
use scadkit_model::{Facets, Sandbox, Severity};
use scadkit_shapes::{Area, linear_extrude, polygon, rotate_extrude};

use crate::checks::{assert_solid, facets, frame, rect};

fn upright(height: f64) -> LinearExtrude {
    LinearExtrude {
        vector: [0.0, 0.0, height],
        center: false,
        twist: 0.0,
        scale: [1.0; 2],
        slices: None,
        segments: None,
        facets: Facets::default(),
    }
}

fn extrude(area: &Area, how: LinearExtrude) -> Mesh {
    linear_extrude(area, &how, &Sandbox::default().job()).unwrap()
}

fn revolve(area: &Area, angle: f64) -> Mesh {
    rotate_extrude(area, angle, 0.0, facets(12), &Sandbox::default().job()).unwrap()
}

#[test]
fn slanted_and_centred() {
    let mesh = extrude(
        &frame(6.0),
        LinearExtrude { vector: [4.0, 0.0, 2.0], center: true, ..upright(0.0) },
    );
    assert_solid(&mesh, 128.0);
    assert_eq!(mesh.bounds().unwrap().min, [-2.0, 0.0, -1.0]);
    assert!(extrude(&frame(6.0), upright(-1.0)).triangles.is_empty());
}

#[test]
fn scaled_down_to_a_point_or_a_line() {
    assert_solid(&extrude(&frame(6.0), LinearExtrude { scale: [0.0; 2], ..upright(3.0) }), 64.0);
    assert_solid(&extrude(&frame(6.0), LinearExtrude { scale: [1.0, 0.0], ..upright(3.0) }), 96.0);
}

#[test]
fn revolved_either_way_from_either_side() {
    // Dodecagons have three times the square of their radius.
    let (right, left) = (rect([1.0, 0.0], [2.0, 1.0]), rect([-2.0, 0.0], [-1.0, 1.0]));
    for area in [right, left] {
        for angle in [360.0, 90.0, -90.0, -360.0] {
            assert_solid(&revolve(&area, angle), 9.0 * angle.abs() / 360.0);
        }
    }
}

#[test]
fn a_profile_may_touch_the_axis_but_not_cross_it() {
    let tip = polygon(&[[0.0, 0.0], [1.0, -1.0], [1.0, 1.0]], &[]);
    for angle in [360.0, 180.0] {
        assert_solid(&revolve(&rect([0.0; 2], [1.0; 2]), angle), angle / 120.0);
        assert_solid(&revolve(&rect([-1e-15, 0.0], [1.0; 2]), angle), angle / 120.0);
        assert_solid(&revolve(&tip, angle), angle / 90.0);
    }
    let across = rotate_extrude(
        &rect([-1.0; 2], [1.0; 2]),
        360.0,
        0.0,
        facets(12),
        &Sandbox::default().job(),
    );
    assert_eq!(across.unwrap_err().severity(), Severity::Omission);
}
