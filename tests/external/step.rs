//! Our STEP files in Open CASCADE, against volumes and faces worked out by hand.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::harness::{Project, Run, checkout};

fn read(project: &Project, files: &[String]) -> Vec<Value> {
    let script = checkout("tests/external/read_with_opencascade.py");
    let reports =
        Run::of(project.command("python3").arg(script).args(files)).succeeds().json_lines();
    assert_eq!(reports.len(), files.len());
    reports
}

/// Converts each model, and reads all in one run, as Open CASCADE is slow to start.
fn converted(models: impl IntoIterator<Item = String>) -> Vec<(Run, Value)> {
    let (project, mut runs, mut files) = (Project::new(), Vec::new(), Vec::new());
    for (at, model) in models.into_iter().enumerate() {
        project.write(format!("{at}.scad"), model);
        runs.push(project.run(&format!("convert {at}.scad --to step")).succeeds());
        files.push(format!("{at}.step"));
    }
    runs.into_iter().zip(read(&project, &files)).collect()
}

/// Steiner's formula for a box that is grown by `radius`.
fn rounded_box([x, y, z]: [f64; 3], radius: f64) -> f64 {
    let (faces, edges) = (2.0 * (x * y + y * z + z * x), x + y + z);
    x * y * z + faces * radius + PI * edges * radius.powi(2) + ball(radius)
}

fn ball(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius.powi(3)
}

#[test]
fn round_shapes_have_true_surfaces() {
    // A right triangle with sides of 9, 12 and 15, in no plane of the axes.
    let corners = "rotate([20, 30, 40]) for (at = [[0, 0], [12, 0], [0, 9]]) translate(at)";
    let cases = [
        ("cylinder(h = 4, r = 1);", 4.0 * PI, json!({"plane": 2, "cylinder": 1})),
        ("cylinder(h = 6, r1 = 5, r2 = 0);", 50.0 * PI, json!({"plane": 1, "cone": 1})),
        (
            "scale([2, 2, 3]) cylinder(h = 1, r = 1, $fn = 16);",
            12.0 * PI,
            json!({"plane": 2, "cylinder": 1}),
        ),
        ("cylinder(h = 1, r = 2, $fn = 6);", 6.0 * 3_f64.sqrt(), json!({"plane": 8})),
        (
            "difference() { cube(10, true); sphere(3); }",
            1000.0 - ball(3.0),
            json!({"plane": 6, "sphere": 1}),
        ),
        (
            "mirror([1, 1, 0]) rotate_extrude(angle = -90) translate([-8, 0]) circle(2);",
            16.0 * PI * PI,
            json!({"plane": 2, "torus": 1}),
        ),
        ("linear_extrude(3, scale = 2) circle(1);", 7.0 * PI, json!({"plane": 2, "cone": 1})),
        (
            "cylinder(h = 9, r = 2); sphere(2);",
            36.0 * PI + ball(2.0) / 2.0,
            json!({"plane": 1, "cylinder": 1, "sphere": 1}),
        ),
        (
            "hull() { sphere(2); translate([3, 4, 12]) sphere(2); }",
            52.0 * PI + ball(2.0),
            json!({"cylinder": 1, "sphere": 2}),
        ),
        (
            "hull() { sphere(3); translate([0, 3, 4]) sphere(1e-20); }",
            38.4 * PI,
            json!({"cone": 1, "sphere": 1}),
        ),
        (
            &format!("hull() {corners} sphere(2);"),
            54.0 * 4.0 + 36.0 * 2.0 * PI + ball(2.0),
            json!({"plane": 2, "cylinder": 3, "sphere": 3}),
        ),
        (
            &format!("hull() {corners} cylinder(h = 3, r = 2);"),
            3.0 * (54.0 + 72.0 + 4.0 * PI),
            json!({"plane": 5, "cylinder": 3}),
        ),
        (
            "minkowski() { rotate([5, 6, 7]) cube([9, 7, 3]); sphere(2); }",
            rounded_box([9.0, 7.0, 3.0], 2.0),
            json!({"plane": 6, "cylinder": 12, "sphere": 8}),
        ),
        (
            "minkowski() { cylinder(h = 3, r = 5); sphere(1); }",
            158.0 * PI + 5.0 * PI * PI + ball(1.0),
            json!({"plane": 2, "cylinder": 1, "torus": 2}),
        ),
        (
            "minkowski() { union() { cube([9, 3, 1]); cube([3, 9, 1]); } cylinder(h = 1, r = 1); }",
            2.0 * (80.0 + 1.25 * PI),
            json!({"plane": 8, "cylinder": 5}),
        ),
        (
            "hull() for (x = [0, 20]) translate([x, 0, 0]) cylinder(h = 3, r1 = 2, r2 = 5);",
            420.0 + 39.0 * PI,
            json!({"plane": 4, "cone": 2}),
        ),
    ];
    let results = converted(cases.iter().map(|case| case.0.to_owned()));
    for ((model, volume, faces), (run, report)) in cases.iter().zip(results) {
        assert!(!run.stderr.contains("faceted"), "{model}: {}", run.stderr);
        assert_eq!((&report["valid"], &report["faces"]), (&json!(true), faces), "{model}");
        let found = report["volume"].as_f64().unwrap();
        assert!((found / volume - 1.0).abs() < 1e-6, "{model}: {found} is not {volume}");
    }
}

