//! Overhangs, bridges and islands.

use scadkit::FindingKind::{Island, Overhang};

use crate::{assert_near, assert_sound, assert_sound_for, fault, printer};

/// A post with an arm at a height of 10.
fn arm(length: f64) -> String {
    format!("cube([5, 6, 12]); translate([0, 0, 10]) cube([5 + {length}, 6, 2]);")
}

/// A block whose side leans out by 10.
fn slope(degrees: f64) -> String {
    format!(
        "h = 10 / tan({degrees});
        rotate([90, 0, 0]) linear_extrude(6, center = true)
            polygon([[-5, 0], [0, 0], [0, 2], [10, 2 + h], [10, 3 + h], [-5, 3 + h]]);"
    )
}

fn bridge(span: f64) -> String {
    format!(
        "for (x = [-5, {span}]) translate([x, 0, 0]) cube([5, 4, 11]);
        translate([-5, 0, 10]) cube([{span} + 10, 4, 2]);"
    )
}

#[test]
fn an_arm_has_its_reach_angle_and_area() {
    let found = fault(Overhang, 15.0, [20.0, 3.0, 10.0]).within(0.61).is_in(&arm(15.0));
    assert_near([found.angle.unwrap(), found.area.unwrap()], [90.0, 90.0]);
    assert_near(found.bounds.min, [5.0, 0.0, 10.0]);
    assert_near(found.bounds.max, [20.0, 6.0, 10.0]);
}

#[test]
fn a_ledge_may_be_three_nozzles_wide() {
    assert_sound(&arm(1.2));
    fault(Overhang, 1.25, [6.25, 3.0, 10.0]).within(0.61).is_in(&arm(1.25));
    assert_sound_for(&arm(2.4), printer(|it| it.nozzle = 0.8));
    assert_sound(&format!("scale(0.1) {{ {} }}", arm(12.0)).replace("6, 2]", "6, 4]"));
}

#[test]
fn the_angle_is_the_limit() {
    let tip = |degrees: f64| [10.0, 0.0, 2.0 + 10.0 / degrees.to_radians().tan()];
    assert_sound(&slope(55.0));
    let found = fault(Overhang, 10.0, tip(56.0)).within(0.61).is_in(&slope(56.0));
    assert_near([found.angle.unwrap()], [56.0]);
    let strict = printer(|it| it.overhang = 45.0);
    assert_sound_for(&slope(45.0), strict);
    fault(Overhang, 10.0, tip(46.0)).within(0.61).on(strict).is_in(&slope(46.0));
    assert_sound_for(&arm(15.0), printer(|it| it.overhang = 90.0));
}

#[test]
fn a_bridge_may_be_as_long_as_the_printer_allows() {
    assert_sound(&bridge(30.0));
    fault(Overhang, 15.5, [15.5, 2.0, 10.0]).within(2.01).is_in(&bridge(31.0));
    assert_sound_for(&bridge(80.0), printer(|it| it.bridge = 80.0));
}

#[test]
fn a_step_that_is_lower_than_a_layer_changes_nothing() {
    assert_sound(&format!("{} translate([8, 0, 9.99]) cube([14, 4, 1]);", bridge(20.0)));
    let stepped = format!("{} translate([19, 0, 9.99]) cube([1, 6, 1]);", arm(15.0));
    fault(Overhang, 15.0, [20.0, 3.0, 10.0]).within(0.61).is_in(&stepped);
}

#[test]
fn a_slope_may_reach_further_than_a_ledge() {
    let block = |reach: f64| {
        format!(
            "hull() {{ cube([5, 6, 9]); translate([{reach}, 0, {reach} / tan(60)]) cube([5, 6, 1]); }}"
        )
    };
    assert_sound(&block(5.9));
    assert_sound(&format!("{} translate([0, -2, 0]) cube([12, 2, 9]);", block(5.9)));
    fault(Overhang, 6.1, [11.1, 3.0, 6.1 / 3_f64.sqrt()]).within(0.61).is_in(&block(6.1));
}

#[test]
fn a_mushroom_and_a_cone_on_its_tip() {
    let mushroom =
        "$fn = 40; cylinder(h = 11, r = 2); translate([0, 0, 10]) cylinder(h = 2, r = 9);";
    fault(Overhang, 7.0, [0.0, 0.0, 10.0]).within(9.01).is_in(mushroom);
    let cone = "cylinder(h = 4, r1 = 0, r2 = 12, $fn = 40);";
    fault(Overhang, 12.0, [0.0, 0.0, 4.0]).within(12.01).is_in(cone);
}

