//! The command's text, JSON, pictures, sweeps and exit status.

use scadkit::FindingKind;
use serde_json::json;

use crate::harness::Project;
use crate::model;

const FIN: &str = "wall = 0.3;
cube([20, 10, 2]);
translate([0, 5, 0]) cube([20, wall, 10]);
";

/// How many pixels have the hue of a kind's marks, however they are lit.
fn marked_pixels(png: &[u8], kind: FindingKind) -> usize {
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let hue = |[r, g, b, _]: [u8; 4]| {
        let [r, g, b] = [r, g, b].map(f64::from);
        let (x, y) = (r - (g + b) / 2.0, (g - b) * 0.866);
        (x.hypot(y) > 60.0).then(|| y.atan2(x).to_degrees())
    };
    let wanted = hue(kind.color().channels()).unwrap();
    let hues = pixels.as_chunks().0.iter().filter_map(|&pixel| hue(pixel));
    hues.filter(|hue| (hue - wanted).abs() < 12.0).count()
}

#[test]
fn a_finding_is_shown_with_its_line_and_fails_the_command() {
    let project = Project::with_model(FIN);
    project
        .run("check part.scad")
        .fails()
        .quietly()
        .prints("a wall is only 0.3 mm thick, at (10, 5.15, 6)")
        .prints("part.scad:3:22")
        .prints("part.scad: 1 finding");
    project.run("check part.scad --nozzle 0.25").succeeds().prints("part.scad: no findings");
    project.run("check part.scad -D wall=1").succeeds();
    project.run("check part.scad -D wall=1 --bed 15x15x15").fails().prints("5 mm too large");
    assert_eq!(project.files("."), ["part.scad"]);
}

#[test]
fn json_has_the_place_the_size_and_the_line() {
    let project = Project::with_model(FIN);
    let report = project.run("check part.scad --json").fails().json();
    assert_eq!(report["ok"], false);
    let place = json!({ "file": "part.scad", "line": 3, "column": 22 });
    let mut origin = place.clone();
    origin["shape"] = place;
    let expected = json!([{
        "kind": "thin-wall", "message": "a wall is only 0.3 mm thick", "part": "part",
        "position": [10.0, 5.15, 6.0], "min": [0.0, 5.0, 2.0], "max": [20.0, 5.3, 10.0],
        "size": 0.3, "area": 160.0, "angle": null,
        "origins": [origin], "file": "part.scad", "line": 3, "column": 22,
    }]);
    assert_eq!(report["findings"], expected);

    let report = project.run("check part.scad --json -D wall=1").succeeds().json();
    assert_eq!([&report["ok"], &report["findings"]], [&json!(true), &json!([])]);
    project.run("convert part.scad --to 3mf").succeeds();
    let finding = &project.run("check part.3mf --json").fails().json()["findings"][0];
    assert_eq!([&finding["size"], &finding["line"]], [&json!(0.3), &json!(null)]);
}

#[test]
fn a_sweep_says_in_order_which_values_break_the_part() {
    let project = Project::with_model(FIN);
    let lines = project.run("check part.scad --sweep wall=0.2:0.1:0.5 --json").fails().json_lines();
    let sizes: Vec<_> = lines.iter().map(|it| it["findings"][0]["size"].as_f64()).collect();
    assert_eq!(sizes, [Some(0.2), Some(0.3), None, None]);
    let run = project.run("check part.scad --sweep wall=0.3,0.5 --out-dir pictures").fails();
    let expected = [
        "part.scad (wall=0.3): 1 finding",
        "  part.scad:3:22: a wall is only 0.3 mm thick, at (10, 5.15, 6)",
        "part.scad (wall=0.5): no findings",
        "findings in 1 of 2 parts",
    ];
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), expected);
    assert_eq!(project.files("pictures").len(), 2);
    project.run("check part.scad --sweep wall=0.5,0.6").succeeds();

    let mut counts = [None; 2];
    let sweep = model(FIN).sweep("wall=0.3,0.5");
    sweep
        .check_all(|job, checked| counts[job.index] = Some(checked.unwrap().findings.len()))
        .unwrap();
    assert_eq!(counts, [Some(1), Some(0)]);
}

#[test]
fn the_findings_of_a_loop_are_shown_once() {
    let project = Project::with_model(
        "cube([20, 20, 2]); for (y = [2:2:16]) translate([0, y]) cube([20, 0.2, 8]);",
    );
    let run =
        project.run("check part.scad").fails().prints("and 7 more like it").prints("8 findings");
    assert_eq!(run.stdout.matches("a wall is only").count(), 1);
}

#[test]
fn the_picture_marks_what_is_hidden_under_the_part() {
    let source = "cube([5, 20, 12]); translate([0, 0, 10]) cube([20, 20, 2]);";
    let project = Project::with_model(source);
    project.run("check part.scad -o marks.png -O view=top -O size=200").fails();
    let picture = project.read("marks.png");
    // Three quarters of a square that is 180 pixels wide.
    assert!((23_000..26_000).contains(&marked_pixels(&picture, FindingKind::Overhang)));
    assert_eq!(marked_pixels(&picture, FindingKind::ThinWall), 0);
    let options = [("view".into(), "top".into()), ("size".into(), 200.into())];
    assert!(model(source).check_with_picture(&options).unwrap().1 == picture);

    project.run("check part.scad --overhang 90 -o marks.png -O size=200").succeeds();
    assert_eq!(marked_pixels(&project.read("marks.png"), FindingKind::Overhang), 0);
}

#[test]
fn each_plate_of_a_makerworld_model_is_checked() {
    let project = Project::with_model(
        "module mw_plate_1() cube(10);\nmodule mw_plate_2() cube([20, 0.3, 10]);\nsphere(9);",
    );
    let report = project.run("check part.scad --json -o marks.png -O size=64").fails().json();
    let [only] = &report["findings"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!([&only["part"], &only["line"]], [&json!("plate 2"), &json!(2)]);
    assert_eq!(only["position"], json!([10.0, 0.15, 5.0]));
}

#[test]
fn what_cannot_be_checked_is_an_error() {
    let project = Project::with_model("square([10, 0.2]);");
    project.run("check part.scad").fails().says("only a solid can be checked");
    project.run("check part.scad --extrude 3").fails().prints("0.2 mm thick");
    let report = project.run("check part.scad --json").fails().json();
    assert_eq!([&report["ok"], &report["findings"]], [&json!(false), &json!(null)]);
    for flags in ["--nozzle 0", "--bed 200", "--bed 9x0x9", "--overhang 91", "-o part.stl"] {
        project.run(&format!("check part.scad {flags}")).exits(2);
    }
    project.run("check part.scad part.scad -o a.png").exits(2).says("--out-dir");
    let no_nozzle = model("cube(1);").printer(crate::printer(|it| it.nozzle = f64::NAN));
    assert!(no_nozzle.check().unwrap_err().to_string().contains("nozzle"));
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let project = Project::with_model(
        "$fn = 70; difference() { sphere(10); translate([0.5, 0, 0]) sphere(9.3); cube(20); }",
    );
    let [one, many] = ["1", "5"].map(|threads| {
        let mut command = project.command(crate::harness::BINARY);
        command.env("RAYON_NUM_THREADS", threads).args(["check", "part.scad", "--json"]);
        crate::harness::Run::of(&mut command).fails().json()["findings"].take()
    });
    assert!(one.as_array().unwrap().len() >= 2);
    assert_eq!(one, many);
}
