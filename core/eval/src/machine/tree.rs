//! The tree of nodes as it grows, and the user's modules that are running.

use std::rc::Rc;
use std::sync::Arc;

use scadkit_model::node::{Node, Op};
use scadkit_model::{Limit, Location};

use super::{Block, Machine};
use crate::context::{EvalResult, Site};
use crate::load::FileId;
use crate::parts::TopLevelCalls;
use crate::settings::Feature;

/// A running call of a user's module.
pub(crate) struct Invocation {
    pub children: Rc<Block>,
    /// The frame of the caller, in which the children run.
    pub frame: usize,
}

#[derive(Default)]
pub(crate) struct Tree {
    /// The children so far of all nodes that are under way, outermost first.
    pub nodes: Vec<Node>,
    pub invocations: Vec<Invocation>,
    /// The first statement marked `!` that was reached, and its nodes once it is done.
    pub root: Option<(Site, Vec<Node>)>,
    /// The calls that have been compiled, if the root is to be grouped by them.
    pub calls: Option<TopLevelCalls>,
    /// Whether a call from the model into another file is a node even if it makes only one.
    pub keeps_library_calls: bool,
    /// How many nodes have been made.
    pub count: u64,
}

impl Tree {
    /// The root of all nodes so far. Another tree may follow.
    pub fn finish(&mut self) -> Node {
        let mut children = std::mem::take(&mut self.nodes);
        if let Some((_, marked)) = self.root.take().filter(|(_, marked)| !marked.is_empty()) {
            children = marked;
        }
        if let Some(calls) = &self.calls {
            children = calls.regroup(&children);
        }
        Node::new(Op::Group, children, None)
    }
}

impl Machine<'_> {
    /// Makes a node of `op` and the nodes from `first_child` on, in their place.
    pub fn add_node(&mut self, site: Site, op: Op, first_child: usize) -> EvalResult<()> {
        self.tree.count += 1;
        if self.tree.count > self.cx.job.limits.get(Limit::Nodes) {
            return Err(self.cx.exceeded(site, Limit::Nodes));
        }
        let children = self.tree.nodes.drain(first_child..).collect();
        self.tree.nodes.push(Node::new(op, children, Some(self.cx.map.location(site))));
        self.cx.poll_at(Some(site))
    }

    /// The union that `for`, `if`, `let` or `children` implies. A lazy union leaves the nodes to
    /// the operation around them.
    pub fn add_implicit_union(&mut self, site: Site, first_child: usize) -> EvalResult<()> {
        if self.cx.features.contains(Feature::LazyUnion) {
            return Ok(());
        }
        self.add_group(site, first_child)
    }

    /// Makes one node of those from `first_child` on. Libraries wrap each shape in dozens of
    /// modules and conditions, so a group of one is left out unless it is a top-level statement.
    pub fn add_group(&mut self, site: Site, first_child: usize) -> EvalResult<()> {
        let is_empty = |node: &mut Node| *node.op() == Op::Group && node.children().is_empty();
        let void = self.tree.nodes.extract_if(first_child.., is_empty).last();
        match (&self.tree.nodes[first_child..], void) {
            _ if self.tree.invocations.is_empty() => self.add_node(site, Op::Group, first_child),
            ([only], _) if *only.op() != Op::Background && !self.is_kept_call(site, only) => Ok(()),
            ([], Some(void)) => {
                self.tree.nodes.push(void);
                Ok(())
            }
            _ => self.add_node(site, Op::Group, first_child),
        }
    }

    /// Whether `site` is a call in the model that is to be kept, because `made` is from another file.
    fn is_kept_call(&self, site: Site, made: &Node) -> bool {
        let model = &self.cx.map.sources[FileId::MODEL].syntax.source;
        let is_in_model = |location: &Location| Arc::ptr_eq(&location.source, model);
        self.tree.keeps_library_calls
            && !made.location().is_some_and(is_in_model)
            && is_in_model(&self.cx.map.location(site))
    }
}
