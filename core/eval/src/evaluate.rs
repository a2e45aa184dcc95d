//! Running a model from start to end.

use std::sync::Arc;
use std::time::Duration;

use scadkit_model::node::{Node, Op};
use scadkit_model::scene::Camera;
use scadkit_model::{Diagnostic, Failure, Job, Literal, Source};

use crate::budget::{memory, stack};
use crate::compile::unit;
use crate::context::{Context, EvalResult, Special, Tracker};
use crate::load::{FileId, ParseCache, Sources};
use crate::machine::Machine;
use crate::settings::Settings;
use crate::value::Value;

/// The bytes that the results of [`top_level_values`] may take together.
const TOP_LEVEL_BYTES: usize = 64 << 20;

/// What a model describes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// A group of the top-level statements, or of the one statement marked `!`.
    pub root: Node,
    /// The view that the settings or the model chose.
    pub camera: Camera,
    /// A warning for each override whose name the model neither assigns nor reads.
    pub unused_overrides: Vec<Diagnostic>,
    /// The time spent finding, reading and parsing files.
    pub parse_time: Duration,
}

/// Runs `model`. Its `echo`s and warnings go to the job's report as they occur.
pub fn evaluate(
    model: &Arc<Source>,
    settings: &Settings,
    cache: &ParseCache,
    job: &Job,
) -> Result<Evaluation, Failure> {
    let start = job.clock.now();
    let sources = Sources::load(model, settings, cache, job)?;
    let parse_time = job.clock.since(start);
    run(&sources, settings, Tracker::default(), job, |m| {
        let camera = camera(m, settings.camera);
        unit::statements(m, FileId::MODEL).run(m)?;
        let root = Node::new(Op::Group, m.tree.finish(), None);
        Ok(Evaluation { root, camera, unused_overrides: unit::unused_overrides(m), parse_time })
    })
}

/// The model's top-level variables that hold plain data, in order, but for those that are too
/// large to show. No module is run.
pub fn top_level_values(
    model: &Arc<Source>,
    settings: &Settings,
    cache: &ParseCache,
    job: &Job,
) -> Result<Vec<(String, Literal)>, Failure> {
    let sources = Sources::load(model, settings, cache, job)?;
    run(&sources, settings, Tracker::default(), job, |m| {
        let (mut values, mut room) = (Vec::new(), TOP_LEVEL_BYTES);
        for (name, value) in unit::variables(m, FileId::MODEL) {
            m.cx.poll()?;
            // A huge value leaves room for the small ones after it.
            let mut share = room / 2;
            room -= share;
            values.extend(value.to_literal(&mut share).map(|value| (name.to_owned(), value)));
            room += share;
        }
        Ok(values)
    })
}

/// Those of the top-level variables `parameters` that cannot affect the shapes, as long as the
/// others keep their values. Changing any number of them gives the same shapes, or an error.
///
/// It runs the model with taint tracking, and stops as soon as all are known to matter.
pub fn inactive_parameters(
    model: &Arc<Source>,
    settings: &Settings,
    parameters: Vec<String>,
    cache: &ParseCache,
    job: &Job,
) -> Result<Vec<String>, Failure> {
    if parameters.is_empty() {
        return Ok(parameters);
    }
    let sources = Sources::load(model, settings, cache, job)?;
    run(&sources, settings, Tracker::new(parameters), job, |m| {
        let result = unit::statements(m, FileId::MODEL).run(m);
        let inactive = m.cx.taint.inactive();
        if inactive.is_empty() { Ok(inactive) } else { result.map(|_| inactive) }
    })
}

/// Runs the model's top-level assignments, and then `finish`.
fn run<T>(
    sources: &Sources,
    settings: &Settings,
    tracker: Tracker,
    job: &Job,
    finish: impl FnOnce(&mut Machine) -> EvalResult<T>,
) -> Result<T, Failure> {
    let in_use = memory::in_use();
    let result = stack::with_large_stack(|| {
        let mut machine = Machine::new(Context::new(sources, settings, *job));
        machine.cx.taint = tracker;
        let assignments = unit::assignments(&mut machine, FileId::MODEL);
        let result = assignments.run(&mut machine).and_then(|_| finish(&mut machine));
        result.map_err(|stop| stop.into_failure())
    });
    debug_assert_eq!(memory::in_use(), in_use, "a run must free all of its values");
    result
}

/// `given`, with what the model assigned at its top level.
fn camera(m: &Machine, mut given: Camera) -> Camera {
    let assigned = |special| m.cx.specials.rebound(special).unwrap_or(Value::UNDEF);
    given.rotation = assigned(Special::VPR).as_vector().or(given.rotation);
    given.target = assigned(Special::VPT).as_vector().or(given.target);
    given.distance = assigned(Special::VPD).as_finite().or(given.distance);
    given.field_of_view = assigned(Special::VPF).as_finite().or(given.field_of_view);
    given
}
