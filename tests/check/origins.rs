//! The statements that findings are traced to.

use scadkit::{Finding, Location, Toolkit};

use crate::harness::Project;
use crate::{findings, printer};

fn line(location: &Location) -> usize {
    location.line_and_column().0
}

fn lines(finding: &Finding) -> Vec<usize> {
    let mut lines: Vec<_> = finding.origins.iter().map(|it| line(&it.statement)).collect();
    lines.sort_unstable();
    lines
}

#[test]
fn each_kind_names_the_shapes_on_its_sides() {
    let source = "rotate(20) {
        difference() {
            cube([20, 20, 10]);
            translate([2, 2, 2]) cube([17.8, 10, 10]);
            translate([2, 15, 2]) cube([10, 0.2, 10]);
        }
        translate([-10, 0, 8]) cube([11, 4, 2]);
        translate([40, 0, 5]) sphere(2);
        translate([20, 20, 0]) cube(5);
        translate([0, 40, 0]) cylinder(h = 60, r = 2);
    }";
    let found = findings(source, printer(|it| it.bed = Some([200.0, 200.0, 50.0])));
    let found: Vec<_> = found.iter().map(|it| (it.kind.name(), lines(it))).collect();
    let expected = [
        ("too-large", vec![10]),
        ("island", vec![8]),
        ("edge-contact", vec![3, 9]),
        ("thin-wall", vec![3, 4]),
        ("narrow-gap", vec![5]),
        ("overhang", vec![7]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_wall_of_an_extrusion_is_traced_to_its_outline() {
    let source = "linear_extrude(4) difference() {
        square(20);
        translate([16.8, 10]) circle(3, $fn = 6);
    }";
    assert_eq!(lines(&findings(source, printer(|_| ()))[0]), [2, 3]);
}

#[test]
fn a_shape_in_a_library_is_traced_to_the_call_in_the_model() {
    let project = Project::with_model(
        "use <fins.scad>\ncube([20, 10, 2]);\nmodule cooler()\n  fin(0.3);\ncooler();",
    );
    project.write("fins.scad", "module fin(t)\n  cube([20, t, 10]);");
    let checked = Toolkit::new().open(project.path("part.scad")).unwrap().check().unwrap();
    let origin = &checked.findings[0].origins[0];
    assert!(origin.statement.source.path().ends_with("part.scad"));
    assert!(origin.shape.source.path().ends_with("fins.scad"));
    assert_eq!([line(&origin.statement), line(&origin.shape)], [4, 2]);
}
