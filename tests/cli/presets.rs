use serde_json::json;

use crate::harness::Project;

const BAR: &str = r#"/* [Size] */
// Along X
width = 2; // [1:0.5:10]
height = width * 3;
/* [Look] */
style = "flat"; // [flat:Lying, tall:Standing]
name = "ab"; // 8
offset = [0, 0, 0];
hollow = false;
translate(offset) cube([width, len(name), style == "tall" ? height : 1]);
"#;

/// Every later version must read this file, and make the same parts of it.
const FORMAT_1: &str = r#"format = 1

[presets.default]
width = 4                   # Along X
name = "abc"
offset = [1, 2.5, 3]
hollow = false
"$fn" = 96

[presets."wide one"]
based-on = "default"
width = 10
set-aside = { gone = "7" }

[presets.range]
based-on = "wide one"
sweep-over = { width = { from = 1, to = 2, step = 1 }, style = ["flat", "tall"] }
"#;

fn with_presets(presets: &str) -> Project {
    let project = Project::with_model(BAR);
    project.write("part.presets.toml", presets);
    project
}

#[test]
fn format_1_keeps_its_meaning() {
    let project = with_presets(FORMAT_1);
    project.run("convert part.scad --all-presets --to stl --out-dir out").succeeds();
    let parts = [
        ("default", 12.0),
        ("range-width=1-style=flat", 3.0),
        ("range-width=1-style=tall", 9.0),
        ("range-width=2-style=flat", 6.0),
        ("range-width=2-style=tall", 36.0),
        ("wide one", 30.0),
    ];
    assert_eq!(project.files("out"), parts.map(|(label, _)| format!("part-{label}.stl")));
    for (label, volume) in parts {
        project.assert_solid(&format!("out/part-{label}.stl"), volume);
    }
}

#[test]
fn the_json_of_the_parameters_keeps_its_fields() {
    let expected = json!({
        "model": "part",
        "parameters": [
            {"name": "width", "type": "number", "default": 2, "group": "Size",
             "description": "Along X", "widget": "slider", "min": 1, "max": 10, "step": 0.5},
            {"name": "style", "type": "string", "default": "flat", "group": "Look",
             "description": "", "widget": "menu",
             "choices": [{"value": "flat", "label": "Lying"}, {"value": "tall", "label": "Standing"}]},
            {"name": "name", "type": "string", "default": "ab", "group": "Look",
             "description": "", "widget": "text", "max_length": 8},
            {"name": "offset", "type": "vector", "default": [0, 0, 0], "group": "Look",
             "description": "", "widget": "vector"},
            {"name": "hollow", "type": "boolean", "default": false, "group": "Look",
             "description": "", "widget": "checkbox", "inactive": true},
        ],
        "derived": [
            {"name": "height", "group": "Size", "description": "", "expression": "width * 3", "value": 6},
        ],
    });
    assert_eq!(Project::with_model(BAR).run("params part.scad --json").succeeds().json(), expected);
}

#[test]
fn the_json_of_the_presets_keeps_its_fields() {
    let listed = with_presets(FORMAT_1).run("preset list part.scad --json").succeeds().json();
    let range = json!({
        "name": "range", "based_on": "wide one",
        "values": {"width": 10, "name": "abc", "offset": [1, 2.5, 3], "hollow": false, "$fn": 96},
        "sweeps": {"width": [1, 2], "style": ["flat", "tall"]},
    });
    assert_eq!(listed[2], range);
}

#[test]
fn parameters_are_shown_even_if_the_model_fails() {
    let project = Project::with_model("include <lib.scad>\nwidth = 0;\nw = assert(width > 0) 1;");
    project.write("lib.scad", "// Of the walls\nthickness = 2;");
    let own = project.run("params part.scad").succeeds().prints("width").says("derived values");
    assert!(!own.stdout.contains("thickness"));
    project.run("params part.scad --includes").succeeds().prints("Of the walls");
}