#[test]
fn facets_and_true_surfaces_share_a_solid() {
    let model = "difference() {
        linear_extrude(20, twist = 90, slices = 10) square(10, true);
        cylinder(h = 50, r = 2, center = true, $fn = 16);
    }";
    let (run, report) = converted([model.to_owned()]).remove(0);
    run.says("% of the surface stays faceted");
    assert_eq!((&report["valid"], &report["solids"]), (&json!(true), &json!(1)));
    assert_eq!(report["faces"]["cylinder"], 1);
}

#[test]
fn shapes_that_only_touch_still_give_valid_solids() {
    let models = [
        "difference() { cube(10, true); rotate(11) cylinder(h = 20, r = 5, center = true); }",
        "difference() { cube(10, true); translate([2, 0, 0]) rotate(11) cylinder(h = 9, r = 3); }",
        "difference() { cube([30, 30, 4], true); rotate([0, 0, 11]) sphere(15); }",
        "cube(10, true); translate([0, 0, 8]) rotate([13, 7, 0]) sphere(3);",
        "cylinder(h = 9, r = 3, center = true); rotate([90, 0, 17]) cylinder(h = 9, r = 3);",
        "cylinder(h = 6, r1 = 2, r2 = 6); translate([1.2, 1.6, 0]) rotate([0, 90, 0]) cylinder(h = 6, r = 3);",
        "cube(5); translate([5, 5, 0]) cube(5); translate([2, 2, 0]) cylinder(h = 9, r = 1);",
    ];
    for (model, (_, report)) in
        models.iter().zip(converted(models.map(|it| format!("$fn = 48; {it}"))))
    {
        assert_eq!(report["valid"], true, "{model}");
    }
}

/// Rods of radius 1 along `edges`, with a ball at each of `points`, in no plane of the axes.
fn wireframe(points: &str, edges: &str) -> String {
    format!(
        "points = {points};
        rotate([10, 20, 30]) {{
            for (point = points) translate(point) sphere(1);
            for (edge = {edges}) let (from = points[edge[0]], run = points[edge[1]] - from)
                translate(from) rotate([0, acos(run.z / norm(run)), atan2(run.y, run.x)])
                    cylinder(h = norm(run), r = 1);
        }}"
    )
}

