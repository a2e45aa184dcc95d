//! Gathering the parts of several scenes, to be arranged together.

use std::path::PathBuf;
use std::sync::Arc;

use scadkit_model::scene::{Metadata, Scene};

use crate::{Content, Dependencies, Input, Outcome};

impl Input {
    /// One input, called `path`, with the parts of jobs that returned
    /// [`Returns::Parts`](crate::Returns::Parts). Each outcome comes with a name for its parts.
    pub fn gathered(path: PathBuf, outcomes: impl IntoIterator<Item = (String, Outcome)>) -> Self {
        let mut dependencies = Dependencies::default();
        let mut scene = gather(outcomes.into_iter().filter_map(|(name, outcome)| {
            dependencies.merge(&outcome.dependencies);
            Some((name, outcome.project?))
        }));
        scene.metadata.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { dependencies, ..Self::new(path, Content::Scene(Arc::new(scene))) }
    }
}

/// The parts and objects of all scenes, with the metadata that they have in common.
pub(crate) fn gather(scenes: impl IntoIterator<Item = (String, Scene)>) -> Scene {
    let (mut all, mut shared) = (Scene::default(), None::<Metadata>);
    for (name, mut scene) in scenes {
        let is_lone = scene.parts.len() + scene.objects.len() == 1;
        let objects = scene.objects.iter_mut().map(|object| &mut object.name);
        for own in scene.parts.iter_mut().map(|part| &mut part.name).chain(objects) {
            let is_named = !(own.is_empty() || (is_lone && *own == scene.metadata.title));
            *own = if is_named { format!("{name}: {own}") } else { name.clone() };
        }
        all.parts.append(&mut scene.parts);
        all.objects.append(&mut scene.objects);
        let shared = shared.get_or_insert_with(|| scene.metadata.clone());
        shared.parameters.retain(|parameter| scene.metadata.parameters.contains(parameter));
        if shared.source != scene.metadata.source {
            shared.source.clear();
        }
    }
    all.metadata = shared.unwrap_or_default();
    all
}
