//! From a scene to the job's outputs.

use std::collections::HashSet;

use scadkit_model::format::{Ability, FileHost, Host, JobHost};
use scadkit_model::scene::{Part, Role, Scene};
use scadkit_model::{Diagnostic, Failure};

use super::makerworld::Use;
use super::{Pipeline, export};
use crate::{Dependencies, Measurements, Output, OutputKind, Split, Target, Written, io_error};

/// The longest that a part's name may make a file's name grow, in characters.
const MAX_SUFFIX: usize = 40;

impl Pipeline<'_> {
    /// Writes `text` to the outputs of the `wanted` kind, computing it only if there is one.
    pub(super) fn write_text(
        &mut self,
        wanted: impl Fn(&OutputKind) -> bool,
        text: impl FnOnce(&Self) -> Result<String, Failure>,
    ) -> Result<(), Failure> {
        if !self.job.kinds().any(&wanted) {
            return Ok(());
        }
        let (text, inputs) = (text(self)?, self.inputs());
        for output in self.job.outputs.iter().filter(|output| wanted(&output.kind)) {
            self.write_bytes(output.clone(), text.as_bytes(), &inputs)?;
        }
        Ok(())
    }

    fn write_bytes(
        &mut self,
        output: Output,
        bytes: &[u8],
        inputs: &Dependencies,
    ) -> Result<(), Failure> {
        let out = self.sink.create(&output, inputs)?;
        // Flushed now, so that a full disk is noticed before any output of the job appears.
        let written = out.write_all(bytes).and_then(|()| out.flush());
        written.map_err(|error| io_error("write", &output.name, &error))?;
        self.outcome.written.push(Written { output, measurements: None });
        Ok(())
    }

    /// Writes the scene to every output that holds geometry.
    pub(super) fn write_scene(&mut self, scene: Scene) -> Result<(), Failure> {
        let outputs = self.job.outputs.iter();
        let outputs = outputs.filter(|it| it.kind.has(Ability::Surfaces) == self.has_surfaces);
        let targets: Vec<_> = outputs.filter_map(|it| Some((it.kind.target()?, it))).collect();
        let scenes = std::iter::repeat_n(scene, targets.len());
        for ((target, output), scene) in targets.into_iter().zip(scenes) {
            let other = scene_for(Use::of(&target.format, self.job), &self.other_scenes);
            let measurements =
                self.write_plates(other.cloned().unwrap_or(scene), target, output)?;
            self.outcome.measurements.get_or_insert(measurements);
        }
        Ok(())
    }

    /// Writes a file for each plate or sheet that the job has laid out, unless one file can hold
    /// them all or has to.
    fn write_plates(
        &mut self,
        scene: Scene,
        target: &Target,
        output: &Output,
    ) -> Result<Measurements, Failure> {
        let holds_all =
            [Ability::Objects, Ability::Preview].iter().any(|&it| target.format.has(it));
        if scene.metadata.bed.is_none() || holds_all || output.is_stream {
            return self.write_parts(scene, target, output);
        }
        let measurements = Measurements::of_scene(&scene);
        let noun = if scene.objects.is_empty() { "sheet" } else { "plate" };
        let plates = scadkit_geometry::by_plate(scene);
        let is_one = plates.len() == 1;
        for (number, plate) in (1..).zip(plates) {
            let suffix = if is_one { String::new() } else { format!("-{noun}-{number}") };
            self.write_parts(plate, target, &output.clone().with_suffix(&suffix))?;
        }
        Ok(measurements)
    }

    /// Writes a file for each part, if the job asks for parts and one file cannot keep them apart.
    fn write_parts(
        &mut self,
        scene: Scene,
        target: &Target,
        output: &Output,
    ) -> Result<Measurements, Failure> {
        let scene = self.adapt_objects(scene, target, output)?;
        let options = &self.job.options;
        // Parts that were arranged together are printed together.
        let is_split = options.split != Split::Whole && options.arrange.is_none();
        if is_split && scene.parts.len() > 1 && !target.format.has(Ability::Parts) {
            self.write_each_part(scene, target, output)
        } else {
            self.write_file(scene, target, output.clone())
        }
    }

    /// Turns objects into parts for a format that cannot hold them, and warns of what is lost.
    fn adapt_objects(
        &self,
        scene: Scene,
        target: &Target,
        output: &Output,
    ) -> Result<Scene, Failure> {
        let format = &target.format;
        if format.has(Ability::Objects) && format.has(Ability::Parts) {
            return Ok(scene);
        }
        let placements = scene.objects.iter().flat_map(|object| &object.placements);
        let plates = placements.map(|it| it.plate).chain(scene.parts.iter().map(|it| it.plate));
        let plates: HashSet<u32> = plates.flatten().collect();
        let filaments: HashSet<u32> = scene.bodies().map(|it| it.filament.unwrap_or(1)).collect();
        let warning =
            |what: String| Diagnostic::warning(format!("{}: {what}", output.name.display()));
        if plates.len() > 1 && !format.has(Ability::Preview) {
            let count = plates.len();
            self.session.warn([match scene.metadata.bed {
                None => warning(format!("the project's {count} plates are side by side"))
                    .hint("`-I plate=N` converts one of them"),
                Some(_) => warning(format!("the {count} plates or sheets are side by side"))
                    .hint("`scadkit convert -o FILE` writes a file for each"),
            }])?;
        }
        // Where filaments have colours, those stand for them.
        let is_colorless = scene.bodies().all(|body| body.mesh.colors.is_empty());
        if filaments.len() > 1 && is_colorless && !format.has(Ability::Preview) {
            let warning = warning(format!("{} holds no filament numbers", format.name));
            self.session.warn([warning.hint("3mf and amf keep them")])?;
        }
        self.session.stage(|job| scadkit_geometry::flatten(scene, job))
    }

    fn write_each_part(
        &mut self,
        scene: Scene,
        target: &Target,
        output: &Output,
    ) -> Result<Measurements, Failure> {
        if output.is_stream {
            let message = format!("{} needs a file for each part", target.format.name);
            return Err(Diagnostic::error(message).hint("name a file with `-o`, not `-`").into());
        }
        let (measurements, mut taken) = (Measurements::of(&scene.parts), HashSet::new());
        let bodies = scene.parts.into_iter().filter(|part| part.role == Role::Body);
        for (number, part) in (1..).zip(bodies) {
            let output = output.clone().with_suffix(&suffix(&part, number, &mut taken));
            let mut alone = Scene::new([part]);
            alone.metadata.clone_from(&scene.metadata);
            self.write_file(alone, target, output)?;
        }
        Ok(measurements)
    }

    fn write_file(
        &mut self,
        scene: Scene,
        target: &Target,
        output: Output,
    ) -> Result<Measurements, Failure> {
        let format = &target.format;
        if !self.job.options.like_openscad
            && !format.has(Ability::Colors)
            && is_multicolored(&scene)
        {
            let (file, name) = (output.name.display(), &format.name);
            let warning = Diagnostic::warning(format!("{file}: {name} holds no colours"));
            self.session.warn([warning.hint("`--parts color` makes a body of each colour")])?;
        }
        let is_curved =
            [Ability::Curves, Ability::Surfaces, Ability::Preview].map(|it| format.has(it));
        if self.job.options.curves && !is_curved.contains(&true) {
            let (file, name) = (output.name.display(), &format.name);
            let warning = Diagnostic::warning(format!("{file}: {name} holds no true curves"));
            self.session
                .warn([warning.hint("dxf, svg and pdf hold them, and step holds true surfaces")])?;
        }
        let inputs = self.inputs();
        let picture = scene_for(Use::Picture, &self.other_scenes);
        let out = self.sink.create(&output, &inputs)?;
        // The drop-in form writes only the files that OpenSCAD would.
        let takes_companions = !output.is_stream && !self.job.options.like_openscad;
        let (measurements, companions) = self.session.stage(|job| {
            let host = || JobHost { job, file: &output.name };
            let (plain, collecting) = (host(), FileHost::new(host()));
            let host: &dyn Host = if takes_companions { &collecting } else { &plain };
            let measurements =
                export::export(scene, picture, target, &output.name, out, host, job)?;
            Ok::<_, Diagnostic>((measurements, collecting.into_companions()))
        })?;
        let kind = output.kind.clone();
        self.outcome.written.push(Written { output, measurements: Some(measurements) });
        for (path, bytes) in companions {
            self.write_bytes(Output::file(path, &kind), &bytes, &inputs)?;
        }
        Ok(measurements)
    }
}

fn scene_for(wanted: Use, scenes: &[(Use, Scene)]) -> Option<&Scene> {
    scenes.iter().find(|(own, _)| *own == wanted).map(|(_, scene)| scene)
}

fn is_multicolored(scene: &Scene) -> bool {
    let bodies = scene.meshes().filter(|(part, _)| part.role == Role::Body);
    let mut colors = bodies.flat_map(|(_, mesh)| &mesh.colors).flatten();
    colors.next().is_some_and(|first| colors.any(|color| color != first))
}

/// What a part adds to the name of its file: its own name, sanitized and made unique.
fn suffix(part: &Part, number: usize, taken: &mut HashSet<String>) -> String {
    let words = part.name.split(|letter: char| !letter.is_alphanumeric());
    let words = words.filter(|word| !word.is_empty());
    let mut suffix: String =
        words.flat_map(|word| "-".chars().chain(word.chars())).take(MAX_SUFFIX).collect();
    while suffix.is_empty() || !taken.insert(suffix.to_lowercase()) {
        suffix += &format!("-{number}");
    }
    suffix
}
