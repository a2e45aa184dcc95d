//! Dividing a solid by the colours of its faces.

use scadkit_model::scene::Mesh;
use scadkit_model::{Diagnostic, Job};

use crate::values::{Instance, Key};

/// The separate bodies of `solid`, each in the colour that covers most of it.
pub(crate) fn by_face_color(solid: Instance, job: &Job) -> Result<Vec<Instance>, Diagnostic> {
    if !solid.is_multicolored() {
        return Ok(vec![solid]);
    }
    let mut repainted = 0;
    let paint = |(at, mut body): (usize, Mesh)| {
        repainted +=
            usize::from((0..body.triangles.len()).any(|it| body.color(it) != body.color(0)));
        let color = scadkit_mesh::main_color(&body, 0..body.triangles.len());
        body.colors = Vec::new();
        Instance::of_mesh(Key::of((&solid, at)), body).painted(color)
    };
    let bodies = scadkit_mesh::bodies(&solid.mesh(), job.cancel)?
        .into_iter()
        .enumerate()
        .map(paint)
        .collect();
    if repainted > 0 {
        let message = "a mesh has several colours on one surface, which do not divide its inside";
        job.diagnose(
            Diagnostic::warning(message).note("each body takes the colour that covers most of it"),
        );
    }
    Ok(bodies)
}
