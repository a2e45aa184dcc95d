//! From nothing to a working format, by the steps of `docs/plugins.md`.

use std::fs;
use std::path::Path;

use super::place;
use crate::harness::{BINARY, Project, Run, checkout};

#[test]
fn a_new_plugin_passes_its_test_installs_and_converts() {
    let project = Project::with_model("cube([1, 2, 3]);");
    let building = |program: &str, line: &str| {
        let mut command = project.command(program);
        // The frozen fixture uses the same folder and versions, and so the same objects.
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugin-builds");
        command.env("CARGO_TARGET_DIR", target).env("CARGO_NET_OFFLINE", "true");
        Run::of(command.args(line.split_whitespace()))
    };
    project.run("plugin new tris").succeeds().prints("scadkit plugin install tris");
    project.write("tris/Cargo.lock", fs::read(checkout("Cargo.lock")).unwrap());

    let install = building(BINARY, "plugin install tris").succeeds();
    assert!(!install.stderr.contains("warning"), "{}", install.stderr);
    install.prints("Installed tris 0.1.0 (reads tris; writes tris)");
    let test = building(env!("CARGO"), "test --release --manifest-path tris/Cargo.toml");
    test.succeeds().prints("1 passed");
    building(BINARY, "plugin check tris").succeeds().prints(" 0 failed");

    // This library is a release build, and the other a debug build.
    place(&project, "scadkit_format_ply", ".plugins/ply");
    project.run("convert part.scad --to tris -O commas").succeeds().quietly();
    assert!(project.text("part.tris").contains("1, 2, 3"));
    project.run("convert part.tris --to ply").succeeds().quietly();
    project.run("convert part.ply --to stl").succeeds().quietly();
    project.assert_solid("part.stl", 6.0);

    let page = fs::read_to_string(checkout("docs/plugins.md")).unwrap();
    let example = page.split("```").find_map(|block| block.strip_prefix("rust")).unwrap();
    project.write("tris/src/lib.rs", example);
    building(BINARY, "plugin install tris").succeeds().prints("Replaced tris 0.1.0 (writes xyz)");
    project.run("convert part.scad --to xyz").succeeds().quietly();
    assert_eq!(project.text("part.xyz").lines().count(), 8);
}

#[test]
fn new_overwrites_nothing_and_checks_the_name() {
    let project = Project::new();
    project.write("tris/notes.txt", "mine");
    project.run("plugin new tris").fails().says("`tris` exists already");
    project.run("plugin new ../Up").exits(2).says("cannot be the name of a format");
    assert_eq!(project.files("."), ["tris"]);
    assert_eq!(project.files("tris"), ["notes.txt"]);
}

#[test]
fn a_folder_that_gives_no_library_is_explained() {
    let project = Project::new();
    let install = || {
        let mut command = project.command(BINARY);
        Run::of(command.args(["plugin", "install", "plain"]).env_remove("CARGO_TARGET_DIR")).fails()
    };
    project.write("plain/src/lib.rs", "not Rust");
    install().says("it has no `Cargo.toml`");
    project.write("plain/Cargo.toml", "[package]\nname = 'plain'\nedition = '2024'\n[workspace]");
    install().says("not Rust").says("Cargo failed");
    project.write("plain/src/lib.rs", "");
    install().says("crate-type = [\"cdylib\"]");
}
