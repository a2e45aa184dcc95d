//! The model file of a package: metadata, colours, objects and the build.

use scadkit_format_support::{Escaped, Palette, Result, Stream, UNPAINTED};
use scadkit_plugin_api::{Color, Mesh, Transform};

use super::plan::{Layout, MeshObject, Plan, Root};
use super::{DECLARATION, Settings};
use crate::{NAMESPACE, PARAMETERS_KEY, PRUSA_VERSION_KEY, SOURCE_KEY, UNPAINTED_KEY, parameters};

const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const MATERIALS: &str = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
const PRUSA: &str = "http://schemas.slic3r.org/3mf/2017/06";

/// Bambu Studio and Orca look for ranges only if the application has the word `PrusaSlicer` in it.
const APPLICATION_OF_RANGES: &str = "scadkit (PrusaSlicer layout)";

pub(super) fn write(stream: &mut Stream, plan: &Plan, settings: &Settings) -> Result {
    let colors = Colors {
        palette: Palette::of(plan.scene),
        id: plan.free_id,
        as_materials: settings.as_materials,
        needs_unpainted: plan.meshes.iter().any(MeshObject::is_partly_painted),
    };
    let unit = settings.unit;
    write!(stream, "{DECLARATION}<model unit=\"{unit}\" xml:lang=\"en-US\" xmlns=\"{CORE}\"");
    if !colors.as_materials && !colors.palette.colors().is_empty() {
        write!(stream, " xmlns:m=\"{MATERIALS}\"");
    }
    // Without its version, PrusaSlicer makes a separate object of each copy.
    let has_copies = plan.roots.iter().any(|it| it.placements.len() > 1);
    let claims_prusa = plan.layout == Layout::Ranges && (has_copies || plan.is_project());
    if claims_prusa {
        write!(stream, " xmlns:slic3rpe=\"{PRUSA}\"");
    }
    writeln!(stream, " xmlns:scadkit=\"{NAMESPACE}\">");
    if claims_prusa {
        writeln!(stream, "<metadata name=\"{PRUSA_VERSION_KEY}\">1</metadata>");
    }
    write_metadata(stream, plan, &colors, settings);
    stream.put("<resources>\n");
    colors.write_group(stream, colors.id, colors.palette.colors());
    if colors.needs_unpainted {
        colors.write_group(stream, colors.unpainted_id(), &[UNPAINTED]);
    }
    for object in &plan.meshes {
        object.write(stream, &colors, settings)?;
    }
    for root in plan.roots.iter().filter(|root| plan.has_components(root)) {
        let (id, name) = (root.id, Escaped(&root.name));
        writeln!(stream, "<object id=\"{id}\" type=\"model\" name=\"{name}\">\n<components>");
        for component in plan.meshes_of(root) {
            writeln!(stream, "<component objectid=\"{}\"/>", component.id);
        }
        stream.put("</components>\n</object>\n");
    }
    stream.put("</resources>\n<build>\n");
    for Root { id, placements, .. } in &plan.roots {
        stream.rows(placements.len(), |row, index| {
            row.put("<item objectid=\"").whole(*id);
            let transform = placements[index].transform;
            if transform != Transform::IDENTITY {
                for (at, &value) in transform.0.as_flattened().iter().enumerate() {
                    row.put(if at == 0 { "\" transform=\"" } else { " " }).double(value);
                }
            }
            row.put("\"/>\n");
        })?;
    }
    stream.put("</build>\n</model>\n");
    Ok(())
}

