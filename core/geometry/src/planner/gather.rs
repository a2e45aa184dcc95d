//! Flattening nested unions, transforms and colours into one list of operands.

use rustc_hash::FxHashMap;
use scadkit_model::node::{Digest, Node, Op};

use crate::values::{Placement, is_finite};

/// Repeats within repeats multiply, so beyond this many operands they are shared after all.
const MAX_FLATTENED: usize = 100_000;

/// The same holds for the nodes on the way, which multiply even if they have no operands.
const MAX_PASSED: usize = 20 * MAX_FLATTENED;

/// A node to be built on its own. The placement includes the node's own transform or colour.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'n> {
    pub node: &'n Node,
    pub placement: Placement,
}

impl<'n> Operand<'n> {
    /// Looks through the nodes that only wrap a single child.
    pub fn peel(mut node: &'n Node, mut placement: Placement) -> Self {
        loop {
            placement = placement.inside(node.op());
            match node.children() {
                [only] if is_union(node.op()) => node = only,
                _ => return Self { node, placement },
            }
        }
    }
}

/// Whether `op` is the union of its children, apart from a placement.
pub fn is_union(op: &Op) -> bool {
    match op {
        Op::Group | Op::Union | Op::Render | Op::Highlight | Op::Color(_) => true,
        Op::Transform(matrix) => is_finite(matrix),
        _ => false,
    }
}

/// The digest of a node without its own transform or colour.
pub(crate) fn identity(node: &Node) -> Digest {
    if is_union(node.op()) && *node.op() != Op::Group {
        Digest::of(&Op::Group, node.children().iter().map(Node::digest))
    } else {
        node.digest()
    }
}

/// The children that count: those not marked `%`.
pub fn present(children: &[Node]) -> impl DoubleEndedIterator<Item = &Node> + Clone {
    children.iter().filter(|child| *child.op() != Op::Background)
}

/// What is done with a union that occurs more than once among the operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// It is built once, as an operand.
    Share,
    /// It is flattened like any other, for an operation that has no use for the union.
    Flatten,
}

/// The operands whose union is that of `children`, in the model's order.
///
/// It depends on nothing outside them, so neither does what is cached for their parent.
pub(crate) fn gather<'n>(children: &[Operand<'n>], repeats: Repeats) -> Vec<Operand<'n>> {
    let uses =
        if repeats == Repeats::Share { count_unions(children) } else { FxHashMap::default() };
    let (mut operands, mut passed) = (Vec::new(), 0);
    let mut pending: Vec<Operand> = children.iter().rev().copied().collect();
    while let Some(operand @ Operand { node, placement }) = pending.pop() {
        if is_union(node.op()) && uses.get(&identity(node)).is_none_or(|&uses| uses == 1) {
            pending.extend(
                present(node.children()).rev().map(|child| Operand::peel(child, placement)),
            );
        } else {
            operands.push(operand);
        }
        passed += 1;
        if repeats == Repeats::Flatten && (operands.len() > MAX_FLATTENED || passed > MAX_PASSED) {
            return gather(children, Repeats::Share);
        }
    }
    operands
}

fn count_unions(children: &[Operand]) -> FxHashMap<Digest, usize> {
    let mut uses = FxHashMap::default();
    let mut pending: Vec<&Node> = children.iter().map(|operand| operand.node).collect();
    while let Some(node) = pending.pop() {
        if is_union(node.op()) {
            let count = uses.entry(identity(node)).or_insert(0);
            *count += 1;
            if *count == 1 {
                let core = |child| Operand::peel(child, Placement::default()).node;
                pending.extend(node.children().iter().map(core));
            }
        }
    }
    uses
}
