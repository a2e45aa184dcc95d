//! From meshes to boundary representations (B-reps): faces on surfaces, bounded by edges on curves.

mod blame;
mod curved;
mod flatten;
mod pinches;
mod polyhedral;
mod rings;
mod risers;
mod seams;
mod split;
mod tagged;

use meshbrep::Brep;
use rayon::prelude::*;
use scadkit_mesh::edges::{area, manifold_twins};
use scadkit_model::Diagnostic;
use scadkit_model::scene::{Color, Mesh};

use flatten::Flattener;
use tagged::TaggedMesh;

/// How far an edge may lie from its faces, in millimetres, and how wide a face must be at least.
const TOLERANCE: f64 = 1e-6;

/// The same where there are curved surfaces, whose edges may be splines. A tenth of it would double
/// their size.
const CURVED_TOLERANCE: f64 = 1e-5;

/// Edges shorter than this many tolerances are collapsed, so that no face is narrower than one.
const MIN_EDGE: f64 = 20.0;

/// Up to this many triangles, a [`forecast`] that is in doubt builds the solids to find out.
const MAX_TRIAL: usize = 6000;

/// One closed, connected surface.
pub struct Shell {
    /// Its faces. Its report lists the triangles of `mesh` that each stands for.
    pub brep: Brep,
    /// What it was made from.
    pub mesh: Mesh,
    /// The twin of each half-edge of `mesh`.
    pub twins: Vec<u32>,
    /// The colour that covers most of each face.
    pub colors: Vec<Option<Color>>,
    /// What became of its curved surfaces.
    pub curved: CurvedArea,
}

/// The area of the triangles that have a curved surface.
#[derive(Clone, Copy, Default)]
pub struct CurvedArea {
    /// Of those that are replaced by it.
    pub kept: f64,
    /// Of those that stay facets, because it would make an invalid solid.
    pub flattened: f64,
}

impl CurvedArea {
    /// The share of it that is flattened; `None` if there is none.
    pub fn loss(self) -> Option<f64> {
        let total = self.kept + self.flattened;
        (total > 0.0).then(|| self.flattened / total)
    }

    fn of(tagged: &TaggedMesh) -> Self {
        let kept = tagged.area_of(|at| tagged.face(at).is_some());
        Self { kept, flattened: tagged.area_of(|at| tagged.is_flattened[at]) }
    }
}

impl std::iter::Sum for CurvedArea {
    fn sum<I: Iterator<Item = Self>>(areas: I) -> Self {
        let add =
            |a: Self, b: Self| Self { kept: a.kept + b.kept, flattened: a.flattened + b.flattened };
        areas.fold(Self::default(), add)
    }
}

/// The solids of a closed mesh. Each is an outer shell, followed by those of its cavities.
pub fn solids(
    mesh: &Mesh,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Vec<Shell>>, Diagnostic> {
    let mesh = without_slivers(mesh);
    let mut shells = scadkit_mesh::shells(&mesh);
    // What is thinner than the tolerance all over is a skin that rounding has left.
    shells.retain(|shell| {
        let area: f64 = shell.triangles.iter().map(|&at| area(&mesh, at as usize)).sum();
        shell.volume.abs() > TOLERANCE * area
    });
    let owners = scadkit_mesh::shell_owners(&mesh, &shells, is_cancelled)?;
    let convert = |shell: &scadkit_mesh::Shell| {
        Shell::new(mesh.extract(shell.triangles.iter().map(|&at| at as usize)), is_cancelled)
    };
    let converted: Vec<Shell> = shells.par_iter().map(convert).collect::<Result<_, _>>()?;
    let mut solids: Vec<Vec<Shell>> = shells.iter().map(|_| Vec::new()).collect();
    for (at, shell) in converted.into_iter().enumerate() {
        let solid = &mut solids[owners[at]];
        solid.insert(if owners[at] == at { 0 } else { solid.len() }, shell);
    }
    solids.retain(|solid| !solid.is_empty());
    Ok(solids)
}

/// What [`solids`] will at best make of the curved surfaces of `mesh`, mostly in a fraction of its time.
pub fn forecast(
    mesh: &Mesh,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<CurvedArea, Diagnostic> {
    if mesh.surfaces.is_empty() {
        return Ok(CurvedArea::default());
    }
    let mut tagged = TaggedMesh::new(without_slivers(mesh))?;
    if tagged.len() <= MAX_TRIAL && seams::has_grazing_edge(&tagged) {
        return trial(mesh, is_cancelled);
    }
    Flattener::new(&tagged).settle(&mut tagged, is_cancelled)?;
    Ok(CurvedArea::of(&tagged))
}

/// What [`solids`] makes of the curved surfaces of `mesh`.
pub fn trial(
    mesh: &Mesh,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<CurvedArea, Diagnostic> {
    Ok(solids(mesh, is_cancelled)?.iter().flatten().map(|shell| shell.curved).sum())
}

fn without_slivers(mesh: &Mesh) -> Mesh {
    let mut mesh = mesh.clone();
    let tolerance = if mesh.surfaces.is_empty() { TOLERANCE } else { CURVED_TOLERANCE };
    scadkit_mesh::remove_slivers(&mut mesh, MIN_EDGE * tolerance);
    mesh
}

impl Shell {
    fn new(mesh: Mesh, is_cancelled: &dyn Fn() -> bool) -> Result<Self, Diagnostic> {
        let mut tagged = TaggedMesh::new(mesh.clone())?;
        let twins = tagged.twins.clone();
        let reconstructed = curved::reconstruct(&mut tagged, is_cancelled)?;
        let curved = CurvedArea::of(&tagged);
        let (brep, mesh, twins, curved) = match reconstructed {
            Some((brep, stitched)) => {
                let is_same = stitched.triangles == mesh.triangles;
                let twins =
                    if is_same { twins } else { manifold_twins(&stitched).unwrap_or_default() };
                (brep, stitched, twins, curved)
            }
            None => {
                let curved = CurvedArea { kept: 0.0, flattened: curved.kept + curved.flattened };
                (polyhedral::reconstruct(&mesh, &twins), mesh, twins, curved)
            }
        };
        let color =
            |face: &Vec<u32>| scadkit_mesh::main_color(&mesh, face.iter().map(|&at| at as usize));
        let colors = brep.report.face_triangles.iter().map(color).collect();
        Ok(Self { brep, mesh, twins, colors, curved })
    }
}
