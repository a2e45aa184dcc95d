//! Contacts between bodies, and the size of the bed.

use scadkit::FindingKind::{EdgeContact, Island, Overhang, TooLarge};
use scadkit::Split;

use crate::{assert_near, assert_sound, describe, fault, findings, model, printer};

#[test]
fn cubes_that_share_an_edge() {
    let whole = "cube(10); translate([10, 10, 0]) cube(10);";
    let contact = fault(EdgeContact, 10.0, [10.0, 10.0, 5.0]).is_in(whole);
    assert!(contact.surface.area() > 0.0);
    fault(EdgeContact, 4.0, [10.0, 10.0, 2.0]).is_in("cube(10); translate([10, 10, 0]) cube(4);");
    // Here each is turned before they are united, so their edges differ by rounding.
    for degrees in [10.0_f64, 30.0, 45.0, 71.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        fault(EdgeContact, 10.0, [10.0 * (cos - sin), 10.0 * (sin + cos), 5.0]).is_in(&format!(
            "rotate({degrees}) cube(10);
            translate(10 * sqrt(2) * [cos({degrees} + 45), sin({degrees} + 45)]) rotate({degrees}) cube(10);"
        ));
    }
}

#[test]
fn an_edge_or_a_point_on_a_face() {
    for sides in [4, 60] {
        fault(EdgeContact, 6.0, [10.0, 5.0, 3.0]).is_in(&format!(
            "cube(10); translate([13, 5, 0]) cylinder(h = 6, r = 3, $fn = {sides});"
        ));
    }
    fault(EdgeContact, 0.0, [5.0, 5.0, 10.0])
        .is_in("cube(10); translate([5, 5, 10]) cylinder(h = 6, r1 = 0, r2 = 4);");
}

#[test]
fn a_body_that_rests_on_an_edge_also_overhangs() {
    let found = findings("cube(10); translate([10, 0, 10]) cube(10);", printer(|_| ()));
    let [contact, overhang] = &found[..] else { panic!("{:?}", describe(&found)) };
    assert_eq!([contact.kind, overhang.kind], [EdgeContact, Overhang]);
    assert_near([contact.size, overhang.size, overhang.position[0]], [10.0, 10.0, 20.0]);
}

#[test]
fn bodies_that_are_joined_elsewhere_may_touch() {
    assert_sound("cube(10); translate([10, 10, 0]) cube(10); cube([20, 20, 1]);");
    assert_sound("cube(10); translate([10, 5, 0]) cube(10);");
    assert_sound("cube(10); translate([11, 11, 0]) cube(10);");
}

#[test]
fn a_part_must_fit_the_bed() {
    let bed = printer(|it| it.bed = Some([200.0, 100.0, 50.0]));
    let excess = |source: &str| {
        let found = findings(source, bed);
        assert!(found.len() <= 1 && found.iter().all(|it| it.kind == TooLarge), "{found:?}");
        found.first().map(|it| [it.size, it.position[0], it.position[1], it.position[2]])
    };
    assert_eq!(excess("translate([500, -500, -9]) cube([200, 100, 50]);"), None);
    assert_near(excess("cube([200.1, 100, 50]);").unwrap(), [0.1, 200.1, 50.0, 25.0]);
    assert_near(excess("cube([200, 130, 50]);").unwrap(), [30.0, 100.0, 130.0, 25.0]);
    assert_near(excess("cube([10, 150, 57]);").unwrap(), [7.0, 5.0, 75.0, 57.0]);
    // These fit once they are turned. The bed's diagonal is 223.6.
    assert_eq!(excess("cube([100, 200, 50]);"), None);
    assert_eq!(excess("cube([215, 5, 5]);"), None);
    assert_near(excess("cube([224, 5, 5]);").unwrap(), [24.0, 224.0, 2.5, 2.5]);
    assert!(findings("cube(1000);", printer(|_| ())).is_empty());
}

#[test]
fn separate_objects_are_each_put_on_the_bed_and_colours_are_one_object() {
    let source = "color(\"red\") cube(10); color(\"blue\") translate([20, 0, 5]) cube(10);";
    let found = |split| model(source).parts(split).check().unwrap().findings;
    assert_eq!(describe(&found(Split::TopLevel)), [""; 0]);
    assert!(matches!(&found(Split::ByColor)[..], [only] if only.kind == Island));
    let inlay =
        "color(\"red\") cube(10); color(\"blue\") translate([0, 0, 9.9]) cube([10, 10, 0.1]);";
    assert_eq!(describe(&model(inlay).parts(Split::ByColor).check().unwrap().findings), [""; 0]);
}
