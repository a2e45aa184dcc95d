//! Walls and gaps.

use std::f64::consts::PI;

use scadkit::FindingKind::{NarrowGap, ThinWall};

use crate::{
    assert_near, assert_sound, assert_sound_for, describe, fault, findings, in_every_pose, printer,
};

/// 20 long and 8 high, on a plate that is 2 high.
fn fin(thickness: f64) -> String {
    format!("cube([20, 10, 2]); translate([0, 5, 0]) cube([20, {thickness}, 10]);")
}

/// 20 long and 8 deep.
fn slot(width: f64) -> String {
    format!("difference() {{ cube([20, 10, 10]); translate([-1, 5, 2]) cube([22, {width}, 9]); }}")
}

#[test]
fn a_wall_has_its_thickness_area_and_box() {
    let wall = fault(ThinWall, 0.3, [10.0, 5.15, 6.0]).is_in(&fin(0.3));
    assert_near([wall.area.unwrap(), wall.surface.area()], [160.0, 320.0]);
    assert_near(wall.bounds.min, [0.0, 5.0, 2.0]);
    assert_near(wall.bounds.max, [20.0, 5.3, 10.0]);
}

#[test]
fn a_gap_has_its_width_and_area() {
    let gap = fault(NarrowGap, 0.2, [10.0, 5.1, 6.0]).is_in(&slot(0.2));
    assert_near([gap.area.unwrap()], [160.0]);
}

#[test]
fn the_nozzle_is_the_limit() {
    let wide = printer(|it| it.nozzle = 0.8);
    for (kind, make) in [(ThinWall, fin as fn(f64) -> String), (NarrowGap, slot)] {
        fault(kind, 0.39, [10.0, 5.195, 6.0]).is_in(&make(0.39));
        fault(kind, 0.03, [10.0, 5.015, 6.0]).is_in(&make(0.03));
        assert_sound(&make(0.4));
        fault(kind, 0.78, [10.0, 5.39, 6.0]).on(wide).is_in(&make(0.78));
        assert_sound_for(&make(0.8), wide);
    }
}

#[test]
fn a_crack_or_a_sealed_slit_does_no_harm_but_a_film_does() {
    assert_sound(&slot(0.01));
    assert_sound("difference() { cube(10); translate([2, 5, 2]) cube([6, 0.1, 6]); }");
    fault(ThinWall, 0.001, [10.0, 5.0005, 6.0]).is_in(&fin(0.001));
    fault(NarrowGap, 0.01, [10.005, 5.0, 5.0])
        .is_in("cube(10); translate([10.01, 0, 0]) cube(10);");
}

#[test]
fn scaling_changes_the_verdict() {
    fault(ThinWall, 0.25, [5.0, 2.625, 3.0]).is_in(&format!("scale(0.5) {{ {} }}", fin(0.5)));
    assert_sound(&format!("scale(2) {{ {} }}", fin(0.2)));
    let stretched = format!("scale([50, 1, 50]) {{ {} }}", fin(0.2));
    fault(ThinWall, 0.2, [500.0, 5.1, 300.0]).is_in(&stretched);
}

#[test]
fn a_part_in_the_wrong_unit_is_thin_as_a_whole() {
    fault(ThinWall, 0.01, [0.0; 3]).is_in("scale(0.001) cube([40, 30, 10], center = true);");
}

#[test]
fn a_leaning_wall_is_wider_in_each_layer() {
    // Sheared by 45°, so it is `width / √2` thick.
    let wall = |width: f64| {
        format!("multmatrix([[1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 1, 0]]) cube([{width}, 20, 10]);")
    };
    fault(ThinWall, 0.3 / 2_f64.sqrt(), [5.15, 10.0, 5.0]).is_in(&wall(0.3));
    assert_sound(&wall(0.4));
}

#[test]
fn floors_and_flat_gaps_need_one_layer() {
    let tray = |floor: f64| {
        format!(
            "difference() {{ cube([20, 20, 5]); translate([2, 2, {floor}]) cube([16, 16, 9]); }}"
        )
    };
    let floor = fault(ThinWall, 0.1, [10.0, 10.0, 0.05]).is_in(&tray(0.1));
    assert_near([floor.area.unwrap()], [256.0]);
    assert_sound(&tray(0.2));
    assert_sound_for(&tray(0.1), printer(|it| it.layer_height = Some(0.1)));
    let stack = |gap: f64| format!("cube(10); translate([0, 0, 10 + {gap}]) cube(10);");
    fault(NarrowGap, 0.01, [5.0, 5.0, 10.005]).is_in(&stack(0.01));
    assert_sound(&stack(0.2));
}

