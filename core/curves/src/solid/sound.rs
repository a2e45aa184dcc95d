//! Choosing the tessellation with which most true surfaces make a valid solid.

use scadkit_geometry::Settings;
use scadkit_model::node::Node;
use scadkit_model::scene::{Mesh, Scene, Shape};
use scadkit_model::{Diagnostic, Job};

use super::segments::Tessellation;
use crate::plane::Outliner;

/// The tessellations in the order in which they are tried, each with the most triangles that an
/// earlier attempt may have had. Failing takes long on a large model.
const LADDER: [(Tessellation, usize); 3] =
    [(Tessellation::Aligned, 0), (Tessellation::Own, 30_000), (Tessellation::Fine, 10_000)];

/// Like [`build`](super::build), but its meshes name only surfaces that meet each other where the
/// triangles do. `None` if there are none. What could not be kept is reported to `job`.
pub fn build_sound(
    root: &Node,
    settings: &Settings,
    outliner: &Outliner,
    job: &Job,
) -> Result<Option<Scene>, Diagnostic> {
    let mut best: Option<Attempt> = None;
    let mut triangles = 0;
    for (tessellation, max_triangles) in LADDER {
        if triangles > max_triangles || best.as_ref().is_some_and(|best| best.flattened == 0.0) {
            break;
        }
        let attempt = super::build_with(root, settings, outliner, tessellation)
            .and_then(|scene| scene.map(|scene| Attempt::of(scene, job)).transpose());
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
    let Some(Attempt { scene, kept, flattened }) = best else { return Ok(None) };
    if flattened > 0.0 && kept > 0.0 {
        let percent = (100.0 * flattened / (flattened + kept)).ceil();
        let message = format!("{percent} % of the round surfaces could not be made soundly");
        job.diagnose(Diagnostic::warning(message).note("they are written as facets"));
    } else if flattened > 0.0 || scene.triangle_count() == 0 {
        job.diagnose(all_faceted());
    }
    Ok((kept > 0.0).then_some(scene))
}

fn all_faceted() -> Diagnostic {
    Diagnostic::warning("the round surfaces could not be made soundly, so they keep their facets")
}

/// A scene with the areas of its curved surfaces that are sound, and that are not.
struct Attempt {
    scene: Scene,
    kept: f64,
    flattened: f64,
}

impl Attempt {
    fn of(mut scene: Scene, job: &Job) -> Result<Self, Diagnostic> {
        let (mut kept, mut flattened) = (0.0, 0.0);
        for part in &mut scene.parts {
            let Shape::Mesh(mesh) = &mut part.shape else { continue };
            if mesh.surfaces.is_empty() {
                continue;
            }
            let solids = scadkit_brep::solids(mesh, &|| job.cancel.is_cancelled())?;
            *mesh = Mesh::default();
            for shell in solids.iter().flatten() {
                mesh.append(&shell.mesh);
                flattened += shell.flattened_area;
            }
            let curved = (0..mesh.triangles.len()).filter(|&at| mesh.surfaces.of(at).is_some());
            kept += curved.map(|at| scadkit_mesh::edges::area(mesh, at)).sum::<f64>();
        }
        Ok(Self { scene, kept, flattened })
    }

    /// The share of the curved surface that is lost. If there is none, the facets have hidden it.
    fn loss(&self) -> f64 {
        if self.kept > 0.0 { self.flattened / (self.flattened + self.kept) } else { 1.0 }
    }
}
