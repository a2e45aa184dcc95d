//! `plugin check`.

use super::place;
use crate::harness::Project;

#[test]
fn a_good_plugin_passes_by_its_installed_name() {
    let project = Project::with_model("cube(1);");
    place(&project, "scadkit_format_ply", ".plugins/ply");
    project.run("convert part.scad --to ply").succeeds();
    let check = project.run("plugin check ply --sample part.ply").succeeds().quietly();
    check.prints("ok      ply reads `part.ply`").prints("16 passed, 0 failed");
    project.run("plugin check ply --sample part.scad").fails().says("no importer of the plugin");
}

#[test]
fn crashes_and_hangs_are_reported_and_the_checks_go_on() {
    let project = Project::new();
    let probe = place(&project, "scadkit_probe", "probe");
    project
        .run(&format!("plugin check {probe} --timeout 3"))
        .fails()
        .prints("FAILED  panicking writes a bracket: it panicked: out of ideas")
        .prints("FAILED  crashing finds nothing in an empty file: it crashed the process")
        .prints("FAILED  hanging finds nothing in an empty file: it had not finished after 3s")
        .prints("ok      hanging survives foreign files")
        .says("`crashing` was tried on no file of its own");
}
