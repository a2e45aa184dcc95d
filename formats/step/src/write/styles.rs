//! The colours of solids and faces (ISO 10303-46).

use rustc_hash::FxHashMap;
use scadkit_plugin_api::Color;

use super::entities::{Entities, Id, Raw, UNNAMED};

#[derive(Default)]
pub(super) struct Styles {
    known: FxHashMap<Color, Id>,
    items: Vec<Id>,
}

impl Styles {
    /// Paints a solid or a face.
    pub fn paint(&mut self, item: Id, color: Option<Color>, out: &mut Entities) {
        if let Some(color) = color {
            let style = *self.known.entry(color).or_insert_with(|| style(color, out));
            self.items.push(out.add("STYLED_ITEM", ("color", [style], item)));
        }
    }

    pub fn finish(self, context: Id, out: &mut Entities) {
        if !self.items.is_empty() {
            let kind = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION";
            out.add(kind, (UNNAMED, self.items, context));
        }
    }
}

fn style(color: Color, out: &mut Entities) -> Id {
    let [red, green, blue, alpha] = color.channels().map(|channel| f64::from(channel) / 255.0);
    let rgb = out.add("COLOUR_RGB", (UNNAMED, red, green, blue));
    let fill = out.add("FILL_AREA_STYLE_COLOUR", (UNNAMED, rgb));
    let fill = out.add("FILL_AREA_STYLE", (UNNAMED, [fill]));
    let mut styles = vec![out.add("SURFACE_STYLE_FILL_AREA", [fill])];
    if alpha < 1.0 {
        let rendering =
            (Raw(".NORMAL_SHADING."), rgb, [out.add("SURFACE_STYLE_TRANSPARENT", [1.0 - alpha])]);
        styles.push(out.add("SURFACE_STYLE_RENDERING_WITH_PROPERTIES", rendering));
    }
    let side = out.add("SURFACE_SIDE_STYLE", (UNNAMED, styles));
    let usage = out.add("SURFACE_STYLE_USAGE", (Raw(".BOTH."), side));
    out.add("PRESENTATION_STYLE_ASSIGNMENT", [[usage]])
}
