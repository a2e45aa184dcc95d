//! Running a model from start to end.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use scadkit_model::node::Node;
use scadkit_model::scene::Camera;
use scadkit_model::{Diagnostic, Failure, Job, Literal, Message, Report, Source};
use scadkit_syntax::ParseCache;

use crate::budget::work::StepLimit;
use crate::budget::{memory, stack};
use crate::compile::unit;
use crate::context::{Abort, Context, EvalResult, Special, Tracker};
use crate::load::{FileId, Sources};
use crate::machine::{Machine, Speculation};
use crate::makerworld::{EntryPoint, RunPlates, has_shapes};
use crate::second_thread::SecondThread;
use crate::settings::Settings;
use crate::value::{Value, release_spares};

/// The bytes that the results of [`top_level_values`] may take together.
const TOP_LEVEL_BYTES: usize = 64 << 20;

/// What a model describes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// A group of the top-level statements, or of the one statement marked `!`.
    pub root: Node,
    /// The number and root of each `mw_plate_N()` that was run and has a shape, in order.
    pub plates: Vec<(u32, Node)>,
    /// The root of `mw_assembly_view()`, if it was run and has a shape.
    pub assembly_view: Option<Node>,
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
        m.tree.calls = settings.group_by_call.then(Default::default);
        m.tree.keeps_library_calls = settings.keep_library_calls;
        unit::statements(m, FileId::MODEL).run(m)?;
        let has_marked_root = m.tree.root.is_some();
        let (plates, assembly_view, unused_overrides) = Default::default();
        let root = m.tree.finish();
        let mut evaluation =
            Evaluation { root, plates, assembly_view, camera, unused_overrides, parse_time };
        if !has_marked_root && (settings.assembly_view || settings.plates != RunPlates::Never) {
            run_entry_points(m, settings, &mut evaluation)?;
        }
        evaluation.unused_overrides = unit::unused_overrides(m);
        Ok(evaluation)
    })
}

fn run_entry_points(
    m: &mut Machine,
    settings: &Settings,
    Evaluation { root, plates, assembly_view, .. }: &mut Evaluation,
) -> EvalResult<()> {
    for (entry_point, call) in unit::entry_points(m) {
        let is_wanted = match (entry_point, settings.plates) {
            (EntryPoint::AssemblyView, _) => settings.assembly_view,
            (_, RunPlates::Never) => false,
            (_, RunPlates::LastResort) => assembly_view.is_none() && !has_shapes(root),
            (_, RunPlates::IfEmpty) => !has_shapes(root),
            (_, RunPlates::Always) => true,
        };
        if is_wanted {
            call.run(m)?;
            let tree = Some(m.tree.finish()).filter(has_shapes);
            match entry_point {
                EntryPoint::AssemblyView => *assembly_view = tree,
                EntryPoint::Plate(number) => plates.extend(tree.map(|tree| (number, tree))),
            }
        }
    }
    Ok(())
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
        let result = unit::statements(m, FileId::MODEL).run(m).and_then(|_| {
            unit::entry_points(m).iter().try_for_each(|(_, call)| call.run(m).map(drop))
        });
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
    finish: impl Fn(&mut Machine) -> EvalResult<T>,
) -> Result<T, Failure> {
    let report = Resumable { inner: job.report, seen: 0.into(), delivered: 0.into() };
    let attempt = |may_replay: bool| {
        report.seen.store(0, Relaxed);
        let second = SecondThread::new(sources, settings, job);
        std::thread::scope(|scope| {
            let start = || second.start(scope);
            let mut m =
                Machine::new(Context::new(sources, settings, Job { report: &report, ..*job }));
            m.cx.taint = tracker.clone();
            unit::declare_all(&mut m);
            if may_replay && !unit::has_new_variables(&m) {
                if let Some(results) = &settings.results {
                    results.lock().start_run();
                    m.use_results(results);
                }
                if let Some(steps) = settings.speculate_after {
                    m.speculation = Speculation::Planned(StepLimit::from_now(steps), &start);
                }
            }
            let assignments = unit::assignments(&mut m, FileId::MODEL);
            let result = assignments.run(&mut m).and_then(|_| finish(&mut m));
            second.stop();
            (result.map_err(Abort::into_failure), m.has_replayed() && m.cx.is_over_budget())
        })
    };
    // Tracking parameters and grouping by call both need all code to be compiled, and a replayed
    // result lacks the nodes of its library calls.
    let may_replay = !tracker.is_on() && !settings.group_by_call && !settings.keep_library_calls;
    let in_use = memory::in_use();
    let result = stack::with_large_stack(|| match attempt(may_replay) {
        // A replay counts steps and memory only roughly, so a run without any has the last word.
        (Err(_), true) => attempt(false).0,
        (result, _) => result,
    });
    release_spares();
    debug_assert_eq!(memory::in_use(), in_use, "a run must free all of its values");
    result
}

/// Passes each message on once, even if the run starts over.
struct Resumable<'r> {
    inner: &'r dyn Report,
    seen: AtomicUsize,
    delivered: AtomicUsize,
}

impl Report for Resumable<'_> {
    fn message(&self, message: Message) {
        let count = self.seen.fetch_add(1, Relaxed) + 1;
        if self.delivered.fetch_max(count, Relaxed) < count {
            self.inner.message(message);
        }
    }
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
