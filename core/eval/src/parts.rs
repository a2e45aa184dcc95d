//! Regrouping a tree so that each call at the top level is a child of the root.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use scadkit_model::node::{Node, Op};
use scadkit_model::{Location, Source, Span};

use crate::budget::stack;

/// The calls that stand outside any module, or in one that MakerWorld calls.
#[derive(Default)]
pub(crate) struct TopLevelCalls(FxHashSet<(*const Source, Span)>);

/// A call in its place, and the statement that names it.
struct Part {
    node: Node,
    name: Option<Location>,
}

impl TopLevelCalls {
    pub fn insert(&mut self, call: &Location) {
        self.0.insert((Arc::as_ptr(&call.source), call.span));
    }

    /// A group for each part of `statements`, located at the call that names it.
    pub fn regroup(&self, statements: &[Node]) -> Vec<Node> {
        let parts = statements.iter().flat_map(|statement| {
            self.parts_of(statement).unwrap_or_else(|| vec![self.part(statement)])
        });
        parts.map(|Part { node, name }| Node::new(Op::Group, vec![node], name)).collect()
    }

    /// Looks through whatever only moves, paints or repeats top-level calls, be it a built-in or a
    /// library's module. `None` if the node has a shape that none of those calls accounts for.
    fn parts_of(&self, node: &Node) -> Option<Vec<Part>> {
        let is_call = self.location_of(node).is_some();
        let only_places = match node.op() {
            Op::Group | Op::Transform(_) | Op::Color(_) | Op::Render | Op::Highlight => true,
            // The user's own `union()` says that its children are one part.
            Op::Union => !is_call,
            Op::Background => return Some(vec![Part { node: node.clone(), name: None }]),
            _ => false,
        };
        let placed = |part: Part| match node.op() {
            Op::Group => part,
            op => Part {
                node: Node::new(op.clone(), vec![part.node], node.location().cloned()),
                ..part
            },
        };
        let of_children = || -> Option<Vec<Part>> {
            let mut parts = Vec::new();
            for child in node.children() {
                parts.extend(stack::deeper(|| self.parts_of(child))?.into_iter().map(placed));
            }
            Some(parts)
        };
        only_places.then(of_children).flatten().or_else(|| is_call.then(|| vec![self.part(node)]))
    }

    /// It is named after the innermost call that makes its first shape, so that
    /// `difference() { lid(); holes(); }` is the lid.
    fn part(&self, node: &Node) -> Part {
        let first_children = std::iter::successors(Some(node), |node| {
            node.children().iter().find(|child| match child.op() {
                Op::Group => !child.children().is_empty(),
                op => *op != Op::Background,
            })
        });
        let name = first_children.filter_map(|node| self.location_of(node)).last();
        Part { node: node.clone(), name: name.cloned() }
    }

    fn location_of<'n>(&self, node: &'n Node) -> Option<&'n Location> {
        node.location().filter(|at| self.0.contains(&(Arc::as_ptr(&at.source), at.span)))
    }
}
