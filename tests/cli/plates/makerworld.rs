//! `mw_plate_N()` and `mw_assembly_view()`.

use super::rounded;
use crate::harness::Project;

const PLATES: &str = "width = 10; desktop = true;
    assert(width > 0, \"too narrow\");
    module box() color(\"red\") cube([width, 10, 10]);
    module lid() color(\"blue\") cube([width, 10, 1]);
    module mw_plate_10() { box(); translate([0, 0, 10]) lid(); }
    module mw_plate_1() translate([0, 0, -5]) box();
    module mw_plate_2() if (width > 50) box();
    module mw_plate_3() for (y = [0, 20]) translate([0, y, 0]) lid();
    module mw_assembly_view() sphere(5);
    if (desktop) cube(1);";

#[test]
fn plates_that_have_a_shape_become_those_of_a_3mf() {
    let project = Project::with_model(PLATES);
    project.run("convert part.scad").succeeds().quietly();
    let placed = project.placed("part.3mf");
    let found: Vec<_> =
        placed.iter().map(|it| (&*it.name, it.plate, rounded(it.bounds.min))).collect();
    let expected = [
        ("plate 1", Some(1), [123.0, 123.0, 0.0]),
        ("plate 3", Some(2), [430.2, 113.0, 0.0]),
        ("plate 10", Some(3), [123.0, -184.2, 0.0]),
    ];
    assert_eq!(found, expected);
    assert_eq!(project.inspect("part.3mf")["metadata"]["title"], "part");
    project.run("convert part.scad -D width=0").fails().says("too narrow");
}

#[test]
fn each_plate_is_divided_and_each_colour_has_one_filament() {
    let project = Project::with_model(PLATES);
    project.run("convert part.scad --parts color").succeeds();
    let filaments = project
        .objects("part.3mf")
        .into_iter()
        .map(|object| object.bodies.iter().map(|body| body.filament.unwrap()).collect::<Vec<_>>());
    assert_eq!(filaments.collect::<Vec<_>>(), [vec![1], vec![2], vec![1, 2]]);
    project.run("convert part.scad --parts module").succeeds();
    assert_eq!(project.counts("part.3mf"), ["box x2", "lid x3"]);
    project.run("convert part.scad --parts module --arrange 100x100").succeeds();
    let placed = project.placed("part.3mf");
    assert!(placed.len() == 5 && placed.iter().all(|it| it.plate == Some(1)), "{placed:?}");
}

#[test]
fn other_outputs_get_the_top_level_unless_it_is_empty() {
    let project = Project::with_model(PLATES);
    project.run("convert part.scad --to 3mf,stl").succeeds();
    project.assert_solid("part.stl", 1.0);
    assert_eq!(project.placed("part.3mf").len(), 3);
    for line in ["convert part.scad --no-plates", "part.scad -o part.3mf"] {
        project.run(line).succeeds();
        project.assert_solid("part.3mf", 1.0);
    }
    project.run("convert part.scad -D desktop=false --to stl --out-dir out").succeeds();
    assert_eq!(project.files("out"), ["part-plate-1.stl", "part-plate-2.stl", "part-plate-3.stl"]);
    project.assert_solid("out/part-plate-2.stl", 200.0);
    assert_eq!(project.mesh("out/part-plate-2.stl").bounds().unwrap().min, [123.0, 113.0, 0.0]);
}

#[test]
fn a_parameter_that_only_a_plate_reads_is_active() {
    let project = Project::with_model("w = 1;\nidle = 2;\nmodule mw_plate_1() cube(w);");
    let report = project.run("params part.scad --json").succeeds().json();
    let inactive = |at: usize| report["parameters"][at]["inactive"].as_bool();
    assert_eq!([inactive(0), inactive(1)], [None, Some(true)]);
}

#[test]
fn the_assembly_view_is_the_picture_and_the_thumbnail() {
    let project = Project::with_model(PLATES);
    project.write("view.scad", "sphere(5);");
    project.run("convert part.scad view.scad --to 3mf,png -O size=64,64").succeeds();
    assert!(project.read("part.png") == project.read("view.png"));
    project.run("convert part.scad view.scad").succeeds();
    let thumbnail = |file| {
        let built = scadkit::Toolkit::new().import(project.path(file)).unwrap();
        built.scene().metadata.thumbnail.clone().unwrap()
    };
    assert!(thumbnail("part.3mf") == thumbnail("view.3mf"));
}
