use scadkit_model::node::LinearExtrude;
use scadkit_model::scene::Mesh;
use scadkit_model::{Facets, Severity};
use scadkit_shapes::{CrossSection, circle, linear_extrude, rotate_extrude};

use crate::checks::{assert_solid, facets, frame, job, polygon, rect};

fn extrude(area: &CrossSection, how: LinearExtrude) -> Mesh {
    linear_extrude(area, &how, &job()).unwrap()
}

fn revolve(area: &CrossSection, angle: f64) -> Mesh {
    rotate_extrude(area, angle, 0.0, facets(12), &job()).unwrap()
}

#[test]
fn slanted_and_centred() {
    let mesh = extrude(
        &frame(6.0),
        LinearExtrude { vector: [4.0, 0.0, 2.0], center: true, ..LinearExtrude::of_height(0.0) },
    );
    assert_solid(&mesh, 128.0);
    assert_eq!(mesh.bounds().unwrap().min, [-2.0, 0.0, -1.0]);
    assert!(extrude(&frame(6.0), LinearExtrude::of_height(-1.0)).triangles.is_empty());
}

#[test]
fn scaled_down_to_a_point_or_a_line() {
    assert_solid(
        &extrude(&frame(6.0), LinearExtrude { scale: [0.0; 2], ..LinearExtrude::of_height(3.0) }),
        64.0,
    );
    assert_solid(
        &extrude(&frame(6.0), LinearExtrude { scale: [1.0, 0.0], ..LinearExtrude::of_height(3.0) }),
        96.0,
    );
}

#[test]
fn warped_walls_below_an_edge_are_cut_as_in_openscad() {
    let pentagon = circle(4.77, facets(5), &job());
    assert_solid(
        &extrude(
            &pentagon.unwrap(),
            LinearExtrude { scale: [0.0, 2.0], ..LinearExtrude::of_height(4.2) },
        ),
        150.4127,
    );
}

#[test]
fn equal_diagonals_in_a_hole_are_chosen_as_in_openscad() {
    let area = rect([-1.0; 2], [9.0; 2]).difference([&rect([0.0; 2], [8.0; 2])], &job()).unwrap();
    assert_solid(
        &extrude(
            &area,
            LinearExtrude { twist: 30.0, slices: Some(2), ..LinearExtrude::of_height(20.0) },
        ),
        718.724,
    );
}

#[test]
fn curved_walls_are_divided_as_in_openscad() {
    let twisted = LinearExtrude { twist: 90.0, ..LinearExtrude::of_height(20.0) };
    let fine = Facets { angle: 1.0, size: 1.0, ..Facets::default() };
    // The arguments, and OpenSCAD's slices, points in a layer and volume.
    let cases = [
        (twisted, 8, 16, 1012.0204),
        (LinearExtrude { facets: facets(10), ..twisted }, 3, 10, 1031.7312),
        (LinearExtrude { segments: Some(9), ..twisted }, 8, 8, 1031.529),
        (LinearExtrude { segments: Some(0), ..twisted }, 8, 4, 1074.8821),
        (
            LinearExtrude { facets: Facets { size: 0.1, ..Facets::default() }, ..twisted },
            8,
            30,
            1003.3492,
        ),
        (LinearExtrude { facets: fine, scale: [3.0; 2], ..twisted }, 25, 90, 4331.996),
        (LinearExtrude { facets: fine, scale: [4.0, 1.0], ..twisted }, 37, 80, 2500.4821),
        (LinearExtrude { scale: [2.0, 1.0], ..LinearExtrude::of_height(20.0) }, 12, 26, 1500.0),
        (LinearExtrude { twist: 400.0, facets: facets(1), ..twisted }, 4, 4, 1019.1209),
    ];
    for (how, slices, points, volume) in cases {
        let mesh = extrude(&rect([0.0; 2], [10.0, 5.0]), how);
        assert_eq!(mesh.vertices.len(), (slices + 1) * points, "{how:?}");
        assert_solid(&mesh, volume);
    }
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
    let tip = polygon(&[[0.0, 0.0], [1.0, -1.0], [1.0, 1.0]]);
    for angle in [360.0, 180.0] {
        assert_solid(&revolve(&rect([0.0; 2], [1.0; 2]), angle), angle / 120.0);
        assert_solid(&revolve(&rect([-1e-15, 0.0], [1.0; 2]), angle), angle / 120.0);
        assert_solid(&revolve(&tip, angle), angle / 90.0);
    }
    let across = rotate_extrude(&rect([-1.0; 2], [1.0; 2]), 360.0, 0.0, facets(12), &job());
    assert_eq!(across.unwrap_err().severity(), Severity::Omission);
}
