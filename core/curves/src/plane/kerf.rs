//! Making up for the width of a cut.

use scadkit_model::scene::{Contour, Drawing, Polyline, Region};
use scadkit_model::{Diagnostic, Job};

use super::drawing::{finished, rounded};
use super::edge::{contour, reversed};
use super::offset::Join;
use super::outline::Outline;

/// Corners stay sharp down to 29 degrees. A sharper one is chamfered, which still cuts it sharp.
const JOIN: Join = Join::Mitre(4.0);

/// Moves outlines out and holes in by half of `kerf`. Open paths stay where they are. Afterwards
/// every region and path has contours, which are straight if it had none.
pub fn compensate_kerf(drawing: &mut Drawing, kerf: f64, job: &Job) -> Result<(), Diagnostic> {
    let mut changes = 0;
    let mut moved = |outline: Outline, delta: f64| {
        let moved = outline.offset(delta, JOIN, job)?;
        changes += usize::from(census(&outline) != census(&moved));
        Ok::<_, Diagnostic>(moved)
    };
    for layer in &mut drawing.layers {
        for region in &mut layer.regions {
            let outline = match &region.contours[..] {
                [] => Outline::of_rings(&region.rings),
                contours => Outline::of_contours(contours),
            };
            let contours = finished(&moved(outline, kerf / 2.0)?);
            *region = Region::of_contours(contours, region.fill_rule, region.color);
        }
        for Polyline { points, color, contour: own, .. } in std::mem::take(&mut layer.paths) {
            let own = own.unwrap_or_else(|| Contour::through(points));
            let area = if own.is_closed() { own.signed_area() } else { 0.0 };
            if area == 0.0 {
                layer.paths.push(Polyline::of_contour(own, color));
                continue;
            }
            // A closed path that runs clockwise is a hole.
            let turned = |edges: Vec<_>| if area < 0.0 { reversed(&edges) } else { edges };
            let loops = Outline::of_contours(&[own]).loops.into_iter().map(turned).collect();
            let loops = moved(Outline { loops }, kerf.copysign(area) / 2.0)?.loops;
            let path = |edges| Polyline::of_contour(rounded(contour(&turned(edges))), color);
            layer.paths.extend(loops.into_iter().map(path));
        }
    }
    if changes > 0 {
        let message =
            format!("a kerf of {kerf} mm closes holes or gaps that are narrower than that");
        job.diagnose(Diagnostic::warning(message).hint("leave at least the kerf between parts"));
    }
    Ok(())
}

/// The numbers of outlines and of holes.
fn census(outline: &Outline) -> [usize; 2] {
    let holes = outline.contours().iter().filter(|contour| contour.signed_area() < 0.0).count();
    [outline.loops.len() - holes, holes]
}
