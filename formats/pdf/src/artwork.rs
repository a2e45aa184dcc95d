//! The drawing itself, in millimetres from its lower left corner.

use std::f64::consts::FRAC_PI_4;

use pdf_writer::Content;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use scadkit_linework::{Cut, contours_of, cuts_of, is_for_cutter, paths_of};
use scadkit_plugin_api::{Bounds, Color, Contour, FormatError, Host, Options, Scene, Segment};

const LINE_WIDTH: f32 = 0.2;
/// The drivers of laser cutters cut along lines of up to a thousandth of an inch.
const HAIRLINE_WIDTH: f32 = 0.01;

/// PDF has no arcs. A Bézier curve follows this much of one to within 5 millionths of its radius.
const MAX_SWEEP: f64 = FRAC_PI_4;

pub(crate) fn draw(
    scene: &Scene,
    bounds: Bounds,
    options: &Options,
    host: &dyn Host,
) -> Result<Vec<u8>, FormatError> {
    let mut content = Content::new();
    content.set_line_width(if options.flag("hairline") { HAIRLINE_WIDTH } else { LINE_WIDTH });
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    let mut lines = Vec::new();
    for layer in scene.drawings().flat_map(|(_, drawing)| &drawing.layers) {
        host.checkpoint(0.0)?;
        if options.flag("fill") {
            for region in &layer.regions {
                let [r, g, b] = ink(region.color);
                content.set_fill_rgb(r, g, b);
                contours_of(region).for_each(|contour| trace(&mut content, &contour, bounds));
                content.fill_nonzero();
            }
            lines.extend(paths_of(layer));
        } else {
            lines.extend(cuts_of(layer));
        }
    }
    if is_for_cutter(scene) {
        lines.sort_by_cached_key(Cut::rank);
    }
    for line in lines {
        let [r, g, b] = ink(line.color);
        trace(content.set_stroke_rgb(r, g, b), &line.contour, bounds);
        content.stroke();
    }
    Ok(content.finish().to_vec())
}

fn ink(color: Option<Color>) -> [f32; 3] {
    let [r, g, b, _] = color.map_or([0.0; 4], Color::fractions);
    [r, g, b].map(|channel| channel as f32)
}

fn trace(content: &mut Content, contour: &Contour, bounds: Bounds) {
    let place = |point: [f64; 2]| [0, 1].map(|axis| (point[axis] - bounds.min[axis]) as f32);
    let mut parts: Vec<Segment> =
        contour.edges().flat_map(|(from, segment)| segment.split(from, MAX_SWEEP)).collect();
    // Closing the path draws the last line.
    parts.pop_if(|last| contour.is_closed() && matches!(last, Segment::Line { .. }));
    let [x, y] = place(contour.start);
    content.move_to(x, y);
    for (from, part) in Contour::new(contour.start, parts).edges() {
        let [x, y] = place(part.end());
        match controls(from, part).map(|controls| controls.map(place)) {
            Some([[x1, y1], [x2, y2]]) => content.cubic_to(x1, y1, x2, y2, x, y),
            None => content.line_to(x, y),
        };
    }
    if contour.is_closed() {
        content.close_path();
    }
}

/// The control points of the Bézier curve for `segment`; `None` if it is straight.
fn controls(from: [f64; 2], segment: Segment) -> Option<[[f64; 2]; 2]> {
    match segment {
        Segment::Line { .. } => None,
        Segment::Bezier { controls, .. } => Some(controls),
        Segment::Arc { to, center: [u, v], sweep } => {
            let length = 4.0 / 3.0 * (sweep / 4.0).tan();
            let handle =
                |[x, y]: [f64; 2], length: f64| [x - (y - v) * length, y + (x - u) * length];
            Some([handle(from, length), handle(to, -length)])
        }
    }
}
