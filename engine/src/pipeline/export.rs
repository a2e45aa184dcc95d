//! Adapting a scene to what a format accepts, and exporting it.

use std::io::Write;
use std::path::Path;

use scadkit_model::format::{Ability, Format, Host, JobHost};
use scadkit_model::scene::{Drawing, Role, Scene};
use scadkit_model::{Diagnostic, Job as Context, Literal};

use super::curves::drawings;
use crate::{Measurements, Target};

/// Writes `scene` to `out`, and measures what was written. Its thumbnail shows `picture` if there
/// is one.
pub(super) fn export(
    mut scene: Scene,
    picture: Option<&Scene>,
    target: &Target,
    file: &Path,
    out: &mut dyn Write,
    host: &dyn Host,
    job: &Context,
) -> Result<Measurements, Diagnostic> {
    let format = &target.format;
    if !format.has(Ability::Preview) {
        scene.parts.retain(|part| part.role == Role::Body);
    }
    check_dimensions(&scene, format)?;
    if !format.has(Ability::Curves) {
        drawings(&mut scene).for_each(Drawing::clear_contours);
    }
    if !format.has(Ability::Surfaces) && has_surfaces(&scene) {
        scene.edit_meshes(|mesh| mesh.surfaces = Default::default());
    }
    // Written side by side, bodies that touch would keep the walls between them.
    if !format.has(Ability::Parts) && scene.meshes().count() > 1 {
        scene = scadkit_geometry::merge(scene, job)?;
    }
    let mut measurements = Measurements::of_scene(&scene);
    if format.has(Ability::SinglePrecision) {
        scene.edit_meshes(scadkit_mesh::round_to_f32);
        measurements.triangles = scene.triangle_count();
    }
    if format.has(Ability::Thumbnail) {
        scene.metadata.thumbnail =
            Some(thumbnail(&picture.unwrap_or(&scene).flattened(), file, job)?);
    }
    write(&scene, target, file, out, host, job).map(|()| measurements)
}

fn write(
    scene: &Scene,
    target: &Target,
    file: &Path,
    out: &mut dyn Write,
    host: &dyn Host,
    job: &Context,
) -> Result<(), Diagnostic> {
    let exporter = &job.formats.exporter(&target.selector)?.handler;
    let written = exporter.export(scene, &target.options, out, host);
    written
        .and_then(|()| Ok(out.flush()?))
        .map_err(|error| Diagnostic::error(format!("cannot write `{}`: {error}", file.display())))
}

fn has_surfaces(scene: &Scene) -> bool {
    let of_parts = scene.meshes().map(|(_, mesh)| mesh);
    of_parts.chain(scene.bodies().map(|body| &*body.mesh)).any(|mesh| !mesh.surfaces.is_empty())
}

fn check_dimensions(scene: &Scene, format: &Format) -> Result<(), Diagnostic> {
    let name = &format.name;
    let has_solids = scene.meshes().next().is_some() || !scene.objects.is_empty();
    if scene.parts.is_empty() && !has_solids {
        Err(Diagnostic::error("the model makes nothing but shapes marked `%` or `#`"))
    } else if has_solids && !format.has(Ability::Solids) {
        Err(Diagnostic::error(format!("the result is a solid, and {name} holds only drawings"))
            .hint("cut it with `convert --slice Z`, or project it with `convert --project`"))
    } else if scene.drawings().next().is_some() && !format.has(Ability::Drawings) {
        Err(Diagnostic::error(format!("the result is flat, and {name} holds only solids"))
            .hint("give it a height with `convert --extrude MM`, or write svg or dxf"))
    } else {
        Ok(())
    }
}

fn thumbnail(scene: &Scene, file: &Path, job: &Context) -> Result<Vec<u8>, Diagnostic> {
    // A plugin may have taken over the name, so these count only where it declares them.
    let options: [(String, Literal); 4] = [
        ("size".into(), [160, 160].into()),
        ("background".into(), "transparent".into()),
        ("viewall".into(), true.into()),
        ("autocenter".into(), true.into()),
    ];
    let mut picture = Vec::new();
    write(
        scene,
        &Target::new("png", &options, job.formats)?,
        file,
        &mut picture,
        &JobHost { job, file },
        job,
    )?;
    Ok(picture)
}
