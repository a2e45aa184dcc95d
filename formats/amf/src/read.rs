//! Parsing the XML of an AMF file.

use std::mem::take;

use scadkit_format_support::{
    Result, Xml, check_size, mean_color, millimetres_in, number, quoted, vertex_index, whole_number,
};
use scadkit_plugin_api::{Color, FormatError, Host, Limit, Mesh};

use crate::document::{Document, Object, Reference, Volume};

const CURVATURE: &str = "the curvature of triangles, which are read flat";

pub fn read(xml: &mut Xml, host: &dyn Host) -> Result<Document> {
    if xml.name() != "amf" {
        return Err(FormatError::new(format!("expected `amf`, found {}", quoted(xml.name()))));
    }
    let document =
        Document { unit: millimetres_in(&xml.attribute("unit")?)?, ..Document::default() };
    let mut reader = Reader { document, host, size: 0 };
    xml.children(|xml| match xml.name() {
        "metadata" => {
            let (kind, text) = metadata(xml)?;
            reader.document.is_from_slic3r |=
                kind == "slic3rpe_amf_version" || kind == "cad" && text.starts_with("Slic3r");
            if kind == "name" {
                reader.document.title = text;
            }
            Ok(())
        }
        "object" | "constellation" => reader.object(xml),
        "material" => reader.material(xml),
        "texture" => {
            reader.document.omissions.add("textures");
            Ok(())
        }
        _ => Ok(()),
    })?;
    Ok(reader.document)
}

/// The type of a `metadata` element in lower case, and its text.
fn metadata(xml: &mut Xml) -> Result<(String, String)> {
    let (kind, text) = (xml.attribute("type")?.to_ascii_lowercase(), xml.text()?.trim().to_owned());
    if kind == "name" {
        xml.count_record(text.len())?;
    }
    Ok((kind, text))
}

/// Reads the metadata that objects and volumes have in common.
fn name_or_filament((kind, text): (String, String), name: &mut String, filament: &mut Option<u32>) {
    match kind.as_str() {
        "name" => *name = text,
        "slic3r.extruder" => *filament = text.parse().ok().filter(|&number| number > 0),
        _ => {}
    }
}

struct Reader<'a> {
    document: Document,
    host: &'a dyn Host,
    /// Triangles so far.
    size: u64,
}

/// The vertices that the volumes of one mesh share, and the triangles of the current volume.
#[derive(Default)]
struct SharedMesh {
    mesh: Mesh,
    vertex_colors: Vec<Option<Color>>,
}

