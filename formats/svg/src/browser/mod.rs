//! A file as a browser draws it. usvg resolves styles, units, references and text to paths, which
//! are then flattened, stroked and clipped here.

mod canvas;
mod clips;
mod cost;
mod fonts;
mod outline;
mod page;
mod painter;
mod preprocess;
mod producer;
mod styles;
mod transforms;

use std::collections::BTreeSet;

use lyon_geom::{Box2D, Transform, point, vector};
use scadkit_format_support::{Result, quoted};
use scadkit_linework::{Tolerance, shortened};
use scadkit_plugin_api::{Drawing, FormatError, Host, Input, Limit};
use usvg::roxmltree::Document;
use usvg::{ImageHrefResolver, Resolvers, Tree};

use crate::import::Selection;
use crate::{references, source};
use canvas::Canvas;
use fonts::HostFonts;
use painter::{Painter, State};
use preprocess::Preprocessed;
use producer::{Producer, declared_hairlines};
use styles::Styles;

const CSS_DPI: f64 = 96.0;

pub fn draw(xml: &Document, input: &Input, host: &dyn Host) -> Result<Drawing> {
    let options = &input.options;
    let (preprocessed, producer, root) =
        (Preprocessed::of(xml), Producer::of(xml), xml.root_element());
    let dpi = options.number("dpi").or(producer.dpi()).unwrap_or(CSS_DPI);
    let tree = resolve(&preprocessed, dpi, host)?;

    let millimetres = 25.4 / dpi;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|it| f64::from(it) * millimetres);
    let to_page = Transform::scale(millimetres, -millimetres).then_translate(vector(0.0, height));
    let page = page::is_bounded(root).then(|| Box2D::new(point(0.0, 0.0), point(width, height)));
    let mut canvas = Canvas::new(page, options, host)?;

    let selection = Selection::of(options);
    let hairlines = declared_hairlines(xml.input_text(), dpi);
    let mut painter = Painter::new(&preprocessed.layers, producer, hairlines, input, host)?;
    painter.group(tree.root(), &State::new(to_page, selection), &mut |mark| canvas.add(mark))?;
    if !selection.is_found() && !painter.has_found_selection {
        return Err(not_found(selection, &preprocessed));
    }
    painter.report();
    if let Some(hint) = producer.size_hint(root).filter(|_| options.get("dpi").is_none()) {
        host.warn(&hint);
    }
    canvas.finish(Tolerance::of(input)?)
}

fn not_found(selection: Selection, preprocessed: &Preprocessed) -> FormatError {
    let names: BTreeSet<String> = preprocessed.layers.values().map(|name| quoted(name)).collect();
    let failure = format!("{} that is shown", selection.failure());
    FormatError::new(match shortened(names) {
        names if names.is_empty() => failure,
        names => format!("{failure}; the layers are {names}"),
    })
}

fn resolve(preprocessed: &Preprocessed, dpi: f64, host: &dyn Host) -> Result<Tree> {
    // usvg can be neither stopped nor limited, so all that it will do is counted first.
    let xml = source::parse(&preprocessed.text)?;
    let sheets = styles::sheets_of(&xml);
    let styles = Styles::parse(&sheets, host).map_err(|error| error.at("the style sheets"))?;
    references::check(&xml, |node| cost::cost_of(node, &styles), host)?;
    preprocessed.omissions.report(host);

    let settings = usvg::Options {
        dpi: dpi as f32,
        font_family: "serif".to_owned(),
        font_size: 16.0,
        // It counts a `use` as two levels.
        max_depth: host
            .limits()
            .get(Limit::Nesting)
            .saturating_mul(2)
            .try_into()
            .unwrap_or(u32::MAX),
        ..usvg::Options::default()
    };
    let fonts = HostFonts::new(host);
    let no_pictures = ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let resolvers = Resolvers { image_href: no_pictures, font: &fonts };
    let tree = Tree::from_xmltree(&xml, &settings, &resolvers);
    fonts.report();
    tree.map_err(|error| match error {
        usvg::Error::InvalidSize => {
            FormatError::new("the width and height must be above 0").at("`svg`")
        }
        _ => FormatError::new("it expands to more than a million elements"),
    })
}
