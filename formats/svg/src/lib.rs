//! SVG: read as a browser draws it or as OpenSCAD imports it, and written at true size.

mod browser;
mod export;
mod import;
mod openscad;
mod references;
mod source;

use scadkit_plugin_api::{Ability, Format, Plugin};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// A stroke of up to this many millimetres is a line to cut along, and not a ribbon of material.
const WIDEST_HAIRLINE: f64 = 0.1;

/// The SVG importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(import::SvgImporter).exporter(export::SvgExporter)
}

fn format(summary: &str) -> Format {
    Format::new("svg", summary)
        .media_type("image/svg+xml")
        .abilities(&[Ability::Drawings, Ability::Colors])
}
