//! Models from strangers: each is refused with the limit that it meets.

use crate::harness::{BINARY, Project, Run};

/// Converts `part.scad` with 4 GB of data and a minute of processor time, where a shell can cap them.
fn convert_capped(project: &Project, flags: &str) -> Run {
    if cfg!(target_os = "linux") {
        let script = format!("ulimit -d 4000000 -t 60; exec \"$0\" convert part.scad -j 2 {flags}");
        Run::of(project.command("sh").args(["-c", &script, BINARY]))
    } else {
        project.run(&format!("convert part.scad {flags}"))
    }
}

#[test]
fn endless_models_meet_a_limit() {
    let brackets = format!("a = {}1{};", "[".repeat(100_000), "]".repeat(100_000));
    let cases = [
        (brackets.as_str(), "nesting"),
        ("function f(n) = 1 + f(n + 1); cube(f(0));", "recursion"),
        ("module m() { cube(1); m(); } m();", "recursion"),
        ("sphere(1, $fn = 1e9);", "fragments"),
        ("sphere(1, $fn = 1e5);", "triangles"),
        ("linear_extrude(1, twist = 9, slices = 1e9) square(1);", "fragments"),
        ("function f(s) = f(str(s, s)); echo(f(\"a\"));", "list"),
        ("function f(v) = f(concat(v, v)); echo(f([1]));", "list"),
    ];
    for (model, limit) in cases {
        convert_capped(&Project::with_model(model), "").fails().says(&format!("--limit {limit}="));
    }
}

#[test]
fn a_huge_range_and_a_cycle_of_includes_end_with_a_message() {
    convert_capped(&Project::with_model("for (i = [0:1e12]) cube(i);"), "").fails().says("1e");
    let project = Project::with_model("include <other.scad>\ncube(1);");
    project.write("other.scad", "include <part.scad>");
    convert_capped(&project, "--strict").fails().says("part.scad");
}

#[test]
fn the_flag_moves_a_limit() {
    let project = Project::with_model("size = 1;\ncylinder(size, $fn = 50);");
    project.run("convert part.scad --limit fragments=49").fails().says("more than 49");
    project.run("convert part.scad --limit fragments=50").succeeds();
    project.run("convert part.scad --sweep size=1:1e12").fails().says("--limit jobs=");
}

#[test]
fn a_timeout_ends_the_slow_job_only() {
    let project = Project::with_model(
        "n = 1;\nfunction f(n) = n < 2 ? 1 : f(n - 1) + f(n - 1) + rands(0, 0, 1)[0];\ncube(f(n));",
    );
    let run = project.run("convert part.scad --sweep n=1,90 --timeout 3 --out-dir out");
    run.fails().says("not finished after 3 s").says("1 of 2 jobs failed");
    assert_eq!(project.files("out"), ["part-n=1.3mf"]);
}

#[test]
fn the_root_confines_every_kind_of_reading() {
    let project = Project::new();
    project.write("secret.scad", "cube(1);");
    project.write("secret.dat", "1 2\n3 4\n");
    project.write(
        "secret.off",
        "OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n",
    );
    project.write("jail/inside.scad", "cube(1);");
    let mut ways = vec![
        "include <../secret.scad>".to_owned(),
        format!("include <{}>", project.path("secret.scad").display()),
        "surface(\"../secret.dat\");".to_owned(),
        "import(\"../secret.off\");".to_owned(),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(project.path("secret.scad"), project.path("jail/link.scad"))
            .unwrap();
        ways.push("include <link.scad>".to_owned());
    }
    for way in ways {
        project.write("jail/part.scad", way);
        project.run("convert jail/part.scad").succeeds();
        project.run("convert jail/part.scad --root jail").fails().says("--root");
    }
    project.write("jail/part.scad", "include <../jail/inside.scad>");
    project.run("convert jail/part.scad --root jail").succeeds();
}