#[test]
fn rods_meet_in_balls_of_their_own_radius() {
    // At a bend, a lune of the ball fills the outside, and the rods share two wedges on the inside.
    let bend = |degrees: f64| {
        let angle = degrees.to_radians();
        2.0 / 3.0 * angle - 4.0 / 3.0 * (angle / 2.0).tan()
    };
    let cases = [
        (
            wireframe("[[0, 0, 0], [3, 4, 12]]", "[[0, 1]]"),
            13.0 * PI + ball(1.0),
            json!({"cylinder": 1, "sphere": 2}),
        ),
        (
            wireframe(
                "[[0, 0, 0], [9, 0, 0], [9 + 9 * cos(5), 9 * sin(5), 0]]",
                "[[0, 1], [2, 1]]",
            ),
            18.0 * PI + ball(1.0) + bend(5.0),
            json!({"cylinder": 2, "sphere": 3}),
        ),
        (
            wireframe(
                "[[0, 0, 0], [9, 0, 0], [4.5, 9 * sin(60), 0]]",
                "[[0, 1], [1, 2], [2, 0], [1, 0]]",
            ),
            27.0 * PI + 3.0 * bend(120.0),
            json!({"cylinder": 3, "sphere": 3}),
        ),
        // Two cylinders that cross have 16/3 in common, and hide their ball.
        (
            wireframe("[[0, 0, 0], [5, 0, 0], [-5, 0, 0], [0, 5, 0]]", "[[0, 1], [0, 2], [0, 3]]"),
            15.0 * PI + 1.5 * ball(1.0) - 8.0 / 3.0,
            json!({"cylinder": 2, "sphere": 3}),
        ),
    ];
    let results = converted(cases.iter().map(|case| case.0.clone()));
    for ((model, volume, faces), (run, report)) in cases.iter().zip(results) {
        assert!(!run.stderr.contains("faceted"), "{model}: {}", run.stderr);
        assert_eq!((&report["valid"], &report["faces"]), (&json!(true), faces), "{model}");
        let found = report["volume"].as_f64().unwrap();
        assert!((found / volume - 1.0).abs() < 1e-5, "{model}: {found} is not {volume}");
    }
}

/// A solid of revolution as a library would compute it, with its own `sides`.
const LATHE: &str = "module lathe(profile, sides) let (count = len(profile)) polyhedron(
    [for (side = [0 : sides - 1], at = profile) let (angle = 360 * side / sides + 1)
        [at.x * cos(angle), at.x * sin(angle), at.y]],
    [for (side = [0 : sides - 1], at = [0 : count - 1]) let (
        here = side * count, next = (side + 1) % sides * count, above = (at + 1) % count
    ) each [[here + at, here + above, next + above], [here + at, next + above, next + at]]]);";

#[test]
fn facets_that_graze_a_surface_cost_it_only_a_margin() {
    let rounding = "concat([[11, 16], [11, 21], [6, 21]],
        [for (angle = [90 : -15 : 0]) [6 + 4 * cos(angle), 16 + 4 * sin(angle)]])";
    let ripples = "concat([[1, 12], [1, 8]],
        [for (z = [8 : 0.25 : 12]) [10 - z / 4 + 0.1 * (1 + cos(180 * z)) - 0.02, z]])";
    let cases = [
        (
            format!("difference() {{ cylinder(h = 20, r = 10); lathe({rounding}, 29); }}"),
            "cylinder",
        ),
        (format!("cylinder(h = 20, r1 = 10, r2 = 5); lathe({ripples}, 37);"), "cone"),
    ];
    let results = converted(cases.iter().map(|(model, _)| format!("{LATHE} {model}")));
    for ((model, kind), (run, report)) in cases.iter().zip(results) {
        assert_eq!(report["valid"], true, "{model}");
        assert!(report["faces"][kind].as_u64() >= Some(1), "{model}: {report}");
        let loss =
            run.stderr.split_once(" % of the round").map(|(before, _)| before.rsplit(' ').next());
        assert!(
            loss.flatten().map_or(0, |it| it.parse().unwrap()) <= 25,
            "{model}: {}",
            run.stderr
        );
    }
}

