//! Islands: first layers that have nothing under them.
//!
//! One starts at a local minimum of the surface that has material above it, and that is not joined
//! to anything lower within one layer.

use glam::DVec3;
use scadkit_model::{Cancel, Diagnostic};

use crate::solid::{Solid, half_edges};
use crate::{Finding, FindingKind, Printer, polygon};

pub(crate) struct Island {
    pub finding: Finding,
    /// The faces that reach into its first layer.
    pub faces: Vec<u32>,
}

pub(crate) fn find(
    solid: &Solid,
    printer: &Printer,
    cancel: &Cancel,
) -> Result<Vec<Island>, Diagnostic> {
    let mut flooded_from = vec![None; solid.face_count() as usize];
    let mut islands = Vec::new();
    for (height, start) in local_minima(solid) {
        cancel.check()?;
        let level = height + printer.layer();
        let Some(faces) = flood(solid, start, level, &mut flooded_from) else { continue };
        // A slicer cuts each layer through its middle.
        if height > solid.floor() + printer.layer() / 2.0 {
            islands.extend(Island::new(solid, faces, height, printer));
        }
    }
    Ok(islands)
}

/// The height and a face of each vertex that has no lower neighbour, the lowest first.
fn local_minima(solid: &Solid) -> Vec<(f64, u32)> {
    let vertices = &solid.mesh.vertices;
    let (mut faces, mut has_lower) = (vec![None; vertices.len()], vec![false; vertices.len()]);
    for (face, triangle) in (0..).zip(&solid.mesh.triangles) {
        let [a, b, c] = triangle.map(|vertex| (vertices[vertex as usize][2], vertex as usize));
        let lowest = if a < b && a < c {
            a
        } else if b < c {
            b
        } else {
            c
        };
        faces[lowest.1] = Some(face);
        for (_, vertex) in [a, b, c] {
            has_lower[vertex] |= vertex != lowest.1;
        }
    }
    let minima = (0..vertices.len()).filter(|&vertex| !has_lower[vertex]);
    let mut minima: Vec<_> = minima.filter_map(|at| Some((vertices[at][2], faces[at]?))).collect();
    minima.sort_by(|a, b| a.0.total_cmp(&b.0));
    minima
}

/// The faces that are joined to `start` below `level`, unless they lead to a lower minimum.
fn flood(
    solid: &Solid,
    start: u32,
    level: f64,
    flooded_from: &mut [Option<u32>],
) -> Option<Vec<u32>> {
    if flooded_from[start as usize].is_some() {
        return None;
    }
    flooded_from[start as usize] = Some(start);
    let lowest =
        |face: u32| solid.corners(face).map(|corner| corner.z).into_iter().reduce(f64::min);
    let (mut faces, mut next) = (vec![start], 0);
    while let Some(&face) = faces.get(next) {
        next += 1;
        if lowest(face) < lowest(start) {
            return None;
        }
        let is_below = |&half_edge: &u32| solid.ends(half_edge).iter().any(|end| end.z <= level);
        for twin in half_edges(face).filter(is_below).filter_map(|own| solid.twin(own)) {
            match flooded_from[twin as usize / 3].replace(start) {
                None => faces.push(twin / 3),
                Some(earlier) if earlier != start => return None,
                Some(_) => {}
            }
        }
    }
    Some(faces)
}

impl Island {
    /// `None` if the faces line a hollow, or if they rest on something.
    fn new(solid: &Solid, faces: Vec<u32>, height: f64, printer: &Printer) -> Option<Self> {
        let below = |level: f64| -> Vec<(u32, Vec<DVec3>)> {
            let part = |face| polygon::clip(solid.corners(face).into(), |point| level - point.z);
            let parts = faces.iter().map(|&face| (face, part(face)));
            parts.filter(|(_, part)| !part.is_empty()).collect()
        };
        let first_layer = below(height + printer.layer() / 2.0);
        let area: f64 = first_layer.iter().map(|(_, part)| -polygon::area_normal(part).z).sum();
        if area <= solid.tolerance * printer.nozzle {
            return None;
        }
        let mut bottom = below(height + solid.tolerance / 100.0);
        let most = bottom.iter().map(|&(face, _)| solid.normal(face).z).fold(1.0, f64::min);
        bottom.retain(|&(face, _)| solid.normal(face).z < most / 2.0);
        let (face, position) = polygon::central_point(&bottom)?;

        let to_bed = height - solid.floor();
        let centers = bottom.iter().map(|(face, part)| (*face, polygon::center(part)));
        let corners = bottom.iter().flat_map(|(face, part)| part.iter().map(|&it| (*face, it)));
        let points = corners.chain(centers).chain([(face, position)]);
        let drops = points.filter_map(|(face, point)| solid.drop_from(face, point, to_bed));
        let drop = drops.fold(to_bed, f64::min);
        if drop < to_bed && drop <= printer.support_gap() + solid.tolerance {
            return None;
        }
        let surface = polygon::mesh(first_layer.iter().map(|(_, part)| part));
        let finding = Finding {
            area: Some(area),
            sides: vec![solid.point_on(face, position)],
            ..Finding::new(FindingKind::Island, position, drop, surface)
        };
        Some(Self { finding, faces })
    }
}
