//! Our solids in lib3mf, PrusaSlicer, ADMesh and the Khronos glTF validator.

use std::collections::BTreeMap;

use scadkit::scene::Bounds;
use serde_json::json;

use crate::harness::{Project, Run, assert_close, checkout};

/// A plate with a hole, a block on it, and a bare block that touches it only along an edge.
const MODEL: &str = r#"label = "<a> & \"b\"";
    owner = "Zoë's\tfirst\nline";
    color("red") difference() { cube([20, 10, 4]); translate([12, 2, -1]) cube(6); }
    color("blue", 0.5) translate([0, 0, 4]) cube([5, 10, 2]);
    translate([20, 10, 0]) cube(4);"#;
const VOLUME: f64 = 656.0 + 100.0 + 64.0;

const LAYOUTS: [&str; 4] =
    ["", "-O colors=materials", "--parts color", "--parts color -O slicer=bambu"];

fn converted(arguments: &str) -> Project {
    let project = Project::with_model(MODEL);
    project.run(&format!("convert part.scad {arguments}")).succeeds();
    project
}

/// The words that follow `label` and a `=` or `:` on each line of a report.
fn fields<'a>(report: &'a Run, label: &str) -> Vec<&'a str> {
    let value =
        |line: &'a str| line.split_once(label)?.1.split([' ', '=', ':']).find(|it| !it.is_empty());
    report.stdout.lines().filter_map(value).collect()
}

fn sum(report: &Run, label: &str) -> f64 {
    fields(report, label).iter().map(|text| text.parse::<f64>().unwrap()).sum()
}

#[test]
fn lib3mf_reads_every_layout_in_strict_mode_without_a_warning() {
    for layout in LAYOUTS {
        let project = converted(&format!("--to 3mf {layout}"));
        let script = checkout("tests/external/read_with_lib3mf.py");
        let report =
            Run::of(project.command("python3").arg(script).arg("part.3mf")).succeeds().json();
        assert_eq!(report["warnings"], json!([]), "{layout}");
        assert_eq!((&report["manifold"], &report["items"]), (&json!(true), &json!(1)));
        assert_eq!((&report["title"], &report["thumbnail"]), (&json!("part"), &json!(true)));
        let colors = report["colors"].as_array().unwrap();
        assert!(
            colors.contains(&json!([255, 0, 0, 255])) && colors.contains(&json!([0, 0, 255, 128]))
        );
        assert_close(report["volume"].as_f64().unwrap(), VOLUME);
    }
}

#[test]
fn prusaslicer_finds_every_format_manifold() {
    let others =
        ["part.stl", "part.stl -O ascii=true", "part.obj", "part.amf", "part.amf -O zip=true"];
    for output in
        LAYOUTS.map(|it| format!("part.3mf {it}")).into_iter().chain(others.map(String::from))
    {
        let project = converted(&format!("-o {output}"));
        let report =
            Run::of(project.command("prusa-slicer").args(["--info", &output[..8]])).succeeds();
        let verdicts = fields(&report, "manifold");
        assert!(
            !verdicts.is_empty() && verdicts.iter().all(|&it| it == "yes"),
            "{output}: {}",
            report.stdout
        );
        assert_close(sum(&report, "volume"), VOLUME);
        if verdicts.len() == 1 {
            assert_eq!(
                ["size_x", "size_y", "size_z"].map(|it| sum(&report, it)),
                [24.0, 14.0, 6.0]
            );
        }
    }
}

#[test]
fn prusaslicer_puts_each_body_on_its_own_extruder() {
    for (slicer, objects, owner) in
        [("any", 1, "volume"), ("prusa", 1, "volume"), ("bambu", 3, "object")]
    {
        let project = converted(&format!("--to 3mf --parts color -O slicer={slicer}"));
        let arguments = ["--export-3mf", "--output", "saved.3mf", "part.3mf"];
        Run::of(project.command("prusa-slicer").args(arguments)).succeeds();
        Run::of(project.command("python3").args(["-m", "zipfile", "-e", "saved.3mf", "."]))
            .succeeds();
        let settings = project.text("Metadata/Slic3r_PE_model.config");
        assert_eq!(settings.matches("<object ").count(), objects, "{settings}");
        for extruder in 1..=3 {
            let entry = format!("type=\"{owner}\" key=\"extruder\" value=\"{extruder}\"");
            assert!(settings.contains(&entry), "{settings}");
        }
        // Its own project comes back as the same solid.
        assert_close(project.inspect("saved.3mf")["volume"].as_f64().unwrap(), VOLUME);
    }
}

