//! Each operation on shapes whose area is known.

use std::f64::consts::PI;

use crate::{area, census, outline};

#[track_caller]
fn check(model: &str, wanted: f64, lines_and_arcs: [usize; 2]) {
    let contours = outline(model);
    assert!((area(&contours) - wanted).abs() < 1e-6, "{} is not {wanted}", area(&contours));
    assert_eq!(census(&contours), lines_and_arcs, "{contours:?}");
}

#[test]
fn few_segments_make_a_polygon() {
    check("circle(1);", PI, [0, 1]);
    check("circle(2, $fn = 16);", 4.0 * PI, [0, 1]);
    check("circle(2, $fn = 6);", 6.0 * 3_f64.sqrt(), [6, 0]);
    check("offset(r = 1, $fn = 4) square(2);", 14.0, [8, 0]);
}

#[test]
fn booleans_cut_arcs_where_they_truly_cross() {
    let lens = 200.0 * 0.6_f64.acos() - 96.0;
    let pair = "{ circle(10); translate([12, 0]) circle(10); }";
    check(&format!("intersection() {pair}"), lens, [0, 2]);
    check(&format!("difference() {pair}"), 100.0 * PI - lens, [0, 2]);
    check(&format!("union() {pair}"), 200.0 * PI - lens, [0, 2]);
}

#[test]
fn tangent_and_coincident_shapes_leave_no_slivers() {
    let slot = "square([10, 4]); for (x = [0, 10]) translate([x, 2]) circle(2);";
    check(&format!("rotate(17) {{ {slot} }}"), 40.0 + 4.0 * PI, [2, 2]);
    check("difference() { circle(3); rotate(11) circle(3); }", 0.0, [0, 0]);
    check("difference() { circle(3); rotate(40) translate([1, 0]) circle(2); }", 5.0 * PI, [0, 2]);
    check("difference() { square(4, center = true); circle(2); }", 16.0 - 4.0 * PI, [8, 4]);
}

#[test]
fn offsets_keep_arcs_concentric() {
    check("offset(r = 3) square([30, 20]);", 900.0 + 9.0 * PI, [4, 4]);
    check("offset(r = -1) offset(r = 3) square([30, 20]);", 800.0 + 4.0 * PI, [4, 4]);
    check("offset(r = -4) offset(r = 3) square([30, 20]);", 28.0 * 18.0, [4, 0]);
    check("offset(delta = 1) difference() { circle(9); circle(3); }", 96.0 * PI, [0, 2]);
    check("offset(r = 3) difference() { circle(7); circle(3); }", 100.0 * PI, [0, 1]);
    let fillet = "offset(r = -2) offset(r = 2) { square([10, 4]); square([4, 10]); }";
    check(fillet, 68.0 - PI, [6, 1]);
}

#[test]
fn hulls_have_true_tangents() {
    let posts = "hull() for (x = [0, 15, 30], y = [0, 20]) translate([x, y]) circle(3);";
    check(posts, 900.0 + 9.0 * PI, [4, 4]);
    let drop = 25.0 * 3_f64.sqrt() + 50.0 * PI / 3.0;
    check("hull() { circle(5); polygon([[0, 0], [10, 0], [0, 1]]); }", drop, [2, 1]);
}

#[test]
fn minkowski_sums_add_radii() {
    check("minkowski() { square([10, 16]); circle(2); }", 264.0 + 4.0 * PI, [4, 4]);
    let slot = "hull() { circle(1); translate([4, 0]) circle(1); }";
    check(&format!("minkowski() {{ {slot} rotate(90) {slot} }}"), 48.0 + 4.0 * PI, [4, 4]);
}

#[test]
fn an_ellipse_gets_tangent_arcs_within_the_tolerance() {
    let contours = outline("scale([30, 10]) circle(1);");
    assert!(matches!(census(&contours), [0, 4..=60]), "{:?}", census(&contours));
    for [x, y] in contours[0].flatten(1e-4) {
        let distance = ((x / 30.0).hypot(y / 10.0) - 1.0) / (x / 900.0).hypot(y / 100.0);
        assert!(distance.abs() <= 0.005, "{distance}");
    }
}
