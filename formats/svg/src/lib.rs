//! SVG: read as a browser draws it or as OpenSCAD imports it, and written at true size.

mod browser;
mod export;
mod import;
mod openscad;
mod references;
mod source;
mod style;
mod xml_limits;

use scadkit_format_support::{Result, quoted};
use scadkit_plugin_api::{Ability, Color, Format, FormatError, Options, Plugin};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// A stroke of up to this many millimetres is a line to cut along, and not a ribbon of material.
const MAX_HAIRLINE_WIDTH: f64 = 0.1;

/// The SVG importer and exporter.
pub fn plugin() -> Plugin {
    Plugin::new().importer(import::SvgImporter).exporter(export::SvgExporter)
}

fn format(summary: &str) -> Format {
    Format::new("svg", summary).media_type("image/svg+xml").abilities(&[
        Ability::Drawings,
        Ability::Colors,
        Ability::Curves,
    ])
}

/// The value of an option that holds a CSS colour. The `#` may be left out.
fn color_option(options: &Options, name: &str) -> Result<Option<Color>> {
    let Some(text) = options.text(name) else { return Ok(None) };
    let css =
        text.parse().ok().map(|it: svgtypes::Color| [it.red, it.green, it.blue, it.alpha].into());
    let color = css.or_else(|| Color::from_hex(&format!("#{text}"))).ok_or_else(|| {
        FormatError::new(format!(
            "`{name}` must be a colour such as red or #FF0000, not {}",
            quoted(text)
        ))
    })?;
    Ok(Some(color))
}
