//! Writing a drawing as paths and circles. One unit is a millimetre and Y is negated, so the
//! model's coordinates can be read off the file.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::io::{self, Write};

use scadkit_format_support::Escaped;
use scadkit_linework::{Cut, contours_of, cuts_of, is_for_cutter, paths_of};
use scadkit_plugin_api::{
    Contour, Exporter, Format, FormatError, Host, Layer, OptionKind, OptionSpec, Options, Scene,
    Segment,
};

use crate::style::Style;
use crate::{INKSCAPE, MAX_HAIRLINE_WIDTH};

pub struct SvgExporter;

impl Exporter for SvgExporter {
    fn format(&self) -> Format {
        let color = "The colour of shapes that have none, such as red or #FF0000; otherwise black";
        let margin = "Empty space around the drawing, in millimetres";
        let fill = "Fill every shape with this colour, or none";
        let filled = "Fill shapes in their own colours; the default without --curves and --kerf";
        let stroke = "Draw every outline in this colour, or none";
        let width = "The width of lines and outlines, in millimetres";
        crate::format("drawings at true size, for laser cutters and illustration programs")
            .option(OptionSpec::flag("hairline", "Draw outlines as 0.01 mm lines, without fill"))
            .option(OptionSpec::new("fill", OptionKind::Flag, filled))
            .option(OptionSpec::new("color", OptionKind::Text, color))
            .option(OptionSpec::new("margin", OptionKind::Number, margin).default(0))
            .option(OptionSpec::new("fill-color", OptionKind::Text, fill))
            .option(OptionSpec::new("stroke-color", OptionKind::Text, stroke))
            .option(OptionSpec::new("stroke-width", OptionKind::Number, width))
    }

    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError> {
        let is_for_cutter = is_for_cutter(scene);
        let style = Style::read(options, is_for_cutter)?;
        let margin = options.number("margin").unwrap_or(0.0);
        if margin < 0.0 {
            return Err(FormatError::new("`margin` cannot be negative"));
        }
        let page = Page::around(scene, margin + style.overhang())?;
        let mut writer = Writer { out, decimals: page.decimals(), style };
        writer.header(&page, &scene.metadata.title)?;
        let mut layers: Vec<&Layer> = scene.drawings().flat_map(|(_, it)| &it.layers).collect();
        // Filled shapes keep the order in which they cover each other.
        let is_cut = is_for_cutter && !writer.style.fills();
        if is_cut {
            layers.sort_by_cached_key(|layer| cuts_of(layer).map(|cut| cut.rank()).max());
        }
        for (index, layer) in layers.iter().enumerate() {
            host.checkpoint(index as f64 / layers.len() as f64)?;
            writer.layer(layer, index + 1, is_cut)?;
        }
        Ok(writeln!(writer.out, "</svg>")?)
    }
}

/// The view box: left, top, width and height.
struct Page([f64; 4]);

impl Page {
    fn around(scene: &Scene, margin: f64) -> Result<Self, FormatError> {
        let (min, max) = scene.bounds().map(|it| (it.min, it.max)).unwrap_or_default();
        // A page without width or height would show nothing of a single straight line.
        let span = |low: f64, high: f64| {
            let margin = if high > low { margin } else { margin.max(MAX_HAIRLINE_WIDTH) };
            (low - margin, high - low + 2.0 * margin)
        };
        let ((left, width), (top, height)) = (span(min[0], max[0]), span(-max[1], -min[1]));
        if !(width + height).is_finite() {
            return Err(FormatError::new("the page is too large to measure"));
        }
        Ok(Self([left, top, width, height]))
    }

    /// Enough for a nanometre, and for seven digits of a tiny drawing.
    fn decimals(&self) -> usize {
        (7.0 - self.0[2].max(self.0[3]).log10()).clamp(6.0, 15.0) as usize
    }
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    decimals: usize,
    style: Style,
}

