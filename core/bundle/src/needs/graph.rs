//! A data-flow graph of strings, and its least fixed point.
//!
//! It ignores conditions and tells neither the calls of a function nor the elements of a list
//! apart, so it may find more strings than a run can produce, and never fewer.

use std::collections::{BTreeSet, HashMap, HashSet};

use scadkit_model::{Cancel, Diagnostic};

use super::Pattern;

/// A node with more values than this stands for any text.
const MAX_VALUES: usize = 5000;
/// Lists that are nested deeper are not told apart.
const MAX_DEPTH: u8 = 4;
/// A `str` that still gains values after this many rounds is in a recursion.
const MAX_JOINING_ROUNDS: usize = 6;

pub(super) type NodeId = usize;

pub(super) enum Node {
    Given(Pattern),
    /// The result of a function that is not followed, and its arguments.
    Computed(Pattern, NodeId),
    Union(Vec<NodeId>),
    /// A list of these.
    List(NodeId),
    /// An element of a list or range, or a character of a string.
    Element(NodeId),
    /// `str`.
    Joined(Vec<NodeId>),
}

impl Node {
    /// The nodes whose values are needed to work out this one's.
    fn inputs(&self) -> &[NodeId] {
        match self {
            Node::Given(_) | Node::Computed(..) => &[],
            Node::Union(all) | Node::Joined(all) => all,
            Node::List(one) | Node::Element(one) => std::slice::from_ref(one),
        }
    }

    /// The nodes that its value is made from.
    fn sources(&self) -> &[NodeId] {
        match self {
            Node::Computed(_, arguments) => std::slice::from_ref(arguments),
            _ => self.inputs(),
        }
    }
}

/// What a node may be: each string with the number of lists around it.
#[derive(Clone, PartialEq)]
enum Values {
    Known(BTreeSet<(u8, Pattern)>),
    TooMany,
}

/// The values of the nodes that have been solved.
pub(super) struct Solution(HashMap<NodeId, Values>);

impl Solution {
    /// Solves `wanted` and what they depend on.
    pub fn new(nodes: &[Node], wanted: &[NodeId], cancel: &Cancel) -> Result<Self, Diagnostic> {
        let order = post_order(nodes, wanted, Node::inputs);
        let mut solution =
            Self(order.iter().map(|&id| (id, Values::Known(BTreeSet::new()))).collect());
        for round in 0.. {
            let mut changed = false;
            for &id in &order {
                cancel.check()?;
                let Values::Known(old) = &solution.0[&id] else { continue };
                let mut values = solution.evaluate(&nodes[id]);
                if let Values::Known(new) = &mut values {
                    if new.is_subset(old) {
                        continue;
                    }
                    new.extend(old.iter().cloned());
                    let is_endless =
                        round >= MAX_JOINING_ROUNDS && matches!(nodes[id], Node::Joined(_));
                    if is_endless || new.len() > MAX_VALUES {
                        values = Values::TooMany;
                    }
                }
                solution.0.insert(id, values);
                changed = true;
            }
            if !changed {
                break;
            }
        }
        Ok(solution)
    }

    /// The strings that a node may be, if it is not a list.
    pub fn strings(&self, id: NodeId) -> BTreeSet<Pattern> {
        match &self.0[&id] {
            Values::Known(all) => {
                all.iter().filter(|(depth, _)| *depth == 0).map(|(_, it)| it.clone()).collect()
            }
            Values::TooMany => [Pattern::any_text()].into(),
        }
    }

    fn evaluate(&self, node: &Node) -> Values {
        let known = |id: &NodeId| match &self.0[id] {
            Values::Known(values) => Some(values),
            Values::TooMany => None,
        };
        if let Node::Joined(parts) = node {
            return Values::Known(self.join(parts).into_iter().map(|it| (0, it)).collect());
        }
        let Some(inputs) = node.inputs().iter().map(known).collect::<Option<Vec<_>>>() else {
            return Values::TooMany;
        };
        let inputs = inputs.into_iter().flatten().cloned();
        Values::Known(match node {
            Node::Given(pattern) | Node::Computed(pattern, _) => [(0, pattern.clone())].into(),
            Node::List(_) => inputs.map(|(depth, it)| (MAX_DEPTH.min(depth + 1), it)).collect(),
            Node::Element(_) => inputs.flat_map(elements).collect(),
            Node::Union(_) | Node::Joined(_) => inputs.collect(),
        })
    }

    fn join(&self, parts: &[NodeId]) -> BTreeSet<Pattern> {
        parts.iter().fold([Pattern::default()].into(), |starts, &part| {
            let mut ends = self.strings(part);
            if starts.len() * ends.len() > MAX_VALUES {
                ends = [Pattern::any_text()].into();
            }
            starts.iter().flat_map(|start| ends.iter().map(|end| start.followed_by(end))).collect()
        })
    }
}

fn elements((depth, value): (u8, Pattern)) -> Vec<(u8, Pattern)> {
    match depth {
        0 if value.is_number() => vec![(0, value)],
        0 => vec![(0, Pattern::any_text())],
        MAX_DEPTH => vec![(depth, value.clone()), (depth - 1, value)],
        _ => vec![(depth - 1, value)],
    }
}

/// `wanted` and every node whose value may end up in theirs.
pub(super) fn origins(nodes: &[Node], wanted: &[NodeId]) -> HashSet<NodeId> {
    post_order(nodes, wanted, Node::sources).into_iter().collect()
}

/// `wanted` and all that they depend on, each after its inputs unless they form a cycle.
fn post_order(nodes: &[Node], wanted: &[NodeId], inputs_of: fn(&Node) -> &[NodeId]) -> Vec<NodeId> {
    let (mut order, mut seen) = (Vec::new(), vec![false; nodes.len()]);
    let mut open = vec![(None, wanted.iter())];
    while let Some((id, inputs)) = open.last_mut() {
        match inputs.find(|&&input| !seen[input]) {
            Some(&input) => {
                seen[input] = true;
                open.push((Some(input), inputs_of(&nodes[input]).iter()));
            }
            None => {
                order.extend(*id);
                open.pop();
            }
        }
    }
    order
}
