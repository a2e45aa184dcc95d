//! Fitting a scene to what a format accepts, and writing it.

use std::io::Write;
use std::path::Path;

use scadkit_model::format::{Ability, Exporter, Format, JobHost, Options, Registered};
use scadkit_model::scene::{Role, Scene, Shape};
use scadkit_model::{Diagnostic, Failure, Job, Literal};

use crate::task::Task;

/// An exporter with its options.
#[derive(Clone)]
pub(crate) struct Target<'a> {
    pub exporter: &'a Registered<dyn Exporter>,
    pub options: Options,
}

impl Target<'_> {
    pub fn format(&self) -> &Format {
        &self.exporter.format
    }

    fn write(
        &self,
        scene: &Scene,
        file: &Path,
        out: &mut dyn Write,
        job: &Job,
    ) -> Result<(), Diagnostic> {
        let written =
            self.exporter.handler.export(scene, &self.options, out, &JobHost { job, file });
        written.and_then(|()| Ok(out.flush()?)).map_err(|error| {
            Diagnostic::error(format!("cannot write `{}`: {error}", file.display()))
        })
    }
}

impl Task<'_> {
    /// Writes `scene` to `out`, which messages call `file`.
    pub fn export(
        &self,
        mut scene: Scene,
        target: &Target,
        file: &Path,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let format = target.format();
        self.stage(|job| {
            if !format.has(Ability::Preview) {
                scene.parts.retain(|part| part.role == Role::Body);
            }
            check_dimensions(&scene, format)?;
            // Written side by side, bodies that touch would keep the walls between them.
            if !format.has(Ability::Parts) && scene.meshes().count() > 1 {
                scene = scadkit_geometry::merge(scene, job)?;
            }
            if format.has(Ability::SinglePrecision) {
                for part in &mut scene.parts {
                    if let Shape::Mesh(mesh) = &mut part.shape {
                        scadkit_mesh::round_to_f32(mesh);
                    }
                }
            }
            if format.has(Ability::Thumbnail) {
                scene.metadata.thumbnail = Some(thumbnail(&scene, file, job)?);
            }
            target.write(&scene, file, out, job)
        })
    }
}

fn check_dimensions(scene: &Scene, format: &Format) -> Result<(), Diagnostic> {
    let name = &format.name;
    if scene.parts.is_empty() {
        Err(Diagnostic::error("the model makes nothing but shapes marked `%` or `#`"))
    } else if scene.meshes().next().is_some() && !format.has(Ability::Solids) {
        Err(Diagnostic::error(format!("the result is a solid, and {name} holds only drawings"))
            .hint("cut it with `convert --slice Z`, or take its shadow with `convert --project`"))
    } else if scene.drawings().next().is_some() && !format.has(Ability::Drawings) {
        Err(Diagnostic::error(format!("the result is flat, and {name} holds only solids"))
            .hint("give it a height with `convert --extrude MM`, or write svg or dxf"))
    } else {
        Ok(())
    }
}

fn thumbnail(scene: &Scene, file: &Path, job: &Job) -> Result<Vec<u8>, Diagnostic> {
    let exporter = job.formats.exporter("png")?;
    let wanted: [(String, Literal); 4] = [
        ("size".into(), [160, 160].into()),
        ("background".into(), "transparent".into()),
        ("viewall".into(), true.into()),
        ("autocenter".into(), true.into()),
    ];
    // A plugin may have taken over the name, with options of its own.
    let options = exporter.options(wanted.iter().filter(|(name, _)| exporter.declares(name)))?;
    let mut picture = Vec::new();
    Target { exporter, options }.write(scene, file, &mut picture, job)?;
    Ok(picture)
}
