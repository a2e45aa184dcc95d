//! Inactive parameters and file parameters, in `params` and in the library.

use scadkit::Toolkit;
use serde_json::{Value, json};

use crate::harness::{Project, assert_close};

const BOX: &str = r#"width = 10;
lid = true;
thickness = 2;
art = "art/star.svg";
relief = "face.png";
caption = "not-imported.svg";
lid_size = [width, width, thickness];
module cover(size, file) if (lid) { cube(size); linear_extrude(1) import(file); }
cover(lid_size, art);
if (width > 100) surface(relief);
cube([width, len(caption), 1]);
"#;

fn inactive(listing: &Value) -> Vec<&str> {
    let parameters = listing["parameters"].as_array().unwrap().iter();
    parameters.filter(|it| it["inactive"] == true).map(|it| it["name"].as_str().unwrap()).collect()
}

#[test]
fn params_marks_what_has_no_effect_at_the_given_values() {
    let project = Project::with_model(BOX);
    project.write("part.presets.toml", "format = 1\n[presets.open]\nlid = false\nwidth = 30");
    let listing =
        |flags| project.run(&format!("params part.scad --json {flags}")).succeeds().json();
    assert_eq!(inactive(&listing("")), ["relief"]);
    assert_eq!(inactive(&listing("-D lid=false")), ["thickness", "art", "relief"]);
    assert_eq!(inactive(&listing("-P open -D width=200")), ["thickness", "art"]);
    assert_eq!(listing("-P open")["derived"][0]["value"], json!([30, 30, 2]));
    project.run("params part.scad -P open").succeeds().prints("(inactive)");
    project.run("params part.scad -D lidd=false").succeeds().says("did you mean `lid`?");
}

#[test]
fn nothing_is_inactive_in_a_model_that_lacks_a_module() {
    let project = Project::with_model("size = 1;\nrounded_box(size);");
    let run = project.run("params part.scad --json").succeeds().says("unknown module");
    assert!(inactive(&run.json()).is_empty());
}

#[test]
fn params_lists_the_types_of_file_that_a_parameter_takes() {
    let listing = Project::with_model(BOX).run("params part.scad --json").succeeds().json();
    let types = |index: usize| &listing["parameters"][index]["file_types"];
    assert_eq!(*types(3), json!(["svg", "svgz", "dxf"]));
    assert_eq!(*types(4), json!(["png", "dat", "csv", "tsv"]));
    assert_eq!(*types(5), Value::Null);
}

#[test]
fn a_parameter_names_a_file_if_any_branch_can_import_it() {
    let cases = [
        ("import(x); text(y);", "x"),
        ("if (false) surface(file = y, center = x);", "y"),
        ("stamp(x, y);", "y"),
        ("stamp(art = x, depth = y);", "x"),
        (r#"function path(name) = str("art/", name); z = [path(x)]; for (f = z) import(f);"#, "x"),
        (r#"module m(x) import(x); m("fixed.svg");"#, ""),
        ("module m(file = y) import(file); m();", "y"),
        ("module unused() import(x);", ""),
        (r#"import(x == "" ? y : "fixed.svg");"#, "y"),
        ("module m() import($file); m($file = x);", "x"),
        ("f = function(name) str(x, name); import(f(y));", "x y"),
        ("import(chr([for (letter = x) ord(letter)]));", "x"),
        ("*import(x);", ""),
    ];
    for (code, expected) in cases {
        let model = format!("use <lib.scad>\nx = \"x.svg\";\ny = \"y.png\";\n{code}");
        let files =
            [("part.scad", model), ("lib.scad", "module stamp(depth, art) import(art);".into())];
        let model = Toolkit::in_memory().with_files(files).open("part.scad").unwrap();
        let listing: Value = serde_json::from_str(&model.parameters().unwrap().to_json()).unwrap();
        let all = listing["parameters"].as_array().unwrap().iter();
        let files = all.filter(|it| it["file_types"].is_array());
        let names: Vec<_> = files.map(|it| it["name"].as_str().unwrap()).collect();
        assert_eq!(names.join(" "), expected, "{code}");
    }
}

#[test]
fn the_library_lists_what_the_command_does() {
    let project = Project::with_model(BOX);
    let model = Toolkit::new().open(project.path("part.scad")).unwrap().set("lid", false);
    let mut parameters = model.parameters().unwrap();
    model.derive(&mut parameters).unwrap();
    model.find_inactive(&mut parameters).unwrap();
    let printed = project.run("params part.scad --json -D lid=false").succeeds().stdout;
    assert_eq!(parameters.to_json(), printed.trim_end());
}

#[test]
fn a_file_from_memory_is_imported_whatever_its_name() {
    let project = Project::with_model("map = \"map.dat\";\nsurface(map);");
    project.write("map.dat", "9 9\n9 9");
    let model = Toolkit::new().open(project.path("part.scad")).unwrap();
    let own = project.path("map.dat").display().to_string();
    for (name, height) in [("map.dat", 2), ("map.dat", 3), ("../map.dat", 4), (&own, 5)] {
        let contents = format!("{height} {height}\n{height} {height}\n");
        let built = model.clone().set_file("map", name, contents).build().unwrap();
        assert_close(built.scene().bounds().unwrap().max[2], height.into());
    }
}
