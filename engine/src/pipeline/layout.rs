//! Dividing a scene into objects, and arranging them.

use std::collections::HashMap;

use scadkit_geometry::{objects_by_name, separate, separate_distant};
use scadkit_model::Failure;
use scadkit_model::scene::Scene;

use super::Pipeline;
use crate::{Reshape, Returns, Split};

impl Pipeline<'_> {
    /// Divides a reshaped scene into the parts that the job asks for, where building it has not.
    pub(super) fn divide(&self, scene: Scene) -> Result<Scene, Failure> {
        let options = &self.job.options;
        let is_one_drawing = matches!(options.reshape, Some(Reshape::Project | Reshape::Slice(_)));
        let is_undivided = is_one_drawing || matches!(options.split, Split::Whole | Split::ByColor);
        self.session.stage(|job| match options.split {
            Split::Separate => separate(scene, job),
            _ if options.arrange.is_some() && is_undivided => separate_distant(scene, job),
            Split::ByModule => objects_by_name(scene, job),
            _ => Ok(scene),
        })
    }

    /// Arranges a divided scene if the job asks for it, unless that is done or left for later.
    pub(super) fn arrange(&self, mut scene: Scene) -> Result<Scene, Failure> {
        let Self { session, job, .. } = *self;
        let is_due = scene.metadata.bed.is_none()
            && !matches!(job.returns, Returns::Parts | Returns::Findings);
        if let Some(bed) = job.options.arrange.filter(|_| is_due) {
            scene = session.stage(|job| scadkit_geometry::arrange(scene, &bed, job))?;
            self.number_filaments(&mut scene);
        }
        Ok(scene)
    }

    /// Gives each colour one filament on all plates, also where an object has only one body.
    pub(super) fn number_filaments(&self, scene: &mut Scene) {
        if self.job.options.split == Split::ByColor {
            let mut numbers = HashMap::new();
            for body in scene.objects.iter_mut().flat_map(|object| &mut object.bodies) {
                let next = numbers.len() as u32 + 1;
                body.filament = Some(*numbers.entry(body.mesh.color(0)).or_insert(next));
            }
        }
    }
}
