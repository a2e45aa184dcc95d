//! The true outlines of circles, text, imported drawings and projections.

use std::collections::hash_map::Entry;
use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DAffine2, DVec2};
use rustc_hash::FxHashMap;
use scadkit_geometry::{Settings, Split};
use scadkit_model::node::{Import, Node, Op};
use scadkit_model::scene::{FillRule, Region};
use scadkit_model::text::Text;
use scadkit_model::{Diagnostic, Dialect, Facets};
use scadkit_shapes::CrossSection;

use super::drawing::fine_rings;
use super::edge::Circle;
use super::figure::Figure;
use super::outline::Outline;
use super::projection::{Projector, View};
use super::tolerance::Tolerance;
use super::tree::Outliner;

/// How far the polygon of a circle of `radius` is from it.
pub fn sagitta(radius: f64, facets: Facets) -> f64 {
    radius * (1.0 - (PI / facets.in_circle(radius) as f64).cos())
}

impl Outliner<'_> {
    pub(super) fn leaf(&self, node: &Node, tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let is_round = |facets| self.roundness.is_round(facets);
        let exactly =
            |polygons: CrossSection| Figure::new(None, Outline::of_rings(polygons.rings()), 0.0);
        Ok(match *node.op() {
            Op::Square { size, center } => exactly(scadkit_shapes::square(size, center)),
            Op::Circle { radius, facets }
                if is_round(facets) && radius > 0.0 && radius.is_finite() =>
            {
                let disc = Outline::disc(Circle { center: DVec2::ZERO, radius });
                Figure::new(None, disc, sagitta(radius, facets))
            }
            Op::Circle { radius, facets } => {
                exactly(scadkit_shapes::circle(radius, facets, &self.job)?)
            }
            Op::Polygon { ref points, ref paths } => {
                exactly(scadkit_shapes::polygon(points, paths, &self.job)?)
            }
            Op::Text(ref text) if is_round(text.facets) => self.lettering(text, tolerance)?,
            Op::Import(ref import) if is_round(import.facets) => self.drawing(import, tolerance)?,
            Op::Text(_) | Op::Import(_) => self.polygons(node)?,
            Op::Projection { cut } => self.projection(node, cut, tolerance)?,
            _ => Figure::default(),
        })
    }

    /// `node` as OpenSCAD makes it.
    fn polygons(&self, node: &Node) -> Result<Figure, Diagnostic> {
        let scene =
            scadkit_geometry::build_more(node, &Settings::default(), self.cache, &self.job)?.scene;
        let regions = scene.drawings().flat_map(|(_, drawing)| drawing.regions());
        let layers =
            regions.map(|region| (region.color, Outline::of_rings(&region.rings))).collect();
        Ok(Figure { layers, facet_error: 0.0 })
    }

    fn projection(
        &self,
        node: &Node,
        cut: bool,
        tolerance: Tolerance,
    ) -> Result<Figure, Diagnostic> {
        let (job, polygons) = (&self.job, self.polygons(node)?);
        let split = if polygons.layers.len() > 1 { Split::ByColor } else { Split::Whole };
        let solids = Node::new(Op::Group, node.children().to_vec(), None);
        let scene =
            match crate::solid::build(&solids, &Settings { split, ..Settings::default() }, self) {
                Ok(Some(scene)) => scene,
                Ok(None) => return Ok(polygons),
                Err(_) => {
                    job.cancel.check()?;
                    self.has_lost_curves.store(true, Relaxed);
                    return Ok(polygons);
                }
            };
        let views = match (cut, job.dialect) {
            (false, _) => &[View::Shadow][..],
            (true, Dialect::Release2021) => &[View::Slice(1.0), View::Slice(-1.0)],
            (true, _) => &[View::Slice(1.0)],
        };
        let mut figures = Vec::new();
        for (_, mesh) in scene.meshes() {
            let color = if split == Split::Whole { polygons.first_color() } else { mesh.color(0) };
            for &view in views {
                let projector = Projector { mesh, roundness: self.roundness, tolerance, job };
                let (outline, facet_error) = projector.project(view)?;
                figures.push(Figure::new(color, outline, facet_error));
            }
        }
        Figure::union(figures, job)
    }

    fn lettering(&self, text: &Text, tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let job = &self.job;
        // Each curve of a glyph gets an eighth of a circle's segments, and none bends by more than
        // about the size of the text.
        let segments = (text.size / (4.0 * tolerance.chord())).sqrt().clamp(24.0, 1000.0).ceil();
        let facets = Facets { count: 8.0 * segments, ..text.facets };
        let glyphs = job.fonts.glyphs(&Text { facets, ..text.clone() }, job)?;
        let (mut fitted, mut letters) = (FxHashMap::default(), Vec::with_capacity(glyphs.len()));
        for glyph in &glyphs {
            let letter = match fitted.entry(Arc::as_ptr(&glyph.outline)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let filled = CrossSection::from_rings(&glyph.outline, FillRule::NonZero, job)?;
                    new.insert(Outline::fitted(filled.rings(), tolerance, job)?)
                }
            };
            letters
                .push(letter.placed(DAffine2::from_translation(glyph.position.into()), tolerance));
        }
        let coarse = (text.facets.in_circle(text.size) / 8 + 1).max(2) as f64;
        Ok(Figure::new(None, Outline::union(letters, job)?, text.size / (4.0 * coarse * coarse)))
    }

    fn drawing(&self, import: &Import, tolerance: Tolerance) -> Result<Figure, Diagnostic> {
        let job = &self.job;
        let chord = tolerance.chord();
        let Ok(scene) = job.formats.import_for_model_within(import, None, Some(chord), job) else {
            // The polygons lack this file too, and have said so.
            return job.cancel.check().map(|()| Figure::default());
        };
        let filled = |region: &Region| {
            CrossSection::from_rings(&fine_rings(region, chord), region.fill_rule, job)
        };
        let regions = scene.drawings().flat_map(|(_, drawing)| drawing.regions());
        let whole = CrossSection::union(&regions.map(filled).collect::<Result<Vec<_>, _>>()?, job)?;
        let mut outline = Outline::fitted(whole.rings(), tolerance, job)?;
        let Some(bounds) = outline.bounds() else { return Ok(Figure::default()) };
        if import.center {
            let [x, y, _] = bounds.center();
            outline = outline.placed(DAffine2::from_translation(-DVec2::new(x, y)), tolerance);
        }
        // No format divides a curve more coarsely than a circle is divided, or into fewer than 20.
        let radius = bounds.size()[0].hypot(bounds.size()[1]);
        let coarsest = sagitta(radius, import.facets).max(radius / 100.0);
        Ok(Figure::new(None, outline, coarsest + sagitta(import.facets.size, import.facets)))
    }
}
