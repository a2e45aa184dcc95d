//! Following colours into the inside of a model, where its surface does not show them.

use rustc_hash::FxHashMap;
use scadkit_model::node::{Digest, Node, Op};
use scadkit_model::{Diagnostic, Limit};

use super::Step;
use super::gather::{Operand, is_union, present};
use super::operations::solids;
use crate::limits::with_stack;
use crate::operations::colors::by_face_color;
use crate::values::{Instance, Placement};

/// Whether each subtree that was asked about may have colours.
pub(super) type Colorful = FxHashMap<Digest, bool>;

impl Step<'_> {
    /// Solids whose union is this node's. Where they overlap, the colour of the later one counts.
    ///
    /// Its side effects were recorded when the whole was built.
    pub fn bodies(&self) -> Result<Vec<Instance>, Diagnostic> {
        self.bodies_of(self.node, &mut Colorful::default())
    }

    fn bodies_of(&self, node: &Node, colorful: &mut Colorful) -> Result<Vec<Instance>, Diagnostic> {
        self.job.cancel.check()?;
        let Operand { node: core, placement } = Operand::peel(node, Placement::default());
        let mut step = self.planner.step(core);
        let bodies = if placement.color.is_some() || !has_colors(core, colorful) {
            vec![self.planner.make(core)?.shape.into_solid()]
        } else {
            with_stack(|| step.own_bodies(colorful))?
        };
        Ok(bodies
            .into_iter()
            .map(|body| body.moved(placement.space).painted(placement.color))
            .filter(Instance::is_in_range)
            .collect())
    }

    fn own_bodies(&mut self, colorful: &mut Colorful) -> Result<Vec<Instance>, Diagnostic> {
        let (node, combiner) = (self.node, self.combiner);
        let mut children = present(node.children());
        let mut of_children = |step: &Step| -> Result<Vec<Instance>, Diagnostic> {
            let (mut bodies, mut triangles) = (Vec::new(), 0);
            for child in present(node.children()) {
                let own = step.bodies_of(child, colorful)?;
                triangles += own.iter().map(|it| it.solid.triangle_count() as u64).sum::<u64>();
                step.job.limits.check(Limit::Triangles, triangles)?;
                bodies.extend(own);
            }
            Ok(bodies)
        };
        match node.op() {
            op if is_union(op) => of_children(self),
            Op::Resize { .. } => {
                let (_, placement) = self.resizing()?;
                let resized = of_children(self)?.into_iter().map(|it| it.moved(placement.space));
                Ok(resized.filter(Instance::is_in_range).collect())
            }
            Op::LinearExtrude(_) | Op::RotateExtrude { .. } | Op::Roof { .. } => self.extrusions(),
            Op::Difference => {
                let Some(base) = children.next() else { return Ok(Vec::new()) };
                let mut cutters = solids(self.base_and_cutters(&self.children())?.1);
                let bodies = combiner.unite_runs(self.bodies_of(base, colorful)?)?;
                let cut = |body: Instance| {
                    cutters.iter_mut().for_each(|cutter| cutter.color = body.color);
                    combiner.subtract(body, cutters.clone())
                };
                bodies.into_iter().map(cut).collect()
            }
            Op::Intersection => {
                let mut others = solids(self.operands()?);
                let painted = children.enumerate().find(|(_, child)| has_colors(child, colorful));
                let Some((at, painted)) = painted else { return Ok(Vec::new()) };
                others.remove(at);
                let bodies = combiner.unite_runs(self.bodies_of(painted, colorful)?)?;
                let clip = |body: Instance| {
                    let color = body.color;
                    let operands = [body].into_iter().chain(others.iter().cloned());
                    Ok(combiner.intersect(operands.collect())?.painted(color))
                };
                bodies.into_iter().map(clip).collect()
            }
            _ => by_face_color(self.planner.make(node)?.shape.into_solid(), self.job),
        }
    }
}

pub(super) fn has_colors(node: &Node, colorful: &mut Colorful) -> bool {
    match node.op() {
        Op::Color(Some(_)) | Op::Import(_) => true,
        Op::Background => false,
        _ => colorful.get(&node.digest()).copied().unwrap_or_else(|| {
            let found =
                node.children().iter().any(|child| with_stack(|| has_colors(child, colorful)));
            colorful.insert(node.digest(), found);
            found
        }),
    }
}
