//! The drawing itself, in millimetres from its lower left corner.

use pdf_writer::Content;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use scadkit_plugin_api::{Bounds, Color, FormatError, Host, Scene};

const LINE_WIDTH: f32 = 0.2;

pub(crate) fn draw(
    scene: &Scene,
    bounds: Bounds,
    fill: bool,
    host: &dyn Host,
) -> Result<Vec<u8>, FormatError> {
    let mut content = Content::new();
    content.set_line_width(LINE_WIDTH);
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    let layers: Vec<_> = scene.drawings().flat_map(|(_, drawing)| &drawing.layers).collect();
    for (index, layer) in layers.iter().enumerate() {
        host.checkpoint(index as f64 / layers.len() as f64)?;
        for region in &layer.regions {
            let [r, g, b] = ink(region.color);
            content.set_fill_rgb(r, g, b).set_stroke_rgb(r, g, b);
            for ring in region.rings.iter().filter(|ring| !ring.is_empty()) {
                trace(&mut content, ring, bounds).close_path();
            }
            if fill {
                content.fill_nonzero()
            } else {
                content.stroke()
            };
        }
        for path in &layer.paths {
            let [r, g, b] = ink(path.color);
            trace(content.set_stroke_rgb(r, g, b), &path.points, bounds).stroke();
        }
    }
    Ok(content.finish().to_vec())
}

fn ink(color: Option<Color>) -> [f32; 3] {
    let [r, g, b, _] = color.map_or([0.0; 4], Color::fractions);
    [r, g, b].map(|channel| channel as f32)
}

fn trace<'a>(content: &'a mut Content, points: &[[f64; 2]], bounds: Bounds) -> &'a mut Content {
    for (index, point) in points.iter().enumerate() {
        let [x, y] = [0, 1].map(|axis| (point[axis] - bounds.min[axis]) as f32);
        if index == 0 {
            content.move_to(x, y)
        } else {
            content.line_to(x, y)
        };
    }
    content
}
