//! Telling the user what a file holds less well than the model.

use glam::DVec3;
use meshbrep::Surface;
use scadkit_brep::{CurvedArea, Shell};
use scadkit_mesh::edges::{area, triangle_of};
use scadkit_plugin_api::Host;

/// Flat faces that meet at an angle in this range, in radians, are facets of something curved.
const FACET_ANGLES: std::ops::Range<f64> = 1e-5..0.39;

pub(crate) fn report<'a>(shells: impl Iterator<Item = &'a Shell> + Clone, host: &dyn Host) {
    let curved: CurvedArea = shells.clone().map(|shell| shell.curved).sum();
    if let Some(loss) = curved.loss().filter(|&loss| loss > 0.0) {
        let percent = (100.0 * loss).ceil();
        host.warn(&format!("{percent} % of the round surfaces could not be made soundly"));
    }
    let sum = |area: fn(&Shell) -> f64| shells.clone().map(area).sum::<f64>();
    let total = sum(|shell| shell.mesh.area());
    let share = match 100.0 * sum(faceted_area) / total {
        0.0 => None,
        ..1.0 => Some("less than 1".to_owned()),
        percent => Some(format!("{percent:.0}")),
    };
    if let Some(share) = share {
        host.warn(&format!("{share} % of the surface stays faceted"));
    }
    if sum(repainted_area) > 1e-9 * total {
        host.warn(
            "a face has several colours, and gets its main one; `--parts color` keeps them all",
        );
    }
}

fn faceted_area(Shell { brep, mesh, twins, curved, .. }: &Shell) -> f64 {
    let mut normals = vec![None; mesh.triangles.len()];
    let faces = brep.faces.iter().zip(&brep.report.face_triangles);
    for (face, triangles) in faces.filter(|it| matches!(it.0.surface, Surface::Plane { .. })) {
        let normal = DVec3::from(face.frame.z) * if face.same_sense { 1.0 } else { -1.0 };
        triangles.iter().for_each(|&at| normals[at as usize] = Some(normal));
    }
    let is_facet = |(at, twins): &(usize, &[u32])| {
        let mut pairs =
            twins.iter().filter_map(|&twin| normals[*at].zip(normals[triangle_of(twin)]));
        pairs.any(|(own, other)| FACET_ANGLES.contains(&own.distance(other)))
    };
    let facets = twins.chunks(3).enumerate().filter(is_facet);
    curved.flattened.max(facets.map(|(at, _)| area(mesh, at)).sum())
}

fn repainted_area(Shell { brep, mesh, colors, .. }: &Shell) -> f64 {
    let faces = brep.report.face_triangles.iter().zip(colors.iter().copied());
    let triangles = faces.flat_map(|(own, color)| own.iter().map(move |&at| (at as usize, color)));
    triangles.filter(|&(at, color)| mesh.color(at) != color).map(|(at, _)| area(mesh, at)).sum()
}