#[test]
fn a_thin_box_or_tube_is_one_finding() {
    let tube = |wall: f64| {
        format!("$fn = 60; linear_extrude(10) difference() {{ circle(10); circle(10 - {wall}); }}")
    };
    fault(ThinWall, 0.3 * (PI / 60.0).cos(), [0.0, 0.0, 5.0]).within(9.9).is_in(&tube(0.3));
    assert_sound(&tube(0.4));
    let frame = "linear_extrude(10) difference() { square(20, true); square(19.6, true); }";
    let frame = fault(ThinWall, 0.2, [0.0, 0.0, 5.0]).within(9.91).is_in(frame);
    assert_near([frame.area.unwrap()], [4.0 * 19.6 * 10.0]);
}

#[test]
fn a_hole_near_a_side_leaves_a_thin_place() {
    for sides in [4, 6, 16, 200] {
        let plate = |wall: f64| {
            format!(
                "linear_extrude(4) difference() {{
                    square(20); translate([17 - {wall}, 10]) circle(3, $fn = {sides});
                }}"
            )
        };
        fault(ThinWall, 0.2, [19.9, 10.0, 2.0]).is_in(&plate(0.2));
        assert_sound(&plate(0.4));
    }
}

#[test]
fn a_hole_that_just_reaches_a_side_leaves_no_wall() {
    for sides in [16, 200] {
        fault(ThinWall, 0.0, [20.0, 10.0, 2.0]).within(0.1).is_in(&format!(
            "difference() {{
                cube([20, 20, 4]); translate([17, 10, -1]) cylinder(h = 6, r = 3, $fn = {sides});
            }}"
        ));
    }
}

#[test]
fn necks_between_holes_and_grooves() {
    fault(ThinWall, 0.1, [0.0, 0.0, 2.0]).is_in(
        "linear_extrude(4) difference() {
            square(20, true);
            translate([-3.05, 0]) circle(3, $fn = 6);
            translate([3.05, 0]) circle(3, $fn = 100);
        }",
    );
    // A level V groove in an upright wall.
    fault(ThinWall, 0.25, [0.125, 10.0, 5.0]).is_in(
        "difference() {
            cube([2, 20, 10]);
            translate([3.25, -1, 5]) rotate([-90, 0, 0]) cylinder(h = 22, r = 3, $fn = 4);
        }",
    );
    // Two blocks that overlap by a corner, or by a strip of one side.
    let blocks = |x: f64, y: f64| format!("cube(10); translate([{x}, {y}, 0]) cube(10);");
    fault(ThinWall, 0.1 * 2_f64.sqrt(), [9.95, 9.95, 5.0]).is_in(&blocks(9.9, 9.9));
    fault(ThinWall, 0.2, [9.9, 10.0, 5.0]).is_in(&blocks(9.8, 10.0));
    assert_sound(&blocks(9.7, 9.7));
}

#[test]
fn each_thin_place_is_a_finding_and_the_worst_is_first() {
    let source = "linear_extrude(4) difference() {
        square([20, 40]);
        translate([16.7, 10]) circle(3, $fn = 32);
        translate([16.9, 30]) circle(3, $fn = 32);
    }";
    let [first, second] = &findings(source, printer(|_| ()))[..] else { panic!() };
    assert_near([first.size, first.position[1]], [0.1, 30.0]);
    assert_near([second.size, second.position[1]], [0.3, 10.0]);
}

#[test]
fn holes_that_reach_the_same_side_are_separate_findings() {
    let source = "difference() {
        cube([20, 40, 8]);
        for (y = [10, 30]) translate([17, y, -1]) cylinder(h = 4, r = 3, $fn = 32);
    }";
    for (_, found) in in_every_pose(source, printer(|_| ())) {
        assert_eq!(found.len(), 2, "{:?}", describe(&found));
    }
}

#[test]
fn pins_and_pinholes() {
    let pin = "cube([10, 10, 2]); translate([5, 5, 0]) cube([0.3, 0.3, 10]);";
    fault(ThinWall, 0.3, [5.15, 5.15, 6.0]).is_in(pin);
    let hole =
        "difference() { cube(10); translate([5, 5, -1]) cylinder(h = 12, d = 0.3, $fn = 20); }";
    fault(NarrowGap, 0.3 * (PI / 20.0).cos(), [5.0, 5.0, 5.0]).is_in(hole);
}

