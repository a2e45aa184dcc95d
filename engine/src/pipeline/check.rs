//! From a scene to the places where it will not print, and the statements behind them.

use std::path::Path;

use scadkit_check::{Finding, Origin, Printer, SurfacePoint};
use scadkit_geometry::Provenance;
use scadkit_model::node::Node;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Job as Context};

use super::Pipeline;
use crate::Returns;

impl Pipeline<'_> {
    /// If the job asks for findings, adds those of `scene` to the outcome, and marks them in it. A
    /// scene that was built from `root` must not have been moved since.
    pub(super) fn check(&mut self, scene: Scene, root: Option<&Node>) -> Result<Scene, Failure> {
        let Self { session, job, .. } = *self;
        if job.returns != Returns::Findings {
            return Ok(scene);
        }
        let (scene, findings) = session.stage(|context| {
            let scene = printed_objects(scene, context)?;
            let mut findings = find(&scene, &job.options.printer, context)?;
            if let Some(root) = root.filter(|_| !findings.is_empty()) {
                let provenance = Provenance::of_model(root, &session.caches.geometry, context)?;
                findings.iter_mut().for_each(|it| trace(it, &provenance, &job.input.path));
            }
            Ok::<_, Diagnostic>((scadkit_check::marked(scene, &findings), findings))
        })?;
        let all = self.outcome.findings.get_or_insert_default();
        all.extend(findings);
        all.sort_by(Finding::worst_first);
        Ok(scene)
    }
}

/// A part for each object that a slicer would put on the bed. The bodies of one object are united.
fn printed_objects(scene: Scene, job: &Context) -> Result<Scene, Diagnostic> {
    if scene.drawings().next().is_some() {
        return Err(Diagnostic::error("the result is flat, and only a solid can be checked")
            .hint("give it a height with `--extrude MM`"));
    }
    let scene = scadkit_geometry::flatten(scene, job)?;
    if scene.metadata.assembly { scadkit_geometry::merge(scene, job) } else { Ok(scene) }
}

fn find(scene: &Scene, printer: &Printer, job: &Context) -> Result<Vec<Finding>, Diagnostic> {
    let mut findings = Vec::new();
    for (part, mesh) in scene.meshes() {
        let name = if part.name.is_empty() { &scene.metadata.title } else { &part.name };
        for mut finding in scadkit_check::check(mesh, printer, job.cancel)? {
            finding.part.clone_from(name);
            findings.push(finding);
        }
    }
    Ok(findings)
}

fn trace(finding: &mut Finding, provenance: &Provenance, model: &Path) {
    let origin = |side: &SurfacePoint| {
        let nodes = provenance.trace(side.point, side.normal)?.nodes();
        Origin::of(nodes.filter_map(Node::location), model)
    };
    finding.origins = finding.sides.iter().filter_map(origin).collect();
    finding.origins.dedup_by(|a, b| a.is_same_statement(b));
}
