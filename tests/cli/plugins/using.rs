//! A loaded format works wherever a built-in one does, and a bad one spoils nothing else.

use super::{file_name, place};
use crate::harness::Project;

fn with_ply(model: &str) -> Project {
    let project = Project::with_model(model);
    place(&project, "scadkit_format_ply", ".plugins/ply");
    project
}

#[test]
fn a_file_is_detected_from_its_content_and_imported_by_a_model() {
    let project = with_ply("color(\"red\") cube([1, 2, 3]);");
    project.run("convert part.scad --to ply -O ascii").succeeds().quietly();
    assert!(project.text("part.ply").contains(" 255 0 0 255\n"));
    project.write("scan.bin", project.read("part.ply"));
    project.run("convert scan.bin --to stl").succeeds().quietly();
    project.assert_solid("scan.stl", 6.0);

    project.write("twice.scad", "scale([2, 1, 1]) import(\"part.ply\");");
    project.run("-o twice.stl twice.scad").succeeds();
    project.assert_solid("twice.stl", 12.0);
}

#[test]
fn a_batch_uses_a_plugin_on_several_threads() {
    let project = with_ply("size = 1; cube([size, 1, 1]);");
    project
        .run("convert part.scad --to ply --sweep size=1,2,3,4,5,6 -j 4 --out-dir out")
        .succeeds();
    let files = project.files("out");
    assert_eq!(files.len(), 6);
    for (file, size) in files.iter().zip(1..) {
        project.run(&format!("convert out/{file} -o back.stl")).succeeds();
        project.assert_solid("back.stl", size.into());
    }
}

#[test]
fn options_are_listed_and_checked() {
    let project = Project::with_model("square(10);");
    let gcode = place(&project, "scadkit_format_gcode", "gcode");
    let run = |line: &str| project.run(&format!("{line} --plugin {gcode}"));
    run("formats gcode").succeeds().prints("-O mode: one of dynamic, constant");
    let refused = run("convert part.scad --to gcode -O mode=off").says("must be one of dynamic");
    assert_ne!(refused.status, Some(0));
    run("convert part.scad --to gcode -O mode=constant").succeeds().quietly();
    assert!(String::from_utf8_lossy(&project.read("part.gcode")).contains("M3 S1000"));
}

#[test]
fn a_plugin_gets_true_curves_when_they_are_asked_for() {
    let project = Project::with_model("difference() { square(10); translate([5, 5]) circle(2); }");
    let gcode = place(&project, "scadkit_format_gcode", "gcode");
    let moves = |flags: &str| {
        project
            .run(&format!("convert part.scad --to gcode --plugin {gcode}{flags}"))
            .succeeds()
            .quietly();
        let text = String::from_utf8(project.read("part.gcode")).unwrap();
        ["G1 ", "G2 "].map(|code| text.matches(code).count())
    };
    assert_eq!([moves(""), moves(" --curves")], [[11, 0], [4, 2]]);
}

#[test]
fn a_bad_library_is_not_looked_at_until_needed_and_then_only_named() {
    let project = with_ply("cube(1);");
    project.write(format!(".plugins/{}", file_name("bad")), "<html>404</html>");
    project.run("convert part.scad --to stl").succeeds().quietly();
    project.run("convert part.stl --to 3mf").succeeds().quietly();
    project.write("imports.scad", "import(\"part.stl\");");
    project.run("convert imports.scad --to off").succeeds().quietly();
    project.run("-o imports.stl imports.scad").succeeds().quietly();
    project.run("convert part.scad --to ply").succeeds().says("warning: cannot load the plugin");
}

#[test]
fn a_panic_names_the_plugin_and_leaves_no_file() {
    let project = Project::with_model("cube(1);");
    let probe = place(&project, "scadkit_probe", "probe");
    let run = project.run(&format!("convert part.scad --to panicking --plugin {probe}")).fails();
    assert!(!run.stderr.contains("thread"), "{}", run.stderr);
    run.says(&format!("the plugin `{probe}` panicked: out of ideas"));
    assert_eq!(project.files("."), ["part.scad", &probe]);
}

#[test]
fn the_library_loads_a_plugin_as_the_command_does() {
    let project = Project::with_model("cube(1);");
    let plugin = super::built("scadkit_format_ply");
    let toolkit = scadkit::Toolkit::new();
    let export =
        |toolkit: &scadkit::Toolkit| toolkit.open(project.path("part.scad"))?.export("ply", &[]);
    assert!(export(&toolkit).is_err());
    let files = export(&toolkit.with_plugin_library(&plugin).unwrap()).unwrap().files;
    project
        .run_args(["convert", "part.scad", "--to", "ply", "--plugin", plugin.to_str().unwrap()])
        .succeeds();
    assert!(files[0].contents == project.read("part.ply"));
}
