//! Reading a 3MF package: finding its model, its metadata and its thumbnail.

mod blend;
mod colors;
mod filaments;
mod linker;
mod model;
mod slicers;

use scadkit_format_support::{Result, ZipReader};
use scadkit_plugin_api::{FormatError, Host, Input, Scene};

use self::linker::Linker;
use self::slicers::Project;
use crate::{
    MODEL_FILE, PARAMETERS_KEY, PRUSA, PRUSA_VERSION_KEY, RELATIONSHIPS_FILE, SOURCE_KEY,
    parameters,
};

pub fn read(input: &Input, host: &dyn Host) -> Result<Scene> {
    let mut archive = ZipReader::open(input.bytes)?;
    let Contents { model: root_file, thumbnail } = contents(&mut archive, host)?;
    // OpenSCAD knows nothing of slicers.
    let as_openscad = input.in_model.is_some();
    let project = if as_openscad { Project::default() } else { Project::read(&mut archive, host)? };
    let mut linker = Linker::new(&mut archive, &project, input, host);
    let mut root = linker.load(&root_file)?;
    let mut scene = linker.build(&root.build)?;
    if scene.objects.is_empty() {
        check_not_sliced(&archive)?;
    }
    if !project.slicer.is_empty() {
        filaments::paint(&mut scene, &mut archive, host)?;
        // Our own files have the settings of both slicers.
        let slicer =
            if root.metadata.contains_key(PRUSA_VERSION_KEY) { PRUSA } else { project.slicer };
        slicer.clone_into(&mut scene.metadata.slicer);
    }

    let mut entry = |name: &str| root.metadata.remove(name).unwrap_or_default();
    scene.metadata.title = entry("Title");
    scene.metadata.source = entry(SOURCE_KEY);
    match parameters::from_source(&entry(PARAMETERS_KEY)) {
        Some(parameters) => scene.metadata.parameters = parameters,
        None => host.warn("left out: the parameter values, which are malformed"),
    }
    if let Some(file) = thumbnail {
        let picture = archive.small_file(&file, host)?;
        scene.metadata.thumbnail = picture.filter(|bytes| bytes.starts_with(b"\x89PNG"));
    }
    Ok(scene)
}

/// Slicers export a sliced plate as a package with G-code in place of the meshes.
fn check_not_sliced(archive: &ZipReader) -> Result {
    if archive.names().any(|name| name.ends_with(".gcode")) {
        return Err(FormatError::new(
            "it is a sliced print job, with G-code but no model; \
             in the slicer, save the project or export a generic 3MF instead",
        ));
    }
    Ok(())
}

/// The files that a package points to.
struct Contents {
    model: String,
    thumbnail: Option<String>,
}

fn contents(archive: &mut ZipReader, host: &dyn Host) -> Result<Contents> {
    let (mut model, mut thumbnail) = (None, None);
    if archive.contains(RELATIONSHIPS_FILE) {
        archive.xml(RELATIONSHIPS_FILE, host, |xml| {
            xml.each("Relationship", |xml| {
                let slot = match xml.attribute("Type")?.rsplit('/').next() {
                    Some("3dmodel") => &mut model,
                    Some("thumbnail") => &mut thumbnail,
                    _ => return Ok(()),
                };
                slot.get_or_insert(xml.attribute("Target")?);
                Ok(())
            })
        })?;
    }
    // A package that was zipped by hand often lacks the relationships, which are a hidden file.
    let any_model = archive.names().find(|name| name.ends_with(".model"));
    let model = [model.as_deref(), Some(MODEL_FILE), any_model]
        .into_iter()
        .flatten()
        .find(|name| archive.contains(name));
    let Some(model) = model else {
        check_not_sliced(archive)?;
        return Err(FormatError::new("the archive has no 3D model in it"));
    };
    Ok(Contents { model: ZipReader::normal_name(model), thumbnail })
}
