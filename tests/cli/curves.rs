//! `--curves` and `--kerf`, through every kind of input and output.

use std::f64::consts::PI;

use scadkit::scene::{Contour, Segment};
use scadkit::{Model, Reshape, Toolkit};

use crate::harness::Project;

const PLATE: &str = "difference() { offset(3) square([30, 20]); translate([8, 8]) circle(d = 5); }";
const PLATE_AREA: f64 = 900.0 + (9.0 - 6.25) * PI;

/// The contours of `model`, which must be built without a warning.
fn contours(model: Model) -> Vec<Contour> {
    let built = model.curves().build().unwrap();
    assert!(built.messages().is_empty(), "{:?}", built.messages());
    built.scene().drawings().flat_map(|(_, drawing)| drawing.contours().cloned()).collect()
}

fn model(source: &str) -> Model<'static> {
    Toolkit::in_memory().load_bytes("part.scad", source).unwrap()
}

fn file(project: &Project, name: &str) -> Model<'static> {
    Toolkit::new().load(project.path(name)).unwrap()
}

#[track_caller]
fn check(model: Model, area: f64, lines_and_arcs: [usize; 2]) {
    let contours = contours(model);
    let found: f64 = contours.iter().map(Contour::signed_area).sum();
    assert!((found - area).abs() <= 1e-5 * area, "{found} is not {area}: {contours:?}");
    let segments = || contours.iter().flat_map(|contour| &contour.segments);
    let lines = segments().filter(|segment| matches!(segment, Segment::Line { .. })).count();
    assert_eq!([lines, segments().count() - lines], lines_and_arcs, "{contours:?}");
}

#[test]
fn circles_and_arcs_survive_svg_to_dxf_and_back() {
    let project = Project::with_model(PLATE);
    for (input, output) in [("part.scad", "a.svg"), ("a.svg", "b.dxf"), ("b.dxf", "c.svg")] {
        project.run(&format!("convert {input} -o {output} --curves")).succeeds().quietly();
        check(file(&project, output), PLATE_AREA, [4, 5]);
    }
    let svg = project.text("c.svg");
    let circle = svg.find(r#"cx="11" cy="-11" r="2.5"/>"#).expect(&svg);
    assert!(circle < svg.find("<path").unwrap(), "the hole is cut first: {svg}");
}

#[test]
fn hairlines_that_are_merged_keep_their_arcs() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="90mm" height="40mm" viewBox="0 0 90 40">
        <g fill="none" stroke="red" stroke-width="0.01" transform="rotate(3)">
        <circle cx="60" cy="15" r="10"/><circle cx="72" cy="15" r="10"/></g></svg>"#;
    let built = Toolkit::in_memory().load_bytes("pair.svg", svg).unwrap().curves().build().unwrap();
    let (_, drawing) = built.scene().drawings().next().unwrap();
    let [outline] = &drawing.layers[0].regions[0].contours[..] else { panic!("{drawing:?}") };
    assert_eq!(outline.segments.len(), 2, "{outline:?}");
    let area = 200.0 * (PI - 0.6_f64.acos()) + 96.0;
    assert!((outline.signed_area() - area).abs() < 0.02, "{outline:?}");
}

