//! The commands in the docs work.

use std::fs;
use std::path::PathBuf;

use crate::harness::{Project, checkout};

/// Commands that wait for the user, compile a crate, download or need the engine have tests of their own.
const NOT_RUN: [&str; 6] = ["library", "customize", "publish", "--watch", "plugin", "--plugin"];

/// The `sh` blocks of a page that hold only plain `scadkit` commands.
fn blocks(page: &str) -> Vec<Vec<Vec<String>>> {
    let is_plain = |words: &Vec<String>| {
        let is_special =
            |word: &String| NOT_RUN.contains(&word.as_str()) || word == "|" || word == ">";
        words[0] == "scadkit" && !words.iter().any(is_special)
    };
    let commands = |block: &str| -> Vec<Vec<String>> {
        let lines = block.split("```").next().unwrap().replace("\\\n", " ");
        lines.lines().filter_map(shlex::split).filter(|words| !words.is_empty()).collect()
    };
    page.split("```sh\n").skip(1).map(commands).filter(|block| block.iter().all(is_plain)).collect()
}

/// The examples, and files under the names that the docs give to the reader's own.
fn project_for(page: &str) -> Project {
    let project = Project::with_examples();
    project.write("snap-box.scad", project.read("examples/snap-box.scad"));
    project.write("panel.scad", "square(10);");
    project.write("solid.scad", "cylinder(10, 9, 3);");
    project.write("terrain.csv", "1,2,3\n4,5,6\n");
    let circles = "0 SECTION 2 ENTITIES 0 CIRCLE 8 CUT 40 9 0 CIRCLE 8 FOLD 40 5 0 ENDSEC 0 EOF ";
    project.write("bracket.dxf", circles.replace(' ', "\n"));
    if let Some(table) = page.split("```csv\n").nth(1) {
        project.write("orders.csv", table.split("```").next().unwrap());
    }
    for (file, how) in [
        ("logo.svg", "panel.scad"),
        ("photo.png", "solid.scad --to heightmap -O size=16"),
        ("part.stl", "solid.scad"),
        ("scan.stl", "solid.scad"),
        ("relief.stl", "solid.scad"),
        ("bracket.obj", "solid.scad"),
    ] {
        if page.contains(file) {
            project.run(&format!("convert {how} -o {file}")).succeeds();
        }
    }
    project
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths =
        docs.filter(|it| it.is_file()).chain(["README.md", "CONTRIBUTING.md"].map(checkout));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

#[test]
fn the_commands_succeed() {
    let mut commands = 0;
    // The tutorial has a test of its own.
    for (path, page) in pages().filter(|(path, _)| !path.ends_with("tutorial.md")) {
        let project = project_for(&page);
        for words in blocks(&page).concat() {
            let run = project.run_args(&words[1..]);
            assert_eq!(run.status, Some(0), "{}: {words:?}\n{}", path.display(), run.stderr);
            commands += 1;
        }
    }
    assert!(commands >= 40, "only {commands} commands were found");
}

#[test]
fn the_links_lead_somewhere() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains([':', ' '])) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(file.exists(), "{}: {link}", path.display());
            let is_meant = |line: &str| {
                let heading = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
                line.starts_with('#') && heading.replace(['\'', '`', ','], "") == anchor
            };
            let found =
                anchor.is_empty() || fs::read_to_string(file).unwrap().lines().any(is_meant);
            assert!(found, "{}: {link}", path.display());
        }
    }
}

#[test]
fn the_table_of_limits_has_the_defaults() {
    let page = fs::read_to_string(checkout("docs/safety.md")).unwrap().replace(",000", "000");
    for &limit in scadkit::Limit::ALL {
        let row =
            format!("| `{}` | {} |", limit.name(), scadkit::plugin::Limits::default().get(limit));
        assert!(page.contains(&row), "{row}");
    }
}
