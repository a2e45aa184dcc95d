//! The operations of the language's built-in modules, with their arguments resolved.
//!
//! Fields are named after the arguments. Values are as the model gave them, so that a `.csg` file
//! can repeat them: a size may be zero, negative or not finite, which makes an empty shape.
#![allow(missing_docs)]

use std::path::PathBuf;

use crate::scene::Color;
use crate::text::Text;
use crate::{Facets, Literal};

/// The upper three rows of a 4 × 4 matrix that acts on column vectors.
pub type Matrix = [[f64; 4]; 3];

/// What a [`Node`](super::Node) does. Unless it says otherwise, it acts on its children's union.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// The union that a user's module, `for`, `if`, `let` or `children` implies.
    Group,
    Union,
    /// The first child minus the others.
    Difference,
    /// The intersection of the children.
    Intersection,
    Hull,
    /// The Minkowski sum of the children, in order.
    Minkowski,
    Fill,
    Render,
    /// `#`: part of the result, and also shown on its own in a preview.
    Highlight,
    /// `%`: shown in a preview. Otherwise it does not count as a child at all.
    Background,
    Transform(Matrix),
    /// `None` keeps the children's colours.
    Color(Option<Color>),
    Resize {
        size: [f64; 3],
        auto: [bool; 3],
    },
    Offset {
        delta: f64,
        corners: Corners,
    },
    Projection {
        cut: bool,
    },
    LinearExtrude(Box<LinearExtrude>),
    RotateExtrude {
        angle: f64,
        start: f64,
        facets: Facets,
        max_error: MaxError,
    },
    Roof {
        method: RoofMethod,
        facets: Facets,
        max_error: MaxError,
    },
    Cube {
        size: [f64; 3],
        center: bool,
    },
    Sphere {
        radius: f64,
        facets: Facets,
    },
    Cylinder {
        height: f64,
        radii: [f64; 2],
        center: bool,
        facets: Facets,
    },
    /// Faces run clockwise seen from outside, and their indices are in range.
    Polyhedron {
        points: Vec<[f64; 3]>,
        faces: Vec<Vec<u32>>,
    },
    Square {
        size: [f64; 2],
        center: bool,
    },
    Circle {
        radius: f64,
        facets: Facets,
    },
    /// Indices are in range. Without paths, the points in order are the outline.
    Polygon {
        points: Vec<[f64; 2]>,
        paths: Vec<Vec<u32>>,
    },
    Text(Box<Text>),
    /// `import()`.
    Import(Box<Import>),
    /// `surface()`: an import that must turn out to be a height map.
    Surface(Box<Import>),
}

/// `$fe`, for an operation whose radius is not known until its children are built. It is then
/// applied with [`Facets::within`].
pub type MaxError = Option<f64>;

/// The `method` of `roof`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RoofMethod {
    /// A straight skeleton: all faces are planar.
    Straight,
    /// A Voronoi diagram: each vertex is as high as the outline is far.
    Voronoi,
}

/// What `offset` does at a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Corners {
    Round(Facets),
    Sharp,
    Chamfered,
}

/// The arguments of `linear_extrude`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearExtrude {
    /// From the bottom to the top: `[0, 0, height]` unless `v` was given.
    pub vector: [f64; 3],
    pub center: bool,
    pub twist: f64,
    pub scale: [f64; 2],
    pub slices: Option<u32>,
    pub segments: Option<u32>,
    pub facets: Facets,
    pub max_error: MaxError,
}

impl LinearExtrude {
    /// Straight up from zero.
    pub fn of_height(height: f64) -> Self {
        Self {
            vector: [0.0, 0.0, height],
            center: false,
            twist: 0.0,
            scale: [1.0; 2],
            slices: None,
            segments: None,
            facets: Facets::default(),
            max_error: None,
        }
    }
}

/// The arguments of `import` and `surface`.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// Joined to the folder of the calling file. It may not exist.
    pub path: PathBuf,
    pub center: bool,
    /// All other arguments that were given, by name. A format takes those it declares as options.
    pub arguments: Vec<(String, Literal)>,
    pub facets: Facets,
}
