//! Flat shapes with colours.

use glam::DAffine2;
use scadkit_model::scene::{Color, FillRule, Region};
use scadkit_shapes::Area;

use crate::boxes::{self, Extent, Item};

/// One colour of a sheet.
#[derive(Clone)]
pub(crate) struct Coat {
    pub color: Option<Color>,
    pub area: Area,
}

/// Coats that lie on top of each other, the later above.
///
/// They are left to overlap: cut to fit, they would leave hairline cracks once extruded.
#[derive(Clone, Default)]
pub(crate) struct Sheet {
    coats: Vec<Coat>,
}

impl Sheet {
    pub fn new(area: Area, color: Option<Color>) -> Self {
        Self::stack([Coat { color, area }])
    }

    /// Unites neighbouring coats of one colour.
    pub fn stack(coats: impl IntoIterator<Item = Coat>) -> Self {
        let mut coats: Vec<Coat> = coats.into_iter().filter(|coat| !coat.area.is_empty()).collect();
        let unite = |run: &mut [Coat]| match run {
            [only] => Coat { color: only.color, area: std::mem::take(&mut only.area) },
            _ => Coat { color: run[0].color, area: Area::union(run.iter().map(|coat| &coat.area)) },
        };
        Self { coats: coats.chunk_by_mut(|a, b| a.color == b.color).map(unite).collect() }
    }

    /// What `regions` fill, each by its own rule.
    pub fn of_regions<'a>(regions: impl IntoIterator<Item = &'a Region>) -> Self {
        Self::stack(regions.into_iter().map(|region| Coat {
            color: region.color,
            area: Area::from_rings(&region.rings, region.fill_rule),
        }))
    }

    pub fn coats(&self) -> &[Coat] {
        &self.coats
    }

    pub fn into_coats(self) -> Vec<Coat> {
        self.coats
    }

    pub fn point_count(&self) -> usize {
        self.coats.iter().map(|coat| coat.area.point_count()).sum()
    }

    pub fn first_color(&self) -> Option<Color> {
        self.coats.iter().find_map(|coat| coat.color)
    }

    /// All that it covers.
    pub fn outline(&self) -> Area {
        Area::union(self.coats.iter().map(|coat| &coat.area))
    }

    /// Changes the area of each coat.
    pub fn map(&self, change: impl Fn(&Area) -> Area) -> Self {
        Self::stack(
            self.coats.iter().map(|coat| Coat { color: coat.color, area: change(&coat.area) }),
        )
    }

    /// Its image under `place`, painted with `color` if that is one.
    pub fn placed(&self, place: DAffine2, color: Option<Color>) -> Self {
        let [a, c, b, d, x, y] = place.to_cols_array();
        Self::stack(self.coats.iter().map(|coat| Coat {
            color: color.or(coat.color),
            area: coat.area.transformed(&[[a, b, x], [c, d, y]]),
        }))
    }

    /// `outline`, which was made from this sheet's, in this sheet's colours. What it adds takes
    /// the colour of the lowest coat.
    pub fn reshaped(&self, outline: Area) -> Self {
        let Some((lowest, above)) = self.coats.split_first() else { return Self::default() };
        let clip = |coat: &Coat| Coat { area: Area::intersection([&coat.area, &outline]), ..*coat };
        let above: Vec<Coat> = above.iter().map(clip).collect();
        Self::stack([Coat { color: lowest.color, area: outline }].into_iter().chain(above))
    }

    /// What shows of each colour, in the order of first use.
    pub fn visible(&self) -> Vec<Coat> {
        let mut colors: Vec<(Option<Color>, Vec<Area>)> = Vec::new();
        for (coat, area) in self.coats.iter().zip(uncovered(&self.coats)) {
            match colors.iter_mut().find(|(color, _)| *color == coat.color) {
                Some((_, areas)) => areas.push(area),
                None => colors.push((coat.color, vec![area])),
            }
        }
        let coats =
            colors.into_iter().map(|(color, areas)| Coat { color, area: Area::union(&areas) });
        coats.filter(|coat| !coat.area.is_empty()).collect()
    }
}

impl From<Coat> for Region {
    fn from(coat: Coat) -> Self {
        Region::new(coat.area.into_rings(), FillRule::NonZero, coat.color)
    }
}

/// For each of `coats`, what the later ones leave of it.
pub(crate) fn uncovered(coats: &[Coat]) -> Vec<Area> {
    let item =
        |(id, coat): (usize, &Coat)| Some(Item::new(Extent::around(coat.area.bounds()?, 0.0), id));
    let mut items: Vec<Item> = coats.iter().enumerate().filter_map(item).collect();
    let mut covers = vec![Vec::new(); coats.len()];
    boxes::within(&mut items, &mut |a, b| {
        covers[a.min(b) as usize].push(&coats[a.max(b) as usize].area)
    });
    coats.iter().zip(covers).map(|(coat, covers)| coat.area.difference(covers)).collect()
}