#[test]
fn admesh_has_nothing_to_fix() {
    for options in ["", "-O ascii=true"] {
        let project = converted(&format!("--to stl {options}"));
        let report = Run::of(project.command("admesh").arg("part.stl")).succeeds();
        let faults =
            ["Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed"];
        for fault in
            faults.into_iter().chain(["Facets reversed", "Backwards edges", "Normals fixed"])
        {
            assert_eq!(fields(&report, fault), ["0"], "{fault}: {}", report.stdout);
        }
        assert_close(sum(&report, "Volume"), VOLUME);
    }
}

#[test]
fn the_gltf_validator_has_no_complaint() {
    let rainbow =
        "for (i = [0:299]) color([i % 20 / 20, i / 300, 0]) translate([2 * i, 0, 0]) cube(1);";
    for (model, options) in [(MODEL, ""), (MODEL, "--parts color"), (rainbow, "")] {
        let project = Project::with_model(model);
        project.run(&format!("convert part.scad --to glb {options}")).succeeds();
        let mut command = project.command("node");
        command.env("NODE_PATH", checkout("target/node/node_modules"));
        command.arg(checkout("tests/external/validate_gltf.js")).arg("part.glb");
        let report = Run::of(&mut command).succeeds().json();
        assert_eq!(report["issues"]["messages"], json!([]));
        assert!(report["info"]["totalTriangleCount"].as_u64().unwrap() >= 36);
    }
}

#[test]
fn prusaslicer_gets_back_the_parts_extruders_and_copies_of_its_own_project() {
    let project = converted("--to 3mf --parts color -O slicer=prusa");
    let save = |more: &[&str], input: &str, output: &str| {
        let arguments = ["--export-3mf", "--output", output, input];
        Run::of(project.command("prusa-slicer").args(more).args(arguments)).succeeds();
        project.inspect(output)["objects"].take()
    };
    let objects = save(&["--duplicate", "2"], "part.3mf", "own.3mf");
    let counts = ["bodies", "copies"].map(|key| objects[0][key].as_array().unwrap().len());
    assert_eq!((counts, &objects[0]["bodies"][2]["filament"]), ([3, 2], &json!(3)));
    project.run("convert own.3mf -o converted.3mf").succeeds();
    assert_eq!(save(&[], "converted.3mf", "again.3mf"), objects);
}

/// The extents, as left, front, right and back, of the moves that extrude each object in G-code.
fn printed_extents(gcode: &str) -> Vec<[f64; 4]> {
    let (mut extents, mut object) = (BTreeMap::new(), None);
    for line in gcode.lines() {
        let value =
            |axis| line.split(' ').find_map(|it| it.strip_prefix(axis)?.parse::<f64>().ok());
        if let Some(name) = line.strip_prefix("; printing object ") {
            object = Some(name);
        } else if line.starts_with("; stop printing object") {
            object = None;
        } else if let (Some(name), Some(x), Some(y), Some(_)) =
            (object, value('X'), value('Y'), value('E'))
        {
            let [left, front, right, back] = *extents.entry(name).or_insert([x, y, x, y]);
            extents.insert(name, [left.min(x), front.min(y), right.max(x), back.max(y)]);
        }
    }
    extents.into_values().collect()
}

#[test]
fn prusaslicer_slices_an_arranged_sweep_where_it_stands() {
    let project = Project::with_model(
        "w = 20; n = 0; translate([-300, 0, 7]) {
             color(\"red\") cube([w, 30, 0.6]); color(\"blue\") translate([2, 2, 0.6]) cube([9, 9, 0.6]);
         }",
    );
    let sweep = "--sweep w=20,45,70 --sweep n=1,2 --parts color --arrange 120x100";
    project.run(&format!("convert part.scad {sweep}")).succeeds().quietly();
    let options = "--export-gcode --dont-arrange --gcode-label-objects --skirts 0 \
                   --bed-shape 0x0,120x0,120x100,0x100 --nozzle-diameter 0.4,0.4 -o part.gcode";
    Run::of(project.command("prusa-slicer").args(options.split(' ')).arg("part.3mf")).succeeds();
    let gcode = project.text("part.gcode");
    assert!(gcode.lines().any(|line| line == "T1"), "the second filament is not used");

    let printed = printed_extents(&gcode);
    let built = scadkit::Toolkit::new().import(project.path("part.3mf")).unwrap();
    assert_eq!((built.objects().len(), built.scene().parts.len(), printed.len()), (3, 6, 6));
    for (_, mesh) in built.scene().meshes() {
        let Bounds { min, max } = mesh.bounds().unwrap();
        // The nozzle keeps half a line's width inside the outline.
        let is_there = |extent: &[f64; 4]| {
            extent.iter().zip([min[0], min[1], max[0], max[1]]).all(|(a, b)| (a - b).abs() < 0.5)
        };
        assert!(printed.iter().any(is_there), "{min:?} {max:?} is not among {printed:?}");
    }
}
