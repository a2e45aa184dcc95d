//! The statements behind a finding.

use std::path::Path;

use scadkit_model::Location;

/// Where in a model a surface comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The innermost statement in the model's own file, or `shape` if there is none.
    pub statement: Location,
    /// The primitive, extrusion, hull or import that made the surface, which may be in a library.
    pub shape: Location,
}

/// A point on a face of the part, from which an [`Origin`] is traced.
#[derive(Clone, Copy, Debug)]
pub struct SurfacePoint {
    /// Where it is.
    pub point: [f64; 3],
    /// The outward normal of the face.
    pub normal: [f64; 3],
}

impl Origin {
    /// From the location of a shape and those of the statements around it, innermost first.
    #[doc(hidden)]
    pub fn of<'a>(chain: impl Iterator<Item = &'a Location>, model: &Path) -> Option<Self> {
        let mut chain = chain.peekable();
        let shape = *chain.peek()?;
        let statement = chain.find(|it| it.source.path() == model).unwrap_or(shape);
        Some(Self { statement: statement.clone(), shape: shape.clone() })
    }

    /// Whether the shape is made in another file, by a module that the statement calls.
    #[doc(hidden)]
    pub fn is_indirect(&self) -> bool {
        key(&self.statement) != key(&self.shape)
    }

    #[doc(hidden)]
    pub fn is_same_statement(&self, other: &Self) -> bool {
        key(&self.statement) == key(&other.statement)
    }
}

/// Equal for the locations of one statement.
pub(crate) fn key(location: &Location) -> (&Path, u32) {
    (location.source.path(), location.span.start)
}
