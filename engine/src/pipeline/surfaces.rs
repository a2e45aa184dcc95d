//! A second scene with true surfaces, for the outputs that can hold them.

use scadkit_curves::plane::Outliner;
use scadkit_curves::solid;
use scadkit_geometry::Settings;
use scadkit_model::format::Ability;
use scadkit_model::node::Node;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Job as Context};

use super::Pipeline;
use crate::{Job, OutputKind, Reshape, Returns};

/// For each scene that `job` needs, whether it has true surfaces. The kind that it asks for is last.
pub(super) fn needed(job: &Job) -> impl Iterator<Item = bool> {
    let is_written = |has_surfaces: bool| {
        let mut targets = job.kinds().filter_map(OutputKind::target);
        targets.any(|target| target.format.has(Ability::Surfaces) == has_surfaces)
    };
    let (own, other) = (job.options.surfaces, !job.options.surfaces);
    let is_returned = !matches!(job.returns, Returns::Nothing | Returns::Parts);
    // A job that asks for nothing still says whether its input can be read.
    let needs_own = is_returned || is_written(own) || !is_written(other);
    is_written(other).then_some(other).into_iter().chain(needs_own.then_some(own))
}

impl Pipeline<'_> {
    /// The scene of the model `root`, reshaped, and with true surfaces if those are wanted.
    pub(super) fn reshape_model(
        &self,
        root: &Node,
        settings: &Settings,
        mut scene: Scene,
        sources: &[Node],
    ) -> Result<Scene, Failure> {
        match self.job.options.reshape {
            None if self.has_surfaces && scene.triangle_count() > 0 => {
                let build =
                    |job: &Context| solid::build_sound(root, settings, &self.outliner(job), job);
                return Ok(self.session.stage(build)?.unwrap_or(scene));
            }
            Some(Reshape::Extrude(_)) if self.has_surfaces => {
                self.trace_curves(&mut scene, sources.to_vec(), None)?;
            }
            _ => {}
        }
        self.reshape(scene)
    }

    /// Drawings that are extruded keep their curves if true surfaces are wanted.
    pub(super) fn extrude(
        &self,
        scene: Scene,
        height: f64,
        job: &Context,
    ) -> Result<Scene, Diagnostic> {
        if !self.has_surfaces {
            return scadkit_geometry::extrude(scene, height, job);
        }
        let outliner = self.outliner(job);
        scadkit_geometry::extrude_with(scene, height, job, |it| {
            solid::extrude(it, height, &outliner, job)
        })
    }

    pub(super) fn outliner<'a>(&'a self, job: &Context<'a>) -> Outliner<'a> {
        Outliner::new(self.job.options.roundness, &self.session.caches.geometry, job)
    }
}
