//! `--parts module` and `--parts separate`.

use super::rounded;
use crate::harness::{Project, assert_close};

const MODULES: &str = "module base() cube([30, 20, 2]);
    module leg(h = 8) translate([1, 0, 0]) cube([1, 2, h]);
    module right(x) translate([x, 0, 0]) children();
    module copies(n) for (i = [1:n]) union() right(10 * i) children();
    module knob() { cube(2); translate([0, 0, 2]) children(); }
    module note() echo(\"no shape\");\n";

fn by_module(top_level: &str) -> Project {
    let project = Project::with_model(&format!("{MODULES}{top_level}"));
    project.run("convert part.scad --parts module").succeeds();
    project
}

#[test]
fn each_call_is_a_part_wherever_loops_and_transforms_put_it() {
    for (top_level, expected) in [
        ("base(); note(); right(40) leg(); %leg();", &["base x1", "leg x1"][..]),
        (
            "color(\"red\") translate([0, 0, 1]) { base(); if (true) right(40) leg(); }",
            &["base x1", "leg x1"],
        ),
        ("for (a = [0:30:359]) rotate(a) right(20) leg();", &["leg x12"]),
        ("copies(3) leg(); leg(5); right(-9) cube(1);", &["leg x3", "leg 2 x1", "cube x1"]),
        (
            "leg(); mirror([1, 0, 0]) leg(); right(9) rotate([90, 0, 0]) leg();",
            &["leg x1", "leg 2 x1", "leg 3 x1"],
        ),
        (
            "right(1) difference() { base(); leg(); } union() { right(50) leg(); right(51) cube(1); }",
            &["base x1", "leg x1"],
        ),
        ("module foot() leg(); leg(); right(9) foot();", &["leg x1", "foot x1"]),
        ("knob() leg(); right(9) leg();", &["knob x1", "leg x1"]),
    ] {
        let project = by_module(top_level);
        assert_eq!(project.counts("part.3mf"), expected, "{top_level}");
        project.run("convert part.scad -o whole.stl").succeeds();
        assert_close(project.volume("part.3mf"), project.volume("whole.stl"));
        let corners = |file| {
            ["min", "max"].map(|key| {
                rounded(serde_json::from_value(project.inspect(file)[key].take()).unwrap())
            })
        };
        assert_eq!(corners("part.3mf"), corners("whole.stl"), "{top_level}");
    }
}

#[test]
fn copies_are_stored_once_and_stl_gets_a_file_for_each() {
    let project = by_module("copies(2) leg(); right(-40) base();");
    assert_eq!(project.mesh("part.3mf").triangles.len(), 24);
    project.run("convert part.scad --parts module --to stl --out-dir out").succeeds();
    assert_eq!(project.files("out"), ["part-base.stl", "part-leg-2.stl", "part-leg.stl"]);
    assert_eq!(project.mesh("out/part-leg-2.stl").bounds().unwrap().min, [21.0, 0.0, 0.0]);
}

#[test]
fn separate_pieces_keep_their_cavities_but_not_what_is_loose_in_them() {
    let project = Project::with_model(
        "difference() { cube(10, center = true); cube(8, center = true); }
         cube(2, center = true);
         for (x = [20, 30, 40.1]) translate([x, 0, 0]) { cube(3); cube([1, 1, 5]); }",
    );
    project.run("convert part.scad --parts separate").succeeds();
    assert_eq!(project.counts("part.3mf"), ["part x1", "part 2 x1", "part 3 x3"]);
    project.run("convert part.scad -o all.stl").succeeds();
    project.run("convert all.stl --parts separate --to stl --out-dir out").succeeds();
    let files = project.files("out");
    let mut volumes: Vec<f64> =
        files.iter().map(|file| project.volume(&format!("out/{file}")).round()).collect();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes, [8.0, 29.0, 29.0, 29.0, 488.0]);
}

#[test]
fn a_drawing_is_separated_with_its_holes_and_inlays() {
    let project = Project::with_model(
        "color(\"red\") difference() { square(20); translate([5, 5]) square(10); }
         color(\"blue\") translate([1, 1]) square(2);
         translate([8, 8]) square(3);",
    );
    let toolkit = scadkit::Toolkit::new();
    let model = toolkit.open(project.path("part.scad")).unwrap();
    let built = model.parts(scadkit::Split::Separate).build().unwrap();
    let pieces = built.scene().drawings().map(|(_, it)| (it.area().round(), it.regions().count()));
    assert_eq!(pieces.collect::<Vec<_>>(), [(300.0, 2), (9.0, 1)]);
}
