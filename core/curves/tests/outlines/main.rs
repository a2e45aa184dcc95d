//! True outlines in 2D, against areas worked out by hand and against the polygon clipper.

mod operations;
mod properties;

use scadkit_curves::Roundness;
use scadkit_curves::plane::Outliner;
use scadkit_geometry::Cache;
use scadkit_model::node::Node;
use scadkit_model::scene::{Contour, Segment};
use scadkit_model::{Sandbox, Source};

fn tree(model: &str) -> Node {
    let (source, sandbox) = (Source::new("model.scad", model), Sandbox::default());
    let (settings, cache) = Default::default();
    scadkit_eval::evaluate(&source, &settings, &cache, &sandbox.job()).unwrap().root
}

/// The outline of `model`, whose loops are checked to be closed and whose arcs to be consistent.
fn outline(model: &str) -> Vec<Contour> {
    let (sandbox, cache) = (Sandbox::default(), Cache::default());
    let outliner = Outliner::new(Roundness::default(), &cache, &sandbox.job());
    let contours = outliner.outline(&[tree(model)]).unwrap();
    assert!(contours.iter().all(Contour::is_closed), "{model}");
    for ([x, y], segment) in contours.iter().flat_map(Contour::edges) {
        if let Segment::Arc { to, center: [u, v], sweep } = segment {
            let (sin, cos) = sweep.sin_cos();
            let end = [u + (x - u) * cos - (y - v) * sin, v + (x - u) * sin + (y - v) * cos];
            let miss = (end[0] - to[0]).hypot(end[1] - to[1]);
            assert!(miss < 1e-4, "an arc misses its end by {miss} in {model}");
        }
    }
    contours
}

fn area(contours: &[Contour]) -> f64 {
    contours.iter().map(Contour::signed_area).sum()
}

/// The numbers of lines and of arcs.
fn census(contours: &[Contour]) -> [usize; 2] {
    let segments = || contours.iter().flat_map(|contour| &contour.segments);
    let lines = segments().filter(|segment| matches!(segment, Segment::Line { .. })).count();
    [lines, segments().count() - lines]
}
