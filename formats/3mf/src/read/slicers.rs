//! What the projects of PrusaSlicer, Bambu Studio and Orca say about their objects.
//!
//! They store modifiers and support blockers as ordinary meshes, which must not become material.

use std::collections::{BTreeSet, HashMap};
use std::mem::take;
use std::ops::Range;

use scadkit_format_support::{Omissions, Prototype, Result, Xml, ZipReader, extract, whole_number};
use scadkit_plugin_api::{Color, FormatError, Host, Mesh};

use super::model::Object;
use crate::{BAMBU_OBJECTS_FILE, PRUSA_OBJECTS_FILE};

/// The files with a project's settings, and the keys in them that list its filaments' colours.
const FILAMENT_COLORS: [(&str, &str, char); 3] = [
    ("Metadata/project_settings.config", "\"filament_colour\"", ']'),
    ("Metadata/Slic3r_PE.config", "; extruder_colour =", '\n'),
    ("Metadata/Slic3r_PE.config", "; filament_colour =", '\n'),
];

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
    filament: Option<usize>,
}

#[derive(Default)]
pub struct Project {
    /// By the id of the object, which in these projects is unique across files.
    objects: HashMap<u64, Settings>,
    /// PrusaSlicer's parts: ranges of an object's triangles.
    volumes: HashMap<u64, Vec<(Range<usize>, Settings)>>,
    filament_colors: Vec<Color>,
}

impl Project {
    pub fn read(archive: &mut ZipReader, host: &dyn Host) -> Result<Self> {
        let mut project = Self::default();
        for file in [PRUSA_OBJECTS_FILE, BAMBU_OBJECTS_FILE] {
            if archive.contains(file) {
                archive
                    .xml(file, host, |xml| xml.each("object", |xml| project.read_object(xml)))?;
            }
        }
        // One filament for everything says how it was last printed, not what colour it is.
        let volumes = project.volumes.values().flatten().map(|(_, settings)| settings);
        let filaments = project.objects.values().chain(volumes).map(|it| it.filament.unwrap_or(1));
        if filaments.collect::<BTreeSet<_>>().len() > 1 {
            project.filament_colors = filament_colors(archive, host)?;
        }
        Ok(project)
    }

    fn read_object(&mut self, xml: &mut Xml) -> Result {
        let id = whole_number(&xml.attribute("id")?)?;
        let (mut own, mut parts, mut volumes) = (Settings::default(), Vec::new(), Vec::new());
        xml.children(|xml| {
            let whole = |name| whole_number(&xml.attribute(name)?);
            match xml.name() {
                "metadata" => own.read_entry(xml)?,
                "part" => parts.push((whole("id")?, Settings::read(xml)?)),
                "volume" => {
                    let end = (whole("lastid")? as usize).saturating_add(1);
                    volumes.push((whole("firstid")? as usize..end, Settings::read(xml)?));
                }
                _ => {}
            }
            Ok(())
        })?;
        let all =
            parts.iter_mut().map(|it| &mut it.1).chain(volumes.iter_mut().map(|it| &mut it.1));
        all.for_each(|part| part.filament = part.filament.or(own.filament));
        self.objects.extend(parts);
        self.objects.insert(id, own);
        self.volumes.insert(id, volumes);
        xml.count_record(0)
    }

    /// The object's own meshes, without those that are not material.
    pub fn interpret(
        &mut self,
        id: u64,
        object: &mut Object,
        omissions: &mut Omissions,
    ) -> Result<Prototype> {
        let own = self.objects.remove(&id).unwrap_or_default();
        let name = if object.name.is_empty() { own.name.clone() } else { take(&mut object.name) };
        let (mesh, volumes) =
            (take(&mut object.mesh), self.volumes.remove(&id).unwrap_or_default());
        let mut pieces = Vec::new();
        if volumes.is_empty() {
            pieces.push((mesh, Settings { name: String::new(), ..own }));
        } else {
            let mut end = 0;
            for (range, settings) in volumes {
                if range.start < end || range.end > mesh.triangles.len() {
                    let cause =
                        "the slicer's settings name triangles that the object does not have";
                    return Err(FormatError::new(cause).at(format_args!("object {id}")));
                }
                end = range.end.max(end);
                pieces.push((extract(&mesh, range), settings));
            }
        }
        let mut bodies = Vec::new();
        for (mut mesh, settings) in pieces.into_iter().filter(|it| !it.0.triangles.is_empty()) {
            match settings.role {
                Role::Negative => {
                    omissions.add("negative volumes, so what they cut away is still there")
                }
                Role::Modifier => {
                    omissions.add("modifiers, support blockers and support enforcers")
                }
                Role::Material => {
                    self.paint(&mut mesh, &settings);
                    bodies.push((settings.name, mesh));
                }
            }
        }
        Ok(Prototype { name, bodies, instances: Vec::new() })
    }

    fn paint(&self, mesh: &mut Mesh, settings: &Settings) {
        let color = self.filament_colors.get(settings.filament.unwrap_or(1) - 1);
        if let Some(&color) = color.filter(|_| mesh.colors.is_empty()) {
            mesh.colors = vec![Some(color); mesh.triangles.len()];
        }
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
            "extruder" => self.filament = value.parse().ok().filter(|&number| number > 0),
            "volume_type" => self.role = role(&value),
            "modifier" if value == "1" && self.role == Role::Material => self.role = Role::Modifier,
            _ => {}
        }
        Ok(())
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

fn filament_colors(archive: &mut ZipReader, host: &dyn Host) -> Result<Vec<Color>> {
    for (file, key, end) in FILAMENT_COLORS {
        let bytes = archive.small_file(file, host)?.unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let Some((list, _)) = text.split_once(key).and_then(|it| it.1.split_once(end)) else {
            continue;
        };
        let is_padding = |letter: char| letter.is_whitespace() || ":[\"".contains(letter);
        let colors =
            list.split([',', ';']).map(|item| Color::from_hex(item.trim_matches(is_padding)));
        if let Some(colors) = colors.collect() {
            return Ok(colors);
        }
    }
    Ok(Vec::new())
}
