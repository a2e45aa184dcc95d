//! What `scadkit publish` writes. The page's own tests run the site in a browser.

use scadkit::{Site, Toolkit};
use serde_json::Value;

use crate::harness::{Project, Run, checkout};

const SQUARE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9"><rect width="2" height="2"/></svg>"#;

fn publish(project: &Project, arguments: &str) -> Run {
    project.write_engine();
    project.run(&format!("publish {arguments} --out-dir site --engine engine.wasm"))
}

/// The files that the listing says were copied, sorted.
fn copied(run: &Run) -> Vec<String> {
    let lines = run.stdout.lines().filter_map(|line| line.split_once("  from "));
    let mut files: Vec<_> = lines.map(|(_, original)| original.replace('\\', "/")).collect();
    files.sort();
    files
}

/// The drawings that are published with `model`, out of `drawings`.
fn drawings_of(model: &str, drawings: &str) -> String {
    let project = Project::with_model(&format!("{model}\nsquare(1);"));
    for name in drawings.split(' ') {
        project.write(format!("{name}.svg"), format!("{SQUARE}<!-- {name} -->"));
    }
    let files = copied(&publish(&project, "part.scad").succeeds());
    files.iter().filter_map(|it| it.strip_suffix(".svg")).collect::<Vec<_>>().join(" ")
}