#[test]
fn a_shelf_in_a_corner_is_no_bridge() {
    let shelf = "cube([22, 2, 12]); cube([2, 22, 12]); translate([0, 0, 10]) cube([22, 22, 2]);";
    fault(Overhang, 20.0, [22.0, 22.0, 10.0]).is_in(shelf);
}

#[test]
fn a_large_round_hole_needs_support() {
    let block = |diameter: f64| {
        format!(
            "difference() {{
                cube([70, 6, 70], center = true);
                rotate([90, 0, 0]) cylinder(h = 8, d = {diameter}, center = true, $fn = 36);
            }}"
        )
    };
    assert_sound(&block(3.0));
    assert_sound(&block(22.0));
    // The facets are too steep up to 30° from the top, and 30 sin 30° is 15.
    fault(Overhang, 15.0, [0.0, 0.0, 30.0]).within(0.61).is_in(&block(60.0));
}

#[test]
fn ceilings_chamfers_and_fillets_are_sound() {
    for source in [
        "difference() { cube([100, 24, 10]); translate([2, 2, 2]) cube([96, 20, 6]); }",
        "difference() { cube(20); translate([10, 10, -1]) { cylinder(h = 4, d = 7); cylinder(h = 30, d = 3); } }",
        "hull() { translate([3, 3, 0]) cube(14); translate([0, 0, 3]) cube([20, 20, 14]); }",
        "minkowski() { cube(10); sphere(2, $fn = 32); }",
        // A deck that is a little wider than its piers, and a rod between two posts.
        "for (x = [0, 22]) translate([x, 0, 0]) cube([4, 4, 11]); translate([0, -1, 10]) cube([26, 6, 2]);",
        "for (x = [0, 28]) translate([x, -7, 0]) cube([4, 14, 24]);
         translate([1, 0, 15]) rotate([0, 90, 0]) cylinder(h = 30, r = 6, $fn = 50);",
        // A narrow bridge that meets its piers at an angle.
        "for (x = [0, 24]) translate([x, 0, 0]) cube([4, 20, 12]);
         translate([2, 4, 10]) rotate(23) cube([26, 1, 2]);",
    ] {
        assert_sound(source);
    }
}

#[test]
fn an_island_has_its_drop_and_area() {
    let floating = |z: f64| format!("cube(10); translate([20, 0, {z}]) cube([4, 6, 2]);");
    let island = fault(Island, 5.0, [22.0, 3.0, 5.0]).is_in(&floating(5.0));
    assert_near([island.area.unwrap()], [24.0]);
    fault(Island, 0.11, [22.0, 3.0, 0.11]).is_in(&floating(0.11));
    assert_sound(&floating(0.09));
}

#[test]
fn an_island_may_be_close_above_something() {
    let above = |gap: f64| format!("cube(10); translate([3, 3, 10 + {gap}]) cube(4);");
    fault(Island, 0.35, [5.0, 5.0, 10.35]).is_in(&above(0.35));
    assert_sound(&above(0.3));
}

#[test]
fn what_hangs_from_above_is_an_island() {
    let hanging = |shape: &str| format!("{} translate([10, 2, 6]) {shape}", bridge(20.0));
    fault(Island, 6.0, [10.0, 2.0, 6.0]).is_in(&hanging("cylinder(h = 5, r = 1, $fn = 20);"));
    fault(Island, 6.0, [10.0, 2.0, 6.0]).is_in(&hanging("cylinder(h = 5, r1 = 0, r2 = 1.5);"));
    // Less than a layer deep, it is printed with the bridge.
    assert_sound(&hanging("translate([0, 0, 3.9]) cylinder(h = 1, r = 1);"));
}

#[test]
fn a_ball_in_a_cavity_is_an_island_and_the_cavity_is_not() {
    let shell = "difference() { cube(20, center = true); cube(16, center = true); }";
    assert_sound(shell);
    let ball = format!("{shell} rotate_extrude($fn = 12) polygon([[0, -3], [3, 0], [0, 3]]);");
    fault(Island, 5.0, [0.0, 0.0, -3.0]).is_in(&ball);
}
