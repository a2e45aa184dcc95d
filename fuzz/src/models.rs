//! The stages that a model goes through.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use scadkit_check::Printer;
use scadkit_curves::plane::{Outliner, compensate_kerf};
use scadkit_curves::{Roundness, solid};
use scadkit_customizer::Parameters;
use scadkit_eval::{Evaluation, ParseCache};
use scadkit_geometry::{Cache, Settings, Split};
use scadkit_model::format::JobHost;
use scadkit_model::node::Node;
use scadkit_model::scene::{Scene, Shape};
use scadkit_model::{Cancel, Failure, Job, Source};
use scadkit_text::Fonts;

use crate::surroundings::{assert_sound, tight};

/// Loops within loops can keep a model busy for long. It is then cancelled, and must notice.
const PATIENCE: Duration = Duration::from_millis(300);

static FONTS: LazyLock<Fonts> = LazyLock::new(Fonts::default);

/// The parser, and the customizer's reading of assignments and comments.
pub fn syntax(bytes: &[u8]) {
    let (source, limits) = (Source::decode("model.scad", bytes), tight().limits);
    let cancel = scadkit_model::Cancel::default();
    let whole = scadkit_syntax::parse(&source, &limits, &cancel);
    let skimmed = scadkit_syntax::parse_library(&source, &limits, &cancel);
    assert!(whole.is_err() || skimmed.is_ok(), "a valid file is refused as a library");
    let _ = scadkit_syntax::parse_expression(&source, &limits, &cancel);
    if let Ok(parameters) = Parameters::read(&source) {
        let _ = (parameters.to_json(), parameters.to_json_schema());
    }
}

/// The evaluator. The model can include and use itself, as `model.scad`.
pub fn evaluator(bytes: &[u8]) {
    run(bytes, |evaluation, job| drop(scadkit_eval::to_csg(&evaluation.root, job)));
}

/// The evaluator and all geometry. The length of the model chooses how it is split into parts.
pub fn geometry(bytes: &[u8]) {
    let split = [Split::Whole, Split::ByColor, Split::Whole, Split::TopLevel][bytes.len() % 4];
    let settings = Settings { split, preview: true, timings: false };
    run(bytes, |Evaluation { root, .. }, job| {
        if let Ok(built) = scadkit_geometry::build(root, &settings, &Cache::default(), job) {
            assert_sound(&built.scene);
            assert!(built.scene.meshes().all(|(_, mesh)| mesh.is_closed()), "a solid is open");
        }
    });
}

/// The true curves of a flat model, and a kerf around them.
pub fn curves(bytes: &[u8]) {
    build(bytes, |root, scene, outliner, job| {
        for part in scene.parts {
            let Shape::Drawing(mut drawing) = part.shape else { continue };
            let regions = drawing.layers.iter_mut().flat_map(|layer| &mut layer.regions).collect();
            if outliner.add_curves(regions, root, job).is_ok()
                && compensate_kerf(&mut drawing, 0.2, job).is_ok()
            {
                let mut areas = drawing.contours().map(|contour| contour.signed_area());
                assert!(areas.all(f64::is_finite), "a curve is lost");
            }
        }
    });
}

/// The true surfaces of a model, and its STEP file.
pub fn step(bytes: &[u8]) {
    build(bytes, |root, faceted, outliner, job| {
        let Ok(round) = solid::build_sound(root, &Settings::default(), outliner, job) else {
            return;
        };
        let scene = round.unwrap_or(faceted);
        assert_sound(&scene);
        let exporter = job.formats.exporter("step").expect("it is built in");
        let options = exporter.options([]).expect("the defaults are valid");
        let (host, mut written) = (JobHost { job, file: Path::new("model.step") }, Vec::new());
        if exporter.handler.export(&scene, &options, &mut written, &host).is_ok() {
            let text = String::from_utf8(written).expect("STEP is ASCII");
            assert!(!text.contains("NaN") && !text.contains("inf"), "a number is lost");
        }
    });
}

/// The search for places that will not print.
pub fn check(bytes: &[u8]) {
    build(bytes, |_, scene, _, job| {
        for (_, mesh) in scene.meshes() {
            let findings = scadkit_check::check(mesh, &Printer::default(), job.cancel);
            assert!(findings.is_ok() || job.cancel.is_cancelled(), "a solid is refused");
        }
    });
}

/// Passes on the tree and the scene of a model that can be built.
fn build(bytes: &[u8], then: impl FnOnce(&Node, Scene, &Outliner, &Job)) {
    run(bytes, |Evaluation { root, .. }, job| {
        let cache = Cache::default();
        if let Ok(built) = scadkit_geometry::build(root, &Settings::default(), &cache, job) {
            then(root, built.scene, &Outliner::new(Roundness::default(), &cache, job), job);
        }
    });
}

fn run(bytes: &[u8], then: impl FnOnce(&Evaluation, &Job)) {
    let mut sandbox = tight();
    sandbox.files.insert("model.scad", bytes);
    sandbox.files.insert("solid.off", include_bytes!("../seeds/off/colored.off"));
    sandbox.files.insert("drawing.dxf", include_bytes!("../seeds/dxf/entities.dxf"));
    sandbox.files.insert("heights.dat", "1 2 3\n4 5 6\n");
    sandbox.files.insert("data.json", r#"{"a": [1, "two", null], "b": {"c": true}}"#);
    let job = Job { fonts: &*FONTS, ..sandbox.job() };
    cancelled_when_slow(job.cancel, || {
        if let Ok(evaluation) = evaluate(&Source::decode("model.scad", bytes), &job) {
            then(&evaluation, &job);
        }
    });
}

fn evaluate(model: &Arc<Source>, job: &Job) -> Result<Evaluation, Failure> {
    scadkit_eval::evaluate(model, &scadkit_eval::Settings::default(), &ParseCache::default(), job)
}

fn cancelled_when_slow(cancel: &Cancel, work: impl FnOnce()) {
    std::thread::scope(|scope| {
        let (working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                cancel.cancel();
            }
        });
        work();
        drop(working);
    });
}
