//! 2D shapes with colours.

use glam::DAffine2;
use rustc_hash::FxHashMap;
use scadkit_model::scene::{Bounds, Color, FillRule, Region};
use scadkit_model::{Diagnostic, Job};
use scadkit_shapes::CrossSection;

use crate::bvh::Aabb;
use crate::bvh::tree::Bvh;
use crate::parallel::in_parallel;

/// One colour of a stack.
#[derive(Clone)]
pub(crate) struct ColorLayer {
    pub color: Option<Color>,
    pub cross_section: CrossSection,
}

/// Layers that lie on top of each other, the later above.
///
/// They are left to overlap: cut to fit, they would leave hairline cracks once extruded.
#[derive(Clone, Default)]
pub(crate) struct LayerStack {
    layers: Vec<ColorLayer>,
}

impl LayerStack {
    pub fn new(cross_section: CrossSection, color: Option<Color>) -> Self {
        Self {
            layers: Vec::from_iter(
                (!cross_section.is_empty()).then_some(ColorLayer { color, cross_section }),
            ),
        }
    }

    /// Unites neighbouring layers of one colour.
    pub fn of_layers(
        layers: impl IntoIterator<Item = ColorLayer>,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let mut layers: Vec<ColorLayer> =
            layers.into_iter().filter(|layer| !layer.cross_section.is_empty()).collect();
        let is_run = |a: &ColorLayer, b: &ColorLayer| a.color == b.color;
        if layers.chunk_by(is_run).count() < layers.len() {
            layers = in_parallel(&Vec::from_iter(layers.chunk_by(is_run)), |run| {
                let all = run.iter().map(|layer| &layer.cross_section);
                Ok(ColorLayer {
                    color: run[0].color,
                    cross_section: CrossSection::union(all, job)?,
                })
            })?;
        }
        layers.retain(|layer| !layer.cross_section.is_empty());
        Ok(Self { layers })
    }

    /// What `regions` fill, each by its own rule.
    pub fn of_regions<'a>(
        regions: impl IntoIterator<Item = &'a Region>,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let layer = |region: &&Region| {
            Ok(ColorLayer {
                color: region.color,
                cross_section: CrossSection::from_rings(&region.rings, region.fill_rule, job)?,
            })
        };
        Self::of_layers(in_parallel(&Vec::from_iter(regions), layer)?, job)
    }

    pub fn layers(&self) -> &[ColorLayer] {
        &self.layers
    }

    pub fn into_layers(self) -> Vec<ColorLayer> {
        self.layers
    }

    pub fn point_count(&self) -> usize {
        self.layers.iter().map(|layer| layer.cross_section.point_count()).sum()
    }

    pub fn first_color(&self) -> Option<Color> {
        self.layers.iter().find_map(|layer| layer.color)
    }

    /// All that it covers.
    pub fn outline(&self, job: &Job) -> Result<CrossSection, Diagnostic> {
        CrossSection::union(self.layers.iter().map(|layer| &layer.cross_section), job)
    }

    /// Its bounding box; `None` if it is empty.
    pub fn bounds(&self) -> Option<Bounds> {
        self.layers.iter().filter_map(|layer| layer.cross_section.bounds()).reduce(Bounds::union)
    }

    /// Changes the cross-section of each layer.
    pub fn map(
        &self,
        job: &Job,
        change: impl Fn(&CrossSection) -> Result<CrossSection, Diagnostic> + Sync,
    ) -> Result<Self, Diagnostic> {
        let changed = |layer: &ColorLayer| {
            Ok(ColorLayer { color: layer.color, cross_section: change(&layer.cross_section)? })
        };
        Self::of_layers(in_parallel(&self.layers, changed)?, job)
    }

    /// Its image under `place`, painted with `color` if that is one.
    pub fn placed(
        &self,
        place: DAffine2,
        color: Option<Color>,
        job: &Job,
    ) -> Result<Self, Diagnostic> {
        let [a, c, b, d, x, y] = place.to_cols_array();
        let placed = |layer: &ColorLayer| ColorLayer {
            color: color.or(layer.color),
            cross_section: layer.cross_section.transformed(&[[a, b, x], [c, d, y]]),
        };
        Self::of_layers(self.layers.iter().map(placed), job)
    }

    /// `outline`, which was made from this stack's, in this stack's colours. What it adds takes
    /// the colour of the lowest layer.
    pub fn reshaped(&self, outline: CrossSection, job: &Job) -> Result<Self, Diagnostic> {
        let Some((lowest, above)) = self.layers.split_first() else { return Ok(Self::default()) };
        let clip = |layer: &ColorLayer| {
            Ok(ColorLayer {
                cross_section: CrossSection::intersection([&layer.cross_section, &outline], job)?,
                ..*layer
            })
        };
        let above = in_parallel(above, clip)?;
        Self::of_layers(
            [ColorLayer { color: lowest.color, cross_section: outline }].into_iter().chain(above),
            job,
        )
    }

    /// What shows of each colour, in the order of first use.
    pub fn visible(&self, job: &Job) -> Result<Vec<ColorLayer>, Diagnostic> {
        let mut ranks = FxHashMap::default();
        let mut layers = uncovered(&self.layers, job)?;
        for (at, layer) in layers.iter().enumerate() {
            ranks.entry(layer.color).or_insert(at);
        }
        layers.sort_by_key(|layer| ranks[&layer.color]);
        Ok(Self::of_layers(layers, job)?.layers)
    }
}

impl From<ColorLayer> for Region {
    fn from(layer: ColorLayer) -> Self {
        Region::new(layer.cross_section.into_rings(), FillRule::NonZero, layer.color)
    }
}

/// For each of `layers`, what the later ones leave of it.
pub(crate) fn uncovered(layers: &[ColorLayer], job: &Job) -> Result<Vec<ColorLayer>, Diagnostic> {
    let aabb = |layer: &ColorLayer| {
        layer.cross_section.bounds().map_or(Aabb::NOTHING, |it| Aabb::around(it, 0.0))
    };
    let tree = Bvh::new(layers.iter().map(aabb));
    let uncover = |&(at, layer): &(usize, &ColorLayer)| {
        job.cancel.check()?;
        let mut covers: Vec<usize> =
            tree.meeting(aabb(layer)).filter(|&other| other > at).collect();
        covers.sort_unstable();
        let cross_section = layer
            .cross_section
            .difference(covers.iter().map(|&other| &layers[other].cross_section), job)?;
        Ok(ColorLayer { cross_section, ..*layer })
    };
    in_parallel(&Vec::from_iter(layers.iter().enumerate()), uncover)
}
