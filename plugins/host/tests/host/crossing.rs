//! What crosses the boundary, and at what cost.

use std::sync::Mutex;

use scadkit_model::format::{Host, Input, Options};
use scadkit_model::scene::{Color, Mesh, Part, Scene};
use scadkit_model::{Facets, Limit, Limits};
use scadkit_probe::allocated;

use crate::libraries::{Loaded, built};
use crate::scenes;

/// Keeps a log of all that is asked of it.
pub struct LoggingHost {
    limits: Limits,
    cancelled: bool,
    log: Mutex<Vec<String>>,
}

impl LoggingHost {
    pub fn new(cancelled: bool) -> Self {
        let mut limits = Limits::default();
        limits.set(Limit::Pixels, u64::MAX - 1);
        Self { limits, cancelled, log: Mutex::default() }
    }

    pub fn log(self) -> Vec<String> {
        self.log.into_inner().unwrap()
    }
}

impl Host for LoggingHost {
    fn warn(&self, message: &str) {
        self.log.lock().unwrap().push(message.to_owned());
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn progress(&self, fraction: f64) {
        self.warn(&format!("progress {fraction}"));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled
    }

    fn font(&self, pattern: &str) -> Option<Vec<u8>> {
        (pattern == "Sans").then(|| vec![7, 8])
    }
}

#[test]
fn a_scene_crosses_both_ways_unchanged() {
    let (probe, mut scene) = (Loaded::probe(), scenes::everything());
    // A quick parser of JSON gets the last digit of this wrong.
    scene.metadata.camera.distance = Some(51.248_178_375_505_404);
    probe.export("keep", &scene).unwrap();
    assert_eq!(probe.import("give-back", b""), Ok(scene));
}

#[test]
fn a_plugin_gets_its_input_and_reaches_the_host_from_any_thread() {
    let mut input = Input::new(&[1, 2], Options::default().with("side", "BOTTOM"));
    input.in_model = Some(Facets { count: f64::INFINITY, angle: 6.0, size: 0.5 });
    let host = LoggingHost::new(false);
    Loaded::probe().import_with("tell", &input, &host).unwrap();
    let expected = [
        "[1, 2]",
        r#"[("side", Text("bottom"))]"#,
        "Some(Facets { count: inf, angle: 6.0, size: 0.5 })",
        "18446744073709551614",
        "Some([7, 8]) None",
        "progress 0.25",
    ];
    assert_eq!(host.log(), expected);
}

#[test]
fn a_plugin_notices_cancellation() {
    let input = Input::new(b"", Options::default());
    let outcome = Loaded::probe().import_with("tell", &input, &LoggingHost::new(true));
    assert_eq!(outcome.unwrap_err(), "cancelled");
}

fn strip(triangles: u32) -> Mesh {
    let vertices = (0..triangles / 2 + 2).map(|index| [f64::from(index), 0.5, 0.0]).collect();
    let corners = (0..triangles).map(|index| [index / 2, index / 2 + 1, index / 2 + 2]).collect();
    let mut mesh = Mesh::new(vertices, corners);
    mesh.colors = (0..triangles).map(|index| Some(Color::rgb((index >> 16) as u8, 0, 0))).collect();
    mesh
}

#[test]
fn a_million_triangles_cross_with_one_copy() {
    let probe = Loaded::probe();
    let mesh = strip(1_000_000);
    let one_copy =
        size_of_val(&*mesh.vertices) + size_of_val(&*mesh.triangles) + size_of_val(&*mesh.colors);
    let scene = Scene::new([Part::new("", mesh)]);
    // The two sides have an allocator each. This gives their sum once `scene` has arrived.
    let total_after = |scene: &Scene| -> usize {
        let in_plugin = String::from_utf8(probe.export("allocated", scene).unwrap()).unwrap();
        in_plugin.parse::<usize>().unwrap() + allocated()
    };
    let about_one_copy = one_copy..one_copy + one_copy / 50;

    let before = total_after(&Scene::default());
    let exported = total_after(&scene) - before;
    assert!(about_one_copy.contains(&exported), "{exported} bytes for {one_copy}");

    probe.export("keep", &scene).unwrap();
    let before = total_after(&Scene::default());
    let returned = probe.import("give-back", b"").unwrap();
    let imported = total_after(&Scene::default()) - before;
    assert!(about_one_copy.contains(&imported), "{imported} bytes for {one_copy}");
    assert!(returned == scene);
}

#[test]
fn a_file_of_many_pieces_arrives_whole() {
    let ply = Loaded::open(&built("scadkit_format_ply"));
    let scene = Scene::new([Part::new("", strip(20_000))]);
    assert!(ply.import("ply", &ply.export("ply", &scene).unwrap()) == Ok(scene));
}
