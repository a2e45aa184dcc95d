//! What the formats of drawings share. CAD files and files for laser cutters hold lines, not areas:
//! a [`Sketch`] joins them into loops and finds which loops are outlines and which holes, and an
//! exporter writes each as a [`Cut`].

mod budget;
mod crossings;
mod cuts;
mod duplicates;
mod faces;
mod graph;
mod joining;
mod junctions;
mod layout;
mod loops;
mod nesting;
mod overlaps;
mod polygons;
mod polyline;
mod reading;
mod segments;
mod sketch;
mod stack;
mod tolerance;
mod trails;
mod warnings;

pub use budget::{Budget, POINTS_PER_LINE, SHAPES_PER_COPY};
pub use cuts::{Cut, contours_of, cuts_of, is_for_cutter, paths_of};
pub use polygons::Polygons;
pub use reading::{openscad_facets, quirks_option, shortened};
pub use sketch::{Pen, Sketch, check_range};
pub use stack::with_deep_stack;
pub use tolerance::Tolerance;
pub use trails::{Trail, trails};

/// A place in millimetres.
pub type Point = lyon_geom::Point<f64>;

/// At least two points. It is closed if the last is the first.
type Line = (Pen, Vec<Point>);

type Result<T = ()> = std::result::Result<T, scadkit_plugin_api::FormatError>;
