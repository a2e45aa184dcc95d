//! What scripts rely on. These lists may grow, and must never shrink.

use crate::harness::Project;

const FLAGS: &[(&str, &str)] = &[
    (
        "",
        "-o -O -D -p -P -d -q -v --export-format --animate --quiet --hardwarnings --timeout --timings
         --render --camera --imgsize --viewall --autocenter --projection --compat --plugin --root --limit",
    ),
    (
        "convert",
        "--to -o --output --out-dir --name -O --gallery --depfile --json -D -P --preset --all-presets
         -p --presets --sweep --table --animate --from -I --extrude --project --slice --parts -j --jobs
         --shard --dry-run --watch --strict --allow-missing --timeout --timings --compat --plugin --root
         --limit",
    ),
    ("inspect", "--json -D -P --preset --from -I --timeout --compat --plugin --root --limit"),
    ("formats", "--json --plugin"),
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
        for flag in flags.split_whitespace() {
            assert!(words.contains(&flag), "`scadkit {command}` has lost {flag}");
        }
    }
}

#[test]
fn the_formats_keep_their_names() {
    let formats = Project::new().run("formats --json").succeeds().json();
    let formats = formats.as_array().unwrap();
    let entry = |name| formats.iter().find(|format| format["name"] == name).unwrap();
    for name in ["3mf", "amf", "dat", "dxf", "obj", "off", "png", "stl", "svg"] {
        assert!(entry(name)["reads"]["extensions"].is_array(), "{name}");
    }
    for name in ["3mf", "amf", "dxf", "glb", "heightmap", "obj", "off", "png", "stl", "svg"] {
        assert!(entry(name)["writes"]["media_type"].is_string(), "{name}");
    }
    let ascii = &entry("stl")["writes"]["options"][0];
    assert_eq!([&ascii["name"], &ascii["type"]], ["ascii", "flag"]);
    assert_eq!(ascii["default"], false);
}

#[test]
fn shells_and_man_get_their_help() {
    let project = Project::new();
    project.run("completions bash").succeeds().prints("--all-presets");
    project.run("manual man1").succeeds();
    assert!(project.text("man1/scadkit-convert.1").contains("sweep"));
}
