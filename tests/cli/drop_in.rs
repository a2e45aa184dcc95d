use serde_json::{Value, json};

use crate::harness::Project;

#[test]
fn takes_the_flags_of_existing_scripts() {
    let project = Project::with_model("include <lib.scad>\nsize = 1; cube(size * factor);");
    project.write("lib.scad", "factor = 2;");
    let flags = "--enable=textmetrics --enable fast-csg --backend Manifold --render -q -d part.d";
    project.run(&format!("-o a.stl -o b.3mf -D size=1+2 {flags} part.scad")).succeeds().quietly();
    project.assert_solid("a.stl", 216.0);
    project.assert_solid("b.3mf", 216.0);
    let rules = project.text("part.d");
    assert!(rules.starts_with("a.stl b.3mf:") && rules.contains("lib.scad"), "{rules}");
    project.run("--version").succeeds().prints("OpenSCAD version 2026.07.20");
}

#[test]
fn reads_and_writes_standard_streams() {
    let run = Project::new().pipe("- -o - --export-format asciistl", "cube(1);").succeeds();
    assert_eq!(run.stdout.matches("facet normal").count(), 12);
}

#[test]
fn is_as_lenient_as_openscad_until_hardwarnings() {
    let project = Project::with_model("include <gone.scad>\ncube(1); echo(\"made\");");
    project.run("part.scad -o a.stl --hardwarnings").fails();
    assert_eq!(project.files(""), ["part.scad"]);
    project.run("part.scad -o a.stl").succeeds().says("WARNING: ").says("ECHO: \"made\"");
}

#[test]
fn an_echo_file_is_written_even_when_the_model_fails() {
    let project = Project::with_model("echo(a = 1); echo(nothing); assert(false);");
    project.run("part.scad -o out.echo -o out.stl").fails();
    let text = project.text("out.echo");
    let headings: Vec<&str> = text.lines().filter_map(|line| line.split(':').next()).collect();
    assert_eq!(headings, ["ECHO", "WARNING", "ECHO", "ERROR"]);
    assert_eq!(project.files(""), ["out.echo", "part.scad"]);
}

#[test]
fn preview_is_true_unless_geometry_is_rendered() {
    let project = Project::with_model("echo($preview); cube(1);");
    project.run("part.scad -o a.png --imgsize=20,10").succeeds().says("ECHO: true");
    project.run("part.scad -o a.png --imgsize=20,10 --render").succeeds().says("ECHO: false");
    project.run("part.scad -o a.stl").succeeds().says("ECHO: false");
}

#[test]
fn the_camera_reaches_the_picture_and_the_model() {
    let project = Project::with_model("echo($vpr); cube(1);");
    let flags = "--camera -1,0,0,10,20,30,40 --imgsize 32,16 --viewall --autocenter --projection=o";
    project.run(&format!("part.scad -o a.png {flags}")).succeeds().says("ECHO: [10, 20, 30]");
    assert_eq!(project.read("a.png")[16..24], [0, 0, 0, 32, 0, 0, 0, 16]);
}

#[test]
fn animate_writes_a_frame_for_each_time() {
    let project = Project::with_model("cube([1, 1, 1 + $t]);");
    project.run("part.scad -o frame.stl --animate 4").succeeds();
    project.assert_solid("frame00000.stl", 1.0);
    project.assert_solid("frame00003.stl", 1.75);
    project.run("convert part.scad --to stl --animate 2").succeeds();
    project.assert_solid("part-00001.stl", 1.5);
}

