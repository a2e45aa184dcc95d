//! The files of the page, embedded in the binary. Nothing is ever served from the disk.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../page/", $name)))),*]
    };
}

pub(crate) const FILES: &[(&str, &str)] = embed![
    "index.html",
    "icon.svg",
    "theme.css",
    "layout.css",
    "findings.css",
    "form.css",
    "download.css",
    "section.css",
    "address.js",
    "api.js",
    "builder.js",
    "command.js",
    "controls.js",
    "design.js",
    "dimming.js",
    "dom.js",
    "download-options.js",
    "downloads.js",
    "findings.js",
    "form.js",
    "main.js",
    "measures.js",
    "messages.js",
    "pickers.js",
    "presets.js",
    "site/site.js",
    "transport.js",
    "uploads.js",
    "view/camera.js",
    "view/gestures.js",
    "view/renderer.js",
    "view/section.js",
    "view/shaders.js",
    "view/viewer.js",
];

/// What only a published page needs.
pub(crate) const SITE_FILES: &[(&str, &str)] = embed![
    "site/engine.js",
    "site/frame.js",
    "site/index.css",
    "site/own-presets.js",
    "site/shape.js",
    "site/site.css",
    "site/splice.js",
    "site/transport.js",
    "site/worker.js",
];

/// The media type and the contents of the file at `route`.
pub(crate) fn find(route: &str) -> Option<(&'static str, &'static str)> {
    let name = if route.is_empty() { "index.html" } else { route };
    let (_, contents) = FILES.iter().find(|(known, _)| *known == name)?;
    let media_type = match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((media_type, contents))
}
