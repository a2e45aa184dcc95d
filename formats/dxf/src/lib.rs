//! DXF, the exchange format of CAD programs: R12 to 2018 is read, in ASCII and binary.
//!
//! The `dxf` crate writes the files. Reading starts from the group codes, because that crate loses
//! hatches and old dimensions, and fails on decimal commas.

mod export;
mod import;
mod palette;

use scadkit_plugin_api::{Ability, Format, Plugin};

/// The DXF importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(import::DxfImporter).exporter(export::DxfExporter)
}

fn format(summary: &str) -> Format {
    Format::new("dxf", summary).media_type("image/vnd.dxf").abilities(&[
        Ability::Drawings,
        Ability::Colors,
        Ability::Curves,
    ])
}
