//! Choosing the tessellation with which most true surfaces will make a valid solid.

use glam::DMat3;
use scadkit_brep::{CurvedArea, forecast, trial};
use scadkit_geometry::Settings;
use scadkit_model::node::{LinearExtrude, Node};
use scadkit_model::scene::{Drawing, Mesh, Region, Scene};
use scadkit_model::{Diagnostic, Job};

use super::pieces::FITTED_SEGMENTS;
use super::profile::Profile;
use super::segments::Tessellation;
use super::{Builder, sweeps};
use crate::plane::{Outliner, fit_curves};

/// The tessellations in the order in which they are tried, each with the most triangles that an
/// earlier attempt may have had, and the loss that is not worth it. Fine facets are slow to fail.
const LADDER: [(Tessellation, usize, f64); 3] = [
    (Tessellation::Aligned, 0, 0.0),
    (Tessellation::Own, 30_000, 0.0),
    (Tessellation::Fine, 10_000, 0.05),
];

/// Like [`build`](super::build), with the facets that suit its surfaces best. `None` if none of them
/// would meet each other where the triangles do, which is reported to `job`.
pub fn build_sound(
    root: &Node,
    settings: &Settings,
    outliner: &Outliner,
    job: &Job,
) -> Result<Option<Scene>, Diagnostic> {
    best(job, |tessellation| super::build_with(root, settings, outliner, tessellation))
}

/// The solid of `height` on a drawing, with a cylinder on each arc; `None` if there is none. A
/// drawing without contours must have been read with [`CHORD_TOLERANCE`](crate::plane::CHORD_TOLERANCE).
pub fn extrude(
    drawing: &Drawing,
    height: f64,
    outliner: &Outliner,
    job: &Job,
) -> Result<Option<Mesh>, Diagnostic> {
    let mut fitted;
    let mut drawing = drawing;
    if drawing.contours().next().is_none() {
        fitted = Drawing::of_regions(scadkit_geometry::material(drawing, job)?);
        fit_curves(&mut fitted, job)?;
        drawing = &fitted;
    }
    let how = LinearExtrude::of_height(height);
    let scene = best(job, |tessellation| {
        let builder = Builder::new(outliner, tessellation);
        let prism = |Region { contours, color, .. }: &Region| {
            let profile =
                Profile::new(contours, |radius| tessellation.segments(FITTED_SEGMENTS, radius));
            Some((*color, sweeps::extruded(&profile, &how, FITTED_SEGMENTS as u32)?))
        };
        let root = builder.group(drawing.regions().filter_map(prism).collect(), DMat3::IDENTITY);
        root.map(|root| builder.scene(&root, &Settings::default())).transpose()
    })?;
    Ok(scene.and_then(|scene| scene.meshes().next().map(|(_, mesh)| mesh.clone())))
}

fn best(
    job: &Job,
    build: impl Fn(Tessellation) -> Result<Option<Scene>, Diagnostic>,
) -> Result<Option<Scene>, Diagnostic> {
    let (mut best, mut triangles) = (None::<Attempt>, 0);
    for (tessellation, max_triangles, small_loss) in LADDER {
        if triangles > max_triangles
            || best.as_ref().is_some_and(|it| it.area.loss().unwrap_or(0.0) <= small_loss)
        {
            break;
        }
        let attempt =
            build(tessellation).and_then(|it| it.map(|it| Attempt::of(it, job)).transpose());
        job.cancel.check()?;
        let attempt = match attempt {
            Ok(None) => return Ok(None),
            Ok(Some(attempt)) => attempt,
            Err(_) if best.is_some() => break,
            Err(error) => {
                job.diagnose(all_faceted().note(error.message()));
                return Ok(None);
            }
        };
        triangles = triangles.max(attempt.scene.triangle_count());
        if best.as_ref().is_none_or(|best| attempt.loss() < best.loss()) {
            best = Some(attempt);
        }
    }
    let Some(Attempt { scene, mut area }) = best else { return Ok(None) };
    // One fault can spread to all surfaces, and then the model's own facets are the ones to write.
    if area.kept > 0.0 {
        let areas = scene.meshes().map(|(_, mesh)| trial(mesh, &|| job.cancel.is_cancelled()));
        area = areas.sum::<Result<_, _>>()?;
    }
    if area.loss() == Some(1.0) || scene.triangle_count() == 0 {
        job.diagnose(all_faceted());
    }
    Ok((area.kept > 0.0).then_some(scene))
}

fn all_faceted() -> Diagnostic {
    Diagnostic::warning("the round surfaces could not be made soundly, so they keep their facets")
}

struct Attempt {
    scene: Scene,
    area: CurvedArea,
}

impl Attempt {
    fn of(scene: Scene, job: &Job) -> Result<Self, Diagnostic> {
        let areas = scene.meshes().map(|(_, mesh)| forecast(mesh, &|| job.cancel.is_cancelled()));
        Ok(Self { area: areas.sum::<Result<_, _>>()?, scene })
    }

    /// If no curved surface is left, the facets have hidden it.
    fn loss(&self) -> f64 {
        self.area.loss().unwrap_or(1.0)
    }
}
