//! The shapes marked `#` and `%`, which a preview shows on their own.

use rustc_hash::FxHashMap;
use scadkit_model::node::{Digest, Node, Op};

use super::deeper;

/// For each subtree that carries `mark`, a tree that shows it in its place.
pub(crate) fn marked(root: &Node, mark: &Op) -> Vec<Node> {
    collect(root, mark, &mut FxHashMap::default())
}

fn collect(node: &Node, mark: &Op, known: &mut FxHashMap<Digest, Vec<Node>>) -> Vec<Node> {
    if let Some(found) = known.get(&node.digest()) {
        return found.clone();
    }
    let like = |op: &Op, children| Node::new(op.clone(), children, node.location().cloned());
    let mut found = Vec::new();
    if node.op() == mark {
        found.push(like(&Op::Group, node.children().to_vec()));
    } else {
        for child in node.children() {
            found.extend(deeper(|| collect(child, mark, known)));
        }
    }
    if matches!(node.op(), Op::Transform(_) | Op::LinearExtrude(_) | Op::RotateExtrude { .. }) {
        found = found.into_iter().map(|inner| like(node.op(), vec![inner])).collect();
    }
    known.insert(node.digest(), found.clone());
    found
}
