//! Reading a 3MF package: finding its model files, and linking the objects in them.

mod colors;
mod model;
mod slicers;

use std::collections::HashMap;

use scadkit_format_support::{
    Instance, Omissions, Placement, Prototype, Result, ZipReader, assemble, quoted,
};
use scadkit_plugin_api::{FormatError, Host, Input, Scene};

use self::model::{Model, Object, Reference};
use self::slicers::Project;
use crate::{MODEL_FILE, PARAMETERS_KEY, RELATIONSHIPS_FILE, SOURCE_KEY, parameters};

pub fn read(input: &Input, host: &dyn Host) -> Result<Scene> {
    let mut archive = ZipReader::open(input.bytes)?;
    let Contents { model: root_file, thumbnail } = contents(&mut archive, host)?;
    // OpenSCAD takes the numbers as they are, and knows nothing of slicers.
    let as_openscad = input.in_model.is_some();
    let project = if as_openscad { Project::default() } else { Project::read(&mut archive, host)? };
    let mut linker = Linker {
        archive,
        host,
        project,
        omissions: Omissions::default(),
        objects: HashMap::new(),
        prototypes: Vec::new(),
        indices: HashMap::new(),
        unlinked: Vec::new(),
    };
    let mut root = linker.load(&root_file)?;
    let scale = Placement::scaling([if as_openscad { 1.0 } else { root.unit }; 3]);
    let mut items = linker.link(&root_file, &root.build)?;
    items.iter_mut().for_each(|item| item.placement = item.placement.then(scale));
    let mut scene = assemble(&linker.prototypes, &items, host)?;
    linker.omissions.report(host);

    let mut entry = |name: &str| root.metadata.remove(name).unwrap_or_default();
    scene.metadata.title = entry("Title");
    scene.metadata.source = entry(SOURCE_KEY);
    match parameters::from_source(&entry(PARAMETERS_KEY)) {
        Some(parameters) => scene.metadata.parameters = parameters,
        None => host.warn("left out: the parameter values, which are malformed"),
    }
    if let Some(file) = thumbnail {
        let picture = linker.archive.small_file(&file, host)?;
        scene.metadata.thumbnail = picture.filter(|bytes| bytes.starts_with(b"\x89PNG"));
    }
    Ok(scene)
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
        .find(|name| archive.contains(name))
        .ok_or_else(|| FormatError::new("the archive has no 3D model in it"))?;
    Ok(Contents { model: ZipReader::normal_name(model), thumbnail })
}

/// Turns the objects that the build needs into prototypes, loading their files on the way.
struct Linker<'a> {
    archive: ZipReader<'a>,
    host: &'a dyn Host,
    project: Project,
    omissions: Omissions,
    /// For each loaded file, the objects that are not prototypes yet.
    objects: HashMap<String, HashMap<u64, Object>>,
    prototypes: Vec<Prototype>,
    /// For each file, the prototype of each id.
    indices: HashMap<String, HashMap<u64, usize>>,
    /// Prototypes whose components are still to be looked up, with their file.
    unlinked: Vec<(usize, String, Vec<Reference>)>,
}

impl Linker<'_> {
    fn load(&mut self, file: &str) -> Result<Model> {
        let (host, omissions) = (self.host, &mut self.omissions);
        let mut model = self.archive.xml(file, host, |xml| model::read(xml, omissions, host))?;
        self.objects.insert(file.to_owned(), std::mem::take(&mut model.objects));
        Ok(model)
    }

    /// The items of the build, with all that they need in `prototypes`.
    fn link(&mut self, root_file: &str, build: &[Reference]) -> Result<Vec<Instance>> {
        let items = self.instances(root_file, build).map_err(|error| error.at("the build"))?;
        while let Some((index, file, components)) = self.unlinked.pop() {
            self.prototypes[index].instances = self.instances(&file, &components)?;
        }
        Ok(items)
    }

    fn instances(&mut self, own_file: &str, references: &[Reference]) -> Result<Vec<Instance>> {
        let instance = |reference: &Reference| {
            let file = reference.file.as_deref().unwrap_or(own_file);
            let prototype = self.prototype(file, reference.id)?;
            Ok(Instance { prototype, placement: reference.placement })
        };
        references.iter().map(instance).collect()
    }

    fn prototype(&mut self, file: &str, id: u64) -> Result<usize> {
        if let Some(&index) = self.indices.get(file).and_then(|known| known.get(&id)) {
            return Ok(index);
        }
        if !self.objects.contains_key(file) {
            self.load(file)?;
        }
        let mut object =
            self.objects.get_mut(file).and_then(|it| it.remove(&id)).ok_or_else(|| {
                FormatError::new(format!(
                    "object {id} is used, but {} does not define it",
                    quoted(file)
                ))
            })?;
        let prototype = self.project.interpret(id, &mut object, &mut self.omissions)?;
        let index = self.prototypes.len();
        self.prototypes.push(prototype);
        self.indices.entry(file.to_owned()).or_default().insert(id, index);
        self.unlinked.push((index, file.to_owned(), object.components));
        Ok(index)
    }
}