#[test]
fn a_model_keeps_the_curves_that_it_imports() {
    let project = Project::with_model(PLATE);
    project.run("convert part.scad --to svg --curves -O fill=true").succeeds();
    let circle = "0 SECTION 2 ENTITIES 0 CIRCLE 8 0 10 20 20 -10 40 1.1 0 ENDSEC 0 EOF ";
    project.write("hole.dxf", circle.replace(' ', "\n"));
    project.write("both.scad", r#"scale(2) { import("part.svg"); import("hole.dxf"); }"#);
    check(file(&project, "both.scad"), 4.0 * (PLATE_AREA + 1.21 * PI), [4, 6]);
}

#[test]
fn glyphs_get_tangent_arcs_within_the_tolerance() {
    let fine = model(r#"text("O", size = 30, $fn = 800);"#).build().unwrap();
    let (_, fine) = fine.scene().drawings().next().unwrap();
    let contours = contours(model(r#"text("O", size = 30);"#));
    let points: Vec<_> = contours.iter().flat_map(|contour| contour.flatten(1e-6)).collect();
    for [x, y] in fine.points().step_by(7) {
        let distance = points.iter().map(|[u, v]| (x - u).hypot(y - v)).fold(f64::MAX, f64::min);
        // The points along the arcs are up to 0.02 mm apart.
        assert!(distance <= 0.005_f64.hypot(0.01), "{distance}");
    }
    for contour in &contours {
        let heading = |[x, y]: [f64; 2], segment: Segment| match segment {
            Segment::Arc { center: [u, v], sweep, .. } => {
                (y - v).atan2(x - u) + (PI / 2.0).copysign(sweep)
            }
            _ => panic!("{segment:?}"),
        };
        for [before, after] in contour.segments.array_windows() {
            let kink = heading(before.end(), *before) - heading(before.end(), *after);
            assert!(kink.sin().abs() < 0.03, "{kink}");
        }
        assert!(contour.segments.len() < 80, "{}", contour.segments.len());
    }
}

#[test]
fn slices_are_true() {
    let slice = |source: &str, z| model(source).reshape(Reshape::Slice(z));
    let tube = "difference() { cylinder(10, r = 9); cylinder(30, r = 6, center = true); }";
    for z in [0.0, 5.0, 10.0] {
        check(slice(tube, z), 45.0 * PI, [0, 2]);
    }
    check(slice("sphere(5);", 3.0), 16.0 * PI, [0, 1]);
    check(slice("cylinder(10, 8, 3);", 4.0), 36.0 * PI, [0, 1]);
    check(slice("rotate([90, 0, 20]) cylinder(10, r = 5);", 3.0), 80.0, [4, 0]);
    check(slice("rotate_extrude() translate([12, 0]) circle(5);", 3.0), 192.0 * PI, [0, 2]);
    let rounded = "minkowski() { cube([20, 10, 5]); sphere(5); }";
    check(slice(rounded, -3.0), 440.0 + 16.0 * PI, [4, 4]);
    let lens = "intersection() { cylinder(5, r = 10); translate([12, 0]) cylinder(5, r = 10); }";
    check(slice(lens, 1.0), 200.0 * 0.6_f64.acos() - 96.0, [0, 2]);

    let ellipse = contours(slice("rotate([60, 0, 0]) cylinder(60, r = 5, center = true);", 0.0));
    assert!((ellipse[0].signed_area() - 50.0 * PI).abs() < 0.005 * 48.0, "{ellipse:?}");
}

#[test]
fn shadows_are_true() {
    let shadow = |source: &str| model(source).reshape(Reshape::Project);
    check(shadow(&format!("linear_extrude(3) {PLATE}")), PLATE_AREA, [4, 5]);
    check(shadow("rotate([20, 30, 40]) sphere(5);"), 25.0 * PI, [0, 1]);
    check(shadow("rotate([7, 0, 0]) rotate([0, 90, 0]) cylinder(10, r = 5);"), 100.0, [4, 0]);
    check(shadow("minkowski() { cube([20, 10, 5]); sphere(5); }"), 500.0 + 25.0 * PI, [4, 4]);
    let countersunk =
        "difference() { cube(20, center = true); cylinder(20, 2, 6, center = true); }";
    check(model(&format!("projection() {countersunk}")), 400.0 - 4.0 * PI, [4, 1]);
}

#[test]
fn the_threshold_of_roundness_can_be_moved() {
    check(model("circle(2, $fn = 12);"), 12.0, [12, 0]);
    check(model("circle(2, $fn = 12);").round_from(12), 4.0 * PI, [0, 1]);
    let project = Project::with_model("circle(2, $fn = 20);");
    project.run("convert part.scad --to svg --curves --round-from 21").succeeds();
    assert!(!project.text("part.svg").contains("<circle"));
}

#[test]
fn each_colour_and_part_has_its_own_curves() {
    let source = r#"color("red") circle(5); color("blue") circle(2);"#;
    check(model(source), 25.0 * PI, [0, 3]);
    check(model(source).parts(scadkit::Split::ByColor), 25.0 * PI, [0, 3]);
    check(model(source).parts(scadkit::Split::TopLevel), 29.0 * PI, [0, 2]);
}

#[test]
fn curves_that_would_make_another_part_are_not_used() {
    // The pentagons do not reach the square, but the circles do, which makes a pocket to fill.
    let source = "fill() { difference() { square(30); translate([2, 2]) square(26);
        translate([-1, 14.1]) square([4, 1.8]); } translate([1, 15]) rotate(18) circle(1); }";
    let project = Project::with_model(source);
    let run = project.run("convert part.scad --to dxf --curves --json").succeeds();
    let run = run.says("true curves would make a different part");
    assert!(run.json()["area"].as_f64().unwrap() < 230.0);
}

#[test]
fn a_kerf_moves_outlines_out_and_holes_in() {
    let area = 600.0 + 310.0 + (3.1 * 3.1 - 2.4 * 2.4) * PI;
    check(model(PLATE).kerf(0.2), area, [4, 5]);

    let project = Project::with_model("difference() { square(20); translate([5, 5]) square(4); }");
    let run = project.run("convert part.scad --to svg --kerf 1 --json").succeeds();
    assert_eq!(run.json()["area"], 21.0 * 21.0 - 9.0);
    project.run("convert part.scad --to svg --kerf 5").succeeds().says("closes holes or gaps");
    project.write("part.scad", "cube(1);");
    project.run("convert part.scad --to stl --kerf 1").fails().says("needs a flat result");
}

#[test]
fn a_kerf_also_moves_a_hole_in_another_colour_but_no_open_line() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 40 20">
        <g fill="none" stroke-width="0.01"><rect width="40" height="20" stroke="red"/>
        <circle cx="10" cy="10" r="3" stroke="blue"/><path d="M30 5V15" stroke="green"/></g></svg>"#;
    let card = Toolkit::in_memory().load_bytes("card.svg", svg).unwrap();
    let contours = contours(card.kerf(1.0));
    let mut sizes: Vec<_> =
        contours.iter().map(|it| it.bounds().size().map(|it| (it * 1e3).round() / 1e3)).collect();
    sizes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(sizes, [[0.0, 10.0, 0.0], [5.0, 5.0, 0.0], [41.0, 21.0, 0.0]]);
}

#[test]
fn a_format_without_curves_gets_what_it_gets_without_the_flag() {
    let project = Project::with_model(PLATE);
    project.run("convert part.scad -o plain.png").succeeds();
    project.run("convert part.scad --to png,dxf --curves").succeeds().quietly();
    assert!(project.read("plain.png") == project.read("part.png"));
    project
        .run("convert part.scad --to stl --extrude 2 --curves")
        .succeeds()
        .says("holds no true curves");
    project
        .run("convert part.stl --to dxf --slice 1 --curves")
        .succeeds()
        .says("a mesh has no true curves");
}
