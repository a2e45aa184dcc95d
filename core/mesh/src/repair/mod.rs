//! Mesh repair: from a triangle soup to closed, outward, manifold shells.

mod cracks;
mod duplicates;
mod holes;
mod winding;

use std::fmt;

use scadkit_model::scene::Mesh;
use scadkit_model::{Cancel, Diagnostic};

use self::duplicates::remove_duplicates;
pub(crate) use self::duplicates::remove_opposite_pairs;
use crate::defect::{Defect, DefectCounts, DefectKind, Hole};
use crate::edges::manifold_twins;
use crate::edit::{remove_collapsed, remove_triangles, remove_unused_vertices};
use crate::manifold::{detach, pair_half_edges, pinching_fans, separate};
use crate::parallel::side_by_side;
use crate::shells::shells;
use crate::weld::join_equal_vertices;

/// What a repair did and what it had to leave. `Display` lists what it did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Repairs {
    /// The faults that are gone.
    pub repaired: Vec<Defect>,
    /// The holes that are still open.
    pub holes: Vec<Hole>,
    /// The area of the faces that were added to fill holes, flipped, or removed as stray.
    pub changed_area: f64,
    /// Whether the result is a single closed surface.
    #[doc(hidden)]
    pub is_one_shell: bool,
}

impl Repairs {
    /// Whether the result is closed.
    pub fn is_closed(&self) -> bool {
        self.holes.is_empty()
    }

    /// Whether anything was repaired by a guess, which the user should hear of.
    pub fn needs_warning(&self) -> bool {
        self.repaired.iter().any(|defect| !defect.kind.is_harmless())
    }

    /// How many faults of a kind were repaired.
    pub fn count(&self, kind: DefectKind) -> usize {
        self.repaired.iter().find(|defect| defect.kind == kind).map_or(0, |defect| defect.count)
    }
}

impl fmt::Display for Repairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let done = self.repaired.iter().map(|defect| format!("{} {defect}", defect.kind.words().1));
        let done = done.collect::<Vec<_>>().join("; ");
        f.write_str(if done.is_empty() { "changed nothing" } else { &done })
    }
}

/// Welds and repairs a mesh, and fails only if cancelled. Shells face outward afterwards, but for
/// cavities.
///
/// The result is manifold by its indices: where it touches itself, it has several vertices at one
/// place, so it must not be welded again. A mesh that is manifold already keeps its triangles.
pub fn repair(mesh: Mesh, cancel: &Cancel) -> Result<(Mesh, Repairs), Diagnostic> {
    repair_at_scale(mesh, f64::INFINITY, cancel)
}

/// Like [`repair`], but however large the coordinates are, cracks are no wider than in a mesh whose
/// largest coordinate is `scale`.
pub fn repair_at_scale(
    mut mesh: Mesh,
    scale: f64,
    cancel: &Cancel,
) -> Result<(Mesh, Repairs), Diagnostic> {
    let mut counts = DefectCounts::default();
    remove_invalid(&mut mesh, &mut counts);
    remove_collapsed(&mut mesh, &mut counts);
    let twins = manifold_twins(&mesh).or_else(|| {
        join_equal_vertices(&mut mesh, &mut counts).then(|| manifold_twins(&mesh)).flatten()
    });
    cancel.check()?;
    let (mut holes, mut known_shells) = (Vec::new(), None);
    match twins {
        Some(twins) => {
            let (fans, shells) = side_by_side(&mesh, |mesh| pinching_fans(mesh, &twins), shells);
            detach(&mut mesh, &fans, &twins);
            known_shells = fans.is_empty().then_some(shells);
        }
        None => holes = close(&mut mesh, scale, &mut counts, cancel)?,
    }
    // Inside and outside have no meaning while the surface is open.
    let is_one_shell = holes.is_empty() && {
        let shells = known_shells.unwrap_or_else(|| shells(&mesh));
        winding::orient_shells_outward(&mut mesh, shells, &mut counts, cancel)? == 1
    };
    remove_unused_vertices(&mut mesh);
    let DefectCounts { defects: repaired, changed_area, .. } = counts;
    Ok((mesh, Repairs { repaired, holes, changed_area, is_one_shell }))
}

/// Removes the triangles with a corner that does not exist or is not a finite point.
fn remove_invalid(mesh: &mut Mesh, counts: &mut DefectCounts) {
    let usable: Vec<bool> =
        mesh.vertices.iter().map(|point| point.iter().all(|value| value.is_finite())).collect();
    if !mesh.colors.is_empty() {
        mesh.colors.resize(mesh.triangles.len(), None);
    }
    remove_triangles(mesh, |mesh, index| {
        let corners = &mesh.triangles[index];
        let invalid = corners.iter().any(|&vertex| usable.get(vertex as usize) != Some(&true));
        if invalid {
            counts.add(DefectKind::Degenerate, [0.0; 3]);
        }
        invalid
    });
}

/// The slow path, for a welded mesh that is not manifold. Returns the holes that remain.
fn close(
    mesh: &mut Mesh,
    scale: f64,
    counts: &mut DefectCounts,
    cancel: &Cancel,
) -> Result<Vec<Hole>, Diagnostic> {
    remove_unused_vertices(mesh);
    remove_duplicates(mesh, counts);
    if cracks::stitch(mesh, scale, counts, cancel)? {
        remove_duplicates(mesh, counts);
    }
    cancel.check()?;
    winding::orient_consistently(mesh, counts);
    if holes::fill(mesh, counts, cancel)? {
        remove_opposite_pairs(mesh, counts);
    }
    cancel.check()?;
    let twins = pair_half_edges(mesh, counts);
    let holes = holes::find(mesh, &twins);
    separate(mesh, &twins);
    Ok(holes)
}
