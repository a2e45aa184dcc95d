//! Height maps: PNG pictures and tables of numbers are read as grids of heights, and a solid is
//! written as its depth map.

mod depth_map;
mod picture;
mod relief;
mod table;

use scadkit_plugin_api::Plugin;

/// The importers `png` and `dat`, and the exporter `heightmap`.
pub fn plugin() -> Plugin {
    Plugin::new()
        .importer(picture::PngImporter)
        .importer(table::DatImporter)
        .exporter(depth_map::DepthMapExporter)
}
