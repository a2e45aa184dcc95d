//! `plugin install`, `list` and `remove`, and where plugins are looked for.

use std::env::join_paths;

use super::{file_name, place};
use crate::harness::{BINARY, Project, Run};

#[test]
fn a_library_is_installed_listed_replaced_and_removed() {
    let project = Project::new();
    let download = place(&project, "scadkit_format_ply", "download");
    project.run("plugin list").succeeds().prints("No plugins are installed");

    project.run(&format!("plugin install {download}")).succeeds().quietly().prints("Installed ply");
    project.run(&format!("plugin install {download}")).succeeds().quietly().prints("Replaced ply");
    assert_eq!(project.files(".plugins"), [file_name("ply")]);
    let list = project.run("plugin list").succeeds().quietly().stdout;
    let row: Vec<&str> = list.lines().nth(1).unwrap().split_whitespace().take(4).collect();
    assert_eq!(row, ["ply", env!("CARGO_PKG_VERSION"), "ply", "ply"]);

    project.run("plugin remove plu").fails().says("did you mean `ply`?");
    project.run(&format!("plugin remove ../{download}")).fails();
    project.run("plugin remove ply").succeeds();
    assert_eq!(project.files(".plugins"), [""; 0]);
}

#[test]
fn a_broken_library_is_not_installed_but_can_be_listed_and_removed() {
    let project = Project::new();
    let whole = place(&project, "scadkit_format_ply", "whole");
    let cut = format!(".plugins/{}", file_name("cut"));
    project.write(&cut, &project.read(whole)[..50_000]);

    project.run(&format!("plugin install {cut}")).fails().says("cannot load the plugin");
    project.run("plugin list").succeeds().prints("broken").says("cannot load the plugin");
    project.run("plugin remove cut").succeeds();
    assert_eq!(project.files(".plugins"), [""; 0]);
}

#[test]
fn a_failed_installation_leaves_the_earlier_one() {
    let project = Project::new();
    let download = place(&project, "scadkit_format_ply", "download");
    let installed = format!(".plugins/{}", file_name("ply"));
    project.write(&installed, "earlier");
    let mut permissions = project.path(&installed).metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(project.path(&installed), permissions).unwrap();

    project.run(&format!("plugin install {download}")).fails().says("it is read-only");
    assert_eq!(project.files(".plugins"), [file_name("ply")]);
    assert_eq!(project.text(&installed), "earlier");
}

#[test]
fn a_hidden_format_is_pointed_out() {
    let project = Project::new();
    let library = place(&project, "scadkit_built_ins", "copy");
    let clash = "another format `stl` counts before that of `built-ins`";
    project.run(&format!("plugin install {library}")).succeeds().says(clash).says("--plugin");
    project.run("plugin list").succeeds().says(clash);
}

#[test]
fn the_search_path_precedes_the_folder_and_excludes_the_current_one() {
    let project = Project::new();
    place(&project, "scadkit_format_gcode", "here");
    let on_path = place(&project, "scadkit_format_ply", "shared/team");
    place(&project, "scadkit_format_ply", ".plugins/ply");
    let path = join_paths(["".into(), ".".into(), project.path("shared"), "".into()]).unwrap();
    let run = |line: &str| {
        Run::of(project.command(BINARY).args(line.split(' ')).env("SCADKIT_PLUGIN_PATH", &path))
    };

    let formats =
        run("formats ply --json").succeeds().says("`.` in SCADKIT_PLUGIN_PATH is ignored");
    assert!(project.path(on_path) == *formats.json()[0]["origin"].as_str().unwrap());
    run("formats gcode").exits(2);
    run("plugin remove team").fails().says("take it off SCADKIT_PLUGIN_PATH");
    assert_eq!(project.files("shared").len(), 1);
}
