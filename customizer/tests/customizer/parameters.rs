//! Reading parameters from a model.

use scadkit_customizer::Parameters;
use scadkit_model::{Sandbox, Source};
use serde_json::{Value, json};

use crate::{BOX, as_source, parameters_of};

fn shown(model: &str) -> String {
    as_source(&parameters_of(model).values_with(&[]))
}

#[test]
fn annotations_choose_the_widget() {
    for (line, widget, allowed) in [
        ("a = true; // [1:2]", "checkbox", ""),
        ("a = 1; // in mm", "number", ""),
        ("a = 1; // .5", "number", "step 0.5"),
        ("a = 1; // [12]", "slider", "0 to 12"),
        ("a = 1; //[ -1 : 0.1 : 2 ]", "slider", "-1 to 2, step 0.1"),
        ("a = 50; // [1:10]", "slider", "1 to 50"),
        ("a = 1; // [1:10] in mm", "number", ""),
        ("a = 1; // [1:10", "number", ""),
        ("a = 1; // [1, 2,]", "number", ""),
        ("a = 1; // [1:M3 (0.50)]", "menu", "one of 1 (M3 (0.50))"),
        (r#"a = "M3 0.5"; // [M3 (0.50), 4]"#, "menu", r#"one of "M3 0.5", 4"#),
        ("a = 3; // [1, 2]", "menu", "one of 3, 1, 2"),
        ("a = 1; // [1:Very small, 2:7mm]", "menu", "one of 1 (Very small), 2 (7mm)"),
        (r#"a = "x, y"; // ["x, y", z]"#, "menu", r#"one of "x, y", "z""#),
        (r#"a = "x;//"; // 8"#, "text", "at most 8 characters"),
        (r##"a = "#f00"; // color"##, "color", "a colour"),
        (r#"a = "Arial"; // font"#, "font", "a font"),
        ("a = [1, 2, 3, 4, 5]; // [0:9]", "vector", "0 to 9"),
        (r#"a = ["x", "y"];"#, "list", ""),
        ("a = 1; b = 2; // [0:9]", "number", ""),
    ] {
        let found = parameters_of(line).get("a").unwrap().widget.clone();
        assert_eq!((found.name(), &*found.to_string()), (widget, allowed), "{line}");
    }
}

#[test]
fn descriptions_and_groups_come_from_the_comments_above() {
    let model = "// First\r\na = 1;\r\n/* [One] [Two] */\r\n  // indented\r\nb = 2;\r\n";
    let found = parameters_of(model);
    let found: Vec<_> = found.iter().map(|it| (&*it.description, &*it.group)).collect();
    assert_eq!(found, [("First", "Parameters"), ("", "One-Two")]);
}

#[test]
fn parameters_end_at_the_first_brace_of_the_code() {
    assert_eq!(shown("// {\na = \"{\";\nb = 1;\nmodule m() {}\nc = 2;"), r#"a="{" b=1"#);
    assert_eq!(shown("a = 1;\n/* [Hidden] */\nb = 2;\n/* [More] */\nc = 3;"), "a=1 c=3");
    assert_eq!(shown("/* [Hidden] */\na = 1;\n/* A remark */\nb = 2;"), "b=2");
}

#[test]
fn the_last_assignment_counts_and_numbers_keep_their_precision() {
    assert_eq!(shown("a = 1;\nb = 1;\na = -0.123456789012;\nb = a * 2;"), "a=-0.123456789012");
}

#[test]
fn included_files_are_read_in_order_and_once() {
    let mut sandbox = Sandbox::default();
    sandbox.files.insert("lib/a.scad", "include <b.scad>\nwidth = 1;\nheight = 2;");
    sandbox.files.insert("lib/b.scad", "include <a.scad>\ndepth = 3;");
    sandbox.files.insert("used.scad", "other = 4;");
    let text = "include <lib/a.scad>\ninclude <missing.scad>\nuse <used.scad>\nwidth = 5;";
    let model = Source::new("box.scad", text);

    let all = Parameters::read_with_includes(&model, &Default::default(), &sandbox.job()).unwrap();
    assert_eq!(as_source(&all.values_with(&[])), "depth=3 width=5 height=2");
    let own =
        Parameters::read_with_hidden_includes(&model, &Default::default(), &sandbox.job()).unwrap();
    assert_eq!(as_source(&own.values_with(&[])), "width=5");
    assert!(own.check("depth", &7.into()).is_ok() && own.check("other", &7.into()).is_err());
}

#[test]
fn an_include_may_stand_inside_a_statement() {
    let mut sandbox = Sandbox::default();
    sandbox.files.insert("points.txt", "1, 2");
    let model = Source::new("box.scad", "width = 5;\npoints = [include <points.txt>];");
    for read in [Parameters::read_in_job, Parameters::read_with_hidden_includes] {
        let found = read(&model, &Default::default(), &sandbox.job()).unwrap();
        assert_eq!(as_source(&found.values_with(&[])), "width=5 points=[1, 2]");
    }
}

#[test]
fn only_derived_values_come_from_the_caller() {
    let mut parameters = parameters_of(BOX);
    parameters.set_derived_values(&[("inner".into(), 36.8.into()), ("width".into(), 1.into())]);
    let json = parameters.to_json();
    assert_eq!(json["derived"][0]["value"], 36.8);
    assert_eq!(json["parameters"][0]["default"], 40);
}

#[test]
fn the_param_file_has_only_what_openscad_shows() {
    let model = "// Side\na = 2;\nlong = [1, 2, 3, 4, 5];\nb = a;";
    let param: Value = serde_json::from_str(&parameters_of(model).to_openscad_param(&[])).unwrap();
    let side = json!({"name": "a", "type": "number", "initial": 2, "group": "Parameters",
        "caption": "Side", "step": 1});
    assert_eq!(param, json!({"title": "box", "parameters": [side]}));
}

#[test]
fn the_param_file_spells_labels_as_openscad_does() {
    let model = "a = 1; // [1:M3 (0.50), 1234567, 0.123456789, 0.00001]";
    let param: Value = serde_json::from_str(&parameters_of(model).to_openscad_param(&[])).unwrap();
    let options = param["parameters"][0]["options"].as_array().unwrap();
    let names: Vec<&Value> = options.iter().map(|option| &option["name"]).collect();
    assert_eq!(names, ["M3 0.5", "1.23457e+06", "0.123457", "1e-05"]);
}
