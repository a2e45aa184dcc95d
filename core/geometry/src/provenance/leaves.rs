//! The operands of a model's booleans, each with its place and the nodes around it.

use glam::{DAffine3, DMat3, DVec3};
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::Bounds;
use scadkit_model::{Diagnostic, Job};

use crate::bvh::Aabb;
use crate::bvh::tree::aabb;
use crate::limits::MemoryMeter;
use crate::planner::{is_union, present, straight_heights};
use crate::values::Placement;

/// The booleans of a model, with shared subtrees unfolded.
pub(super) struct Tree {
    /// Each with the index of its parent.
    nodes: Vec<(Node, Option<usize>)>,
    /// In the model's order.
    pub leaves: Vec<Leaf>,
}

pub(super) struct Leaf {
    /// The solid. For a 2D node it is that node, extruded.
    pub shape: Node,
    pub place: DAffine3,
    is_cutter: bool,
    node: usize,
}

/// What the nodes above a node do to it.
#[derive(Clone, Copy, Default)]
struct Context<'n> {
    parent: Option<usize>,
    placement: Placement,
    is_cutter: bool,
    /// The extrusion that it is in, and where that is.
    extrusion: Option<(&'n Op, DAffine3)>,
}

impl Tree {
    pub fn of(root: &Node, job: &Job) -> Result<Self, Diagnostic> {
        Self::unfold(root, |_| false, job)
    }

    /// The booleans inside a straight extrusion count too, as booleans of extrusions.
    pub fn through_extrusions(root: &Node, job: &Job) -> Result<Self, Diagnostic> {
        let is_straight =
            |op: &Op| matches!(op, Op::LinearExtrude(how) if straight_heights(how).is_some());
        Self::unfold(root, is_straight, job)
    }

    fn unfold(root: &Node, enters: fn(&Op) -> bool, job: &Job) -> Result<Self, Diagnostic> {
        let mut tree = Self { nodes: Vec::new(), leaves: Vec::new() };
        let (mut pending, meter) = (vec![(root, Context::default())], MemoryMeter::default());
        while let Some((node, mut context)) = pending.pop() {
            job.cancel.check()?;
            meter.add(size_of::<Leaf>(), job)?;
            let (op, at) = (node.op(), tree.nodes.len());
            tree.nodes.push((node.clone(), context.parent.replace(at)));
            if context.extrusion.is_none() && enters(op) {
                let outside = std::mem::take(&mut context.placement);
                context.extrusion = Some((op, outside.space));
            } else if is_union(op) || matches!(op, Op::Difference | Op::Intersection) {
                context.placement = context.placement.inside(op);
            } else {
                tree.leaves.push(Leaf::new(node, at, context));
                continue;
            }
            let first = pending.len();
            pending.extend(present(node.children()).enumerate().map(|(index, child)| {
                let is_cutter = context.is_cutter != (index > 0 && *op == Op::Difference);
                (child, Context { is_cutter, ..context })
            }));
            pending[first..].reverse();
        }
        Ok(tree)
    }

    pub fn ancestry(&self, leaf: usize) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(self.leaves[leaf].node), |&at| self.nodes[at].1)
            .map(|at| &self.nodes[at].0)
    }
}

impl Leaf {
    fn new(node: &Node, at: usize, context: Context) -> Self {
        let Context { placement: Placement { space, plane, .. }, is_cutter, .. } = context;
        let (shape, place) = match context.extrusion {
            None => (node.clone(), space),
            Some((op, outside)) => {
                let (matrix, shift) = (DMat3::from_mat2(plane.matrix2), plane.translation);
                let inside = DAffine3::from_mat3_translation(matrix, shift.extend(0.0));
                (Node::new(op.clone(), vec![node.clone()], None), outside * inside)
            }
        };
        Self { shape, place, is_cutter, node: at }
    }

    /// Whether its triangles, once placed, face into the result.
    pub fn is_inside_out(&self) -> bool {
        self.is_cutter != (self.place.matrix3.determinant() < 0.0)
    }

    /// A box around it, given its bounds before it is placed.
    pub fn aabb(&self, bounds: Option<Bounds>) -> Aabb {
        let Some(bounds) = bounds else { return aabb(&[DVec3::ZERO], 0.0) };
        let center = self.place.transform_point3(bounds.center().into());
        let reach = self.place.matrix3.abs() * DVec3::from(bounds.size()) / 2.0;
        Aabb::new(center - reach, center + reach)
    }
}
