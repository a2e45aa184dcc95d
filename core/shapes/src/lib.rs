//! Primitives, plane geometry and extrusions with OpenSCAD's vertices.
//!
//! Flat shapes are [`CrossSection`]s. Solids are meshes that are closed and manifold by index:
//! where a solid touches itself, distinct vertices share a position, so they must not be welded.

mod cross_section;
mod crossing_limit;
mod cycles;
mod extrude;
mod primitives;
mod projection;
mod roof;
mod triangulate;

pub use cross_section::{Affine, CrossSection, Point};
pub use crossing_limit::check_crossings;
pub use cycles::cycles;
pub use extrude::{linear_extrude, prism, rotate_extrude, try_prism};
pub use primitives::{circle, cube, cylinder, is_size, polygon, polyhedron, span, sphere, square};
pub use projection::{CuttingPlane, Side, project, slice};
pub use roof::roof;
pub use triangulate::triangulate_rings;
