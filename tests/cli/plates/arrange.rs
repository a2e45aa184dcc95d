//! `--arrange`.

use scadkit::{Arrangement, Toolkit};

use super::rounded;
use crate::harness::{Project, assert_close};

const BLOCK: &str = "w = 40; d = 40; name = \"\"; translate([-7, 3, 9]) cube([w, d, 2]);";

/// Checks that every copy stands on its plate, `gap` from the others, and counts the plates.
#[track_caller]
fn plates(project: &Project, file: &str, bed: [f64; 2], gap: f64) -> u32 {
    let placed = project.placed(file);
    let count = placed.iter().map(|it| it.plate.unwrap()).max().unwrap();
    let columns = (1..).find(|columns| columns * columns >= count).unwrap();
    for (at, part) in placed.iter().enumerate() {
        let (index, own) = (part.plate.unwrap() - 1, part.bounds);
        let cell = [f64::from(index % columns), -f64::from(index / columns)];
        let is_inside = |axis: usize| {
            let origin = 1.2 * bed[axis] * cell[axis];
            own.min[axis] > origin - 1e-3 && own.max[axis] < origin + bed[axis] + 1e-3
        };
        assert!(is_inside(0) && is_inside(1) && own.min[2].abs() < 1e-3, "{part:?}");
        for other in &placed[..at] {
            let distance = |axis: usize| {
                (own.min[axis] - other.bounds.max[axis]).max(other.bounds.min[axis] - own.max[axis])
            };
            assert!(distance(0).max(distance(1)) > gap - 1e-3, "{part:?} {other:?}");
        }
    }
    count
}

#[test]
fn a_sweep_is_one_file_and_the_same_from_the_library() {
    let project = Project::with_model(BLOCK);
    let sweeps = "--sweep w=20:10:90 --sweep d=15,45";
    let run = project.run(&format!("convert part.scad {sweeps} --arrange 150x120 --json"));
    assert_eq!(run.succeeds().quietly().json()["output"], "part.3mf");
    assert_eq!(plates(&project, "part.3mf", [150.0, 120.0], 3.0), 2);
    assert_close(project.volume("part.3mf"), 440.0 * 60.0 * 2.0);
    assert_eq!(project.counts("part.3mf")[1], "part-w=20-d=45 x1");

    let model = Toolkit::new().open(project.path("part.scad")).unwrap();
    let model = model.sweep("w=20:10:90").sweep("d=15,45").arrange(Arrangement::new(150.0, 120.0));
    for exported in [model.export("3mf", &[]), model.build().unwrap().export("3mf", &[])] {
        assert!(exported.unwrap().files[0].contents == project.read("part.3mf"));
    }
}

#[test]
fn it_finds_the_fewest_plates_where_they_are_known() {
    for (sizes, gap, expected) in [
        ("[[100, 100]]", 3.0, 1),
        ("[for (i = [1:9]) [48.5, 48.5]]", 3.0, 3),
        ("[for (i = [1:4]) [49, 49]]", 3.0, 4),
        ("[for (i = [1:200]) [10, 10]]", 0.0, 2),
        ("[[100, 30], [70, 60], [40, 40], [30, 40], [100, 55], [45, 100]]", 0.0, 2),
        ("[[60, 40], [60, 40], [100, 40], [20, 60]]", 0.0, 1),
    ] {
        let project = Project::with_model(&format!(
            "s = {sizes}; for (i = [0:len(s) - 1]) translate([200 * i, 0, i]) cube([each s[i], 1]);"
        ));
        project.run(&format!("convert part.scad --arrange 100x100 --gap {gap}")).succeeds();
        assert_eq!(plates(&project, "part.3mf", [100.0; 2], gap), expected, "{sizes}");
    }
}