#[test]
fn a_param_file_starts_from_the_chosen_values() {
    let project = Project::with_model("a = 1;\nb = 2;\nc = 3;\ncube(a);");
    project.write("sets.json", r#"{"parameterSets": {"big": {"a": "5"}}}"#);
    let line = "part.scad -o - --export-format param -p sets.json -P big -D b=7";
    let param = project.run(line).succeeds().json();
    assert_eq!([0, 1, 2].map(|at| param["parameters"][at]["initial"].clone()), [5, 7, 3]);
}

#[test]
fn render_and_preview_take_a_word_or_none() {
    let project = Project::with_model("echo($preview);");
    let cases: [(&[&str], bool); 6] = [
        (&["--render", "cgal", "part.scad"], false),
        (&["--render", "part.scad"], false),
        (&["part.scad", "--render", ""], false),
        (&["--preview", "", "part.scad"], true),
        (&["--preview", "part.scad"], true),
        (&["--render", "cgal", "--preview=throwntogether", "part.scad"], true),
    ];
    for (flags, preview) in cases {
        let run = project.run_args([&["-o", "-", "--export-format", "echo"], flags].concat());
        assert_eq!(run.succeeds().stdout, format!("ECHO: {preview}\n"), "{flags:?}");
    }
    project.run("-o a.stl --render cgal").exits(2).says("no model");
}

#[test]
fn a_summary_has_openscads_keys() {
    let project = Project::with_model("$vpd = 50; translate([1, 0, 0]) cube([1, 2, 3]);");
    project.run("part.scad -o a.stl --summary all --summary-file a.json").succeeds().quietly();
    let summary: Value = serde_json::from_str(&project.text("a.json")).unwrap();
    let bounds = json!({ "min": [1.0, 0.0, 0.0], "max": [2.0, 2.0, 3.0], "size": [1.0, 2.0, 3.0] });
    let solid = json!({ "dimensions": 3, "simple": true, "vertices": 8, "facets": 12, "bounding_box": bounds });
    assert_eq!(summary["geometry"], solid);
    assert_eq!(summary["camera"]["distance"], 50.0);
    assert!(summary["time"]["total"].is_u64());

    project.write("ring.scad", "difference() { square(4); translate([1, 1]) square(1); }");
    let run = project.run("ring.scad -o a.svg --summary geometry --summary-file -").succeeds();
    assert_eq!(
        run.json(),
        json!({ "geometry": { "dimensions": 2, "convex": false, "contours": 2 } })
    );
    let run = project.run("ring.scad -o a.svg --summary area --summary bounding-box").succeeds();
    run.says("Area: 15.00").says("Size: 4.00, 4.00");
}

#[test]
fn a_shard_of_an_animation_is_a_consecutive_run() {
    let project = Project::with_model("cube([1, 1, 1 + $t]);");
    project.run("part.scad -o f.stl --animate 10 --animate_sharding 2/3").succeeds().quietly();
    assert_eq!(project.files(""), ["f00003.stl", "f00004.stl", "f00005.stl", "part.scad"]);
    project.assert_solid("f00005.stl", 1.5);
}

#[test]
fn openscads_export_settings_reach_their_formats() {
    let project = Project::with_model("square(10);");
    let svg = |flags: &str| {
        project.run(&format!("part.scad -o - --export-format svg {flags}")).succeeds().quietly()
    };
    svg("-O export-svg/stroke-width=2 -O export-3mf/unit=inch")
        .prints(r##"<path fill="none" stroke="#000000" stroke-width="2" d="##)
        .prints(r#"viewBox="-1 -11 12 12""#);
    svg("-O export-svg/fill=true -O export-svg/fill-color=blue -O export-svg/stroke=false")
        .prints(r##"<path fill="#0000FF" d="##)
        .prints(r#"viewBox="0 -10 10 10""#);
    project.run("part.scad -o a.svg -O export-svg/fill=perhaps").exits(2).says("true or false");

    project.write("part.scad", "cube(1);");
    let settings = "unit=inch color-mode=selected-only color=red material-type=basematerial \
        meta-data-designer=Ada decimal-precision=3";
    let flags: String = settings.split(' ').map(|it| format!(" -O export-3mf/{it}")).collect();
    project.run(&format!("part.scad -o a.3mf{flags}")).succeeds().quietly();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(project.read("a.3mf"))).unwrap();
    let model = std::io::read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
    for expected in [r#"unit="inch""#, "<basematerials", "#FF0000", ">Ada<"] {
        assert!(model.contains(expected), "no {expected} in {model}");
    }
}

#[test]
fn help_export_lists_every_setting_of_the_built_in_formats() {
    let run = Project::new().run("--help-export").succeeds();
    let run = run.prints("Section 'export-svg'").prints("selected-only").prints("basematerial");
    assert_eq!(run.stdout.matches("\n  - ").count(), 12 + 5 + 2);
}

#[test]
fn a_flag_without_effect_says_so_but_is_no_warning() {
    let project = Project::with_model("cube(1);");
    let flags = [
        "--backend cgal",
        "--colorscheme Metallic",
        "--view axes",
        "--summary cache",
        "--animate_sharding 1/2",
        "-m make",
        "-O export-pdf/show-grid",
        "-O unknown",
    ];
    let run = project.run(&format!("part.scad -o a.stl --hardwarnings {}", flags.join(" ")));
    flags
        .iter()
        .fold(run.succeeds(), |run, flag| run.says(&format!("NOTE: `{flag}` has no effect")));
    project
        .run("part.scad -o a.stl --backend Manifold --check-parameters true")
        .succeeds()
        .quietly();
}

#[test]
fn a_parameter_set_reaches_the_variables_of_included_files() {
    let project =
        Project::with_model("include <sizes.scad>\nheight = 1;\ncube([width, depth, height]);");
    project.write("sizes.scad", "width = 1; // [1:3]\ndepth = 2;");
    let sets =
        json!({ "parameterSets": { "big": { "width": "5", "depth": "deep", "height": "3" } } });
    project.write("sets.json", sets.to_string());
    project.run("part.scad -o a.stl -p sets.json -P big").succeeds().quietly();
    project.assert_solid("a.stl", 30.0);
}

#[test]
fn a_depfile_lists_missing_imports_but_not_the_search_for_an_include() {
    let source = "include <gone.scad>\nimport(\"later.stl\");\nx = import(\"later.json\");";
    let project = Project::with_model(&format!("{source}\ncube(1);"));
    project.run("part.scad -o a.stl -d a.d").succeeds();
    let rules = project.text("a.d");
    // Paths are relative where the temporary folder's name would mislead Make.
    let has_rule = |target| rules.lines().any(|line| line.rsplit('/').next() == Some(target));
    assert!(has_rule("later.stl:") && has_rule("later.json:"), "{rules}");
    assert!(!rules.contains("gone"), "{rules}");

    project.write("part.scad", source);
    project.run("part.scad -o b.stl -d b.d").fails();
    assert!(project.text("b.d").starts_with("b.stl:") && project.text("b.d").contains("later.stl"));
}
