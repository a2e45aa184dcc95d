//! From meshes to boundary representations (B-reps): faces on surfaces, bounded by edges on curves.

mod curved;
mod losses;
mod polyhedral;
mod seams;

pub(crate) use losses::Losses;

use meshbrep::Brep;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_format_support::{Result, extract};
use scadkit_mesh::edges::{area, manifold_twins};
use scadkit_plugin_api::{Color, FormatError, Host, Mesh};

/// How far an edge may lie from its faces, in millimetres, and how wide a face must be at least.
const TOLERANCE: f64 = 1e-6;

/// Shorter edges are collapsed, so that no face is narrower than the tolerance.
const MIN_EDGE: f64 = 20.0 * TOLERANCE;

/// One part of the scene.
pub(crate) struct Body<'a> {
    pub name: &'a str,
    /// Each is an outer shell, followed by those of its cavities.
    pub solids: Vec<Vec<Shell>>,
    pub losses: Losses,
}

/// One closed, connected surface.
pub(crate) struct Shell {
    pub brep: Brep,
    /// One for each face.
    pub colors: Vec<Option<Color>>,
}

impl<'a> Body<'a> {
    pub fn new(name: &'a str, mesh: &Mesh, host: &dyn Host) -> Result<Self> {
        let mut mesh = mesh.clone();
        scadkit_mesh::remove_slivers(&mut mesh, MIN_EDGE);
        let mut shells = scadkit_mesh::shells(&mesh);
        // What is thinner than the tolerance all over is a skin, which rounding has left.
        shells.retain(|shell| {
            let area: f64 = shell.triangles.iter().map(|&at| area(&mesh, at as usize)).sum();
            shell.volume.abs() > TOLERANCE * area
        });
        let owners = scadkit_mesh::shell_owners(&mesh, &shells, &Default::default())
            .map_err(|error| FormatError::new(error.message()))?;
        let convert = |shell: &scadkit_mesh::Shell| {
            Shell::new(&extract(&mesh, shell.triangles.iter().map(|&at| at as usize)), host)
        };
        let converted: Vec<_> = shells.par_iter().map(convert).collect::<Result<_>>()?;
        let losses = converted.iter().map(|(_, losses)| *losses).sum();
        let mut solids: Vec<Vec<Shell>> = shells.iter().map(|_| Vec::new()).collect();
        for (at, (shell, _)) in converted.into_iter().enumerate() {
            let solid = &mut solids[owners[at]];
            solid.insert(if owners[at] == at { 0 } else { solid.len() }, shell);
        }
        solids.retain(|solid| !solid.is_empty());
        Ok(Self { name, solids, losses })
    }
}

impl Shell {
    fn new(mesh: &Mesh, host: &dyn Host) -> Result<(Self, Losses)> {
        let twins = manifold_twins(mesh)
            .ok_or_else(|| FormatError::new("a mesh is not closed, and so is no solid"))?;
        let brep = match curved::reconstruct(mesh, &twins, host)? {
            Some(brep) => brep,
            None => polyhedral::reconstruct(mesh, &twins),
        };
        let color = |triangles: &Vec<u32>| main_color(mesh, triangles);
        let shell = Self { colors: brep.report.face_triangles.iter().map(color).collect(), brep };
        let losses = Losses::of(&shell, mesh, &twins);
        Ok((shell, losses))
    }
}

/// The colour that covers most of `triangles`.
fn main_color(mesh: &Mesh, triangles: &[u32]) -> Option<Color> {
    let mut areas = FxHashMap::<Option<Color>, f64>::default();
    for &at in triangles.iter().filter(|_| !mesh.colors.is_empty()) {
        *areas.entry(mesh.color(at as usize)).or_default() += area(mesh, at as usize);
    }
    areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)))?.0
}