#[test]
fn init_freezes_no_derived_value_and_follows_the_model() {
    let project = Project::with_model(BAR);
    project.run("preset init part.scad").succeeds().quietly().prints("wrote 5 parameters");
    project.run("convert part.scad -P default -D width=5 -D style=Standing -o a.stl").succeeds();
    project.assert_solid("a.stl", 150.0);

    project.run("preset init part.scad").succeeds().prints("up to date");
    project.write("part.scad", BAR.replace("hollow", "open"));
    project.run("preset init part.scad").succeeds().prints("added open").says("`hollow`");
    assert!(project.text("part.presets.toml").contains("open = false\nhollow = false\n"));
}

#[test]
fn a_command_that_fails_leaves_the_file_alone() {
    let project = with_presets(FORMAT_1);
    project.run("preset add part.scad default -D width=3").fails().says("--update");
    project.run("preset add part.scad new -D widht=3").fails().says("did you mean `width`");
    project.run("preset add part.scad new -D width=1+2").fails().says("is code");
    project.run("preset export part.scad -o part.presets.toml").fails();
    assert_eq!(project.text("part.presets.toml"), FORMAT_1);

    project.run("preset add part.scad default -D width=3 --update").succeeds();
    assert_eq!(project.text("part.presets.toml"), FORMAT_1.replace("width = 4", "width = 3"));

    let newer = with_presets("format = 2\n");
    newer.run("preset init part.scad").fails().says("newer format 2");
    assert_eq!(newer.text("part.presets.toml"), "format = 2\n");
}

#[test]
fn check_and_convert_find_the_same_errors() {
    let project = with_presets("[presets.a]\nwidth = 11\n[presets.b]\nstyle = 'tal'\n");
    let faults = project.run("preset check part.scad").fails().says("part.presets.toml:4:9");
    faults.prints("2 presets, 1 error, 1 warning");
    project.run("convert part.scad --all-presets").fails().says("did you mean `tall`");
    assert_eq!(project.files(""), ["part.presets.toml", "part.scad"]);

    project.run("convert part.scad -P a -o a.stl").succeeds().says("outside its range");
    project.assert_solid("a.stl", 22.0);
}

#[test]
fn parameter_sets_make_the_same_parts_and_are_never_lost() {
    let project = with_presets(FORMAT_1);
    project.run("preset export part.scad -o sets.json").succeeds().prints("6 parameter sets");
    project.run("part.scad -o a.stl -p sets.json -P default").succeeds();
    project.assert_solid("a.stl", 12.0);

    project.run("preset import part.scad sets.json -p copy.toml").succeeds();
    let again = project.run("preset export part.scad -p copy.toml").succeeds();
    assert_eq!(again.stdout, project.text("sets.json"));

    project.write("few.toml", "[presets.default]");
    project.run("preset export part.scad -p few.toml -o sets.json").fails().says("would be lost");
}

#[test]
fn a_3mf_gives_back_the_values_that_made_it() {
    let project = Project::with_model(BAR);
    let values = ["-D", "width=3.3333333333333335", "-D", "name=<\"&é]"];
    project.run_args(["convert", "part.scad", "-o", "made.3mf"].iter().chain(&values)).succeeds();
    project.run("preset import part.scad made.3mf").succeeds().quietly();
    project.run("convert part.scad --preset made -o again.3mf").succeeds();
    assert_eq!(project.read("again.3mf"), project.read("made.3mf"));
}

#[test]
fn a_table_makes_a_part_of_each_row_inside_the_output_folder() {
    let project = Project::with_model(BAR);
    project.write(
        "orders.csv",
        "\u{feff}May;;\r\nOrder;Name;Width\r\n../1;\"\"\"];\";1,5\r\n2;Zoë;2\r\n",
    );
    let line = "convert part.scad --table orders.csv --name {order} --to stl --out-dir out";
    project.run(line).succeeds();
    assert_eq!(project.files("out"), ["2.stl", "_._1.stl"]);
    project.assert_solid("out/_._1.stl", 4.5);
    project.assert_solid("out/2.stl", 6.0);
}
