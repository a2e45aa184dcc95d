//! `scadkit check`, on models that are made to have one fault, or to come close to having it.

#[path = "../harness/mod.rs"]
mod harness;

mod bodies;
mod command;
mod origins;
mod overhangs;
mod thin;

use scadkit::scene::Transform;
use scadkit::{Finding, FindingKind, Model, Printer, Toolkit};

fn model(source: &str) -> Model<'static> {
    Toolkit::new().open_source("part.scad", source)
}

fn printer(edit: impl FnOnce(&mut Printer)) -> Printer {
    let mut printer = Printer::default();
    edit(&mut printer);
    printer
}

#[track_caller]
fn findings(source: &str, printer: Printer) -> Vec<Finding> {
    model(source).printer(printer).check().unwrap().findings
}

/// The findings of `source` in several poses that print alike, each with what moved it there. The
/// last has been through an STL file, which rounds it.
fn in_every_pose(source: &str, printer: Printer) -> Vec<(Transform, Vec<Finding>)> {
    let posed = |degrees: f64, mirror: f64, [x, y, z]: [f64; 3]| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let axes =
            [[cos * mirror, sin * mirror, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0], [x, y, z]];
        let moves = format!("translate([{x}, {y}, {z}]) rotate({degrees}) scale([{mirror}, 1, 1])");
        (Transform(axes), format!("module part() {{ {source} }} {moves} part();"))
    };
    let poses = [
        posed(0.0, 1.0, [0.0; 3]),
        posed(37.0, 1.0, [0.0; 3]),
        posed(-101.5, -1.0, [120.3, -45.7, -8.1]),
    ];
    let stl = model(&poses[2].1).export("stl", &[]).unwrap().files.remove(0).contents;
    let file = Toolkit::new().load_bytes("part.stl", stl).unwrap().printer(printer);
    let built = poses.iter().map(|(transform, source)| (*transform, findings(source, printer)));
    built.chain([(poses[2].0, file.check().unwrap().findings)]).collect()
}

fn describe(findings: &[Finding]) -> Vec<String> {
    findings.iter().map(|it| format!("{it} at {:.3?}", it.position)).collect()
}

#[track_caller]
fn assert_sound_for(source: &str, printer: Printer) {
    for (pose, (_, findings)) in in_every_pose(source, printer).iter().enumerate() {
        assert!(findings.is_empty(), "pose {pose} of {source}: {:#?}", describe(findings));
    }
}

#[track_caller]
fn assert_sound(source: &str) {
    assert_sound_for(source, Printer::default());
}

/// A finding that is expected: its kind, its size, and a point within `within` of its position.
#[derive(Clone, Copy, Debug)]
struct Fault {
    kind: FindingKind,
    size: f64,
    at: [f64; 3],
    within: f64,
    printer: Printer,
}

fn fault(kind: FindingKind, size: f64, at: [f64; 3]) -> Fault {
    Fault { kind, size, at, within: 2e-3, printer: Printer::default() }
}

impl Fault {
    /// For a fault that is equally bad in many places.
    fn within(self, within: f64) -> Self {
        Self { within, ..self }
    }

    fn on(self, printer: Printer) -> Self {
        Self { printer, ..self }
    }

    /// Asserts that it is the only finding in every pose, and returns that of the first.
    #[track_caller]
    fn is_in(self, source: &str) -> Finding {
        let mut poses = in_every_pose(source, self.printer);
        for (pose, (transform, findings)) in poses.iter().enumerate() {
            let at = transform.point(self.at);
            let is_expected = |it: &Finding| {
                let squares = (0..3).map(|axis| (it.position[axis] - at[axis]).powi(2));
                it.kind == self.kind
                    && (it.size - self.size).abs() < 2e-3
                    && squares.sum::<f64>().sqrt() <= self.within
            };
            assert!(
                matches!(&findings[..], [only] if is_expected(only)),
                "pose {pose} of {source}: expected {:?} of {} at {at:.3?}, found {:#?}",
                self.kind,
                self.size,
                describe(findings)
            );
        }
        poses.remove(0).1.remove(0)
    }
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let is_near = (0..N).all(|at| (found[at] - expected[at]).abs() < 1e-3);
    assert!(is_near, "{found:?} is not {expected:?}");
}
