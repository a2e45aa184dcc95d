//! The importer's options, and the choice between a browser's reading of a file and OpenSCAD's.

use scadkit_format_support::{Result, quoted};
use scadkit_linework::{Tolerance, openscad_facets, quirks_option, with_deep_stack};
use scadkit_plugin_api::{
    Confidence, Drawing, Format, FormatError, Host, Importer, Input, OptionKind, OptionSpec,
    Options, Part, Scene,
};
use usvg::roxmltree::Node;

use crate::{INKSCAPE, browser, openscad, source};

pub struct SvgImporter;

impl Importer for SvgImporter {
    fn format(&self) -> Format {
        let text = |name, help| OptionSpec::new(name, OptionKind::Text, help);
        let dpi = "Pixels in an inch, for lengths without a unit: 96, but 72 in a model";
        let strokes =
            "What strokes become; auto makes lines of those up to 0.1 mm, areas of the rest";
        let format = crate::format("vector drawings, as a browser draws them")
            .extensions(&["svg", "svgz"])
            .option(text("layer", "Read only the layer of this name"))
            .option(text("id", "Read only the element with this id"))
            .option(OptionSpec::new("dpi", OptionKind::Number, dpi))
            .option(OptionSpec::choice("strokes", &["auto", "areas", "lines", "none"], strokes))
            .option(text("erase", "A colour, such as white, that cuts holes in what it covers"))
            .option(OptionSpec::new(
                "crop",
                OptionKind::Flag,
                "Cut off what lies outside the page",
            ));
        Tolerance::declare(format).option(quirks_option())
    }

    fn recognise(&self, bytes: &[u8]) -> Confidence {
        source::recognise(bytes)
    }

    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene> {
        let (drawing, title) = with_deep_stack(host, || read(input, host))?;
        let mut scene = Scene::new([Part::new("", drawing)]);
        scene.metadata.title = title;
        Ok(scene)
    }
}

fn read(input: &Input, host: &dyn Host) -> Result<(Drawing, String)> {
    let text = source::text_of(input.bytes, host)?;
    let xml = source::parse(&text)?;
    if input.options.number("dpi").is_some_and(|dpi| dpi <= 0.0) {
        return Err(FormatError::new("`dpi` must be above 0"));
    }
    let drawing = match openscad_facets(input) {
        Some(facets) => openscad::draw(&xml, input, facets, host)?,
        None if cfg!(feature = "models-only") => {
            return Err(FormatError::new("this build reads SVG only in a model's `import()`"));
        }
        None => browser::draw(&xml, input, host)?,
    };
    Ok((drawing, source::title(&xml).to_owned()))
}

/// The name of a group that is an Inkscape layer.
pub fn inkscape_layer<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let is_layer = node.attribute((INKSCAPE, "groupmode")) == Some("layer");
    node.attribute((INKSCAPE, "label")).filter(|_| is_layer)
}

/// The options `layer` and `id`, or whichever of them is still to be found on the way down.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Selection<'a> {
    pub layer: Option<&'a str>,
    pub id: Option<&'a str>,
}

impl<'a> Selection<'a> {
    pub fn of(options: &'a Options) -> Self {
        Self { layer: options.text("layer"), id: options.text("id") }
    }

    /// What is still to be found inside an element. An id counts only once the layer is found.
    pub fn inside(self, layer: Option<&str>, id: Option<&str>) -> Self {
        let layer = self.layer.filter(|&wanted| Some(wanted) != layer);
        Self { layer, id: self.id.filter(|&wanted| layer.is_some() || Some(wanted) != id) }
    }

    pub fn is_found(self) -> bool {
        self == Self::default()
    }

    /// What to say if it was never found.
    pub fn failure(self) -> String {
        match (self.layer.map(quoted), self.id.map(quoted)) {
            (Some(layer), Some(id)) => format!("no element has the id {id} in a layer {layer}"),
            (Some(layer), None) => format!("there is no layer {layer}"),
            (None, id) => format!("no element has the id {}", id.unwrap_or_default()),
        }
    }
}
