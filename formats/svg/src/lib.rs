//! SVG: read as a browser draws it or as OpenSCAD imports it, and written at true size.

mod export;

use scadkit_plugin_api::{Ability, Format, Plugin};

/// The SVG importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().exporter(export::SvgExporter)
}

fn format(summary: &str) -> Format {
    Format::new("svg", summary)
        .media_type("image/svg+xml")
        .abilities(&[Ability::Drawings, Ability::Colors])
}
