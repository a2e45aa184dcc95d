//! The true shape of a 2D node, with its colours.

use glam::DAffine2;
use scadkit_model::scene::{Bounds, Color};
use scadkit_model::{Diagnostic, Job};

use super::outline::{Outline, stretch};
use super::tolerance::Tolerance;

/// Outlines of one colour each, the later on top. They overlap as the layers of the polygons do.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub layers: Vec<(Option<Color>, Outline)>,
    /// How far the polygons that OpenSCAD makes of it may be from it.
    pub facet_error: f64,
}

impl Figure {
    pub fn new(color: Option<Color>, outline: Outline, facet_error: f64) -> Self {
        Self {
            layers: Vec::from_iter((!outline.is_empty()).then_some((color, outline))),
            facet_error,
        }
    }

    /// Stacks `figures`, and unites neighbouring layers of one colour.
    pub fn union(figures: Vec<Figure>, job: &Job) -> Result<Self, Diagnostic> {
        let facet_error = max_error(&figures);
        let mut all: Vec<_> = figures.into_iter().flat_map(|figure| figure.layers).collect();
        all.retain(|(_, outline)| !outline.is_empty());
        let mut layers = Vec::new();
        for run in all.chunk_by_mut(|a, b| a.0 == b.0) {
            let outlines = run.iter_mut().map(|(_, outline)| std::mem::take(outline)).collect();
            layers.push((run[0].0, Outline::union(outlines, job)?));
        }
        Ok(Self { layers, facet_error })
    }

    /// All that it covers.
    pub fn outline(&self, job: &Job) -> Result<Outline, Diagnostic> {
        Outline::union(self.layers.iter().map(|(_, outline)| outline.clone()).collect(), job)
    }

    pub fn first_color(&self) -> Option<Color> {
        self.layers.iter().find_map(|(color, _)| *color)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        self.layers.iter().filter_map(|(_, outline)| outline.bounds()).reduce(Bounds::union)
    }

    /// Changes the outline of each layer.
    pub fn map(
        &self,
        job: &Job,
        change: impl Fn(&Outline) -> Result<Outline, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let changed = |(color, outline): &(_, Outline)| Ok((*color, change(outline)?));
        let layers = self.layers.iter().map(changed).collect::<Result<_, Diagnostic>>()?;
        Self::union(vec![Self { layers, ..*self }], job)
    }

    pub fn placed(
        &self,
        place: DAffine2,
        tolerance: Tolerance,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let placed = self.map(job, |outline| Ok(outline.placed(place, tolerance)))?;
        Ok(Self { facet_error: self.facet_error * stretch(place.matrix2), ..placed })
    }

    /// `outline`, which was made from this figure's, in this figure's colours. What it adds takes
    /// the colour of the lowest layer.
    pub fn reshaped(&self, outline: Outline, job: &Job) -> Result<Self, Diagnostic> {
        let Some(((lowest, _), above)) = self.layers.split_first() else { return Ok(self.clone()) };
        let above = Self { layers: above.to_vec(), ..*self }
            .map(job, |it| it.intersection(&outline, job))?;
        Self::union(vec![Self::new(*lowest, outline, 0.0), above], job)
    }

    /// What shows of `color`.
    pub fn visible(&self, color: Option<Color>, job: &Job) -> Result<Outline, Diagnostic> {
        let mut shown = Outline::default();
        for (own, outline) in &self.layers {
            shown = if *own == color {
                Outline::union(vec![shown, outline.clone()], job)?
            } else {
                shown.difference(outline, job)?
            };
        }
        Ok(shown)
    }
}

pub fn max_error<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> f64 {
    figures.into_iter().map(|figure| figure.facet_error).fold(0.0, f64::max)
}
