//! Checking, dividing and colouring the meshes that formats read and write.

use std::array::from_fn;

use rustc_hash::FxHashMap;
use scadkit_plugin_api::{Color, FormatError, Host, Limit, Mesh, Part, Scene};

use crate::Result;

/// OpenSCAD's yellow: the colour of faces without one, where a format wants one for all.
pub const UNPAINTED: Color = Color::rgb(0xF9, 0xD7, 0x2C);

/// Fails if a mesh that is being read has grown past the limit.
#[inline]
pub fn check_size(mesh: &Mesh, host: &dyn Host) -> Result {
    let size = mesh.vertices.len().max(mesh.triangles.len());
    Ok(host.limits().check(Limit::Triangles, size as u64)?)
}

/// Fails if a mesh has a coordinate that is not a finite number.
pub fn check_finite(scene: &Scene) -> Result {
    check_range(scene, f64::MAX)
}

/// Fails if a scene that was rounded to 32-bit floats is too large for them, or has vanished.
pub fn check_single_precision(scene: &Scene) -> Result {
    if scene.triangle_count() == 0 {
        let cause = "nothing is left in 32-bit floats: the shape is too thin for its coordinates";
        return Err(FormatError::new(cause));
    }
    check_range(scene, f32::MAX.into())
}

/// The meshes of parts and of bodies.
fn all_meshes(scene: &Scene) -> impl Iterator<Item = &Mesh> {
    scene.meshes().map(|(_, mesh)| mesh).chain(scene.bodies().map(|body| &*body.mesh))
}

fn check_range(scene: &Scene, max: f64) -> Result {
    let placements = scene.objects.iter().flat_map(|object| &object.placements);
    let transforms = placements.flat_map(|placement| placement.transform.0.as_flattened());
    let coordinates = all_meshes(scene).flat_map(|mesh| mesh.vertices.as_flattened());
    match coordinates.chain(transforms).find(|value| value.is_nan() || value.abs() > max) {
        Some(value) => Err(FormatError::new(format!("the coordinate {value:e} is out of range"))),
        None => Ok(()),
    }
}

/// `index`, if it is that of one of `count` vertices.
#[inline]
pub fn vertex_index(index: u64, count: usize) -> Result<u32> {
    u32::try_from(index).ok().filter(|&index| (index as usize) < count).ok_or_else(|| {
        FormatError::new(format!("a face uses vertex {index}, but there are only {count}"))
    })
}

/// A part for each named piece if all are closed. Otherwise they are patches of one surface.
pub fn closed_parts(mut pieces: Vec<(String, Mesh)>) -> Scene {
    pieces.retain(|(_, mesh)| !mesh.triangles.is_empty());
    if pieces.len() < 2 || pieces.iter().all(|(_, mesh)| mesh.is_closed()) {
        return Scene::new(pieces.into_iter().map(|(name, mesh)| Part::new(name, mesh)));
    }
    let mut whole = Mesh::default();
    pieces.into_iter().for_each(|(_, mesh)| whole.append(&mesh));
    Scene::new([Part::new("", whole)])
}

/// The one colour of a face whose corners have their own; none unless they all have one.
pub fn mean_color(corners: impl IntoIterator<Item = Option<Color>>) -> Option<Color> {
    let (mut sum, mut count) = ([0; 4], 0);
    for color in corners {
        let channels = color?.channels();
        sum = from_fn(|channel| sum[channel] + u64::from(channels[channel]));
        count += 1;
    }
    (count > 0).then(|| sum.map(|total| ((total + count / 2) / count) as u8).into())
}

/// The colour of a mesh, if all its faces have the same.
pub fn uniform_color(mesh: &Mesh) -> Option<Color> {
    mesh.color(0).filter(|&first| mesh.colors.iter().all(|&color| color == Some(first)))
}

/// The distinct colours of a scene, numbered in the order of their first use.
pub struct Palette {
    colors: Vec<Color>,
    numbers: FxHashMap<Color, usize>,
}

impl Palette {
    /// The palette of the meshes of `scene`.
    pub fn of(scene: &Scene) -> Self {
        let (mut colors, mut numbers) = (Vec::new(), FxHashMap::default());
        for color in all_meshes(scene).flat_map(Mesh::palette) {
            numbers.entry(color).or_insert_with(|| {
                colors.push(color);
                colors.len() - 1
            });
        }
        Self { colors, numbers }
    }

    /// The colours.
    pub fn colors(&self) -> &[Color] {
        &self.colors
    }

    /// The number of a face's colour; one past the last for a face without.
    #[inline]
    pub fn number(&self, color: Option<Color>) -> usize {
        color.and_then(|color| self.numbers.get(&color).copied()).unwrap_or(self.colors.len())
    }
}
