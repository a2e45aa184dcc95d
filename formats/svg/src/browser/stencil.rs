//! Clips and masks, whose content is painted to find what they let through.

use lyon_geom::{Transform, point};
use scadkit_format_support::Result;
use scadkit_plugin_api::{Color, FillRule};
use usvg::{ClipPath, Group, Mask, MaskType};

use super::area::Area;
use super::painter::{Painter, State, Strokes, widen};
use crate::import::Selection;

impl Painter<'_> {
    /// What the content of a clip or mask paints, in order.
    fn stencil(
        &mut self,
        content: &Group,
        transform: Transform<f64>,
    ) -> Result<Vec<(Option<Color>, Area)>> {
        let state = State::new(transform, Selection::default());
        let strokes = std::mem::replace(&mut self.strokes, Strokes::Areas);
        let mut areas = Vec::new();
        self.group(content, &state, &mut |mark| {
            areas.push((mark.color, mark.area()));
            Ok(())
        })?;
        self.strokes = strokes;
        Ok(areas)
    }

    /// What a clip lets through.
    pub fn clip(&mut self, clip: &ClipPath, transform: &Transform<f64>) -> Result<Area> {
        let parts = self.stencil(clip.root(), widen(clip.transform()).then(transform))?;
        let area = Area::union(parts.into_iter().map(|(_, area)| area));
        Ok(match clip.clip_path() {
            Some(further) => area.intersection(&self.clip(further, transform)?),
            None => area,
        })
    }

    /// Where a mask lets through at least half.
    pub fn mask(&mut self, mask: &Mask, transform: &Transform<f64>) -> Result<Area> {
        let mut area = Area::default();
        for (color, painted) in self.stencil(mask.root(), *transform)? {
            let [r, g, b, alpha] = color.unwrap_or(Color::rgb(0, 0, 0)).fractions();
            let is_alpha = mask.kind() == MaskType::Alpha;
            let brightness = if is_alpha { 1.0 } else { 0.2126 * r + 0.7152 * g + 0.0722 * b };
            if alpha < 1.0 || (0.01..0.99).contains(&brightness) {
                self.omissions.add("the half tones of masks");
            }
            if alpha >= 0.5 {
                area = if brightness >= 0.5 {
                    Area::union([area, painted])
                } else {
                    area.difference(&painted)
                };
            }
        }
        let it = mask.rect();
        let corners = [
            [it.left(), it.top()],
            [it.right(), it.top()],
            [it.right(), it.bottom()],
            [it.left(), it.bottom()],
        ];
        let window =
            corners.map(|[x, y]| transform.transform_point(point(x.into(), y.into()))).to_vec();
        area = area.intersection(&Area::new(&[window], FillRule::NonZero));
        Ok(match mask.mask() {
            Some(further) => area.intersection(&self.mask(further, transform)?),
            None => area,
        })
    }
}
