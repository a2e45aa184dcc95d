//! A second scene with true surfaces, for the outputs that can hold them.

use scadkit_curves::plane::Outliner;
use scadkit_geometry::Settings;
use scadkit_model::format::Ability;
use scadkit_model::node::Node;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure};

use super::Pipeline;
use crate::{Job, OutputKind, Returns};

/// For each scene that `job` needs, whether it has true surfaces. The one that it returns is last.
pub(super) fn needed(job: &Job) -> impl Iterator<Item = bool> {
    let formats = || job.kinds().filter_map(OutputKind::target).map(|target| &target.format);
    let is_written = |wanted: bool| formats().any(|it| it.has(Ability::Surfaces) == wanted);
    let is_faceted = is_written(false) || job.returns != Returns::Nothing || !is_written(true);
    is_written(true).then_some(true).into_iter().chain(is_faceted.then_some(false))
}

impl Pipeline<'_> {
    /// Builds `root` again with true surfaces; `None` if it has none.
    pub(super) fn build_surfaces(
        &self,
        root: &Node,
        settings: &Settings,
    ) -> Result<Option<Scene>, Failure> {
        let Self { session, job, .. } = *self;
        session.stage(|stage| {
            let outliner = Outliner::new(job.options.roundness, &session.caches.geometry, stage);
            let cause = match scadkit_curves::solid::build(root, settings, &outliner) {
                Ok(Some(scene)) if scene.triangle_count() == 0 => {
                    "nothing would be left".to_owned()
                }
                Ok(scene) => return Ok(scene),
                Err(error) => error.message().to_owned(),
            };
            stage.cancel.check()?;
            let warning =
                Diagnostic::warning("true surfaces could not be made, so all are faceted");
            stage.diagnose(warning.note(cause));
            Ok::<_, Diagnostic>(None)
        })
    }
}
