//! What is promised for good: presets format 1, and parameters as JSON and as a schema.
//!
//! Never change these inputs, nor what they give. A later version may only add fields to the JSON.

use scadkit_customizer::{Choices, Presets, PresetsEditor, plan};
use scadkit_model::{Sandbox, Source};
use serde_json::{Value, json};

use crate::{as_source, messages, parameters_of};

const MODEL: &str = r##"plain = 1;
/* [Size] */
// Outer width
width = 40; // [10:5:200]
wall = 1.6; // 0.2
size = [1, 2, 3]; // [0:9]
// Between the walls
inner = width - 2 * wall;
unknown = function () 1;
/* [Looks] */
lid = "snap"; // [snap, screw]
tab = 1; // [0:Full, auto:By size, 1]
name = "Box"; // 12
note = "";
tint = "#f80"; // color
face = "Lato"; // font
vents = false;
marks = ["a", true];
/* [Hidden] */
slack = 0.2;
"##;

const FORMAT_1: &str = r#"# A comment
format = 1

[presets.default]
width = 50                  # counts only where it is chosen or inherited

[presets.types]
plain = 0x10
width = 1_00
wall = 2.5e-1
size = [
    4, 5.5, +6, # over several lines
]
name = "Zoë \"\u03A9\"\n"
note = 'C:\tools'
vents = true
marks = [["b", 1], []]
tab = "auto"
"$fn" = 96
inner = -7
slack = 0

[presets."drawer 1.5"]
wall = 3
based-on = "default"
set-aside = { gone = "12", width = "wide" }

[presets.swept]
based-on = "drawer 1.5"
sweep-over = { wall = { from = 0.1, to = 0.3, step = 0.1 }, lid = ["snap", "screw"] }

[presets.narrowed]
based-on = "swept"
lid = "screw"

[presets.narrowed.sweep-over]
wall = { from = 1, to = 2.5 }
size = [[1, 1, 1]]

[presets.downward]
sweep-over.width = { from = 30, to = 20, step = -10 }

[presets.empty]
"#;

#[test]
fn format_1_gives_these_parts() {
    let expected = [
        "default: width=50",
        concat!(
            r#"types: plain=16 width=100 wall=0.25 size=[4, 5.5, 6] name="Zoë \"Ω\"\n" "#,
            r#"note="C:\\tools" vents=true marks=[["b", 1], []] tab="auto" $fn=96 inner=-7 slack=0"#
        ),
        "drawer 1.5: width=50 wall=3",
        r#"swept-wall=0.1-lid=snap: width=50 wall=0.1 lid="snap""#,
        r#"swept-wall=0.1-lid=screw: width=50 wall=0.1 lid="screw""#,
        r#"swept-wall=0.2-lid=snap: width=50 wall=0.2 lid="snap""#,
        r#"swept-wall=0.2-lid=screw: width=50 wall=0.2 lid="screw""#,
        r#"swept-wall=0.3-lid=snap: width=50 wall=0.3 lid="snap""#,
        r#"swept-wall=0.3-lid=screw: width=50 wall=0.3 lid="screw""#,
        r#"narrowed-wall=1-size=1x1x1: width=50 wall=1 lid="screw" size=[1, 1, 1]"#,
        r#"narrowed-wall=2-size=1x1x1: width=50 wall=2 lid="screw" size=[1, 1, 1]"#,
        "downward-width=30: width=30",
        "downward-width=20: width=20",
        "empty: ",
    ];
    for text in
        [FORMAT_1.to_owned(), FORMAT_1.replace("format = 1", ""), FORMAT_1.replace('\n', "\r\n")]
    {
        let (sandbox, presets_file) = (Sandbox::default(), Some(Source::new("p.toml", text)));
        let choices = Choices { all_presets: true, presets_file, ..Choices::default() };
        let plan =
            plan(&Source::new("box.scad", MODEL), &choices, &Default::default(), &sandbox.job())
                .unwrap();
        let parts =
            plan.variants.iter().map(|it| format!("{}: {}", it.label(), as_source(&it.values())));
        assert_eq!(parts.collect::<Vec<_>>(), expected);
        assert_eq!(messages(&sandbox.transcript.diagnostics()), [""; 0]);
    }
}

#[test]
fn a_newer_format_is_neither_read_nor_edited() {
    let file = Source::new("p.toml", "anything = 1\nformat = 2\n[[presets]]");
    let said = ["p.toml:2:10: this presets file has the newer format 2 | update scadkit"];
    assert_eq!(messages(Presets::parse(&file).unwrap_err().errors()), said);
    assert_eq!(messages(PresetsEditor::open(Some(&file)).unwrap_err().errors()), said);
}

