//! The command, the drop-in form, the library and the page share one engine, so the same job gives
//! the same bytes through each of them.

use scadkit::{Literal, Model, Reshape, Split, Toolkit};
use serde_json::json;

use crate::customize::Server;
use crate::harness::Project;

const SOLID: &str = r#"include <peg.scad>
width = 10; // [5:30]
label = "A";
color("red") difference() { cube([width, 12, 2]); translate([3, 3, -1]) peg(); }
color("blue") translate([5, 4, 2]) linear_extrude(1) text(label, size = 5);
%sphere(3);
"#;

const FLAT: &str = r#"include <peg.scad>
width = 10; // [5:30]
label = "A";
difference() { square([width, 12]); translate([3, 3]) projection() peg(); }
translate([0, 14]) text(label, size = 5);
"#;

const PEG: &str = "module peg() cylinder(r = 2, h = 4, $fn = 12);";

fn project(model: &str) -> Project {
    let project = Project::with_model(model);
    project.write("peg.scad", PEG);
    project
}

/// `option` is the `KEY=VALUE` of `-O`, or empty.
#[track_caller]
fn assert_all_agree(source: &str, jobs: &[(&str, &str)]) {
    let project = project(source);
    let server = Server::start(&project, "part.scad");
    let choose = |model: Model<'static>| model.set("width", 20).set("label", "Hi");
    let on_disk = choose(Toolkit::new().open(project.path("part.scad")).unwrap());
    let toolkit = Toolkit::in_memory().with_files([("peg.scad", PEG)]);
    let in_memory = choose(toolkit.open_source("part.scad", source));

    for &(format, option) in jobs {
        let pair = option.split_once('=');
        let flag = pair.map(|_| format!("-O {option}")).unwrap_or_default();
        let options = Vec::from_iter(pair.map(|(key, it)| (key.to_owned(), Literal::from(it))));
        let values = "-D width=20 -D label=\"Hi\"";
        let expected = project
            .run(&format!("convert part.scad {values} --to {format} {flag} -o -"))
            .succeeds()
            .bytes;
        assert!(!expected.is_empty());

        let line = format!("part.scad {values} --export-format {format} {flag} -o - --render");
        assert!(project.run(&line).succeeds().bytes == expected, "drop-in form: {format}");
        for model in [&on_disk, &in_memory] {
            let files = model.export(format, &options).unwrap().files;
            assert!(files[0].contents == expected, "library: {format}");
        }
        let request = json!({
            "values": { "width": 20, "label": "Hi" },
            "format": format,
            "options": serde_json::Map::from_iter(pair.map(|(key, it)| (key.to_owned(), json!(it)))),
        });
        assert!(server.download(&request.to_string()) == expected, "page: {format}");
    }
}

#[test]
fn solids_are_the_same_everywhere() {
    let jobs = [
        ("stl", ""),
        ("stl", "ascii=true"),
        ("3mf", ""),
        ("off", ""),
        ("glb", ""),
        ("step", ""),
        ("png", "size=64x48"),
    ];
    assert_all_agree(SOLID, &jobs);
}

#[test]
fn drawings_are_the_same_everywhere() {
    assert_all_agree(FLAT, &[("svg", ""), ("svg", "hairline=true"), ("dxf", "")]);
}

#[test]
fn built_geometry_and_texts_are_those_of_the_command() {
    let project = project(SOLID);
    let model = Toolkit::new().open(project.path("part.scad")).unwrap();
    project.run("convert part.scad --to 3mf,csg,param").succeeds();
    model.build().unwrap().save(project.path("built.3mf")).unwrap();
    assert!(project.read("built.3mf") == project.read("part.3mf"));
    for format in ["csg", "param"] {
        let file = &model.export(format, &[]).unwrap().files[0];
        assert!(file.contents == project.read(&file.name), "{format}");
    }
    let parameters = project.run("params part.scad --schema").succeeds().stdout;
    assert_eq!(model.parameters().unwrap().to_json_schema(), parameters.trim_end());
}

#[test]
fn a_batch_with_parts_gives_the_files_of_the_command() {
    let project = project(SOLID);
    project.write("part.presets.toml", "format = 1\n[presets.b]\nlabel = \"B\"\n");
    let flags = "-P b --sweep width=10,20 --parts color --to stl,3mf --name {preset}{width}";
    project.run(&format!("convert part.scad {flags} --out-dir command")).succeeds();

    let model = Toolkit::new().open(project.path("part.scad")).unwrap();
    let model = model.preset("b").sweep("width=10,20").parts(Split::ByColor);
    let mut written = 0;
    let count = |_, paths: Result<Vec<_>, _>| written += paths.unwrap().len();
    let model = model.name_template("{preset}{width}");
    model.save_all(project.path("library"), &["stl", "3mf"], &[], count).unwrap();
    assert_eq!(written, 6);
    assert_eq!(project.files("library"), project.files("command"));
    for name in project.files("command") {
        let [ours, theirs] = ["library", "command"].map(|it| project.read(format!("{it}/{name}")));
        assert!(ours == theirs, "{name}");
    }
}

#[test]
fn a_converted_file_is_that_of_the_command() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="144" height="72">
        <rect width="144" height="72"/></svg>"#;
    let project = Project::new();
    project.write("card.svg", svg);
    project.run("convert card.svg --to stl --extrude 2 -I dpi=72").succeeds();
    project.assert_solid("card.stl", 50.8 * 25.4 * 2.0);

    let card = Toolkit::in_memory().load_bytes("card.svg", svg).unwrap();
    let card = card.import_option("dpi", 72).reshape(Reshape::Extrude(2.0));
    assert!(card.export("stl", &[]).unwrap().files[0].contents == project.read("card.stl"));
}
