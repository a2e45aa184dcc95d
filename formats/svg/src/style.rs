//! The fill and stroke of exported paths.

use scadkit_plugin_api::{Color, FormatError, Options};

use crate::{MAX_HAIRLINE_WIDTH, color_option};

/// The drivers of laser cutters cut along lines of up to a thousandth of an inch.
const HAIRLINE_WIDTH: f64 = 0.01;

pub struct Style {
    fill: Paint,
    stroke: Paint,
    stroke_width: f64,
    default_color: Option<Color>,
    hairline: bool,
    /// Whether regions are filled in their own colours.
    fills_own: bool,
}

#[derive(Clone, Copy)]
enum Paint {
    /// The shape's own colour. Regions are stroked in it only if they are hairlines.
    Own,
    None,
    Fixed(Color),
}

impl Style {
    pub fn read(options: &Options, is_for_cutter: bool) -> Result<Self, FormatError> {
        let paint = |name| match options.text(name) {
            Some("none") => Ok(Paint::None),
            _ => color_option(options, name).map(|color| color.map_or(Paint::Own, Paint::Fixed)),
        };
        let hairline = options.flag("hairline");
        let usual_width = if hairline { HAIRLINE_WIDTH } else { MAX_HAIRLINE_WIDTH };
        let stroke_width = options.number("stroke-width").unwrap_or(usual_width);
        if stroke_width < 0.0 {
            return Err(FormatError::new("`stroke-width` cannot be negative"));
        }
        let (fill, stroke) = (paint("fill-color")?, paint("stroke-color")?);
        Ok(Self {
            fill,
            stroke,
            stroke_width,
            default_color: color_option(options, "color")?,
            hairline,
            fills_own: match options.get("fill") {
                Some(_) => options.flag("fill"),
                None => !hairline && !is_for_cutter,
            },
        })
    }

    /// Whether regions are filled.
    pub fn fills(&self) -> bool {
        matches!((self.fill, self.fills_own), (Paint::Own, true) | (Paint::Fixed(_), _))
    }

    /// How far the page must extend so that a chosen stroke is not cut off.
    pub fn overhang(&self) -> f64 {
        if matches!(self.stroke, Paint::Fixed(_)) { self.stroke_width / 2.0 } else { 0.0 }
    }

    /// The attributes of a region.
    pub fn of_region(&self, color: Option<Color>) -> String {
        let fill = match self.fill {
            Paint::Own if self.fills_own => paint("fill", color.or(self.default_color)),
            Paint::Fixed(color) => paint("fill", Some(color)),
            Paint::Own | Paint::None => return self.of_line(color),
        };
        let is_stroked = self.hairline || matches!(self.stroke, Paint::Fixed(_));
        if is_stroked { fill + &self.stroke(color) } else { fill }
    }

    /// The attributes of a path without a fill.
    pub fn of_line(&self, color: Option<Color>) -> String {
        format!(r#" fill="none"{}"#, self.stroke(color))
    }

    fn stroke(&self, own: Option<Color>) -> String {
        let color = match self.stroke {
            Paint::Own => own.or(self.default_color).unwrap_or(Color::rgb(0, 0, 0)),
            Paint::Fixed(color) => color,
            Paint::None => return String::new(),
        };
        format!(r#"{} stroke-width="{}""#, paint("stroke", Some(color)), self.stroke_width)
    }
}

/// The attributes that set `fill` or `stroke`. SVG 1.1 has no colours with alpha.
fn paint(property: &str, color: Option<Color>) -> String {
    let Some(color) = color else { return String::new() };
    let solid = format!(r#" {property}="{}""#, Color { a: 255, ..color });
    match color.a {
        255 => solid,
        _ => format!(r#"{solid} {property}-opacity="{:.3}""#, color.fractions()[3]),
    }
}