#[test]
fn a_key_of_a_later_version_spoils_only_its_preset_and_survives_an_edit() {
    let text = "format = 1\n[presets.a]\nprint-with = { nozzle = 0.4 }\n[presets.b]\nwall = 2\n";
    let (file, parameters) = (Source::new("p.toml", text), parameters_of(MODEL));
    let presets = Presets::parse(&file).unwrap();
    let said = messages(presets.resolve("a", &parameters).unwrap_err().errors()).concat();
    assert!(said.contains("has no key `print-with`") && said.contains("newer scadkit"), "{said}");
    assert_eq!(as_source(&presets.resolve("b", &parameters).unwrap().values), "wall=2");

    let mut editor = PresetsEditor::open(Some(&file)).unwrap();
    editor.save("b", &[("wall".into(), 3.into())], &parameters).unwrap();
    assert_eq!(editor.to_string(), text.replace("= 2", "= 3"));

    let outside = Presets::parse(&Source::new("p.toml", "print-with = 1")).unwrap_err();
    assert!(messages(outside.errors())[0].contains("newer scadkit"), "{outside}");
}

#[test]
fn parameters_as_json() {
    let mut parameters = parameters_of(MODEL);
    parameters.set_derived_values(&[("inner".into(), 36.8.into())]);
    let expected = r##"{
      "model": "box",
      "parameters": [
        {"name": "plain", "type": "number", "default": 1, "group": "Parameters", "description": "",
         "widget": "number"},
        {"name": "width", "type": "number", "default": 40, "group": "Size",
         "description": "Outer width", "widget": "slider", "min": 10, "max": 200, "step": 5},
        {"name": "wall", "type": "number", "default": 1.6, "group": "Size", "description": "",
         "widget": "number", "step": 0.2},
        {"name": "size", "type": "vector", "default": [1, 2, 3], "group": "Size", "description": "",
         "widget": "vector", "min": 0, "max": 9},
        {"name": "lid", "type": "string", "default": "snap", "group": "Looks", "description": "",
         "widget": "menu",
         "choices": [{"value": "snap", "label": "snap"}, {"value": "screw", "label": "screw"}]},
        {"name": "tab", "type": "number", "default": 1, "group": "Looks", "description": "",
         "widget": "menu", "choices": [{"value": 0, "label": "Full"},
           {"value": "auto", "label": "By size"}, {"value": 1, "label": "1"}]},
        {"name": "name", "type": "string", "default": "Box", "group": "Looks", "description": "",
         "widget": "text", "max_length": 12},
        {"name": "note", "type": "string", "default": "", "group": "Looks", "description": "",
         "widget": "text"},
        {"name": "tint", "type": "string", "default": "#f80", "group": "Looks", "description": "",
         "widget": "color"},
        {"name": "face", "type": "string", "default": "Lato", "group": "Looks", "description": "",
         "widget": "font"},
        {"name": "vents", "type": "boolean", "default": false, "group": "Looks", "description": "",
         "widget": "checkbox"},
        {"name": "marks", "type": "list", "default": ["a", true], "group": "Looks",
         "description": "", "widget": "list"}
      ],
      "derived": [
        {"name": "inner", "group": "Size", "description": "Between the walls",
         "expression": "width - 2 * wall", "value": 36.8},
        {"name": "unknown", "group": "Size", "description": "", "expression": "function () 1",
         "value": null}
      ]
    }"##;
    assert_eq!(parameters.to_json(), serde_json::from_str::<Value>(expected).unwrap());
}

#[test]
fn parameters_as_a_schema() {
    let properties = r##"{
      "plain": {"type": "number", "default": 1, "x-group": "Parameters"},
      "width": {"type": "number", "default": 40, "description": "Outer width",
        "minimum": 10, "maximum": 200, "x-step": 5, "x-group": "Size"},
      "wall": {"type": "number", "default": 1.6, "x-step": 0.2, "x-group": "Size"},
      "size": {"type": "array", "default": [1, 2, 3], "minItems": 3, "maxItems": 3,
        "items": {"type": "number", "minimum": 0, "maximum": 9}, "x-group": "Size"},
      "lid": {"type": "string", "default": "snap", "enum": ["snap", "screw"], "x-group": "Looks",
        "oneOf": [{"const": "snap", "title": "snap"}, {"const": "screw", "title": "screw"}]},
      "tab": {"type": ["number", "string"], "default": 1, "enum": [0, "auto", 1],
        "oneOf": [{"const": 0, "title": "Full"}, {"const": "auto", "title": "By size"},
          {"const": 1, "title": "1"}], "x-group": "Looks"},
      "name": {"type": "string", "default": "Box", "maxLength": 12, "x-group": "Looks"},
      "note": {"type": "string", "default": "", "x-group": "Looks"},
      "tint": {"type": "string", "default": "#f80", "format": "color", "x-group": "Looks"},
      "face": {"type": "string", "default": "Lato", "format": "font", "x-group": "Looks"},
      "vents": {"type": "boolean", "default": false, "x-group": "Looks"},
      "marks": {"type": "array", "default": ["a", true], "x-group": "Looks"}
    }"##;
    let expected = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "box",
        "type": "object",
        "properties": serde_json::from_str::<Value>(properties).unwrap(),
    });
    assert_eq!(parameters_of(MODEL).to_json_schema(), expected);
}
