//! True curves and the kerf of a flat result.

use scadkit_curves::plane;
use scadkit_model::format::Ability;
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::{Bounds, Color, Drawing, Role, Scene, Shape};
use scadkit_model::{Diagnostic, Failure, Job as Context};

use super::Pipeline;
use crate::Reshape;

impl Pipeline<'_> {
    /// Whether true curves were asked for, and anything will hold them.
    pub(super) fn wants_curves(&self) -> bool {
        let is_held = self.job.kinds().any(|kind| kind.has(Ability::Curves));
        self.job.options.curves && (is_held || self.job.outputs.is_empty())
    }

    /// Gives the drawings of a model their true curves. `sources` has the node of each of its bodies.
    /// If those were solids before reshaping, `solid` has their bounds.
    pub(super) fn trace_curves(
        &self,
        scene: &mut Scene,
        mut sources: Vec<Node>,
        solid: Option<Bounds>,
    ) -> Result<(), Failure> {
        if let Some((reshape, solid)) = self.job.options.reshape.zip(solid) {
            // One colour spares the work of keeping several apart.
            let is_single = drawings(scene).flat_map(|it| it.regions()).count() == 1;
            let paint = Op::Color(is_single.then_some(Color::rgb(0, 0, 0)));
            sources = vec![projection(Node::new(paint, sources, None), reshape, solid)];
        }
        let mut parts: Vec<_> = drawings(scene).zip(&sources).collect();
        self.session.stage(|job| {
            let outliner = self.outliner(job);
            // The parts of each colour share their source.
            for shared in parts.chunk_by_mut(|a, b| a.1.digest() == b.1.digest()) {
                let source = shared[0].1;
                let layers = shared.iter_mut().flat_map(|(drawing, _)| &mut drawing.layers);
                outliner.add_curves(
                    layers.flat_map(|it| &mut it.regions).collect(),
                    source,
                    job,
                )?;
            }
            Ok::<_, Diagnostic>(())
        })
    }

    /// Finds the true curves of the drawings that were read from a file.
    pub(super) fn fit_curves(&self, scene: &mut Scene, was_solid: bool) -> Result<(), Failure> {
        if was_solid && drawings(scene).next().is_some() {
            let warning = Diagnostic::warning(
                "a mesh has no true curves, so its outlines stay straight lines",
            );
            return self.session.warn([warning.hint("convert the model that it was made from")]);
        }
        self.each_drawing(scene, plane::fit_curves)
    }

    pub(super) fn compensate_kerf(&self, scene: &mut Scene) -> Result<(), Failure> {
        let Some(kerf) = self.job.options.kerf else { return Ok(()) };
        if !(kerf >= 0.0 && kerf.is_finite()) {
            return Err(Diagnostic::error(format!("a kerf cannot be {kerf} mm wide")).into());
        } else if drawings(scene).next().is_none() {
            return Err(Diagnostic::error("a kerf needs a flat result, and this one is a solid")
                .hint("cut it with `convert --slice Z`, or project it with `convert --project`")
                .into());
        }
        self.each_drawing(scene, |drawing, job| plane::compensate_kerf(drawing, kerf, job))
    }

    fn each_drawing(
        &self,
        scene: &mut Scene,
        work: impl Fn(&mut Drawing, &Context) -> Result<(), Diagnostic>,
    ) -> Result<(), Failure> {
        self.session.stage(|job| drawings(scene).try_for_each(|drawing| work(drawing, job)))
    }
}

/// The `projection()` that does to `solid`, which has these `bounds`, what `reshape` did.
fn projection(solid: Node, reshape: Reshape, bounds: Bounds) -> Node {
    let wrap = |op, child| Node::new(op, vec![child], None);
    let Reshape::Slice(z) = reshape else { return wrap(Op::Projection { cut: false }, solid) };
    // A slice shows what is above it, but at the very top, what is below.
    let up = if z < bounds.max[2] - z.abs() * f64::from(f32::EPSILON) { 1.0 } else { -1.0 };
    let z = z.clamp(bounds.min[2], bounds.max[2]);
    let lowered = Op::Transform([[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., up, -up * z]]);
    wrap(Op::Projection { cut: true }, wrap(lowered, solid))
}

/// The drawings that are to be made, without those that only a preview shows.
pub(super) fn drawings(scene: &mut Scene) -> impl Iterator<Item = &mut Drawing> {
    let bodies = scene.parts.iter_mut().filter(|part| part.role == Role::Body);
    bodies.filter_map(|part| if let Shape::Drawing(it) = &mut part.shape { Some(it) } else { None })
}

pub(super) fn bounds_of_solids(scene: &Scene) -> Option<Bounds> {
    let bodies = scene.meshes().filter(|(part, _)| part.role == Role::Body);
    bodies.filter_map(|(_, mesh)| mesh.bounds()).reduce(Bounds::union)
}
