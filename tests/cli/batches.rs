use std::process::Stdio;

use serde_json::json;

use crate::harness::{BINARY, Project, eventually};

const BAR: &str =
    "width = 1;\nassert(width != 3, \"unlucky\");\necho(width);\ncube([width, 1, 1]);";

#[test]
fn one_failure_does_not_stop_the_rest() {
    let project = Project::with_model(BAR);
    let run = project.run("convert part.scad gone.scad --to stl --sweep width=2:4 --out-dir out");
    run.fails().says("2 of 4 jobs failed").says("part.scad (width=3)").says("gone.scad");
    assert_eq!(project.files("out"), ["part-width=2.stl", "part-width=4.stl"]);
    project.assert_solid("out/part-width=4.stl", 4.0);
}

#[test]
fn json_has_a_line_for_each_job() {
    let run = Project::with_model(BAR).run("convert part.scad --sweep width=2,3 --json").fails();
    let mut jobs = run.json_lines();
    jobs.sort_by_key(|job| job["output"].to_string());
    assert!(jobs[0]["time"].take().as_f64().unwrap() > 0.0);
    let made = json!({
        "ok": true, "input": "part.scad", "output": "part-width=2.3mf",
        "outputs": ["part-width=2.3mf"], "preset": null, "parameters": { "width": 2 },
        "size": [2.0, 1.0, 1.0], "volume": 2.0, "area": 10.0, "triangles": 12, "time": null,
        "echo": ["2"], "diagnostics": [],
    });
    assert_eq!(jobs[0], made);
    let error = &jobs[1]["diagnostics"][0];
    assert_eq!(jobs[1]["ok"], false);
    assert_eq!((&error["severity"], &error["file"]), (&json!("error"), &json!("part.scad")));
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(8)));
    assert!(error["message"].as_str().unwrap().contains("unlucky"));
}

#[test]
fn a_value_given_as_code_is_recorded_as_its_result() {
    let run = Project::with_model(BAR).run("convert part.scad -D width=2*4 --json").succeeds();
    assert_eq!(run.json()["parameters"], json!({ "width": 8 }));
}

#[test]
fn a_dry_run_lists_the_shards_and_writes_nothing() {
    let project = Project::with_model(BAR);
    let list = |shard: &str| {
        let line =
            format!("convert part.scad --sweep width=1:5 --name {{width}} --dry-run {shard}");
        project.run(&line).succeeds().stdout.lines().map(String::from).collect::<Vec<_>>()
    };
    let mut shards = [list("--shard 1/2"), list("--shard 2/2")].concat();
    shards.sort();
    assert_eq!(shards, ["1.3mf", "2.3mf", "3.3mf", "4.3mf", "5.3mf"]);
    assert_eq!(list(""), shards);
    assert_eq!(project.files(""), ["part.scad"]);
}

#[test]
fn a_collision_is_an_error_before_any_work() {
    let project = Project::with_model(BAR);
    project.run("convert part.scad --sweep width=1,2 --name same").fails().says("same.3mf");
    assert_eq!(project.files(""), ["part.scad"]);
}

#[test]
fn every_job_of_a_depfile_has_the_shared_library() {
    let project = Project::with_model("use <my lib.scad>\nwidth = 1;\nbar(width);");
    project.write("my lib.scad", "module bar(width) cube(width);");
    project.run("convert part.scad --sweep width=1,2 --name {width} --depfile all.d").succeeds();
    let rules = project.text("all.d").replace("\\\n", "");
    for target in ["1.3mf:", "2.3mf:"] {
        let rule = rules.lines().find(|rule| rule.starts_with(target)).unwrap();
        assert!(rule.contains("my\\ lib.scad") && rule.contains("part.scad"), "{rule}");
    }
}

#[test]
fn watching_follows_a_library_that_appears_and_changes() {
    let project = Project::with_model("include <size.scad>\ncube(size);");
    let mut command = project.command(BINARY);
    command.args(["convert", "part.scad", "--to", "stl", "--watch"]).stdout(Stdio::null());
    let log = std::fs::File::create(project.path("log")).unwrap();
    let mut child = command.stderr(log).spawn().unwrap();
    let has_volume = |volume| {
        project.path("part.stl").exists() && project.mesh("part.stl").volume().round() == volume
    };
    let steps = std::panic::catch_unwind(|| {
        eventually("the first run fails", || project.text("log").contains("watching"));
        project.write("size.scad", "size = 2;");
        eventually("the library is found", || has_volume(8.0));
        project.write("size.scad", "size = 10;");
        eventually("the change is followed", || has_volume(1000.0));
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(steps.is_ok(), "{}", project.text("log"));
}

#[test]
fn a_gallery_links_each_part_and_its_picture() {
    let project = Project::with_model(BAR);
    let line =
        "convert part.scad --sweep width=1,2 --name w{width} --gallery -O size=40x30 --out-dir out";
    project.run(line).succeeds();
    let page = project.text("out/part-gallery.html");
    for file in ["w1.3mf", "w1.png", "w2.3mf", "w2.png"] {
        assert!(page.contains(&format!("\"{file}\"")) && project.path("out").join(file).exists());
    }
}