#[test]
fn a_pin_with_an_odd_number_of_sides_has_no_parallel_faces() {
    for sides in [3, 5] {
        let pin = |diameter: f64| {
            format!("translate([5, 5, -0.001]) cylinder(h = 10, d = {diameter}, $fn = {sides});")
        };
        // From a corner to the side opposite.
        let width = 0.15 * (1.0 + (PI / f64::from(sides)).cos());
        let on_plate = |pin: String| format!("translate([0, 0, -1]) cube([10, 10, 3]); {pin}");
        fault(ThinWall, width, [5.0, 5.0, 6.0]).within(0.05).is_in(&on_plate(pin(0.3)));
        assert_sound(&on_plate(pin(0.6)));
        let hole = format!("difference() {{ cube([10, 10, 4]); {} }}", pin(0.3));
        fault(NarrowGap, width, [5.0, 5.0, 2.0]).within(0.05).is_in(&hole);
    }
}

#[test]
fn bodies_need_clearance_whatever_their_shape() {
    let posts = |gap: f64, sides: u32| {
        format!(
            "for (x = [-1, 1]) translate([x * (3 + {gap} / 2), 0]) cylinder(8, 3, 3, $fn = {sides});"
        )
    };
    for sides in [4, 12, 90] {
        fault(NarrowGap, 0.2, [0.0, 0.0, 4.0]).is_in(&posts(0.2, sides));
        assert_sound(&posts(0.4, sides));
    }
}

#[test]
fn a_long_feather_edge_is_a_thin_wall() {
    let blade = "linear_extrude(4) polygon([[0, 0], [40, -1], [40, 1]]);";
    let blade = fault(ThinWall, 0.0, [0.0, 0.0, 2.0]).is_in(blade);
    // It is 98 % of a nozzle thick at this distance from its tip.
    assert_near([blade.bounds.max[0]], [0.392 * 20.0]);
}

#[test]
fn sharp_edges_tips_and_crevices_are_sound() {
    for source in [
        "linear_extrude(5) polygon([[0, 0], [20, -2], [20, 2]]);",
        "rotate([90, 0, 0]) linear_extrude(30) polygon([[-2, 0], [2, 0], [0, 15]]);",
        "cylinder(h = 20, r1 = 3, r2 = 0, $fn = 60);",
        "linear_extrude(3) polygon([for (i = [0:9]) (i % 2 ? 3 : 15) * [cos(36 * i), sin(36 * i)]]);",
        "linear_extrude(5) hull() { circle(0.1, $fn = 40); translate([10, 0]) circle(2); }",
        "cube(10); translate([9, 5, 0]) cube([1.5, 0.3, 10]);",
        "cube(10); translate([0, 5, 9]) cube([10, 0.3, 1.05]);",
        "cube(10); translate([-0.01, -0.01, 5]) cube([10.02, 10.02, 0.01]);",
        "cube([20, 30, 8]); translate([29.99, 15, 0]) cylinder(h = 8, r = 10, $fn = 200);",
        "cube([40, 30, 1]); cube([20, 30, 8]); translate([30, 15, 0]) cylinder(h = 8, r = 10, $fn = 200);",
        "difference() { cube(10); translate([0, 0, -1]) linear_extrude(12) polygon([[2, 5], [11, 4.5], [11, 5.5]]); }",
        "difference() { cube([9, 9, 3]); translate([4.5, 4.5, -0.01]) cylinder(3.02, 1, 4, $fn = 50); }",
    ] {
        assert_sound(source);
    }
}

#[test]
fn text_is_sound_until_its_strokes_are_too_thin() {
    let sign = |operation: &str, size: u32| {
        format!(
            r#"{operation}() {{
                translate([-2, -5, 0]) cube([150, 20, 2]);
                translate([0, 0, 1]) linear_extrude(2) text("Wavy MN 47 & gear", {size});
            }}"#
        )
    };
    for (operation, kind) in [("union", ThinWall), ("difference", NarrowGap)] {
        assert_sound(&sign(operation, 10));
        assert_sound(&sign(operation, 7));
        assert!(findings(&sign(operation, 2), printer(|_| ())).iter().any(|it| it.kind == kind));
    }
}
