//! Meshes, drawings and height maps on the wire. Their numbers are lent as flat arrays.

use std::iter::repeat_n;

use serde::{Deserialize, Serialize};

use super::curves::{ContourData, SurfacesData};
use super::values::Number;
use super::{Array, Arrays, Message, Names, too_new};
use crate::{
    Color, Dimension, Drawing, FillRule, FormatError, HeightMap, Layer, Mesh, Polyline, Region,
};

#[derive(Serialize, Deserialize)]
pub(super) struct MeshData {
    /// Three `f64` each.
    vertices: Array,
    /// Three `u32` each.
    triangles: Array,
    /// Six bytes for each run of triangles: their number, 1 if they have a colour, and its RGBA.
    colors: Option<Array>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    surfaces: Option<SurfacesData>,
}

impl MeshData {
    pub fn new<'a>(mesh: &'a Mesh, arrays: &mut Arrays<'a>) -> Self {
        Self {
            vertices: arrays.lend(&mesh.vertices),
            triangles: arrays.lend(&mesh.triangles),
            colors: (!mesh.colors.is_empty()).then(|| arrays.add(runs_of(&mesh.colors).into())),
            surfaces: (!mesh.surfaces.is_empty())
                .then(|| SurfacesData::new(&mesh.surfaces, arrays)),
        }
    }

    pub fn decode(self, message: &Message) -> Result<Mesh, FormatError> {
        let mut mesh = Mesh::new(self.vertices.copy(message)?, self.triangles.copy(message)?);
        if let Some(runs) = self.colors {
            mesh.colors = colors_of(runs.bytes(message)?, mesh.triangles.len())?;
        }
        if let Some(surfaces) = self.surfaces {
            mesh.surfaces = surfaces.decode(message)?;
        }
        Ok(mesh)
    }
}

fn runs_of(colors: &[Option<Color>]) -> Vec<u8> {
    let runs = colors.chunk_by(PartialEq::eq).flat_map(|run| run.chunks(u8::MAX.into()));
    runs.flat_map(|run| {
        let [r, g, b, a] = run[0].map_or([0; 4], Color::channels);
        [run.len() as u8, run[0].is_some().into(), r, g, b, a]
    })
    .collect()
}

fn colors_of(runs: &[u8], triangles: usize) -> Result<Vec<Option<Color>>, FormatError> {
    let (runs, rest) = runs.as_chunks::<6>();
    let count: usize = runs.iter().map(|run| usize::from(run[0])).sum();
    if count != triangles || !rest.is_empty() {
        return Err(FormatError::new(format!("{triangles} triangles have {count} colours")));
    }
    let mut colors = Vec::with_capacity(count);
    for &[length, colored, r, g, b, a] in runs {
        colors.extend(repeat_n((colored != 0).then_some(Color { r, g, b, a }), length.into()));
    }
    Ok(colors)
}

const FILL_RULES: Names<FillRule> =
    Names(&[(FillRule::NonZero, "non-zero"), (FillRule::EvenOdd, "even-odd")]);

#[derive(Serialize, Deserialize)]
pub(super) struct DrawingData {
    layers: Vec<LayerData>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct LayerData {
    name: String,
    regions: Vec<RegionData>,
    paths: Vec<PathData>,
    dimensions: Vec<DimensionData>,
}

#[derive(Serialize, Deserialize)]
struct RegionData {
    /// Two `f64` for each point.
    rings: Vec<Array>,
    fill_rule: String,
    color: Option<[u8; 4]>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    contours: Vec<ContourData>,
}

#[derive(Serialize, Deserialize)]
struct PathData {
    /// Two `f64` each.
    points: Array,
    color: Option<[u8; 4]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    contour: Option<ContourData>,
}

#[derive(Serialize, Deserialize)]
struct DimensionData {
    name: String,
    value: Number,
}

impl DrawingData {
    pub fn new<'a>(drawing: &'a Drawing, arrays: &mut Arrays<'a>) -> Self {
        Self { layers: drawing.layers.iter().map(|layer| LayerData::new(layer, arrays)).collect() }
    }

    pub fn decode(self, message: &Message) -> Result<Drawing, FormatError> {
        let layers = self.layers.into_iter().map(|layer| layer.decode(message));
        Ok(Drawing::new(layers.collect::<Result<Vec<_>, _>>()?))
    }
}

impl LayerData {
    fn new<'a>(layer: &'a Layer, arrays: &mut Arrays<'a>) -> Self {
        let mut data = Self { name: layer.name.clone(), ..Self::default() };
        data.regions.extend(layer.regions.iter().map(|region| RegionData {
            rings: region.rings.iter().map(|ring| arrays.lend(ring)).collect(),
            fill_rule: FILL_RULES.of(region.fill_rule),
            color: region.color.map(Color::channels),
            contours: region.contours.iter().map(|it| ContourData::new(it, arrays)).collect(),
        }));
        data.paths.extend(layer.paths.iter().map(|path| PathData {
            points: arrays.lend(&path.points),
            color: path.color.map(Color::channels),
            contour: path.contour.as_ref().map(|it| ContourData::new(it, arrays)),
        }));
        data.dimensions.extend(layer.dimensions.iter().map(|dimension| DimensionData {
            name: dimension.name.clone(),
            value: Number(dimension.value),
        }));
        data
    }

    fn decode(self, message: &Message) -> Result<Layer, FormatError> {
        let mut layer = Layer::new(self.name);
        for RegionData { rings, fill_rule, color, contours } in self.regions {
            let rings = rings.iter().map(|ring| ring.copy(message)).collect::<Result<_, _>>()?;
            let fill_rule = FILL_RULES
                .parse(&fill_rule)
                .ok_or_else(|| too_new(format_args!("the fill rule `{fill_rule}`")))?;
            let mut region = Region::new(rings, fill_rule, color.map(Color::from));
            region.contours =
                contours.into_iter().map(|it| it.decode(message)).collect::<Result<_, _>>()?;
            layer.regions.push(region);
        }
        for PathData { points, color, contour } in self.paths {
            let mut path = Polyline::new(points.copy(message)?, color.map(Color::from));
            path.contour = contour.map(|it| it.decode(message)).transpose()?;
            layer.paths.push(path);
        }
        for DimensionData { name, value } in self.dimensions {
            layer.dimensions.push(Dimension::new(name, value.0));
        }
        Ok(layer)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct HeightMapData {
    columns: usize,
    /// One `f64` each.
    heights: Array,
    spacing: [Number; 2],
    floor: Number,
    tolerance: Number,
}

impl HeightMapData {
    pub fn new<'a>(map: &'a HeightMap, arrays: &mut Arrays<'a>) -> Self {
        Self {
            columns: map.columns,
            heights: arrays.lend(&map.heights),
            spacing: map.spacing.map(Number),
            floor: Number(map.floor),
            tolerance: Number(map.tolerance),
        }
    }

    pub fn decode(self, message: &Message) -> Result<HeightMap, FormatError> {
        let mut map = HeightMap::new(self.columns, self.heights.copy(message)?);
        map.spacing = self.spacing.map(|Number(spacing)| spacing);
        map.floor = self.floor.0;
        map.tolerance = self.tolerance.0;
        Ok(map)
    }
}
