//! The formats that are linked in.

use scadkit_model::format::Plugin;

pub(crate) fn built_in() -> Plugin {
    Plugin::new()
        .and(scadkit_3mf::plugin())
        .and(scadkit_stl::plugin())
        .and(scadkit_off::plugin())
        .and(scadkit_obj::plugin())
        .and(scadkit_amf::plugin())
        .and(scadkit_glb::plugin())
        .and(scadkit_svg::plugin())
        .and(scadkit_dxf::plugin())
        .and(scadkit_picture::plugin())
        .and(scadkit_heightmap::plugin())
}
