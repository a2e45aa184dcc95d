//! How finely `linear_extrude` divides a solid whose walls are curved.

use glam::DVec2;
use scadkit_model::Facets;
use scadkit_model::node::LinearExtrude;

use crate::Area;

/// The number of layers between the bottom and the top.
pub(super) fn slices(area: &Area, how: &LinearExtrude) -> u64 {
    if let Some(slices) = how.slices {
        return slices.max(1).into();
    }
    let Facets { count, angle, size } = how.facets;
    let (height, twist, scale) = (how.vector[2], how.twist.abs(), DVec2::from(how.scale));
    let furthest =
        |by: DVec2| area.points().map(|at| (DVec2::from(at) * by).length()).fold(0.0, f64::max);
    let by_length = |sideways: f64| (sideways.hypot(height) / size).ceil();

    let for_twist = if twist == 0.0 {
        1.0
    } else if count > 0.0 {
        (twist / 360.0 * count).ceil()
    } else {
        by_length(furthest(DVec2::ONE) * twist.to_radians()).min((twist / angle).ceil())
    };
    let for_stretch = if scale.x == scale.y {
        1.0
    } else if count > 0.0 {
        count
    } else {
        by_length(furthest(scale - 1.0))
    };
    for_twist.max(for_stretch).max((twist / 120.0).ceil()) as u64
}
