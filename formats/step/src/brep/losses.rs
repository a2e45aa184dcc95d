//! What a file holds less well than the model, and telling the user.

use std::iter::Sum;

use glam::DVec3;
use meshbrep::Surface;
use scadkit_mesh::edges::{area, triangle_of};
use scadkit_plugin_api::{Host, Mesh};

use super::Shell;

/// Flat faces that meet at an angle in this range, in radians, are facets of something curved.
const FACET_ANGLES: std::ops::Range<f64> = 1e-5..0.4;

/// Areas of surface.
#[derive(Clone, Copy, Default)]
pub(crate) struct Losses {
    total: f64,
    /// Written as facets.
    faceted: f64,
    /// The part of that which has a true surface in the model.
    demoted: f64,
    /// Written in the colour of the rest of its face.
    repainted: f64,
}

impl Losses {
    pub(super) fn of(shell: &Shell, mesh: &Mesh, twins: &[u32]) -> Self {
        let faces = || shell.brep.faces.iter().zip(&shell.brep.report.face_triangles);
        let mut normals = vec![None; mesh.triangles.len()];
        for (face, triangles) in faces().filter(|it| matches!(it.0.surface, Surface::Plane { .. }))
        {
            let normal = DVec3::from(face.frame.z) * if face.same_sense { 1.0 } else { -1.0 };
            triangles.iter().for_each(|&at| normals[at as usize] = Some(normal));
        }
        let mut losses = Self::default();
        for ((_, triangles), &color) in faces().zip(&shell.colors) {
            for at in triangles.iter().map(|&at| at as usize) {
                let area = area(mesh, at);
                let is_demoted = normals[at].is_some() && mesh.surfaces.of(at).is_some();
                let is_facet = twins[3 * at..][..3].iter().any(|&twin| {
                    let pair = normals[at].zip(normals[triangle_of(twin)]);
                    pair.is_some_and(|(own, other)| FACET_ANGLES.contains(&own.distance(other)))
                });
                losses.total += area;
                losses.faceted += area * f64::from(is_facet || is_demoted);
                losses.demoted += area * f64::from(is_demoted);
                losses.repainted += area * f64::from(mesh.color(at) != color);
            }
        }
        losses
    }

    pub fn report(self, host: &dyn Host) {
        let share = |area: f64| match 100.0 * area / self.total {
            ..1.0 => "less than 1 %".to_owned(),
            percent => format!("{percent:.0} %"),
        };
        if self.faceted > 0.0 {
            let cause = match self.demoted {
                0.0 => "the model has no true surface there".to_owned(),
                area => format!("true surfaces could not be made soundly for {}", share(area)),
            };
            host.warn(&format!("{} of the surface stays faceted: {cause}", share(self.faceted)));
        }
        if self.repainted > 1e-9 * self.total {
            host.warn(
                "a face has several colours, and gets its main one; `--parts color` keeps them all",
            );
        }
    }
}

impl Sum for Losses {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, next| Self {
            total: sum.total + next.total,
            faceted: sum.faceted + next.faceted,
            demoted: sum.demoted + next.demoted,
            repainted: sum.repainted + next.repainted,
        })
    }
}
