//! The connected pieces of a mesh.

use glam::DVec3;
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic};

use crate::edges::{DisjointSets, NONE, position};
use crate::nesting::nest;

/// One connected surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shell {
    /// The indices of its triangles, ascending.
    pub triangles: Vec<u32>,
    /// The box around it.
    pub bounds: Bounds,
    /// The volume that it encloses: negative for a cavity.
    pub volume: f64,
}

/// The groups of triangles that are joined by their vertices, in the order of their first triangle.
pub fn shells(mesh: &Mesh) -> Vec<Shell> {
    let mut groups = DisjointSets::new(mesh.vertices.len());
    for &[a, b, c] in &mesh.triangles {
        groups.join(a, b);
        groups.join(a, c);
    }
    let roots = groups.roots();
    let mut numbers = vec![NONE; mesh.vertices.len()];
    let mut shells = Vec::new();
    let root = |triangle: &[u32; 3]| roots[triangle[0] as usize];
    let mut first = 0;
    for run in mesh.triangles.chunk_by(|a, b| root(a) == root(b)) {
        let origin = position(mesh, root(&run[0]));
        let number = &mut numbers[root(&run[0]) as usize];
        if *number == NONE {
            *number = shells.len() as u32;
            let bounds = Bounds { min: origin.into(), max: origin.into() };
            shells.push(Shell { triangles: Vec::new(), bounds, volume: 0.0 });
        }
        let shell = &mut shells[*number as usize];
        let (mut min, mut max) = (DVec3::from(shell.bounds.min), DVec3::from(shell.bounds.max));
        let mut sixfold = 0.0;
        for &[a, b, c] in run {
            let [a, b, c] = [position(mesh, a), position(mesh, b), position(mesh, c)];
            sixfold += DVec3::dot(a - origin, (b - a).cross(c - a));
            (min, max) = (min.min(a.min(b).min(c)), max.max(a.max(b).max(c)));
        }
        shell.bounds = Bounds { min: min.into(), max: max.into() };
        shell.volume += sixfold / 6.0;
        shell.triangles.extend(first..first + run.len() as u32);
        first += run.len() as u32;
    }
    shells
}

/// For each of the `shells` of a repaired mesh, itself, or the one around it if it is a cavity.
pub fn shell_owners(
    mesh: &Mesh,
    shells: &[Shell],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<usize>, Diagnostic> {
    let mut owners: Vec<usize> = (0..shells.len()).collect();
    if shells.iter().any(|shell| shell.volume < 0.0) {
        for (shell, around) in nest(mesh, shells, is_cancelled)?.into_iter().enumerate() {
            if let Some(around) = around.filter(|_| shells[shell].volume < 0.0) {
                owners[shell] = around;
            }
        }
    }
    Ok(owners)
}

/// Each outward shell of a repaired mesh, with the cavities in it, as a mesh of its own.
pub fn bodies(mesh: &Mesh, cancel: &Cancel) -> Result<Vec<Mesh>, Diagnostic> {
    let shells = shells(mesh);
    let owners = shell_owners(mesh, &shells, &|| cancel.is_cancelled())?;
    let mut bodies = vec![Vec::new(); shells.len()];
    for (shell, owner) in shells.into_iter().zip(owners) {
        bodies[owner].extend(shell.triangles);
    }
    bodies.retain(|triangles| !triangles.is_empty());
    Ok(bodies.into_iter().map(|own| mesh.extract(own.into_iter().map(|at| at as usize))).collect())
}
