//! A second scene with true surfaces, for the outputs that can hold them.

use scadkit_curves::plane::Outliner;
use scadkit_curves::solid::build_sound;
use scadkit_geometry::{Settings, Split};
use scadkit_model::format::Ability;
use scadkit_model::node::{LinearExtrude, Node, Op};
use scadkit_model::scene::{Region, Scene};
use scadkit_model::{Diagnostic, Failure};

use super::Pipeline;
use crate::{Job, OutputKind, Reshape, Returns};

/// For each scene that `job` needs, whether it has true surfaces. The one that it returns is last.
pub(super) fn needed(job: &Job) -> impl Iterator<Item = bool> {
    let formats = || job.kinds().filter_map(OutputKind::target).map(|target| &target.format);
    let is_returned = !matches!(job.returns, Returns::Nothing | Returns::Parts);
    let is_needed = move |&kind: &bool| {
        (is_returned && kind == job.options.surfaces)
            || formats().any(|format| format.has(Ability::Surfaces) == kind)
    };
    let mut kinds = Vec::from_iter([!job.options.surfaces].into_iter().filter(is_needed));
    // A job that asks for nothing still says whether its input can be read.
    kinds.extend(Some(job.options.surfaces).filter(|kind| kinds.is_empty() || is_needed(kind)));
    kinds.into_iter()
}

impl Pipeline<'_> {
    /// The model `root`, reshaped, with true surfaces; `None` if it has none, or they are not wanted.
    pub(super) fn model_with_surfaces(
        &self,
        root: &Node,
        settings: &Settings,
        is_flat: bool,
    ) -> Result<Option<Scene>, Failure> {
        let root = match (self.job.options.reshape, is_flat) {
            _ if !self.has_surfaces => return Ok(None),
            (None, false) => root.clone(),
            (Some(Reshape::Extrude(height)), true) if settings.split == Split::Whole => {
                extruded(height, vec![root.clone()])
            }
            (Some(Reshape::Extrude(height)), true) => {
                let each =
                    root.children().iter().map(|child| extruded(height, vec![child.clone()]));
                Node::new(Op::Group, each.collect(), None)
            }
            _ => return Ok(None),
        };
        self.session.stage(|job| build_sound(&root, settings, &self.outliner(job), job))
    }

    /// A file's scene, reshaped. Drawings that are extruded keep their curves if those are wanted.
    pub(super) fn reshape_with_surfaces(&self, scene: Scene) -> Result<Scene, Failure> {
        let (true, Some(Reshape::Extrude(height))) = (self.has_surfaces, self.job.options.reshape)
        else {
            return self.reshape(scene);
        };
        let mut solids = self.reshape(scene.clone())?;
        if solids.parts.len() != scene.drawings().count() || scene.meshes().next().is_some() {
            return Ok(solids);
        }
        self.session.stage(|job| {
            let outliner = self.outliner(job).fitting_polygons();
            for (part, (_, drawing)) in solids.parts.iter_mut().zip(scene.drawings()) {
                let regions = scadkit_geometry::material(drawing, job)?;
                let root = extruded(height, regions.iter().map(polygon).collect());
                let round = build_sound(&root, &Settings::default(), &outliner, job)?;
                if let Some(round) = round.and_then(|mut scene| scene.parts.pop()) {
                    part.shape = round.shape;
                }
            }
            Ok::<_, Diagnostic>(())
        })?;
        Ok(solids)
    }

    pub(super) fn outliner<'a>(&'a self, job: &scadkit_model::Job<'a>) -> Outliner<'a> {
        Outliner::new(self.job.options.roundness, &self.session.caches.geometry, job)
    }
}

/// It has the statement of its first child, after which a part is named.
fn extruded(height: f64, children: Vec<Node>) -> Node {
    let location = children.first().and_then(Node::location).cloned();
    Node::new(Op::LinearExtrude(Box::new(LinearExtrude::of_height(height))), children, location)
}

fn polygon(region: &Region) -> Node {
    let mut indices = 0..;
    let paths =
        region.rings.iter().map(|ring| indices.by_ref().take(ring.len()).collect()).collect();
    let polygon = Node::new(Op::Polygon { points: region.rings.concat(), paths }, Vec::new(), None);
    Node::new(Op::Color(region.color), vec![polygon], None)
}
