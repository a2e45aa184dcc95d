//! What scripts rely on. These lists may grow, and must never shrink.

use serde_json::Value;

use crate::harness::Project;

/// The flags of every command that has a toolkit; `*` stands for them below.
const ENVIRONMENT: &str = "--compat --enable --plugin --root --limit --max-memory";

const FLAGS: &[(&str, &str)] = &[
    (
        "",
        "* -o -O -D -p -P -d -q -v --version --export-format --animate --quiet --hardwarnings
         --timeout --timings --render --camera --imgsize --viewall --autocenter --projection
         --preview --summary --summary-file --help-export --animate_sharding --depfile-syntax",
    ),
    (
        "convert",
        "* --to -o --output --out-dir --name -O --gallery --depfile --json -D -P --preset
         --all-presets -p --presets --sweep --table --animate --from -I --extrude --project --slice
         --parts -j --jobs --shard --dry-run --watch --strict --allow-missing --timeout --timings
         --depfile-syntax --arrange --gap --no-plates --curves --round-from --kerf",
    ),
    (
        "check",
        "* --nozzle --layer-height --overhang --bridge --bed -o --picture --out-dir -O --json -D -P
         --preset --all-presets -p --presets --sweep --table --animate --from -I --extrude --parts
         --no-plates --timeout --allow-missing",
    ),
    ("publish", "* --out-dir --title --includes --add --engine --timeout"),
    ("inspect", "* --json -D -P --preset --from -I --timeout"),
    ("params", "* --json --schema --includes --timeout -D -P --preset"),
    ("bundle", "* -o --output --allow-missing --strict --timeout"),
    ("customize", "* --preset --presets --includes --port --no-open --timeout"),
    ("preset", ""),
    ("preset init", "* -p --presets --includes"),
    ("preset list", "* -p --presets --json"),
    ("preset add", "* -p --presets -D --based-on --sweep --update"),
    ("preset check", "* -p --presets --strict"),
    ("preset import", "* -p --presets --name --update"),
    ("preset export", "* -p --presets -o --output"),
    ("library", "--project"),
    ("library add", "--pin --name --project"),
    ("library list", "--project"),
    ("library update", "--pin --project"),
    ("library remove", "--pin --project"),
    ("library sync", "--project"),
    ("formats", "* --json"),
    ("plugin", ""),
    ("plugin new", ""),
    ("plugin install", ""),
    ("plugin list", ""),
    ("plugin check", "--sample --timeout"),
    ("plugin remove", ""),
    ("completions", ""),
    ("manual", ""),
];

#[test]
fn every_command_keeps_its_flags_and_shows_an_example() {
    let project = Project::new();
    for (command, flags) in FLAGS {
        let help = project.run(&format!("{command} --help")).succeeds().prints("Example").stdout;
        let words: Vec<&str> = help.split([' ', ',', '\n', '[']).collect();
        for flag in flags.replace('*', ENVIRONMENT).split_whitespace() {
            assert!(words.contains(&flag), "`scadkit {command}` has lost {flag}");
        }
    }
}

#[test]
fn every_command_is_in_the_list() {
    let project = Project::new();
    project.run("manual .").succeeds();
    for page in project.files("") {
        let command = page.trim_start_matches("scadkit").trim_end_matches(".1").replace('-', " ");
        assert!(FLAGS.iter().any(|(listed, _)| *listed == command.trim()), "{page}");
    }
}

#[test]
fn openscads_flags_without_effect_stay_accepted() {
    let flags = "--enable all --backend manifold --preview --colorscheme Metallic --view axes
        --csglimit 1 --check-parameters true --check-parameter-ranges true --trace-depth 1
        --trace-usermodule-parameters true --summary all --debug all -m make";
    Project::with_model("cube(1);").run(&format!("{flags} -o part.stl part.scad")).succeeds();
}

#[test]
fn the_limits_keep_their_names() {
    let names =
        "nesting recursion loop list nodes fragments triangles pixels bytes jobs memory steps";
    let flags: String = names.split(' ').map(|name| format!(" --limit {name}=1e6")).collect();
    Project::with_model("cube(1);").run(&format!("convert part.scad{flags}")).succeeds();
}

fn keys(object: &Value) -> String {
    let mut keys: Vec<&str> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys.join(" ")
}

/// The tests of each command pin the keys at its top level, with their values.
#[test]
fn the_inner_objects_of_the_json_keep_their_keys() {
    let project = Project::with_model("module m() assert(false);\nm();");
    let error = &project.run("convert part.scad --json").fails().json()["diagnostics"][0];
    assert_eq!(keys(error), "calls column file hints line message notes severity");
    assert_eq!(keys(&error["calls"][0]), "column file line name");

    project.write("open.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    assert_eq!(keys(&project.inspect("open.off")["defects"][0]), "count message place");

    let stl = &project.run("formats stl --json").succeeds().json()[0];
    assert_eq!(keys(stl), "name origin reads writes");
    let writes = &stl["writes"];
    assert_eq!(keys(writes), "colors drawings extensions media_type options solids summary");
    assert_eq!(keys(&writes["options"][0]), "choices default help name type");
}

#[test]
fn the_formats_keep_their_names() {
    let formats = Project::new().run("formats --json").succeeds().json();
    let formats = formats.as_array().unwrap();
    let entry = |name| formats.iter().find(|format| format["name"] == name).unwrap();
    for name in ["3mf", "amf", "dat", "dxf", "obj", "off", "png", "stl", "svg"] {
        assert!(entry(name)["reads"]["extensions"].is_array(), "{name}");
    }
    for name in "3mf amf dxf glb heightmap obj off pdf png step stl svg".split(' ') {
        assert!(entry(name)["writes"]["media_type"].is_string(), "{name}");
    }
    let ascii = &entry("stl")["writes"]["options"][0];
    assert_eq!([&ascii["name"], &ascii["type"]], ["ascii", "flag"]);
    assert_eq!(ascii["default"], false);
}

#[test]
fn the_formats_keep_their_options() {
    let project = Project::new();
    for (format, flag, options) in [
        ("3mf", "-I", "plate unprintable"),
        ("3mf", "-O", "slicer colors compression color-mode default-color unit decimals metadata"),
        ("3mf", "-O", "title designer description copyright license rating"),
        ("amf", "-I", "unprintable"),
        ("amf", "-O", "zip"),
        ("dat", "-I", "height size base invert tolerance"),
        ("dxf", "-I", "layer unit origin scale tolerance gap quirks"),
        ("dxf", "-O", "version"),
        ("heightmap", "-O", "size invert"),
        ("obj", "-I", "unit up"),
        ("off", "-I", "unit"),
        ("png", "-I", "height size base invert tolerance"),
        ("png", "-O", "size view projection background color edges camera viewall autocenter"),
        ("stl", "-I", "unit"),
        ("svg", "-I", "layer id dpi strokes erase crop tolerance gap quirks"),
        ("svg", "-O", "hairline color margin"),
    ] {
        let listed = project.run(&format!("formats {format}")).succeeds().stdout;
        for option in options.split(' ') {
            assert!(listed.contains(&format!("{flag} {option}:")), "{format} has lost {option}");
        }
    }
}

#[test]
fn shells_and_man_get_their_help() {
    let project = Project::new();
    project.run("completions bash").succeeds().prints("--all-presets");
    project.run("manual man1").succeeds();
    assert!(project.text("man1/scadkit-convert.1").contains("sweep"));
}