impl Reader<'_> {
    fn material(&mut self, xml: &mut Xml) -> Result {
        let id = xml.attribute("id")?;
        xml.count_record(id.len())?;
        let mut color = None;
        xml.children(|xml| {
            match xml.name() {
                "composite" => self.document.omissions.add("mixtures of materials"),
                "color" => color = self.color(xml)?.or(color),
                _ => {}
            }
            Ok(())
        })?;
        self.document.material_colors.extend(color.map(|color| (id, color)));
        Ok(())
    }

    fn color(&mut self, xml: &mut Xml) -> Result<Option<Color>> {
        let mut channels = [Some(0.0), Some(0.0), Some(0.0), Some(1.0)];
        xml.children(|xml| {
            if let Some(channel) = ["r", "g", "b", "a"].iter().position(|&it| it == xml.name()) {
                channels[channel] = number(&xml.text()?).ok();
            }
            Ok(())
        })?;
        if let [Some(r), Some(g), Some(b), Some(a)] = channels {
            return Ok(Some(Color::from_fractions([r, g, b, a])));
        }
        self.document.omissions.add("colours that are formulas");
        Ok(None)
    }

    fn object(&mut self, xml: &mut Xml) -> Result {
        let mut object = Object { id: xml.attribute("id")?, ..Object::default() };
        xml.count_record(object.id.len())?;
        xml.children(|xml| {
            match xml.name() {
                "metadata" => {
                    name_or_filament(metadata(xml)?, &mut object.name, &mut object.filament)
                }
                "color" => object.color = self.color(xml)?,
                "mesh" => self.mesh(xml, &mut object.volumes)?,
                "instance" => object.instances.push(instance(xml)?),
                _ => {}
            }
            Ok(())
        })?;
        self.document.objects.push(object);
        Ok(())
    }

    fn mesh(&mut self, xml: &mut Xml, volumes: &mut Vec<Volume>) -> Result {
        let mut shared = SharedMesh::default();
        xml.children(|xml| match xml.name() {
            "vertices" => xml.children(|xml| self.vertex(xml, &mut shared)),
            "volume" => self.volume(xml, &mut shared).map(|volume| volumes.extend(volume)),
            _ => Ok(()),
        })
    }

    fn vertex(&mut self, xml: &mut Xml, shared: &mut SharedMesh) -> Result {
        if xml.name() != "vertex" {
            if xml.name() == "edge" {
                self.document.omissions.add(CURVATURE);
            }
            return Ok(());
        }
        let (mut point, mut color) = (None, None);
        xml.children(|xml| {
            match xml.name() {
                "coordinates" => point = Some(triple(xml, ["x", "y", "z"], number, |_| Ok(()))?),
                "color" => color = self.color(xml)?,
                "normal" => self.document.omissions.add(CURVATURE),
                _ => {}
            }
            Ok(())
        })?;
        shared
            .mesh
            .vertices
            .push(point.ok_or_else(|| FormatError::new("a vertex has no coordinates"))?);
        shared.vertex_colors.push(color);
        check_size(&shared.mesh, self.host)
    }

    /// The volume, unless it is not part of the object itself.
    fn volume(&mut self, xml: &mut Xml, shared: &mut SharedMesh) -> Result<Option<Volume>> {
        let mut volume = Volume { material: xml.attribute("materialid")?, ..Volume::default() };
        let mut is_material = xml.attribute("type")? != "support";
        xml.count_record(volume.material.len())?;
        xml.children(|xml| {
            match xml.name() {
                "triangle" => self.triangle(xml, shared)?,
                "color" => volume.color = self.color(xml)?,
                "metadata" => match metadata(xml)? {
                    (kind, text) if kind == "slic3r.modifier" => is_material &= text != "1",
                    (kind, text) if kind == "slic3r.volume_type" => {
                        volume.negative = text == "NegativeVolume";
                        is_material &= volume.negative || text == "ModelPart";
                    }
                    entry => name_or_filament(entry, &mut volume.name, &mut volume.filament),
                },
                _ => {}
            }
            Ok(())
        })?;
        volume.mesh = shared.mesh.extract(0..shared.mesh.triangles.len());
        shared.mesh = Mesh::new(take(&mut shared.mesh.vertices), Vec::new());
        if !is_material {
            self.document.omissions.add("supports and modifiers");
        }
        Ok(is_material.then_some(volume))
    }

    fn triangle(&mut self, xml: &mut Xml, shared: &mut SharedMesh) -> Result {
        let index = |text: &str| vertex_index(whole_number(text)?, shared.mesh.vertices.len());
        let mut color = None;
        let triangle = triple(xml, ["v1", "v2", "v3"], index, |xml| {
            if xml.name() == "color" {
                color = self.color(xml)?;
            }
            Ok(())
        })?;
        let at_corners = triangle.map(|vertex| shared.vertex_colors[vertex as usize]);
        shared.mesh.push_triangle(triangle, color.or_else(|| mean_color(at_corners)));
        self.size += 1;
        Ok(self.host.limits().check(Limit::Triangles, self.size)?)
    }
}

/// The values of three children that must be there. Other children go to `other`.
fn triple<T: Copy>(
    xml: &mut Xml,
    names: [&str; 3],
    parse: impl Fn(&str) -> Result<T>,
    mut other: impl FnMut(&mut Xml) -> Result,
) -> Result<[T; 3]> {
    let mut values = [None; 3];
    xml.children(|xml| match names.iter().position(|&name| name == xml.name()) {
        Some(index) => parse(&xml.text()?).map(|value| values[index] = Some(value)),
        None => other(xml),
    })?;
    let value = |at: usize| {
        values[at].ok_or_else(|| FormatError::new(format!("`{}` is missing", names[at])))
    };
    Ok([value(0)?, value(1)?, value(2)?])
}

fn instance(xml: &mut Xml) -> Result<Reference> {
    let id = xml.attribute("objectid")?;
    xml.count_record(id.len())?;
    let mut reference =
        Reference { id, scale: [1.0; 3], angles: [0.0; 3], offset: [0.0; 3], printable: true };
    xml.children(|xml| {
        let name = xml.name();
        let axis = ['x', 'y', 'z'].iter().position(|&letter| name.ends_with(letter));
        match (&name[..name.len() - usize::from(axis.is_some())], axis) {
            ("delta", Some(axis)) => reference.offset[axis] = xml.number()?,
            ("r", Some(axis)) => reference.angles[axis] = xml.number()?,
            ("scale" | "mirror", Some(axis)) => reference.scale[axis] *= xml.number()?,
            ("scale", None) => {
                let factor = xml.number()?;
                reference.scale = reference.scale.map(|scale| scale * factor);
            }
            ("printable", None) => reference.printable = xml.text()?.trim() != "0",
            _ => {}
        }
        Ok(())
    })?;
    Ok(reference)
}
