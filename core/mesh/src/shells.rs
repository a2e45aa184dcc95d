//! The connected pieces of a mesh.

use glam::DVec3;
use scadkit_model::scene::{Bounds, Mesh};
use scadkit_model::{Cancel, Diagnostic};

use crate::edges::{DisjointSets, NONE, position};
use crate::nesting::enclosing_shells;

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
    for (index, &triangle) in (0..).zip(&mesh.triangles) {
        let root = roots[triangle[0] as usize];
        let origin = position(mesh, root);
        let number = &mut numbers[root as usize];
        if *number == NONE {
            *number = shells.len() as u32;
            let bounds = Bounds { min: origin.into(), max: origin.into() };
            shells.push(Shell { triangles: Vec::new(), bounds, volume: 0.0 });
        }
        let shell = &mut shells[*number as usize];
        let [a, b, c] = triangle;
        let [a, b, c] = [position(mesh, a), position(mesh, b), position(mesh, c)];
        shell.triangles.push(index);
        shell.volume += DVec3::dot(a - origin, (b - a).cross(c - a)) / 6.0;
    }
    for (&point, &root) in mesh.vertices.iter().zip(&roots) {
        if let Some(shell) = shells.get_mut(numbers[root as usize] as usize) {
            shell.bounds = shell.bounds.union(Bounds { min: point, max: point });
        }
    }
    shells
}

/// For each of the `shells` of a repaired mesh, itself, or the one around it if it is a cavity.
pub fn shell_owners(
    mesh: &Mesh,
    shells: &[Shell],
    cancel: &Cancel,
) -> Result<Vec<usize>, Diagnostic> {
    let mut owners: Vec<usize> = (0..shells.len()).collect();
    if shells.iter().any(|shell| shell.volume < 0.0) {
        for (shell, around) in enclosing_shells(mesh, shells, cancel)?.into_iter().enumerate() {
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
    let owners = shell_owners(mesh, &shells, cancel)?;
    let mut bodies = vec![Vec::new(); shells.len()];
    for (shell, owner) in shells.into_iter().zip(owners) {
        bodies[owner].extend(shell.triangles);
    }
    bodies.retain(|triangles| !triangles.is_empty());
    Ok(bodies.into_iter().map(|own| mesh.extract(own.into_iter().map(|at| at as usize))).collect())
}