#[test]
fn random_parts_never_overlap_or_leave_their_plate() {
    let project = Project::with_model(
        "seed = 1; r = rands(4, 70, 240, seed);
         for (i = [0:79]) translate([200 * i, 0, 0]) rotate([i % 3 * 40, 0, 5 * r[i + 160]])
             linear_extrude(3) scale([r[i], r[i + 80]] / 2) circle(1, $fn = 3 + i % 4);",
    );
    for seed in 1..=3 {
        project.run(&format!("convert part.scad -D seed={seed} -o whole.stl")).succeeds();
        project.run(&format!("convert part.scad -D seed={seed} --arrange 180x130")).succeeds();
        assert!(plates(&project, "part.3mf", [180.0, 130.0], 3.0) < 8);
        assert_eq!(project.placed("part.3mf").len(), 80);
        assert_close(project.volume("part.3mf"), project.volume("whole.stl"));
    }
}

#[test]
fn equal_rows_are_copies_and_the_template_names_them() {
    let project = Project::with_model(BLOCK);
    project.write("rows.csv", "name,w\nAda,20\nBo,30\nCy,20\n");
    project.run("convert part.scad --table rows.csv --name {name} --arrange 99x99").succeeds();
    assert_eq!(project.counts("part.3mf"), ["Ada x2", "Bo x1"]);
    assert_eq!(project.mesh("part.3mf").triangles.len(), 24);

    let named = "convert part.scad --table rows.csv --name {name} -o tags.3mf";
    project.run(named).exits(2).says("both name the output");
    project.run(&format!("{named} --arrange 99x99")).succeeds();
    assert_eq!(project.counts("tags.3mf"), ["Ada x2", "Bo x1"]);
}

#[test]
fn close_pieces_stay_together_unless_they_are_to_be_separate() {
    let project = Project::with_model(
        "cube(10); translate([0, 0, 10.3]) cube([9, 9, 1]); translate([50, 0, 7]) cube(5);",
    );
    project.run("convert part.scad --arrange 40x40").succeeds();
    let heights = |project: &Project| -> Vec<f64> {
        let placed = project.placed("part.3mf");
        let mut heights: Vec<_> = placed.iter().map(|it| rounded(it.bounds.max)[2]).collect();
        heights.sort_by(f64::total_cmp);
        heights
    };
    assert_eq!(heights(&project), [5.0, 11.3]);
    project.run("convert part.scad --arrange 40x40 --parts separate").succeeds();
    assert_eq!(heights(&project), [1.0, 5.0, 10.0]);
}

#[test]
fn a_long_part_lies_across_the_bed_and_a_longer_one_is_an_error() {
    let project = Project::with_model(BLOCK);
    project.run("convert part.scad -D w=130 -D d=10 --arrange 100x100").succeeds();
    assert_eq!(plates(&project, "part.3mf", [100.0; 2], 0.0), 1);
    let run = project.run("convert part.scad --sweep w=20,133 -D d=10 --arrange 100x100 -o no.3mf");
    run.fails().says("`part-w=133` is 133 × 10 × 2 mm, and does not fit on 100 × 100 mm");
    project.run("convert part.scad --arrange 99x99x1.5 -o no.3mf").fails().says("does not fit");
    project.run("convert part.scad --sweep w=0,9 --arrange 99x99 -o no.3mf").fails().says("w=0");
    for flags in ["--arrange 256", "--arrange 0x9", "--arrange 9xnan", "--gap 2"] {
        project.run(&format!("convert part.scad {flags} -o no.3mf")).exits(2);
    }
    assert_eq!(project.files(""), ["part.3mf", "part.scad"]);
}

