//! From a model's source to its scene.

use std::cmp::Reverse;
use std::sync::Arc;

use scadkit_customizer::Parameters;
use scadkit_eval::{Evaluation, Feature};
use scadkit_model::format::Ability;
use scadkit_model::node::Node;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Literal, Source};

use super::curves::bounds_of_solids;
use super::makerworld::{self, Tree, Use};
use super::{Pipeline, name_after};
use crate::gather::gather;
use crate::{OutputKind, Returns, Split};

/// A model that takes fewer steps, less than a millisecond, gains nothing from a second thread.
const STEPS_ON_ONE_THREAD: u64 = 5_000;

impl Pipeline<'_> {
    /// Runs the model and writes the outputs that are text. `None` if the job needs no geometry.
    pub(super) fn run_model(
        &mut self,
        source: &Arc<Source>,
    ) -> Result<Option<Evaluation>, Failure> {
        let Self { session, job, .. } = *self;
        let is_param = |kind: &OutputKind| matches!(kind, OutputKind::Param);
        self.write_text(is_param, |it| {
            let cache = &session.caches.parsed;
            let parameters = session.stage(|job| Parameters::read_in_job(source, cache, job))?;
            Ok(parameters.to_openscad_param(&it.parameter_values(source)?))
        })?;
        if !job.needs_geometry() && job.kinds().all(is_param) {
            return Ok(None);
        }

        self.outcome.parameters = job.input.plan.values_of(&job.variant);
        let evaluation = self.evaluate(source)?;
        self.write_text(
            |kind| matches!(kind, OutputKind::Csg),
            |_| session.stage(|job| scadkit_eval::to_csg(&evaluation.root, job)),
        )?;
        if !job.needs_geometry() {
            return Ok(None);
        }
        // This may run the model's assignments again, so it is skipped if nothing shows the values.
        if !job.options.like_openscad || job.kinds().any(|kind| kind.has(Ability::Parameters)) {
            self.outcome.parameters = self.parameter_values(source)?;
        }
        Ok(Some(evaluation))
    }

    /// Returns the main scene, and keeps those that other uses need.
    pub(super) fn build_all(&mut self, evaluation: &Evaluation) -> Result<Scene, Failure> {
        let mut uses = Use::all(self.job);
        if evaluation.assembly_view.is_some() && !uses.contains(&Use::Picture) {
            // It was run for a thumbnail.
            uses.push(Use::Picture);
        }
        let main = uses.first().map_or(Tree::TopLevel, |first| first.tree(evaluation));
        for other in uses.into_iter().filter(|other| other.tree(evaluation) != main) {
            let scene = self.build_tree(other.tree(evaluation), evaluation)?;
            self.other_scenes.push((other, scene));
        }
        self.build_tree(main, evaluation)
    }

    /// The geometry of one of the model's trees, which must not be empty.
    fn build_tree(&mut self, tree: Tree, evaluation: &Evaluation) -> Result<Scene, Failure> {
        let scene = match (tree, &evaluation.assembly_view) {
            (Tree::Plates, _) => self.build_plates(&evaluation.plates)?,
            (Tree::AssemblyView, Some(view)) => self.build(view, "")?,
            _ => self.build(&evaluation.root, "")?,
        };
        let mut scene = scene.ok_or_else(|| {
            Diagnostic::error("the model makes nothing")
                .hint("a model needs a shape at its top level that is not cut away or marked `%`")
        })?;
        scene.metadata.camera = evaluation.camera;
        scene.metadata.parameters.clone_from(&self.outcome.parameters);
        Ok(scene)
    }

    /// The plates that are not empty: side by side, or as loose parts if they are to be arranged.
    fn build_plates(&mut self, roots: &[(u32, Node)]) -> Result<Option<Scene>, Failure> {
        let mut plates = Vec::new();
        for (number, root) in roots {
            let name = format!("plate {number}");
            plates.extend(self.build(root, &name)?.map(|scene| (name, scene)));
        }
        let mut scene = if plates.is_empty() {
            return Ok(None);
        } else if self.job.options.arrange.is_some() {
            gather(plates)
        } else {
            let plates = plates.into_iter().map(|(_, scene)| scene).collect();
            let mut scene = self.session.stage(|job| scadkit_geometry::on_plates(plates, job))?;
            self.number_filaments(&mut scene);
            scene
        };
        scene.metadata.title = self.job.input.stem();
        Ok(Some(scene))
    }

    fn evaluate(&mut self, source: &Arc<Source>) -> Result<Evaluation, Failure> {
        let Self { session, job, .. } = *self;
        let (plates, assembly_view) = makerworld::entry_points(job);
        let is_repeated = session.engine.expects_edits || session.caches.has_run(source.path());
        let settings = scadkit_eval::Settings {
            results: is_repeated.then(|| session.caches.results.clone()),
            speculate_after: session.engine.runs_one_job().then_some(STEPS_ON_ONE_THREAD),
            plates,
            assembly_view,
            group_by_call: job.options.split == Split::ByModule,
            keep_library_calls: job.returns == Returns::Findings,
            time: job.frame.map_or(0.0, crate::Frame::time),
            ..session.settings(&job.variant)
        };
        let (evaluation, time) = self.timed(|_| {
            session
                .stage(|job| scadkit_eval::evaluate(source, &settings, &session.caches.parsed, job))
        });
        let evaluation = evaluation?;
        self.outcome.timings.reading = evaluation.parse_time;
        self.outcome.timings.evaluating = time.saturating_sub(evaluation.parse_time);
        self.outcome.camera = evaluation.camera;
        if !job.options.like_openscad {
            session.warn(evaluation.unused_overrides.iter().cloned())?;
        }
        Ok(evaluation)
    }

    /// The reshaped and divided geometry of `root`, unless it is empty. Without a `title`, it is
    /// named after the model.
    fn build(&mut self, root: &Node, title: &str) -> Result<Option<Scene>, Failure> {
        let Self { session, job, .. } = *self;
        let is_lazy = job.options.features.contains(Feature::LazyUnion);
        let settings = scadkit_geometry::Settings {
            split: match job.options.split {
                Split::Whole if is_lazy => Split::TopLevel,
                split => split,
            },
            preview: job.needs_modifiers(),
            timings: job.options.profile,
        };
        let cache = &session.caches.geometry;
        if session.engine.expects_edits {
            cache.keep_booleans();
        }
        let built = session.stage(|job| scadkit_geometry::build(root, &settings, cache, job))?;
        if built.scene.parts.is_empty() {
            return Ok(None);
        }
        let slowest = &mut self.outcome.timings.slowest;
        slowest.extend(built.slowest);
        slowest.sort_by_key(|&(_, time)| Reverse(time));
        let solid = self.wants_curves().then(|| bounds_of_solids(&built.scene)).flatten();
        let mut scene = self.reshape_model(root, &settings, built.scene, &built.sources)?;
        if self.wants_curves() {
            self.trace_curves(&mut scene, built.sources, solid)?;
        }
        self.compensate_kerf(&mut scene)?;
        title.clone_into(&mut scene.metadata.title);
        name_after(&mut scene, &job.input.path);
        self.check(self.divide(scene)?, Some(root)).map(Some)
    }

    /// The values of the parameters, evaluating those that a `-D` gives as code.
    fn parameter_values(&self, source: &Arc<Source>) -> Result<Vec<(String, Literal)>, Failure> {
        let (plan, variant) = (&self.job.input.plan, &self.job.variant);
        if variant.code().is_empty() {
            return Ok(plan.values_of(variant));
        }
        let assignments = variant.code().iter().filter_map(|code| code.split_once('='));
        let assigned: Vec<&str> = assignments.map(|(name, _)| name.trim()).collect();
        let mut computed =
            self.session.top_level_values(source, &self.session.settings(variant))?;
        computed.retain(|(name, _)| assigned.contains(&name.as_str()));
        Ok(plan.parameters.values_with(&[variant.values(), computed].concat()))
    }
}
