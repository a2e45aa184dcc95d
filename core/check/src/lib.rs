//! Finds the places where a solid will not print on a filament printer.
//!
//! Every test works on the triangles themselves. Nothing is sliced or voxelized, so sizes are exact
//! and the time does not grow with the size of the part.

mod bed;
mod bvh;
mod contacts;
mod finding;
mod islands;
mod marks;
mod origin;
mod overhangs;
mod polygon;
mod printer;
mod solid;
mod thin;

pub use finding::{Finding, FindingKind};
pub use marks::marked;
pub use origin::{Origin, SurfacePoint};
pub use printer::Printer;

use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use solid::Solid;

/// The faults of a closed mesh whose lowest point is on the bed: by kind, and the worst first.
pub fn check(mesh: &Mesh, printer: &Printer, cancel: &Cancel) -> Result<Vec<Finding>, Diagnostic> {
    printer.validate()?;
    let Some(solid) = Solid::new(mesh) else { return Ok(Vec::new()) };
    let islands = islands::find(&solid, printer, cancel)?;
    let mut findings = overhangs::find(&solid, &islands, printer, cancel)?;
    findings.extend(islands.into_iter().map(|island| island.finding));
    findings.extend(thin::find(&solid, printer, cancel)?);
    findings.extend(contacts::find(&solid, cancel)?);
    findings.extend(bed::find(&solid, printer, cancel)?);
    findings.sort_by(Finding::worst_first);
    Ok(findings)
}