#[test]
fn files_and_models_share_plates_and_stl_gets_a_file_for_each() {
    let project = Project::with_model(BLOCK);
    project.run("convert part.scad -D w=30 -o small.stl").succeeds();
    project.run("convert part.scad -D w=70 -o large.3mf").succeeds();
    let line = "convert part.scad small.stl large.3mf --arrange 80x50 --to stl --out-dir out";
    project.run(&format!("{line} --depfile deps")).succeeds().quietly();
    assert_eq!(project.files("out"), ["parts-plate-1.stl", "parts-plate-2.stl"]);
    project.assert_solid("out/parts-plate-2.stl", 5600.0);
    assert_eq!(project.mesh("out/parts-plate-2.stl").bounds().unwrap().min, [3.5, 5.0, 0.0]);
    assert!(project.text("deps").contains("small.stl"));
    project.run("convert part.scad small.stl --arrange 80x50 -o small.stl").fails();
    project.run("convert part.scad small.stl --arrange 45x45 --to stl -o -").says("side by side");
}

#[test]
fn colours_stay_with_their_part() {
    let project = Project::with_model(
        "w = 9; color(\"red\") cube([w, 9, 2]); color(\"blue\") translate([1, 1, 2]) cube(3);",
    );
    project.run("convert part.scad --sweep w=10,20 --parts color --arrange 99x99").succeeds();
    let objects = project.objects("part.3mf");
    assert_eq!(objects.len(), 2);
    for object in objects {
        let body = |it: &scadkit::scene::Body| (it.filament, it.mesh.bounds().unwrap().min[2]);
        assert_eq!(
            object.bodies.iter().map(body).collect::<Vec<_>>(),
            [(Some(1), 0.0), (Some(2), 2.0)]
        );
    }
}

#[test]
fn true_surfaces_move_with_their_parts() {
    let project = Project::with_model(
        "r = 5; $fn = 64; for (x = [0, 50]) translate([x, 0, 3]) cylinder(4, r, r);",
    );
    project.run("convert part.scad --sweep r=5,8 --arrange 99x99 --to step,3mf").succeeds();
    assert_eq!(project.counts("part.3mf"), ["part-r=5 x2", "part-r=8 x2"]);
    assert!(project.text("part.step").contains("CYLINDRICAL_SURFACE"));
}

#[test]
fn true_curves_move_and_turn_with_their_parts() {
    let project = Project::with_model(
        "$fn = 64; r = 2;
         for (y = [100, 200]) translate([-70, y]) difference() {
             square([60, 20]); translate([30, 10]) circle(r);
         }",
    );
    let model = Toolkit::new().open(project.path("part.scad")).unwrap().curves().sweep("r=2,3");
    let built = model.arrange(Arrangement::new(89.0, 60.0)).build().unwrap();
    let [(_, sheet)] = built.scene().drawings().collect::<Vec<_>>()[..] else { panic!("sheets") };
    let circles = sheet.contours().filter_map(|contour| contour.as_circle());
    let mut circles: Vec<_> = circles.map(|([x, y], radius)| rounded([x, y, radius])).collect();
    circles.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert_eq!(
        circles,
        [[10.0, 30.0, 2.0], [33.0, 30.0, 2.0], [56.0, 30.0, 3.0], [79.0, 30.0, 3.0]]
    );
}

#[test]
fn drawings_fill_sheets() {
    let project = Project::with_model(
        "w = 40; translate([-500, 0]) difference() { square([w, 20]); translate([5, 5]) square(5); }",
    );
    project.run("convert part.scad --sweep w=41:1:45 --arrange 50x50 --to svg,dxf").succeeds();
    let mut area = 0.0;
    for (sheet, parts) in [(1, 2), (2, 2), (3, 1)] {
        let report = project.inspect(&format!("part-sheet-{sheet}.dxf"));
        let numbers = |key: &str| serde_json::from_value::<Vec<f64>>(report[key].clone()).unwrap();
        assert!(
            [numbers("min"), numbers("max")].concat().iter().all(|it| (0.0..=50.0).contains(it))
        );
        assert_eq!((&report["bodies"], &report["outlines"]), (&parts.into(), &(2 * parts).into()));
        area += project.inspect(&format!("part-sheet-{sheet}.svg"))["area"].as_f64().unwrap();
    }
    assert_close(area, 215.0 * 20.0 - 125.0);
}
