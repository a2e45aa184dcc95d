//! What the projects of PrusaSlicer, Bambu Studio and Orca say about their objects.
//!
//! They store modifiers and negative volumes as ordinary meshes, which must not become material.

use std::collections::HashMap;
use std::mem::take;
use std::ops::Range;

use scadkit_format_support::{
    Leaf, Omissions, Prototype, Result, Xml, ZipReader, truncated_name, whole_number,
};
use scadkit_plugin_api::{Body, FormatError, Host};

use super::model::Object;
use crate::{BAMBU, BAMBU_OBJECTS_FILE, PRUSA, PRUSA_OBJECTS_FILE};

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Material,
    Negative,
    Modifier,
}

/// The settings of an object, or of a part of one.
#[derive(Default)]
struct Settings {
    name: String,
    role: Role,
    /// Counted from 1.
    filament: Option<u32>,
}

#[derive(Default)]
struct ObjectSettings {
    own: Settings,
    /// PrusaSlicer's parts: ranges of the object's triangles.
    volumes: Vec<(Range<usize>, Settings)>,
    /// Bambu Studio's parts, by the id of their mesh. Clones of a part share a mesh, and are listed
    /// in the order of the components.
    parts: HashMap<u64, Vec<Settings>>,
}

#[derive(Default)]
pub struct Project {
    /// The value for `Metadata::slicer`.
    pub slicer: &'static str,
    objects: HashMap<u64, ObjectSettings>,
    /// By the id of an object and the index of a copy of it.
    plates: HashMap<(u64, u64), u32>,
    /// The first plate that has each object, for files that number their copies differently.
    first_plates: HashMap<u64, u32>,
}

impl Project {
    pub fn read(archive: &mut ZipReader, host: &dyn Host) -> Result<Self> {
        let mut project = Self::default();
        for (file, slicer) in [(PRUSA_OBJECTS_FILE, PRUSA), (BAMBU_OBJECTS_FILE, BAMBU)] {
            if archive.contains(file) {
                project.slicer = slicer;
                archive.xml(file, host, |xml| {
                    xml.children(|xml| match xml.name() {
                        "object" => project.read_object(xml),
                        "plate" => project.read_plate(xml),
                        _ => Ok(()),
                    })
                })?;
            }
        }
        Ok(project)
    }

    fn read_object(&mut self, xml: &mut Xml) -> Result {
        let object = self.objects.entry(whole_number(&xml.attribute("id")?)?).or_default();
        let mut volumes = Vec::new();
        xml.children(|xml| {
            let whole = |name| whole_number(&xml.attribute(name)?);
            match xml.name() {
                "metadata" => object.own.read_entry(xml)?,
                "part" => object.parts.entry(whole("id")?).or_default().push(Settings::read(xml)?),
                "volume" => {
                    let index = |name| whole(name).map(|it| it.try_into().unwrap_or(usize::MAX));
                    let range = index("firstid")?..index("lastid")?.saturating_add(1);
                    volumes.push((range, Settings::read(xml)?));
                }
                _ => {}
            }
            Ok(())
        })?;
        // A file that is meant for both slicers may list them twice.
        if !volumes.is_empty() {
            object.volumes = volumes;
        }
        xml.count_record(0)
    }

    fn read_plate(&mut self, xml: &mut Xml) -> Result {
        let entry = |xml: &Xml, key: &str, slot: &mut Option<u64>| {
            if xml.attribute("key")? == key {
                *slot = xml.attribute("value")?.trim().parse().ok();
            }
            Ok(())
        };
        let (mut number, mut copies) = (None, Vec::new());
        xml.children(|xml| match xml.name() {
            "metadata" => entry(xml, "plater_id", &mut number),
            "model_instance" => {
                let (mut id, mut copy) = (None, None);
                xml.each("metadata", |xml| {
                    entry(xml, "object_id", &mut id)?;
                    entry(xml, "instance_id", &mut copy)
                })?;
                copies.extend(id.map(|id| (id, copy.unwrap_or(0))));
                xml.count_record(0)
            }
            _ => Ok(()),
        })?;
        if let Some(number) = number.and_then(|it| u32::try_from(it).ok()).filter(|&it| it > 0) {
            for (id, copy) in copies {
                self.plates.insert((id, copy), number);
                self.first_plates.entry(id).or_insert(number);
            }
        }
        Ok(())
    }

