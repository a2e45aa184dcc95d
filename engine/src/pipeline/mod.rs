//! Running one job: input, geometry, reshaping, outputs.

mod check;
mod curves;
mod echo;
mod export;
mod file;
mod layout;
mod makerworld;
mod model;
mod surfaces;
mod write;

pub use echo::openscad_heading;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use scadkit_model::scene::{Role, Scene};
use scadkit_model::{Diagnostic, Failure};

use crate::{
    Content, Dependencies, Inspection, Job, Outcome, OutputKind, Reshape, Returns, Session, Sink,
    rounded,
};
use makerworld::Use;

/// One job in progress.
struct Pipeline<'a> {
    session: &'a Session<'a>,
    job: &'a Job,
    sink: &'a mut dyn Sink,
    /// The scenes of a MakerWorld model for the uses that its main one does not suit.
    other_scenes: Vec<(Use, Scene)>,
    /// Whether the scene in hand is the one with true surfaces.
    has_surfaces: bool,
    outcome: Outcome,
}

pub(crate) fn run(mut session: Session, job: &Job, sink: &mut dyn Sink) -> Outcome {
    let is_echo = |kind: &OutputKind| matches!(kind, OutputKind::Echo);
    if job.kinds().any(is_echo) {
        session.keep_messages();
    }
    let mut pipeline = Pipeline {
        session: &session,
        job,
        sink,
        other_scenes: Vec::new(),
        has_surfaces: false,
        outcome: Outcome::default(),
    };
    let (result, total) = pipeline.timed(|pipeline| {
        let bug = |_| Err(Diagnostic::error("internal error: this is a bug in scadkit").into());
        catch_unwind(AssertUnwindSafe(|| pipeline.produce())).unwrap_or_else(bug)
    });
    pipeline.outcome.timings.total = total;
    pipeline.outcome.messages = session.take_messages();
    pipeline.outcome.dependencies = pipeline.inputs();
    if let Err(failure) = result {
        pipeline.fail(failure);
    }
    if let Err(failure) = pipeline.write_text(is_echo, |it| Ok(echo::text(&it.outcome, it.session)))
    {
        pipeline.fail(failure);
    }
    pipeline.outcome
}

impl Pipeline<'_> {
    fn produce(&mut self) -> Result<(), Failure> {
        let job = self.job;
        match &job.input.content {
            Content::Failed(failure) => Err(failure.clone()),
            Content::Model(source) => {
                let Some(evaluation) = self.run_model(source)? else { return Ok(()) };
                self.deliver_each(|it| {
                    let (scene, time) = it.timed(|it| it.build_all(&evaluation));
                    it.outcome.timings.geometry += time;
                    scene
                })
            }
            Content::File => {
                self.deliver_each(|it| it.import_file(it.session.bytes(&job.input.path)?))
            }
            Content::Bytes(bytes) => self.deliver_each(|it| it.import_file(&**bytes)),
            Content::Scene(scene) => {
                self.check_outputs_are_geometry()?;
                self.outcome.parameters.clone_from(&scene.metadata.parameters);
                self.deliver_each(|it| it.check(Scene::clone(scene), None))
            }
        }
    }

    /// Makes a scene with true surfaces, one with facets, or both, as the outputs need.
    fn deliver_each(
        &mut self,
        make: impl Fn(&mut Self) -> Result<Scene, Failure>,
    ) -> Result<(), Failure> {
        for has_surfaces in surfaces::needed(self.job) {
            self.has_surfaces = has_surfaces;
            self.other_scenes.clear();
            let scene = make(self)?;
            self.deliver(scene)?;
        }
        Ok(())
    }

    fn deliver(&mut self, scene: Scene) -> Result<(), Failure> {
        let job = self.job;
        let (scene, time) = self.timed(|it| it.arrange(scene));
        self.outcome.timings.geometry += time;
        let scene = scene?;
        match job.returns {
            Returns::Nothing => {}
            Returns::Parts => {
                self.outcome.project = Some(scene);
                return Ok(());
            }
            Returns::Scene | Returns::Preview | Returns::Findings if job.outputs.is_empty() => {
                return self.return_scene(scene);
            }
            Returns::Findings => {}
            Returns::Scene | Returns::Preview => self.return_scene(scene.clone())?,
            Returns::Inspection => {
                let inspection = self.session.stage(|job| Inspection::of(&scene, job.cancel))?;
                self.outcome.inspection = Some(inspection);
            }
        }
        let (result, time) = self.timed(|it| it.write_scene(scene));
        self.outcome.timings.writing += time;
        result
    }

    fn return_scene(&mut self, scene: Scene) -> Result<(), Failure> {
        self.outcome.project = (!scene.objects.is_empty()).then(|| scene.clone());
        self.outcome.scene = Some(self.session.stage(|job| scadkit_geometry::flatten(scene, job))?);
        Ok(())
    }

    fn reshape(&self, scene: Scene) -> Result<Scene, Failure> {
        let Some(reshape) = self.job.options.reshape else { return Ok(scene) };
        let before = scene.bounds();
        let scene = self.session.stage(|job| match reshape {
            Reshape::Extrude(height) if height > 0.0 && height.is_finite() => {
                self.extrude(scene, height, job)
            }
            Reshape::Slice(z) if z.is_finite() => scadkit_geometry::slice(scene, z, job),
            Reshape::Project => scadkit_geometry::project(scene, job),
            Reshape::Extrude(height) => {
                Err(Diagnostic::error(format!("cannot extrude to a height of {height}")))
            }
            Reshape::Slice(z) => Err(Diagnostic::error(format!("cannot slice at Z = {z}"))),
        })?;
        let error = match (scene.bounds(), reshape, before) {
            (Some(_), ..) => return Ok(scene),
            (None, Reshape::Slice(z), Some(solid)) => {
                let (bottom, top) = (rounded(solid.min[2]), rounded(solid.max[2]));
                Diagnostic::error(format!("there is nothing to slice at Z = {z}"))
                    .note(format!("the solid reaches from Z = {bottom} to {top}"))
            }
            _ => Diagnostic::error("the result is empty: no outline encloses an area"),
        };
        Err(error.into())
    }

    /// The files that no output may replace.
    fn inputs(&self) -> Dependencies {
        let mut inputs = self.job.input.dependencies.clone();
        inputs.merge(&self.session.dependencies());
        inputs
    }

    fn fail(&mut self, failure: Failure) {
        self.sink.discard();
        self.outcome.written.clear();
        self.outcome.failure.get_or_insert(failure);
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Duration) {
        let clock = self.session.engine.clock();
        let start = clock.now();
        (work(self), clock.since(start))
    }
}

/// Names the scene, and its part if it has only one without a name, after the input file.
fn name_after(scene: &mut Scene, file: &Path) {
    let text = |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().into();
    let metadata = &mut scene.metadata;
    if metadata.title.is_empty() {
        metadata.title = text(file.file_stem());
    }
    if metadata.source.is_empty() {
        metadata.source = text(file.file_name());
    }
    let mut bodies = scene.parts.iter_mut().filter(|part| part.role == Role::Body);
    if let (Some(only), None) = (bodies.next(), bodies.next())
        && only.name.is_empty()
    {
        only.name.clone_from(&metadata.title);
    }
}
