//! Which loops lie inside which.

use lyon_geom::Box2D;
use scadkit_plugin_api::Host;

use crate::{Point, Result};

/// For each of `inner`, calls `found` with its index and that of each of `outer` that is around it.
pub fn for_each_enclosure(
    inner: &[&[Point]],
    outer: &[&[Point]],
    host: &dyn Host,
    mut found: impl FnMut(usize, usize),
) -> Result {
    let mut waiting = from_the_left(outer).into_iter().peekable();
    let mut active = Vec::new();
    for (done, (index, bounds)) in from_the_left(inner).into_iter().enumerate() {
        host.checkpoint(done as f64 / inner.len() as f64)?;
        while let Some(next) = waiting.next_if(|(_, around)| around.min.x <= bounds.min.x) {
            active.push(next);
        }
        active.retain(|(_, around)| around.max.x >= bounds.min.x);
        for &(other, around) in &active {
            if around != bounds
                && around.contains_box(&bounds)
                && encloses(outer[other], inner[index])
            {
                found(index, other);
            }
        }
    }
    Ok(())
}

fn from_the_left(loops: &[&[Point]]) -> Vec<(usize, Box2D<f64>)> {
    let mut boxes: Vec<_> =
        loops.iter().map(|points| Box2D::from_points(*points)).enumerate().collect();
    boxes.sort_by(|a, b| a.1.min.x.total_cmp(&b.1.min.x));
    boxes
}

/// Decided by two of three points, since one may lie where the loops touch.
fn encloses(outer: &[Point], inner: &[Point]) -> bool {
    let is_inside = |third: usize| contains(outer, inner[inner.len() * third / 3]);
    let first = is_inside(0);
    if first == is_inside(1) { first } else { is_inside(2) }
}

fn contains(closed: &[Point], point: Point) -> bool {
    let crosses = |edge: &&[Point]| {
        let (from, to) = (edge[0], edge[1]);
        (from.y > point.y) != (to.y > point.y)
            && ((to - from).cross(point - from) > 0.0) == (to.y > from.y)
    };
    closed.windows(2).filter(crosses).count() % 2 == 1
}
