//! STEP (ISO 10303, AP214): solids with true surfaces, for CAD programs and machine shops.

mod body;
mod losses;
mod write;

use std::io::Write;

use scadkit_format_support::{Result, check_finite};
use scadkit_plugin_api::{Ability, Exporter, Format, FormatError, Host, Options, Plugin, Scene};

use body::Body;

/// The STEP exporter.
pub fn plugin() -> Plugin {
    Plugin::new().exporter(Step)
}

struct Step;

impl Exporter for Step {
    fn format(&self) -> Format {
        Format::new("step", "STEP AP214: solids with true curved surfaces, for CAD")
            .extensions(&["step", "stp"])
            .media_type("model/step")
            .abilities(&[Ability::Solids, Ability::Colors, Ability::Parts, Ability::Surfaces])
    }

    fn export(&self, scene: &Scene, _: &Options, out: &mut dyn Write, host: &dyn Host) -> Result {
        check_finite(scene)?;
        let bodies = scene.meshes().map(|(part, mesh)| Body::new(&part.name, mesh, host));
        let mut bodies: Vec<Body> = bodies.collect::<Result<_>>()?;
        bodies.retain(|body| !body.solids.is_empty());
        if bodies.is_empty() {
            return Err(FormatError::new("the shape is too thin to be a solid in STEP"));
        }
        losses::report(bodies.iter().flat_map(|body| &body.solids).flatten(), host);
        write::file(&scene.metadata.title, &bodies, out, host)
    }
}