impl Writer<'_> {
    fn header(&mut self, page: &Page, title: &str) -> io::Result<()> {
        let [left, top, width, height] = page.0.map(|length| self.number(length));
        writeln!(self.out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            self.out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"{INKSCAPE}\" \
             version=\"1.1\" width=\"{width}mm\" height=\"{height}mm\" \
             viewBox=\"{left} {top} {width} {height}\">"
        )?;
        if title.is_empty() {
            Ok(())
        } else {
            writeln!(self.out, "<title>{}</title>", Escaped(title))
        }
    }

    fn layer(&mut self, layer: &Layer, number: usize, is_cut: bool) -> io::Result<()> {
        let is_named = !layer.name.is_empty();
        if is_named {
            // Inkscape takes a layer's name from its label, Illustrator from `data-name`.
            let name = Escaped(&layer.name);
            let names = format!(r#"inkscape:label="{name}" data-name="{name}""#);
            writeln!(self.out, r#"<g id="layer{number}" inkscape:groupmode="layer" {names}>"#)?;
        }
        let mut lines: Vec<Cut>;
        if is_cut {
            lines = cuts_of(layer).collect();
            lines.sort_by_cached_key(Cut::rank);
        } else {
            lines = paths_of(layer).collect();
            for region in &layer.regions {
                self.shape(
                    &self.style.of_region(region.color),
                    &Vec::from_iter(contours_of(region)),
                )?;
            }
        }
        for line in lines {
            self.shape(&self.style.of_line(line.color), &[line.contour])?;
        }
        if is_named { writeln!(self.out, "</g>") } else { Ok(()) }
    }

    /// Writes one element: a circle, or a path with a subpath for each of `contours`.
    fn shape(&mut self, style: &str, contours: &[Cow<Contour>]) -> io::Result<()> {
        const COMMANDS_PER_LINE: usize = 6;
        if let [only] = contours
            && let Some(([x, y], radius)) = only.as_circle()
        {
            let [x, y, radius] = [x, -y, radius].map(|length| self.number(length));
            return writeln!(self.out, r#"<circle{style} cx="{x}" cy="{y}" r="{radius}"/>"#);
        }
        write!(self.out, "<path{style} d=\"")?;
        for contour in contours {
            write!(self.out, "\nM {}", self.point(contour.start))?;
            let mut parts: Vec<Segment> = contour.edges().flat_map(unambiguous_parts).collect();
            // `Z` draws the last line.
            parts.pop_if(|last| contour.is_closed() && matches!(last, Segment::Line { .. }));
            for (index, (from, part)) in Contour::new(contour.start, parts).edges().enumerate() {
                let gap = if (index + 1) % COMMANDS_PER_LINE == 0 { '\n' } else { ' ' };
                write!(self.out, "{gap}{}", self.command(from, part))?;
            }
            if contour.is_closed() {
                write!(self.out, " Z")?;
            }
        }
        writeln!(self.out, "\"/>")
    }

    fn command(&self, from: [f64; 2], segment: Segment) -> String {
        let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let end = self.point(segment.end());
        match segment {
            Segment::Line { .. } => format!("L {end}"),
            Segment::Bezier { controls: [first, second], .. } => {
                format!("C {} {} {end}", self.point(first), self.point(second))
            }
            Segment::Arc { to, center, sweep } => {
                // A radius that is too small grows to fit, but one that is too large by a rounding
                // error flattens a half circle visibly.
                let steps = 10_f64.powi(self.decimals as i32);
                let [start, end_written] = [from, to].map(|at| at.map(|it| (it * steps).round()));
                let fitting = (distance(start, end_written) / 2.0).floor() / steps;
                let radius =
                    self.number(if is_half_turn(sweep) { fitting } else { distance(from, center) });
                let [is_large, is_clockwise] =
                    [sweep.abs() > PI && !is_half_turn(sweep), sweep < 0.0].map(u8::from);
                format!("A {radius},{radius} 0 {is_large} {is_clockwise} {end}")
            }
        }
    }

    fn point(&self, [x, y]: [f64; 2]) -> String {
        format!("{},{}", self.number(x), self.number(-y))
    }

    fn number(&self, value: f64) -> String {
        let digits = format!("{value:.*}", self.decimals);
        match digits.trim_end_matches('0').trim_end_matches('.') {
            "-0" => "0".to_owned(),
            short => short.to_owned(),
        }
    }
}

fn is_half_turn(sweep: f64) -> bool {
    (sweep.abs() - PI).abs() < 1e-6
}

/// SVG finds an arc's centre from its ends and radius, which says little near a half or whole turn.
fn unambiguous_parts((from, segment): ([f64; 2], Segment)) -> impl Iterator<Item = Segment> {
    let max_sweep = match segment {
        Segment::Arc { sweep, .. } if is_half_turn(sweep) || is_half_turn(sweep / 2.0) => 1.1 * PI,
        Segment::Arc { sweep, .. } if sweep.abs() > 3.0 && sweep.sin().abs() < 0.1 => 0.75 * PI,
        _ => f64::INFINITY,
    };
    segment.split(from, max_sweep)
}
