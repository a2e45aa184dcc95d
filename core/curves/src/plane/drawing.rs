//! Giving a finished drawing its true curves.

use std::sync::atomic::Ordering::Relaxed;

use scadkit_model::node::Node;
use scadkit_model::scene::{Contour, Drawing, Region, Ring, Segment};
use scadkit_model::{Diagnostic, Job};

use super::comparison::first_difference;
use super::edge::contour;
use super::fit::fit_path;
use super::outline::Outline;
use super::tolerance::Tolerance;
use super::tree::Outliner;

/// How finely an importer must divide curves for [`fit_curves`].
pub const CHORD_TOLERANCE: f64 = Tolerance::DEFAULT.chord();

impl Outliner<'_> {
    /// Gives `regions`, which are the polygons of `node`, their true curves. One whose curves would
    /// make a different part keeps its straight lines, with a warning to `job`.
    pub fn add_curves(
        &self,
        regions: Vec<&mut Region>,
        node: &Node,
        job: &Job,
    ) -> Result<(), Diagnostic> {
        let is_single = regions.len() == 1;
        let figure = self.union(std::slice::from_ref(node), Tolerance::DEFAULT)?;
        if self.has_lost_curves.swap(false, Relaxed) {
            job.diagnose(Diagnostic::warning("a projection is written as straight lines, because its true surfaces could not be made"));
        }
        for region in regions {
            let outline =
                if is_single { figure.outline(job)? } else { figure.visible(region.color, job)? };
            adopt(region, &outline, figure.facet_error, job)?;
        }
        Ok(())
    }
}

/// Replaces the true curves that an importer has returned by polygons for [`fit_curves`], which
/// repair can work on.
pub fn divide_curves(drawing: &mut Drawing) {
    for layer in &mut drawing.layers {
        for region in layer.regions.iter_mut().filter(|region| !region.contours.is_empty()) {
            region.rings = fine_rings(region, CHORD_TOLERANCE);
        }
        for path in &mut layer.paths {
            if let Some(contour) = &path.contour {
                path.points = contour.flatten(CHORD_TOLERANCE);
            }
        }
    }
    drawing.clear_contours();
}

/// The rings of `region`, made anew from its true curves if it has any.
pub(super) fn fine_rings(region: &Region, chord: f64) -> Vec<Ring> {
    match &region.contours[..] {
        [] => region.rings.clone(),
        contours => contours.iter().map(|contour| contour.to_ring(chord)).collect(),
    }
}

/// Finds the true curves of a repaired drawing that was read with [`CHORD_TOLERANCE`].
pub fn fit_curves(drawing: &mut Drawing, job: &Job) -> Result<(), Diagnostic> {
    let tolerance = Tolerance::DEFAULT;
    for layer in &mut drawing.layers {
        for region in &mut layer.regions {
            let outline = Outline::fitted(&region.rings, tolerance, job)?;
            adopt(region, &outline, tolerance.0, job)?;
        }
        for path in &mut layer.paths {
            job.cancel.check()?;
            path.contour = Some(rounded(contour(&fit_path(&path.points, tolerance))));
        }
    }
    Ok(())
}

/// Makes `outline` the contours of `region`, if it is within `error` of its rings.
fn adopt(region: &mut Region, outline: &Outline, error: f64, job: &Job) -> Result<(), Diagnostic> {
    region.contours = match first_difference(&region.rings, outline, error, job)? {
        None if !outline.is_empty() => finished(outline),
        difference => {
            let [x, y] =
                difference.or(region.rings.iter().flatten().next().copied()).unwrap_or_default();
            let warning = Diagnostic::warning(
                "an outline is written as straight lines, because true curves would make a different part",
            );
            job.diagnose(
                warning
                    .note(format!("the two differ near X = {x:.2}, Y = {y:.2}"))
                    .hint("a greater `$fn` brings a model's polygons closer to its curves"),
            );
            finished(&Outline::of_rings(&region.rings))
        }
    };
    Ok(())
}

/// The contours for an exporter. A loop is larger than those inside it, so they come first.
pub(super) fn finished(outline: &Outline) -> Vec<Contour> {
    let mut contours: Vec<Contour> = outline.contours().into_iter().map(rounded).collect();
    contours.sort_by_cached_key(|contour| (contour.signed_area().abs() as f32).to_bits());
    contours
}

/// Without the last digits, which hold only rounding errors.
pub(super) fn rounded(mut contour: Contour) -> Contour {
    let round =
        |point: &mut [f64; 2]| *point = point.map(|value| (value * 1e10).round() / 1e10 + 0.0);
    round(&mut contour.start);
    for segment in &mut contour.segments {
        match segment {
            Segment::Line { to } | Segment::Bezier { to, .. } => round(to),
            Segment::Arc { to, center, .. } => [to, center].into_iter().for_each(round),
        }
    }
    contour
}