fn data_of(project: &Project, page: &str) -> Value {
    let html = project.text(format!("site/{page}"));
    let data = html.split_once("id=\"site\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(data).unwrap()
}

fn published_text(project: &Project, name_start: &str) -> String {
    let name = project.files("site/files").into_iter().find(|it| it.starts_with(name_start));
    project.text(format!("site/files/{}", name.unwrap()))
}

#[test]
fn an_import_is_published_if_any_value_reaches_it() {
    for (model, expected) in [
        (r#"on = false; if (on) import("a.svg");"#, "a"),
        (r#"module unused() import("a.svg"); *import("b.svg");"#, ""),
        ("s = \"a\"; // [a, b]\nimport(str(s, \".svg\"));", "a b"),
        ("n = 1; // [1:2]\nimport(str(\"t\", n, \".svg\"));", "t1 t2"),
        ("n = 1;\nimport(str(\"t\", n + 1, \".svg\"));", "t1 t2 t3"),
        ("s = \"x\";\nimport(str(\"i/\", s, \".svg\"));", "i/x i/y"),
        ("logo = \"a.svg\";\nimport(logo);", "a"),
        (r#"i = 0; import([["A", "a.svg"], ["B", "b.svg"]][i][1]);"#, "a b"),
        (r#"module m(size, f) import(f); if (false) m(size = 1, "b.svg");"#, "b"),
        (
            r#"function f(n) = str(n, ".svg"); if (false) for (n = ["a", "top"]) import(f(n));"#,
            "a top",
        ),
        (r#"module m() import($f); if (false) m($f = "b.svg");"#, "b"),
        (r#"module m(f) { module n(f) import(f); n("a.svg"); } if (false) m("b.svg");"#, "a"),
    ] {
        assert_eq!(drawings_of(model, "a b t1 t2 t3 top i/x i/y i/.z i/j/k"), expected, "{model}");
    }
}

#[test]
fn a_name_that_cannot_be_worked_out_is_found_by_running_or_added() {
    let model = r#"n = 97; f = function(n) str(chr(n), ".svg"); import(f(n));"#;
    let project = Project::with_model(model);
    project.write("part.presets.toml", "format = 1\n[presets.second]\nn = 98\n");
    for name in ["a", "b", "c", "d"] {
        project.write(format!("{name}.svg"), format!("{SQUARE}<!-- {name} -->"));
    }
    let run = publish(&project, "part.scad --add c.svg").succeeds().says("`--add FILE`");
    assert_eq!(copied(&run), ["a.svg", "b.svg", "c.svg", "part.presets.toml", "part.scad"]);
}

#[test]
fn libraries_lose_their_documentation_but_not_their_licence_or_their_lines() {
    let project = Project::with_model("include <L/all.scad>\nblock();");
    project.write(".libraries/L/all.scad", "include <../L/sub/block.scad>");
    let code = "// Copyright someone\n\n// Described\nsize = 2; // [1:3]\n\n// Long manual\n// of block\nmodule block() cube(size);";
    project.write(".libraries/L/sub/block.scad", code);
    project.write(".libraries/L/other.scad", "");
    project.write("notes.txt", "");
    let run = publish(&project, "part.scad").succeeds();
    assert_eq!(copied(&run), [".libraries/L/all.scad", ".libraries/L/sub/block.scad", "part.scad"]);
    assert_eq!(
        published_text(&project, "block-"),
        code.replace("// Long manual\n// of block", "\n")
    );
    let folder = project.path("").components().next_back().unwrap().as_os_str().to_owned();
    assert!(!project.text("site/index.html").contains(folder.to_str().unwrap()));
}

#[test]
fn only_the_fonts_that_the_model_can_ask_for_are_published() {
    for (model, expected) in [
        ("cube(1);", 0),
        (r#"text("a");"#, 1),
        (r#"text("a", font = "Liberation Sans:style=Bold");"#, 2),
        ("f = \"Liberation Sans\"; // font\ntext(\"a\", font = f);", 4),
    ] {
        let project = Project::with_model(model);
        publish(&project, "part.scad").succeeds();
        let fonts = project.files("site/files").into_iter().filter(|it| it.ends_with(".ttf"));
        assert_eq!(fonts.count(), expected, "{model}");
    }

    let project = Project::with_model("use <own.ttf>\ntext(\"a\");");
    let font = std::fs::read(checkout("core/text/fonts/LiberationSans-Regular.ttf")).unwrap();
    ["own.ttf", "other.ttf"].iter().for_each(|name| project.write(name, &font));
    assert_eq!(copied(&publish(&project, "part.scad").succeeds()), ["own.ttf", "part.scad"]);
}

#[test]
fn several_models_get_an_index_in_which_text_stays_text() {
    let project = Project::new();
    project.write("a/my_box.scad", "// Holds x > y & z. Use `-D`.\n\ns = \"</script>\";\ncube(1);");
    project.write("b/my_box.scad", "// Width.\nwidth = 2;\ncube(width);");
    project.write("index.scad", "circle(1);");
    publish(&project, "a/my_box.scad b/my_box.scad index.scad --title <b>").succeeds();

    let index = project.text("site/index.html");
    assert!(index.contains("<h1>&#60;b&#62;</h1>") && !index.contains("<b>"));
    assert!(index.contains("<h2>My box</h2><p>Holds x &#62; y &#38; z.</p>"));
    assert_eq!(index.matches(".png\"").count(), 3);
    let first = data_of(&project, "my-box.html");
    assert_eq!(first["answers"]["parameters"]["parameters"][0]["default"], "</script>");
    assert_eq!(data_of(&project, "my-box-2.html")["description"], "");
    assert_eq!(data_of(&project, "index-2.html")["index"], "<b>");
}

#[test]
fn publishing_again_removes_what_is_stale_and_keeps_the_users_files() {
    let project = Project::with_model("import(\"a.svg\");");
    project.write("a.svg", SQUARE);
    project.write("site/index.html", "mine");
    publish(&project, "part.scad").fails().says("scadkit did not publish it");
    assert_eq!(project.files("site"), ["index.html"]);

    std::fs::rename(project.path("site/index.html"), project.path("site/CNAME")).unwrap();
    publish(&project, "part.scad").succeeds();
    assert_eq!(published_text(&project, "a-"), SQUARE);
    project.write("part.scad", "cube(;");
    publish(&project, "part.scad").fails().says("part.scad");
    assert_eq!(published_text(&project, "a-"), SQUARE);

    project.write("part.scad", "cube(1);");
    publish(&project, "part.scad").succeeds();
    let files = project.files("site/files");
    let stems: Vec<_> = files.iter().map(|name| name.split('-').next().unwrap()).collect();
    assert_eq!(stems, ["engine", "engine", "part", "part", "part"]);
    assert_eq!(project.text("site/CNAME"), "mine");
}

#[test]
fn a_missing_or_damaged_engine_names_the_command_that_builds_it() {
    let project = Project::with_model("cube(1);");
    let engine = project.write_engine();
    project.write("short.wasm", &engine[..engine.len() - 1]);
    project.write("other.wasm", &engine[..8]);
    for name in ["none", "short", "other"] {
        let line = format!("publish part.scad --out-dir site --engine {name}.wasm");
        project.run(&line).fails().says("scripts/build-engine");
    }
    assert!(!project.path("site").exists());
}

#[test]
fn the_library_makes_the_same_site_and_needs_no_disk_for_its_models() {
    let project = Project::with_model("include <lib.scad>\ncube(size);");
    project.write("lib.scad", "size = 2;");
    publish(&project, "part.scad").succeeds();

    let files = ["part.scad", "lib.scad"].map(|name| (name, project.read(name)));
    let model = Toolkit::in_memory().with_files(files).open("part.scad").unwrap();
    let site = |model| Site::new([model]).engine(project.path("engine.wasm")).build();
    let published = site(model.clone()).unwrap();
    assert_eq!(published.files.len(), project.text("site/scadkit-files.txt").lines().count());
    for file in published.files {
        assert!(file.contents == project.read(format!("site/{}", file.name)), "{}", file.name);
    }
    assert!(site(model.set("size", 3)).is_err());
}
