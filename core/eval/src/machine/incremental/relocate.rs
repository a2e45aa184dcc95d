//! Giving the nodes of an earlier run the locations that their statements have now.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use scadkit_model::node::{Node, Op};
use scadkit_model::{Location, Span};

use super::items::Move;
use crate::budget::stack;

/// `nodes`, with each location that lies in a moved item moved along.
pub(super) fn relocated(nodes: &[Node], moves: &[Move]) -> Vec<Node> {
    let changed = (!moves.is_empty())
        .then(|| Relocation { moves, done: FxHashMap::default() }.all(nodes))
        .flatten();
    changed.unwrap_or_else(|| nodes.to_vec())
}

struct Relocation<'m> {
    moves: &'m [Move],
    /// By the address of their operation, so that shared subtrees stay shared.
    done: FxHashMap<*const Op, Option<Node>>,
}

/// Each method returns `None` if nothing changes.
impl Relocation<'_> {
    fn all(&mut self, nodes: &[Node]) -> Option<Vec<Node>> {
        let mut changed: Option<Vec<Node>> = None;
        for (index, node) in nodes.iter().enumerate() {
            if let Some(new) = self.node(node) {
                changed.get_or_insert_with(|| nodes.to_vec())[index] = new;
            }
        }
        changed
    }

    fn node(&mut self, node: &Node) -> Option<Node> {
        let address = std::ptr::from_ref(node.op());
        if let Some(done) = self.done.get(&address) {
            return done.clone();
        }
        let children = stack::deeper(|| self.all(node.children()));
        let location = node.location().and_then(|old| self.location(old));
        let new = (children.is_some() || location.is_some()).then(|| {
            let children = children.unwrap_or_else(|| node.children().to_vec());
            Node::new(node.op().clone(), children, location.or_else(|| node.location().cloned()))
        });
        self.done.insert(address, new.clone());
        new
    }

    fn location(&self, old: &Location) -> Option<Location> {
        let (from, to) = self.moves.iter().find(|(from, _)| {
            Arc::ptr_eq(&from.source, &old.source)
                && (from.span.start..from.span.end).contains(&old.span.start)
        })?;
        let moved = |offset| offset - from.span.start + to.span.start;
        let span = Span { start: moved(old.span.start), end: moved(old.span.end) };
        Some(Location::new(&to.source, span))
    }
}
