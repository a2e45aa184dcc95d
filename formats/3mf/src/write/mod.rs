//! Writing a 3MF package.

mod model;
mod options;
mod plan;
mod slicers;

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;

use scadkit_format_support::{Result, ZipWriter, check_single_precision};
use scadkit_plugin_api::{Host, Options, Scene};

pub use self::options::declarations;
use self::options::{Coloring, Settings};
use self::plan::{Layout, Plan};
use crate::{BAMBU, BAMBU_OBJECTS_FILE, MODEL_FILE, PRUSA, PRUSA_OBJECTS_FILE, RELATIONSHIPS_FILE};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const THUMBNAIL_FILE: &str = "Metadata/thumbnail.png";
const PACKAGING: &str = "http://schemas.openxmlformats.org/package/2006";

pub fn write(scene: &Scene, options: &Options, out: &mut dyn Write, host: &dyn Host) -> Result {
    check_single_precision(scene)?;
    let settings = Settings::read(options)?;
    let scene = &*recolored(scene, settings.coloring);
    let plan = Plan::new(scene, layout(scene, options));
    let thumbnail = scene.metadata.thumbnail.as_ref();
    let mut archive = ZipWriter::new(out, settings.compression, host);
    archive.add("[Content_Types].xml", content_types())?;
    archive.add(RELATIONSHIPS_FILE, relationships(thumbnail.is_some()))?;
    let rows = plan.bodies().map(|it| it.mesh.vertices.len() + it.mesh.triangles.len()).sum();
    archive.add_stream(MODEL_FILE, rows, |stream| model::write(stream, &plan, &settings))?;
    if let Some(picture) = thumbnail {
        archive.add(THUMBNAIL_FILE, picture)?;
    }
    if plan.is_project() {
        archive.add(PRUSA_OBJECTS_FILE, slicers::prusa_objects(&plan))?;
        // Bambu Studio and Orca read it unless they are told to read PrusaSlicer's.
        if !plan.has_ranges() || plan.has_plates() {
            archive.add(BAMBU_OBJECTS_FILE, slicers::bambu_objects(&plan))?;
        }
    }
    archive.finish()
}

fn layout(scene: &Scene, options: &Options) -> Layout {
    // Ranges cannot share a mesh, and a file that does may use it thousands of times.
    let shares_meshes = || {
        let mut seen = HashSet::new();
        !scene.bodies().all(|body| seen.insert(Arc::as_ptr(&body.mesh)))
    };
    let chosen = options.text("slicer").filter(|slicer| [PRUSA, BAMBU].contains(slicer));
    match chosen.unwrap_or(&scene.metadata.slicer) {
        PRUSA => Layout::Ranges,
        BAMBU => Layout::Components,
        _ if shares_meshes() => Layout::Components,
        _ => Layout::Ranges,
    }
}

fn recolored(scene: &Scene, coloring: Coloring) -> Cow<'_, Scene> {
    if coloring == Coloring::Keep {
        return Cow::Borrowed(scene);
    }
    let mut scene = scene.clone();
    scene.edit_meshes(|mesh| {
        let color = |face| match coloring {
            Coloring::Keep => mesh.color(face),
            Coloring::Fill(color) => mesh.color(face).or(Some(color)),
            Coloring::Replace(color) => color,
        };
        mesh.colors = (0..mesh.triangles.len()).map(color).collect();
    });
    Cow::Owned(scene)
}

fn content_types() -> String {
    let types = [
        ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
        ("model", "application/vnd.ms-package.3dmanufacturing-3dmodel+xml"),
        ("png", "image/png"),
        ("config", "application/xml"),
    ];
    let entry =
        |(ending, kind)| format!("<Default Extension=\"{ending}\" ContentType=\"{kind}\"/>\n");
    let entries = types.map(entry).concat();
    format!("{DECLARATION}<Types xmlns=\"{PACKAGING}/content-types\">\n{entries}</Types>\n")
}

fn relationships(has_thumbnail: bool) -> String {
    let entry = |id: &str, file: &str, kind: &str| {
        format!("<Relationship Id=\"{id}\" Target=\"/{file}\" Type=\"{kind}\"/>\n")
    };
    let model = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";
    let mut entries = entry("model", MODEL_FILE, model);
    if has_thumbnail {
        let thumbnail = format!("{PACKAGING}/relationships/metadata/thumbnail");
        entries += &entry("thumbnail", THUMBNAIL_FILE, &thumbnail);
    }
    format!(
        "{DECLARATION}<Relationships xmlns=\"{PACKAGING}/relationships\">\n{entries}</Relationships>\n"
    )
}
