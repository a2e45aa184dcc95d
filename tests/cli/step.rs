//! STEP output, as far as its text shows. Open CASCADE reads it in `tests/external`.

use crate::harness::Project;

const DRILLED: &str =
    "difference() { cube([20, 10, 4]); translate([5, 5, -1]) cylinder(h = 6, r = 2, $fn = 20); }";

/// How many entities of each of `kinds` the file has.
fn count<const N: usize>(project: &Project, file: &str, kinds: [&str; N]) -> [usize; N] {
    let text = project.text(file);
    kinds.map(|kind| text.matches(&format!("={kind}(")).count())
}

#[test]
fn a_flat_face_is_one_face_and_a_hole_one_cylinder() {
    let project = Project::with_model(DRILLED);
    project.run("convert part.scad --to step --strict").succeeds();
    assert_eq!(
        count(&project, "part.step", ["PLANE", "CYLINDRICAL_SURFACE", "MANIFOLD_SOLID_BREP"]),
        [6, 1, 1]
    );
}

#[test]
fn the_threshold_decides_what_is_round() {
    let project = Project::with_model(DRILLED);
    project.run("convert part.scad --to step --round-from 21").succeeds().says("stays faceted");
    assert_eq!(count(&project, "part.step", ["PLANE", "CYLINDRICAL_SURFACE"]), [26, 0]);
}

#[test]
fn a_mesh_that_is_written_beside_it_keeps_its_facets() {
    let project = Project::with_model(DRILLED);
    project.run("convert part.scad -o alone.stl").succeeds();
    project.run("convert part.scad -o alone.step").succeeds();
    project.run("convert part.scad --to step,stl").succeeds();
    assert_eq!(project.read("part.stl"), project.read("alone.stl"));
    assert_eq!(project.read("part.step"), project.read("alone.step"));
}

#[test]
fn a_mesh_file_becomes_a_solid_of_flat_faces() {
    let project = Project::with_model("difference() { cube(10, true); cube(4, true); }");
    project.run("convert part.scad --to stl").succeeds();
    project.run("convert part.stl --to step --strict").succeeds();
    assert_eq!(count(&project, "part.step", ["PLANE", "BREP_WITH_VOIDS"]), [12, 1]);
}

#[test]
fn an_ellipsoid_keeps_the_facets_of_the_model() {
    let project = Project::with_model("scale([1, 2, 3]) sphere(5, $fn = 20);");
    project.run("convert part.scad --to step").succeeds().says("of the surface stays faceted");
    assert_eq!(count(&project, "part.step", ["PLANE"]), [20 * 9 + 2]);
}

#[test]
fn surfaces_that_only_touch_fall_back_to_facets_and_say_so() {
    let project = Project::with_model(
        "$fn = 24; rotate(7) translate([10, 0, 0]) sphere(3);
        difference() { cylinder(h = 4, r = 15, center = true); rotate_extrude() translate([10, 0]) circle(3); }",
    );
    project.run("convert part.scad --to step").succeeds().says("could not be made soundly");
}

#[test]
fn a_part_that_keeps_no_true_surface_has_the_facets_of_its_mesh() {
    let project = Project::with_model(
        "function p(i) = [0.3 * cos(i * 137), 0.3 * sin(i * 211), i];
        for (i = [0:2], j = [i + 1:3]) translate(p(i)) let (d = p(j) - p(i)) {
            sphere(0.3);
            rotate([0, acos(d.z / norm(d)), atan2(d.y, d.x)]) cylinder(h = norm(d), r = 0.3);
        }",
    );
    let [step, stl] = ["step", "stl"].map(|format| {
        project.run(&format!("convert part.scad --to {format} --json")).succeeds().json()
    });
    assert_eq!(count(&project, "part.step", ["CYLINDRICAL_SURFACE", "SPHERICAL_SURFACE"]), [0, 0]);
    assert_eq!([&step["size"], &step["volume"]], [&stl["size"], &stl["volume"]]);
}

#[test]
fn arranged_parts_keep_their_surfaces() {
    let project = Project::with_model(
        "size = 4; cylinder(h = 3, r = size); translate([30, 0, 0]) sphere(size);",
    );
    project.run("convert part.scad --to step --arrange 100x100").succeeds();
    assert_eq!(count(&project, "part.step", ["CYLINDRICAL_SURFACE", "SPHERICAL_SURFACE"]), [1, 1]);
    project.run("convert part.scad --sweep size=4,5 --arrange 100x100 -o all.step").succeeds();
    assert_eq!(count(&project, "all.step", ["CYLINDRICAL_SURFACE", "SPHERICAL_SURFACE"]), [2, 2]);
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let project = Project::with_model(
        "for (x = [0:9:40]) translate([x, 0, 0]) hull() { sphere(2 + x / 20); translate([1, 5, 3]) sphere(2); }",
    );
    let written = ["1", "3"].map(|threads| {
        let mut command = project.command(env!("CARGO_BIN_EXE_scadkit"));
        command.args(["convert", "part.scad", "--to", "step"]).env("RAYON_NUM_THREADS", threads);
        crate::harness::Run::of(&mut command).succeeds();
        project.read("part.step")
    });
    assert_eq!(written[0], written[1]);
}
