//! What several scadkit formats need: reading and writing text, XML and ZIP quickly and within
//! limits, and putting meshes together. It is built on the plugin API alone.

mod assembly;
mod deflate;
mod expansion;
mod faces;
mod harness;
mod lines;
mod names;
mod namespaces;
mod objects;
mod omissions;
mod printable;
mod srgb;
mod stream;
mod unit;
mod xml;
mod zip_reader;
mod zip_writer;

pub use assembly::{Instance, Item, Leaf, Prototype, assemble};
pub use expansion::{check_expansion, max_unpacked_size};
pub use faces::{
    Palette, UNPAINTED, check_finite, check_single_precision, check_size, closed_parts, mean_color,
    uniform_color, vertex_index,
};
pub use harness::{HOSTILE_TEXT, TestHarness, tetrahedron};
pub use lines::{Words, color_of, for_each_line, leading_text, number, whole_number};
pub use names::{quoted, single_word, truncated_name};
pub use objects::{BodyView, ObjectView, objects_of};
pub use omissions::Omissions;
pub use printable::{keep_printable, unprintable_option};
pub use srgb::{from_linear, to_linear};
pub use stream::{Buffer, Stream};
pub use unit::{apply_unit, millimetres_in, unit_option};
pub use xml::{Escaped, Xml};
pub use zip_reader::ZipReader;
pub use zip_writer::ZipWriter;

/// The result of reading or writing.
pub type Result<T = ()> = std::result::Result<T, scadkit_plugin_api::FormatError>;