#[test]
fn bodies_keep_their_names_and_colours() {
    let project = Project::with_model(
        r#"module Zoe_s_lid() color("red") cylinder(h = 2, r = 9);
        module knob() { color("blue") cube(4); color("lime") translate([1, 1, 4]) cube(1); }
        Zoe_s_lid();
        translate([20, 0, 0]) knob();"#,
    );
    project.write("Zoë's \u{1f529}.scad", "sphere(2);");
    project.run("convert part.scad --to step --parts top-level").succeeds();
    project.run_args(["convert", "Zoë's \u{1f529}.scad", "-o", "named.stp"]).succeeds();
    let reports = read(&project, &["part.step".into(), "named.stp".into()]);
    assert_eq!((&reports[0]["valid"], &reports[0]["solids"]), (&json!(true), &json!(2)));
    assert_eq!(reports[0]["names"], json!(["Zoe_s_lid", "knob"]));
    assert_eq!(reports[0]["colors"], json!(["#0000FF", "#00FF00", "#FF0000"]));
    assert_eq!(reports[1]["names"], json!(["Zoë's \u{1f529}"]));
}

#[test]
fn an_extruded_drawing_keeps_its_circles() {
    let project = Project::with_model("difference() { square(20, true); circle(5); }");
    project.run("convert part.scad --to svg --curves").succeeds();
    project.run("convert part.scad --extrude 2 -o model.step").succeeds();
    project.run("convert part.svg --extrude 2 -o drawing.step").succeeds();
    for report in read(&project, &["model.step".into(), "drawing.step".into()]) {
        assert_eq!(report["faces"], json!({"plane": 6, "cylinder": 1}));
        assert!((report["volume"].as_f64().unwrap() - (800.0 - 50.0 * PI)).abs() < 1e-3);
    }
}

/// Round numbers make shapes touch, end flush and share axes, as they do in real models.
fn generated_model(random: &mut fastrand::Rng, depth: u32) -> String {
    let [a, b, c] = [(); 3].map(|()| random.u32(2..7));
    let [x, y, z] = [(); 3].map(|()| random.i32(-3..4));
    let turn = random.choice(["0", "0", "[90, 0, 0]", "[0, 90, 0]", "25", "[30, 20, 0]"]).unwrap();
    let shape = match random.u32(..if depth == 0 { 6 } else { 12 }) {
        0 => format!("cube([{a}, {b}, {c}] * 2, true);"),
        1 => format!("cylinder(h = 2 * {a}, r = {b});"),
        2 => format!("cylinder(h = {a}, r1 = {b}, r2 = {c});"),
        3 => format!("sphere({a});"),
        4 => format!("rotate_extrude() translate([{a} + 1, 0]) circle(2);"),
        5 => format!(
            "hull() for (x = [0, {a}], y = [0, {b}]) translate([x, y]) cylinder({c}, r = 2);"
        ),
        kind => {
            let [first, second] = [(); 2].map(|()| generated_model(random, depth - 1));
            format!("{}() {{ {first} {second} }}", if kind < 9 { "union" } else { "difference" })
        }
    };
    format!("translate([{x}, {y}, {z}]) rotate({turn}) {shape}")
}

#[test]
fn generated_models_are_valid_and_have_the_volume_of_a_fine_mesh() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first: u64 = number("SCADKIT_SEED", 0);
    let model = |seed| {
        let shape = generated_model(&mut fastrand::Rng::with_seed(seed), 2);
        format!("$fn = 48; translate([40, 0, 0]) cube(1); {shape}")
    };
    let models: Vec<String> = (first..first + number("SCADKIT_CASES", 24)).map(model).collect();
    let mut faceted = 0;
    for (model, (run, report)) in models.iter().zip(converted(models.clone())) {
        let is_true = !run.stderr.contains("faceted");
        faceted += usize::from(!is_true);
        let project = Project::with_model(&model.replace("$fn = 48", "$fn = 192"));
        let mesh = project.inspect("part.scad");
        let error = report["volume"].as_f64().unwrap() - mesh["volume"].as_f64().unwrap();
        // No radius is above 9, so the facets are at most this deep.
        let depth = 9.0 * (PI / if is_true { 192.0 } else { 48.0 }).powi(2);
        assert_eq!(report["valid"], true, "{model}");
        assert!(error.abs() < depth * mesh["area"].as_f64().unwrap(), "{model}: off by {error}");
    }
    assert!(4 * faceted <= models.len(), "{faceted} are partly faceted");
}