fn write_metadata(stream: &mut Stream, plan: &Plan, colors: &Colors, settings: &Settings) {
    let metadata = &plan.scene.metadata;
    let parameters = parameters::to_source(&metadata.parameters);
    let unpainted = colors.needs_unpainted.then(|| colors.unpainted_id().to_string());
    let mut entries = Vec::new();
    if let Some(given) = &settings.metadata {
        if !given.iter().any(|&(name, _)| name == "Title") {
            entries.push(("Title", metadata.title.as_str()));
        }
        entries.extend(given);
        entries.extend((!plan.has_ranges()).then_some(("Application", "scadkit")));
        entries.extend([(SOURCE_KEY, &*metadata.source), (PARAMETERS_KEY, &*parameters)]);
    }
    entries.extend(plan.has_ranges().then_some(("Application", APPLICATION_OF_RANGES)));
    entries.extend(unpainted.as_deref().map(|id| (UNPAINTED_KEY, id)));
    for (name, value) in entries.into_iter().filter(|(_, value)| !value.is_empty()) {
        writeln!(stream, "<metadata name=\"{name}\">{}</metadata>", Escaped(value));
    }
}

/// The property groups.
struct Colors {
    palette: Palette,
    id: usize,
    as_materials: bool,
    needs_unpainted: bool,
}

impl Colors {
    fn unpainted_id(&self) -> usize {
        self.id + 1
    }

    /// The group and the index in it.
    #[inline]
    fn property(&self, color: Option<Color>) -> (usize, usize) {
        match color {
            Some(_) => (self.id, self.palette.number(color)),
            None => (self.unpainted_id(), 0),
        }
    }

    fn write_group(&self, stream: &mut Stream, id: usize, colors: &[Color]) {
        if colors.is_empty() {
            return;
        }
        let group = if self.as_materials { "basematerials" } else { "m:colorgroup" };
        writeln!(stream, "<{group} id=\"{id}\">");
        for color in colors {
            if self.as_materials {
                writeln!(stream, "<base name=\"{color}\" displaycolor=\"{color}\"/>");
            } else {
                writeln!(stream, "<m:color color=\"{color}\"/>");
            }
        }
        writeln!(stream, "</{group}>");
    }
}

impl<'a> MeshObject<'a> {
    fn meshes(&self) -> impl Iterator<Item = &'a Mesh> {
        self.bodies.iter().map(|body| body.mesh)
    }

    fn is_painted(&self) -> bool {
        self.meshes().any(|mesh| mesh.colors.iter().any(Option::is_some))
    }

    fn is_partly_painted(&self) -> bool {
        let has_bare_face = |mesh: &Mesh| mesh.colors.is_empty() || mesh.colors.contains(&None);
        self.is_painted() && self.meshes().any(has_bare_face)
    }

    fn write(&self, stream: &mut Stream, colors: &Colors, settings: &Settings) -> Result {
        write!(
            stream,
            "<object id=\"{}\" type=\"model\" name=\"{}\"",
            self.id,
            Escaped(&self.name)
        );
        // Faces of the object's own colour need not name it.
        let own_color = self.bodies[0].mesh.color(0);
        if self.is_painted() {
            let (group, index) = colors.property(own_color);
            write!(stream, " pid=\"{group}\" pindex=\"{index}\"");
        }
        stream.put(">\n<mesh>\n<vertices>\n");
        for mesh in self.meshes() {
            stream.rows(mesh.vertices.len(), |row, index| {
                let [x, y, z] = mesh.vertices[index].map(|value| settings.rounded(value));
                row.put("<vertex x=\"").single(x).put("\" y=\"").single(y);
                row.put("\" z=\"").single(z).put("\"/>\n");
            })?;
        }
        stream.put("</vertices>\n<triangles>\n");
        let mut first_vertex = 0;
        for mesh in self.meshes() {
            stream.rows(mesh.triangles.len(), |row, index| {
                let [a, b, c] = mesh.triangles[index];
                row.put("<triangle v1=\"").whole(first_vertex + a);
                row.put("\" v2=\"").whole(first_vertex + b).put("\" v3=\"").whole(first_vertex + c);
                if mesh.color(index) != own_color {
                    let (group, index) = colors.property(mesh.color(index));
                    row.put("\" pid=\"").whole(group).put("\" p1=\"").whole(index);
                }
                row.put("\"/>\n");
            })?;
            first_vertex += mesh.vertices.len() as u32;
        }
        stream.put("</triangles>\n</mesh>\n</object>\n");
        Ok(())
    }
}
