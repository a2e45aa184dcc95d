//! From a model's source to its scene.

use std::sync::Arc;

use scadkit_customizer::Parameters;
use scadkit_eval::{Evaluation, Feature};
use scadkit_model::format::Ability;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Literal, Source};

use super::{Pipeline, name_after};
use crate::{OutputKind, Split};

impl Pipeline<'_> {
    /// Runs only the stages that the job needs, so there may be no scene.
    pub(super) fn run_model(&mut self, source: &Arc<Source>) -> Result<Option<Scene>, Failure> {
        let Self { session, job, .. } = *self;
        let is_param = |kind: &OutputKind| matches!(kind, OutputKind::Param);
        self.write_text(is_param, |it| {
            let parameters = session.stage(|job| Parameters::read_in_job(source, job))?;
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

        let scene;
        (scene, self.outcome.timings.geometry) = self.timed(|it| it.build(&evaluation));
        let mut scene = scene?;
        name_after(&mut scene, source.path());
        scene.metadata.parameters.clone_from(&self.outcome.parameters);
        Ok(Some(scene))
    }

    fn evaluate(&mut self, source: &Arc<Source>) -> Result<Evaluation, Failure> {
        let Self { session, job, .. } = *self;
        let settings = scadkit_eval::Settings {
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

    /// The reshaped geometry, which must not be empty.
    fn build(&mut self, evaluation: &Evaluation) -> Result<Scene, Failure> {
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
        let mut built = session
            .stage(|job| scadkit_geometry::build(&evaluation.root, &settings, cache, job))?;
        if built.scene.parts.is_empty() {
            return Err(Diagnostic::error("the model makes nothing")
                .hint("a model needs a shape at its top level that is not cut away or marked `%`")
                .into());
        }
        built.scene.metadata.camera = evaluation.camera;
        self.outcome.timings.slowest = built.slowest;
        self.reshape(built.scene)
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
