//! From a file in some format to its scene.

use scadkit_curves::plane;
use scadkit_model::scene::{Drawing, Scene};
use scadkit_model::{Diagnostic, Failure};

use super::curves::drawings;
use super::{Pipeline, name_after};
use crate::{Returns, Split};

impl Pipeline<'_> {
    /// Takes `bytes` by value, so that a large file is freed before its mesh is repaired.
    pub(super) fn import_file(&mut self, bytes: impl AsRef<[u8]>) -> Result<Scene, Failure> {
        self.check_outputs_are_geometry()?;
        let mut scene;
        (scene, self.outcome.timings.reading) = self.timed(|it| it.read(bytes.as_ref()));
        drop(bytes);
        (scene, self.outcome.timings.geometry) = self.timed(|it| it.prepare(scene?));
        let scene = scene?;
        self.outcome.parameters.clone_from(&scene.metadata.parameters);
        self.check(scene, None)
    }

    /// Repair works on polygons, so true curves are divided first, and found again afterwards.
    fn read(&self, bytes: &[u8]) -> Result<Scene, Failure> {
        let is_fine = self.wants_curves() || self.has_surfaces;
        let chord_tolerance = is_fine.then_some(plane::CHORD_TOLERANCE);
        let mut scene = self.session.import_within(&self.job.input.path, bytes, chord_tolerance)?;
        let divide = if is_fine { plane::divide_curves } else { Drawing::clear_contours };
        drawings(&mut scene).for_each(divide);
        Ok(scene)
    }

    pub(super) fn check_outputs_are_geometry(&self) -> Result<(), Diagnostic> {
        let Some(text) = self.job.kinds().find(|kind| kind.target().is_none()) else {
            return Ok(());
        };
        let (kind, path) = (text.extension(), self.job.input.path.display());
        Err(Diagnostic::error(format!("only a model gives {kind}, not `{path}`")))
    }

    /// Repairs, reshapes and splits an imported scene, which must not be empty.
    fn prepare(&self, mut scene: Scene) -> Result<Scene, Failure> {
        let Self { session, job, .. } = *self;
        let (path, options) = (&job.input.path, &job.options);
        let is_only_inspected = job.returns == Returns::Inspection
            && job.outputs.is_empty()
            && options.reshape.is_none()
            && options.arrange.is_none()
            && options.split == Split::Whole;
        // Repair would hide the defects that an inspection is asked to find.
        let is_measurable = (scene.meshes().next().is_some() || !scene.objects.is_empty())
            && !scene.bodies().any(|body| body.negative);
        if !is_only_inspected || !is_measurable {
            scene = session.stage(|job| scadkit_geometry::repair(scene, path, job))?;
            if scene.bounds().is_none() {
                let message = format!("`{}` holds no geometry", path.display());
                return Err(Diagnostic::error(message).into());
            }
        }
        name_after(&mut scene, path);
        let was_solid = scene.triangle_count() > 0;
        scene = self.reshape(scene)?;
        if options.split == Split::ByColor {
            scene = session.stage(|job| scadkit_geometry::split_by_color(scene, job))?;
        }
        if self.wants_curves() {
            self.fit_curves(&mut scene, was_solid)?;
        }
        self.compensate_kerf(&mut scene)?;
        self.divide(scene)
    }
}
