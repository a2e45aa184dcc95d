//! The formats that are linked in.

use scadkit_plugin_api::Plugin;

/// Every built-in format. If two match a file equally well, the earlier one wins.
pub fn plugin() -> Plugin {
    Plugin::new()
        .and(scadkit_3mf::plugin())
        .and(scadkit_stl::plugin())
        .and(scadkit_off::plugin())
        .and(scadkit_obj::plugin())
        .and(scadkit_amf::plugin())
        .and(scadkit_glb::plugin())
        .and(scadkit_step::plugin())
        .and(scadkit_svg::plugin())
        .and(scadkit_dxf::plugin())
        .and(scadkit_pdf::plugin())
        .and(scadkit_picture::plugin())
        .and(scadkit_heightmap::plugin())
}
