//! Finished geometry: `f64`, millimetres, Z up.

mod bounds;
mod color;
mod contour;
mod drawing;
mod height_map;
mod mesh;
mod object;
mod polygon;
mod surface;
mod transform;

pub use bounds::Bounds;
pub use color::Color;
pub use contour::{Contour, Segment};
pub use drawing::{Dimension, Drawing, FillRule, Layer, Polyline, Region, Ring, signed_area};
pub use height_map::HeightMap;
pub use mesh::Mesh;
pub use object::{Body, Object, Placement, SharedEdits};
pub use surface::{Surface, Surfaces};
pub use transform::Transform;

use crate::Literal;

/// Named parts and objects, and what is known about them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The parts, each in its final place.
    pub parts: Vec<Part>,
    /// Further solids, as a slicer's project has them. Any importer may return these, but an exporter
    /// gets them only if it has [`Ability::Objects`](crate::format::Ability::Objects); for the others
    /// they become parts.
    pub objects: Vec<Object>,
    /// Its title, source and other metadata.
    pub metadata: Metadata,
}

impl Scene {
    /// A scene of `parts` without metadata.
    pub fn new(parts: impl IntoIterator<Item = Part>) -> Self {
        Self { parts: parts.into_iter().collect(), ..Self::default() }
    }

    /// The parts that are meshes.
    pub fn meshes(&self) -> impl Iterator<Item = (&Part, &Mesh)> {
        self.parts.iter().filter_map(|part| match &part.shape {
            Shape::Mesh(mesh) => Some((part, mesh)),
            Shape::Drawing(_) | Shape::HeightMap(_) => None,
        })
    }

    /// The parts that are drawings.
    pub fn drawings(&self) -> impl Iterator<Item = (&Part, &Drawing)> {
        self.parts.iter().filter_map(|part| match &part.shape {
            Shape::Drawing(drawing) => Some((part, drawing)),
            Shape::Mesh(_) | Shape::HeightMap(_) => None,
        })
    }

    /// The bounding box of all meshes, objects and drawings, the latter at height 0; `None` if there is
    /// nothing.
    pub fn bounds(&self) -> Option<Bounds> {
        let meshes = self.meshes().filter_map(|(_, mesh)| mesh.bounds());
        let drawings = self.drawings().filter_map(|(_, drawing)| drawing.bounds());
        let objects = self.objects.iter().filter_map(Object::bounds);
        meshes.chain(drawings).chain(objects).reduce(Bounds::union)
    }

    /// The triangles of all meshes, and of all copies of objects.
    pub fn triangle_count(&self) -> usize {
        let of_parts = self.meshes().map(|(_, mesh)| mesh.triangles.len());
        of_parts
            .chain(self.objects.iter().map(Object::triangle_count))
            .fold(0, usize::saturating_add)
    }
}

/// One body or drawing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its name; may be empty.
    pub name: String,
    /// Its geometry.
    pub shape: Shape,
    /// Whether it is printed or only shown in previews.
    pub role: Role,
    /// The build plate or sheet that it is on, counted from 1, if its scene has plates.
    pub plate: Option<u32>,
}

impl Part {
    /// A part that is to be printed.
    pub fn new(name: impl Into<String>, shape: impl Into<Shape>) -> Self {
        Self { name: name.into(), shape: shape.into(), role: Role::Body, plate: None }
    }
}

/// Why a part is in the scene. Only an exporter that asks for previews meets any but `Body`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It is to be printed.
    #[default]
    Body,
    /// It was marked `#`, and is shown in translucent red.
    Highlight,
    /// It was marked `%`, and is shown in translucent grey.
    Background,
}

/// The geometry of a part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A solid.
    Mesh(Mesh),
    /// A 2D shape.
    Drawing(Drawing),
    /// A grid of heights. Importers return it; exporters get the solid that was made from it.
    HeightMap(HeightMap),
}

/// A [`Shape`], or a reference to one, as an exhaustive enum. scadkit's own crates match on this, so
/// that a new kind of shape is a compile error there instead of falling into a wildcard arm.
#[doc(hidden)]
pub enum ShapeKind<M, D, H> {
    Mesh(M),
    Drawing(D),
    HeightMap(H),
}

macro_rules! kind_of {
    ($shape:expr) => {
        match $shape {
            Shape::Mesh(mesh) => ShapeKind::Mesh(mesh),
            Shape::Drawing(drawing) => ShapeKind::Drawing(drawing),
            Shape::HeightMap(map) => ShapeKind::HeightMap(map),
        }
    };
}

impl Shape {
    #[doc(hidden)]
    pub fn kind(&self) -> ShapeKind<&Mesh, &Drawing, &HeightMap> {
        kind_of!(self)
    }

    #[doc(hidden)]
    pub fn kind_mut(&mut self) -> ShapeKind<&mut Mesh, &mut Drawing, &mut HeightMap> {
        kind_of!(self)
    }

    #[doc(hidden)]
    pub fn into_kind(self) -> ShapeKind<Mesh, Drawing, HeightMap> {
        kind_of!(self)
    }
}

impl From<Mesh> for Shape {
    fn from(mesh: Mesh) -> Self {
        Shape::Mesh(mesh)
    }
}

impl From<Drawing> for Shape {
    fn from(drawing: Drawing) -> Self {
        Shape::Drawing(drawing)
    }
}

impl From<HeightMap> for Shape {
    fn from(map: HeightMap) -> Self {
        Shape::HeightMap(map)
    }
}

/// The metadata of a scene. All text in it may come from an untrusted file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Metadata {
    /// What to call it; may be empty.
    pub title: String,
    /// The name of the file it was made from; may be empty.
    pub source: String,
    /// The values of the model's parameters.
    pub parameters: Vec<(String, Literal)>,
    /// A small PNG picture, for exporters that ask for one.
    pub thumbnail: Option<Vec<u8>>,
    /// The view that the model chose.
    pub camera: Camera,
    /// Whether the parts are bodies of one object that must stay together, as the colours of a
    /// multi-material print are, and not separate objects on one plate.
    pub assembly: bool,
    /// The family of slicers whose project it was read from, `prusa` or `bambu`; otherwise empty.
    pub slicer: String,
    /// The width and depth of each plate or sheet, if scadkit has laid the scene out on them.
    pub bed: Option<[f64; 2]>,
}

/// The viewport variables that a model or the command line has set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// `$vpr`: degrees about X, Y and Z.
    pub rotation: Option<[f64; 3]>,
    /// `$vpt`: the point looked at.
    pub target: Option<[f64; 3]>,
    /// `$vpd`: the distance from that point.
    pub distance: Option<f64>,
    /// `$vpf`: the vertical field of view in degrees.
    pub field_of_view: Option<f64>,
}
