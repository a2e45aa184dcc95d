//! The recipes in `docs/batches.md`, run by GNU parallel and Make.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::harness::{BINARY, Project, Run, checkout};

fn project() -> Project {
    let project = Project::with_model("use <peg.scad>\nradius = 1;\npeg(radius);");
    project.write("peg.scad", "module peg(r) difference() { cube(20); cylinder(r = r, h = 9); }");
    let presets =
        "[presets]\nsmall.radius = 2\nlarge.radius = 9\nall.sweep-over.radius = [3, 4, 5, 6, 7]";
    project.write("part.presets.toml", presets);
    project
}

/// The first block of code under a heading of the page.
fn recipe(heading: &str) -> String {
    let page = fs::read_to_string(checkout("docs/batches.md")).unwrap();
    let block = page.split(heading).nth(1).unwrap().split("```").nth(1).unwrap();
    block.split_once('\n').unwrap().1.to_owned()
}

/// Runs a shell command that finds this build as `scadkit`.
fn shell(project: &Project, script: &str) -> Run {
    let inherited = std::env::var_os("PATH").unwrap();
    let own = Path::new(BINARY).parent().unwrap().to_owned();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&inherited)));
    let mut command = project.command("sh");
    command.env("PATH", path.unwrap()).env("HOME", project.path(""));
    Run::of(command.args(["-c", script])).succeeds()
}

fn assert_same_as_one_run(project: &Project) {
    project.run("convert part.scad --all-presets --out-dir whole").succeeds();
    assert_eq!(project.files("whole").len(), 7);
    assert_eq!(project.files("parts"), project.files("whole"));
    for name in project.files("whole") {
        let [shared, whole] = ["parts", "whole"].map(|it| project.read(Path::new(it).join(&name)));
        assert!(shared == whole, "{name} differs");
    }
}

#[test]
fn the_shards_of_gnu_parallel_give_the_files_of_one_run() {
    let project = project();
    let run = shell(&project, &recipe("### GNU parallel"));
    assert_eq!(run.stdout.matches(".3mf").count(), 7, "each part is made once");
    assert_same_as_one_run(&project);
}

#[test]
fn the_shards_of_make_give_the_files_of_one_run() {
    let project = project();
    let rules = "all: 1 2 3\n1 2 3:\n\tscadkit convert part.scad --all-presets --shard $@/3 --out-dir parts\n";
    project.write("Makefile", rules);
    shell(&project, "make -j3");
    assert_same_as_one_run(&project);
}

#[test]
fn make_rebuilds_after_a_change_to_a_library_or_the_presets_and_only_then() {
    let project = project();
    project.write("Makefile", recipe("### Make"));
    let set_age = |name: &str, hours: u64| {
        let file = File::options().write(true).open(project.path(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_hours(hours)).unwrap();
    };
    let jobs = || shell(&project, "make").stdout.matches("scadkit convert").count();
    assert_eq!([jobs(), jobs()], [2, 0]);
    for changed in ["peg.scad", "part.presets.toml"] {
        ["part.scad", "peg.scad", "part.presets.toml"].iter().for_each(|it| set_age(it, 3));
        ["parts/small.3mf", "parts/large.3mf"].iter().for_each(|it| set_age(it, 2));
        set_age(changed, 1);
        assert_eq!([jobs(), jobs()], [2, 0], "{changed}");
    }
}
