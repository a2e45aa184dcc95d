//! The tutorial, followed from top to bottom in the system's own shell.

use std::process::Command;
use std::{env, fs};

use crate::customize::Server;
use crate::harness::{BINARY, Project, Run, checkout};

/// `line` as `sh` or the Command Prompt runs it, with scadkit on the `PATH`.
fn in_shell(project: &Project, line: &str) -> Command {
    let mut shell = project.command(if cfg!(windows) { "cmd" } else { "sh" });
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/c {line}"));
    #[cfg(not(windows))]
    shell.args(["-c", line]);
    let (own, others) = (checkout(BINARY).with_file_name(""), env::var_os("PATH").unwrap());
    shell.env("PATH", env::join_paths([own].into_iter().chain(env::split_paths(&others))).unwrap());
    shell
}

/// Runs a command, and returns all that it prints.
fn follow(project: &Project, line: &str) -> String {
    let words: Vec<&str> = line.split(' ').skip(1).collect();
    let line = match words[0] {
        "customize" => {
            Server::start(project, &words[1..].join(" ")).answers("presets", "", "screws");
            return String::new();
        }
        "publish" => format!("{line} --engine engine.wasm"),
        _ => line.to_owned(),
    };
    let run = Run::of(&mut in_shell(project, &line));
    let run = if run.stdout.contains("findings in") { run.fails() } else { run.succeeds() };
    (run.stdout + &run.stderr).replace('\\', "/")
}

#[test]
fn it_leads_from_a_model_to_a_plate_and_a_site() {
    let page = fs::read_to_string(checkout("docs/tutorial.md")).unwrap();
    let project = Project::new();
    project.write("snap-box.scad", fs::read(checkout("examples/snap-box.scad")).unwrap());
    project.write_engine();

    let mut printed = String::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", lines) => printed = lines.lines().map(|line| follow(&project, line)).collect(),
            // In the output that the page shows, `...` stands for anything.
            ("text", shown) => {
                for piece in shown.lines().flat_map(|line| line.split("...")) {
                    assert!(printed.contains(piece.trim()), "no {piece:?} in:\n{printed}");
                }
            }
            ("csv", table) => project.write("boxes.csv", table),
            (kind, _) => panic!("a block of `{kind}` is not tested"),
        }
    }

    let plate = project.inspect("plate.3mf");
    let objects = plate["objects"].as_array().unwrap();
    assert_eq!(objects.len(), 8);
    assert!(objects.iter().all(|object| object["copies"][0]["plate"] == 1));
    assert!(objects.iter().any(|object| object["name"] == "Drill bits: lid"), "{objects:?}");
    assert!(project.text("site/index.html").contains("<title>Parts boxes"));
}
