//! What only Windows has. `scripts/test-windows` runs it under Wine.
#![cfg(windows)]

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;

use crate::harness::{BINARY, Project, Run, eventually};
use crate::paths::test_font;

/// Opens a file as most programs do: others may read it, but not replace it.
fn hold_open(project: &Project, name: &str) -> File {
    const FILE_SHARE_READ: u32 = 1;
    File::options().read(true).share_mode(FILE_SHARE_READ).open(project.path(name)).unwrap()
}

#[test]
fn wildcards_in_inputs_are_expanded() {
    let project = Project::new();
    project.write("my [old] parts/a.scad", "cube(2);");
    project.write("my [old] parts/B1.SCAD", "cube(3);");
    project.write("my [old] parts/._a.scad", "not a model");
    let convert = |pattern| project.run_args(["convert", pattern, "--out-dir", "out"]);
    convert(r"my [old] parts\*.scad").succeeds();
    assert_eq!(project.files("out"), ["B1.3mf", "a.3mf"]);
    project.assert_solid("out/B1.3mf", 27.0);
    convert("*.stl").fails().says("*.stl");

    project.run(r"check my*\?.scad").succeeds().prints("a.scad: no findings");
    project.write_engine();
    project
        .run("publish */*.scad --out-dir site --engine engine.wasm")
        .succeeds()
        .prints("B1.SCAD");
}

#[test]
fn an_output_that_stays_open_is_kept_and_explained() {
    let project = Project::with_model("cube(2);");
    project.write("part.stl", "precious");
    let _slicer = hold_open(&project, "part.stl");
    project.run("convert part.scad --to stl").fails().says("close any program that has it open");
    assert_eq!(project.text("part.stl"), "precious");
    assert_eq!(project.files(""), ["part.scad", "part.stl"]);
}

#[test]
fn an_output_that_is_open_for_a_moment_is_waited_for() {
    let project = Project::with_model("cube(2);");
    project.write("part.stl", "old");
    let scanner = hold_open(&project, "part.stl");
    std::thread::scope(|scope| {
        let run = scope.spawn(|| project.run("convert part.scad --to stl"));
        let is_staged = || project.files("").iter().any(|name| name.ends_with(".tmp"));
        eventually("the output is staged", || is_staged() || run.is_finished());
        std::thread::sleep(std::time::Duration::from_millis(300));
        drop(scanner);
        run.join().unwrap().succeeds();
    });
    project.assert_solid("part.stl", 8.0);
}

#[test]
fn an_output_may_be_discarded() {
    let project = Project::with_model("cube(2);");
    project.run("-o NUL --export-format stl part.scad").succeeds();
    assert_eq!(project.files(""), ["part.scad"]);
}

#[test]
fn an_input_is_not_replaced_under_another_letter_case() {
    let project = Project::with_model("cube(2);");
    project.run("convert part.scad --to stl").succeeds();
    project.run("convert part.stl -o PART.STL").fails().says("would replace an input");
}

#[test]
fn the_libraries_of_an_installed_openscad_are_found() {
    for installation in ["OpenSCAD", "OpenSCAD (Nightly)"] {
        let project = Project::with_model("include <Shipped/size.scad>\ncube(size);");
        project.write(format!("Programs/{installation}/libraries/Shipped/size.scad"), "size = 2;");
        let mut command = project.command(BINARY);
        command.args(["convert", "part.scad"]).env("ProgramFiles(x86)", project.path("none"));
        // Windows itself sets `ProgramFiles` from this one.
        for variable in ["ProgramFiles", "ProgramW6432"] {
            command.env(variable, project.path("Programs"));
        }
        Run::of(&mut command).succeeds();
        project.assert_solid("part.3mf", 8.0);
    }
}

#[test]
fn fonts_are_found_where_windows_installs_them() {
    for (variable, folder) in [("LOCALAPPDATA", r"Microsoft\Windows\Fonts"), ("WINDIR", "Fonts")] {
        let project = Project::with_model("text(\"a\", font = \"Liberation Test:style=Bold\");");
        let mut command = project.command(BINARY);
        command.args(["convert", "part.scad", "--to", "svg", "--strict"]);
        Run::of(command.env(variable, project.path("system"))).fails().says("Liberation Test");
        project.write(format!(r"system\{folder}\LIBTB.TTF"), test_font());
        Run::of(&mut command).succeeds();
    }
}

#[test]
fn messages_are_drawn_in_ascii_for_the_classic_console() {
    let project = Project::with_model("cube(;");
    let mut command = project.command(BINARY);
    command.args(["convert", "part.scad"]).env_remove("WT_SESSION").env_remove("TERM_PROGRAM");
    Run::of(&mut command).fails().says("--> part.scad:1:6");
    Run::of(command.env("WT_SESSION", "1")).fails().says("╭▸ part.scad:1:6");
}
