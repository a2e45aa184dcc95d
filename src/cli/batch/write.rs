//! Doing one job, from its scene to its outputs.

use std::collections::HashSet;

use scadkit_geometry::Split;
use scadkit_model::format::Ability;
use scadkit_model::scene::{Part, Role, Scene};
use scadkit_model::{Diagnostic, Failure};

use super::execute::Execution;
use super::outcome::Written;
use super::{Destination, Kind};
use crate::cli::measures::Measures;
use crate::export::Target;

impl Execution<'_> {
    /// Writes `text` to the outputs of the `wanted` kind, making it only if there is one.
    pub fn write_text(
        &mut self,
        wanted: impl Fn(&Kind) -> bool,
        text: impl FnOnce() -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        let mut outputs = self.order.outputs.iter().filter(|it| wanted(&it.kind)).peekable();
        if outputs.peek().is_none() {
            return Ok(());
        }
        let text = text()?;
        for output in outputs {
            self.pending.push(output.destination.fill(&text, &self.inputs())?);
            self.outcome
                .written
                .push(Written { destination: output.destination.clone(), measures: None });
        }
        Ok(())
    }

    /// Writes the scene to every output that is a format.
    pub fn write_scene(&mut self, scene: Scene) -> Result<(), Failure> {
        self.outcome.measures = Some(Measures::of(&scene.parts));
        let outputs = self.order.outputs.iter();
        let targets: Vec<_> =
            outputs.filter_map(|it| Some((it.kind.target()?, &it.destination))).collect();
        let scenes = std::iter::repeat_n(scene, targets.len());
        for ((target, destination), scene) in targets.into_iter().zip(scenes) {
            let format = target.format();
            let is_split = !matches!(self.recipe.split, Split::Whole) && scene.parts.len() > 1;
            if is_split && !format.has(Ability::Parts) {
                self.write_each_part(scene, target, destination)?;
            } else {
                self.write_file(scene, target, destination.clone(), self.outcome.measures)?;
            }
        }
        Ok(())
    }

    fn write_each_part(
        &mut self,
        scene: Scene,
        target: &Target,
        destination: &Destination,
    ) -> Result<(), Failure> {
        if destination.file().is_none() {
            let message = format!("{} needs a file for each part", target.format().name);
            return Err(Diagnostic::error(message).hint("name a file with `-o`, not `-`").into());
        }
        let mut taken = HashSet::new();
        let bodies = scene.parts.into_iter().filter(|part| part.role == Role::Body);
        for (number, part) in (1..).zip(bodies) {
            let destination = destination.with_suffix(&suffix(&part, number, &mut taken));
            let measures = Measures::of([&part]);
            let mut alone = Scene::new([part]);
            alone.metadata.clone_from(&scene.metadata);
            self.write_file(alone, target, destination, Some(measures))?;
        }
        Ok(())
    }

    fn write_file(
        &mut self,
        scene: Scene,
        target: &Target,
        destination: Destination,
        measures: Option<Measures>,
    ) -> Result<(), Failure> {
        let format = target.format();
        if !self.recipe.like_openscad && !format.has(Ability::Colors) && is_multicolored(&scene) {
            let (file, name) = (destination.name().display(), &format.name);
            let warning = Diagnostic::warning(format!("{file}: {name} holds no colours"));
            self.task.warn_of(&[warning.hint("`--parts color` makes a body of each colour")])?;
        }
        let mut pending = destination.open(&self.inputs())?;
        self.task.export(scene, target, destination.name(), pending.writer())?;
        self.pending.push(pending);
        self.outcome.written.push(Written { destination, measures });
        Ok(())
    }
}

fn is_multicolored(scene: &Scene) -> bool {
    let bodies = scene.meshes().filter(|(part, _)| part.role == Role::Body);
    let mut colors = bodies.flat_map(|(_, mesh)| &mesh.colors).flatten();
    colors.next().is_some_and(|first| colors.any(|color| color != first))
}

/// What a part adds to the name of its file: its own name made safe, and unlike those `taken`.
fn suffix(part: &Part, number: usize, taken: &mut HashSet<String>) -> String {
    let words = part.name.split(|letter: char| !letter.is_alphanumeric());
    let words = words.filter(|word| !word.is_empty());
    let mut suffix: String =
        words.flat_map(|word| "-".chars().chain(word.chars())).take(40).collect();
    while suffix.is_empty() || !taken.insert(suffix.to_lowercase()) {
        suffix += &format!("-{number}");
    }
    suffix
}
