//! A second scene with true surfaces, for the outputs that can hold them.

use scadkit_curves::plane::Outliner;
use scadkit_geometry::Settings;
use scadkit_model::Failure;
use scadkit_model::format::Ability;
use scadkit_model::node::Node;
use scadkit_model::scene::Scene;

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
            scadkit_curves::solid::build_sound(root, settings, &outliner, stage)
        })
    }
}