    /// Whether it has settings for the object `id`.
    pub fn describes(&self, id: u64) -> bool {
        self.objects.contains_key(&id)
    }

    /// The plate of a copy of the object `id`. Copies count from 0, in the order of the build.
    pub fn plate(&self, id: u64, copy: u64) -> Option<u32> {
        self.plates.get(&(id, copy)).or(self.first_plates.get(&id)).copied()
    }

    /// The object with its mesh divided into PrusaSlicer's parts, and without components.
    pub fn prototype(
        &self,
        id: Option<u64>,
        object: &mut Object,
        omissions: &mut Omissions,
    ) -> Result<Prototype> {
        let none = ObjectSettings::default();
        let ObjectSettings { own, volumes, .. } =
            id.and_then(|id| self.objects.get(&id)).unwrap_or(&none);
        let name = if object.name.is_empty() { own.name.clone() } else { take(&mut object.name) };
        let (mesh, mut bodies, mut end) = (take(&mut object.mesh), Vec::new(), 0);
        for (range, settings) in volumes {
            if range.start < end || range.end > mesh.triangles.len() {
                let cause = "the slicer's settings name triangles that the object does not have";
                return Err(FormatError::new(cause));
            }
            end = range.end.max(end);
            let mut body = Body::new("", mesh.extract(range.clone()));
            if settings.apply(&mut body, omissions) {
                bodies.push(body);
            }
        }
        if volumes.is_empty() && !mesh.triangles.is_empty() {
            bodies.push(Body::new("", mesh));
        }
        bodies.iter_mut().for_each(|body| body.filament = body.filament.or(own.filament));
        Ok(Prototype { name, bodies, instances: Vec::new() })
    }

    /// Applies Bambu Studio's settings to the leaves of the object `id`. `ids` has the id of each
    /// prototype.
    pub fn configure(
        &self,
        id: u64,
        leaves: &mut Vec<Leaf>,
        ids: &[u64],
        omissions: &mut Omissions,
    ) {
        let Some(ObjectSettings { own, parts, .. }) = self.objects.get(&id) else { return };
        let mut uses = HashMap::<u64, usize>::new();
        leaves.retain_mut(|Leaf { prototype, body, .. }| {
            let mesh_id = ids[*prototype];
            let clone = *uses.entry(mesh_id).and_modify(|count| *count += 1).or_default();
            let settings = parts.get(&mesh_id).and_then(|it| it.get(clone).or(it.first()));
            body.filament = body.filament.or(own.filament);
            settings.is_none_or(|settings| settings.apply(body, omissions))
        });
    }
}

impl Settings {
    fn read(xml: &mut Xml) -> Result<Self> {
        let mut settings = Self { role: role(&xml.attribute("subtype")?), ..Self::default() };
        xml.count_record(0)?;
        xml.each("metadata", |xml| settings.read_entry(xml))?;
        Ok(settings)
    }

    fn read_entry(&mut self, xml: &mut Xml) -> Result {
        let value = xml.attribute("value")?;
        match xml.attribute("key")?.as_str() {
            "name" => {
                xml.count_record(value.len())?;
                self.name = value;
            }
            "extruder" => self.filament = value.trim().parse().ok().filter(|&number| number > 0),
            "volume_type" | "part_type" => self.role = role(&value),
            "modifier" if value == "1" && self.role == Role::Material => self.role = Role::Modifier,
            _ => {}
        }
        Ok(())
    }

    /// Gives a body these settings, and says whether it is to be kept.
    fn apply(&self, body: &mut Body, omissions: &mut Omissions) -> bool {
        if self.role == Role::Modifier {
            omissions.add(match self.filament {
                Some(_) => "modifiers that change the filament of a region",
                None => "modifiers, support blockers and support enforcers",
            });
            return false;
        }
        if !self.name.is_empty() {
            // Any number of clones may fall back on the settings of one part.
            truncated_name(&self.name).clone_into(&mut body.name);
        }
        body.filament = self.filament.or(body.filament);
        body.negative |= self.role == Role::Negative;
        true
    }
}

fn role(name: &str) -> Role {
    match name {
        "NegativeVolume" | "negative_part" => Role::Negative,
        "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" => Role::Modifier,
        "modifier_part" | "support_blocker" | "support_enforcer" => Role::Modifier,
        _ => Role::Material,
    }
}
