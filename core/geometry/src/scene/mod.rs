//! Scenes: the parts of a built model, reshaping what was read from a file, and laying parts out
//! on plates.

pub(crate) mod arrange;
pub(crate) mod convert;
mod copies;
mod drawings;
pub(crate) mod objects;
pub(crate) mod parts;
pub(crate) mod pieces;
