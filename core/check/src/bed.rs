//! Whether the part fits the bed.

use glam::{DVec2, DVec3};
use scadkit_model::{Cancel, Diagnostic};
use scadkit_shapes::CrossSection;

use crate::solid::Solid;
use crate::{Finding, FindingKind, Printer, polygon};

/// The ways of turning the part that are tried, in half a turn.
const ROTATIONS: u32 = 720;

/// A finding unless the part fits, as it lies or turned about Z.
pub(crate) fn find(
    solid: &Solid,
    printer: &Printer,
    cancel: &Cancel,
) -> Result<Option<Finding>, Diagnostic> {
    let Some(bed) = printer.bed.map(DVec3::from) else { return Ok(None) };
    let mut excess = DVec3::from(solid.bounds.size()) - bed;
    if excess.truncate().max_element() > solid.tolerance {
        let shadow = solid.mesh.vertices.iter().map(|&[x, y, _]| [x, y]);
        if fits_turned(
            &CrossSection::try_hull_of(shadow, cancel)?,
            bed.truncate() + solid.tolerance,
        ) {
            excess = DVec2::ZERO.extend(excess.z);
        }
    }
    let (axis, size) = (excess.max_position(), excess.max_element());
    if size <= solid.tolerance {
        return Ok(None);
    }
    let beyond = |distance: f64| {
        let limit = solid.bounds.max[axis] - distance;
        let faces = (0..solid.face_count()).map(move |face| {
            (face, polygon::clip(solid.corners(face).into(), |point| point[axis] - limit))
        });
        faces.filter(|(_, part)| !part.is_empty())
    };
    // Of the faces at the far end, those that look that way were made by what sticks out.
    let mut end: Vec<_> = beyond(solid.tolerance / 100.0).collect();
    let facing = |face: u32| solid.normal(face)[axis];
    let most = end.iter().map(|&(face, _)| facing(face)).fold(-1.0, f64::max);
    end.retain(|&(face, _)| facing(face) > most - 1e-6);
    Ok(polygon::central_point(&end).map(|(face, position)| {
        let surface = polygon::mesh(beyond(size).map(|(_, part)| part));
        Finding {
            bounds: solid.bounds,
            sides: vec![solid.point_on(face, position)],
            ..Finding::new(FindingKind::TooLarge, position, size, surface)
        }
    }))
}

fn fits_turned(hull: &CrossSection, bed: DVec2) -> bool {
    let fits = |direction: DVec2| {
        let turned = hull.points().map(|point| direction.rotate(point.into()));
        let (min, max) = turned
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), point| {
                (min.min(point), max.max(point))
            });
        (max - min).cmple(bed).all()
    };
    let angle = |step| std::f64::consts::PI * f64::from(step) / f64::from(ROTATIONS);
    (0..ROTATIONS).any(|step| fits(DVec2::from_angle(angle(step))))
}
