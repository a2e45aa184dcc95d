//! Walking the node tree: what is built on its own, in parallel, and only once.

mod bodies;
mod chain;
mod gather;
mod inputs;
mod leaves;
mod marks;
mod operations;
mod projection;
mod side_effects;
mod statements;

pub use gather::{is_union, present};
pub(crate) use marks::marked;
pub(crate) use operations::straight_heights;
pub(crate) use side_effects::replay;
pub(crate) use statements::module_name;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scadkit_model::node::{Digest, Node, Op};
use scadkit_model::scene::Bounds;
use scadkit_model::{Diagnostic, Job, Limit, Location};

use crate::cache::{Cache, CacheEntry, SideEffect, SideEffects};
use crate::limits::{MemoryMeter, Scale, out_of_range, with_stack};
use crate::operations::combine::Combiner;
use crate::values::{Dimension, Key, Placement, Shape};
use gather::{Operand, Repeats, gather, identity};
use inputs::Inputs;

/// What all steps of one build share.
pub(crate) struct Planner<'a> {
    combiner: Combiner<'a>,
    /// The shapes that are built and wait for the steps that combine them.
    meter: MemoryMeter,
    inputs: Inputs,
    times: Option<Mutex<FxHashMap<Digest, Duration>>>,
}

impl<'a> Planner<'a> {
    pub fn new(cache: &'a Cache, job: &'a Job<'a>, timings: bool) -> Self {
        Self {
            combiner: Combiner { cache, job },
            meter: MemoryMeter::default(),
            inputs: Inputs::default(),
            times: timings.then(Mutex::default),
        }
    }

    pub fn step<'s>(&'s self, node: &'s Node) -> Step<'s> {
        let key = Key::of((identity(node), self.combiner.job.dialect));
        let (combiner, job) = (self.combiner, self.combiner.job);
        Step {
            planner: self,
            combiner,
            job,
            node,
            key,
            effects: SideEffects::default(),
            waited: Duration::ZERO,
            held: Held { meter: &self.meter, bytes: AtomicUsize::new(0) },
        }
    }

    pub fn slowest(self, root: &Node) -> Vec<(Location, Duration)> {
        let times =
            self.times.map(|times| times.into_inner().unwrap_or_else(PoisonError::into_inner));
        times.map(|times| statements::slowest(root, times)).unwrap_or_default()
    }

    /// Builds `node` without its own transform or colour.
    fn make(&self, node: &Node) -> Result<CacheEntry, Diagnostic> {
        let mut step = self.step(node);
        if let Some(entry) = self.combiner.cache.get(step.key)
            && self.inputs.are_unchanged(&entry.effects, step.job)
        {
            return Ok(entry);
        }
        step.job.cancel.check()?;
        let started = step.job.clock.now();
        let shape =
            with_stack(|| step.run()).map_err(|error| error.at(node.location().cloned()))?;
        if let Some(times) = &self.times {
            let time = step.job.clock.since(started).saturating_sub(step.waited);
            times.lock().unwrap_or_else(PoisonError::into_inner).insert(identity(node), time);
        }
        let entry = CacheEntry { shape, effects: step.effects };
        self.combiner.cache.insert(step.key, entry.clone());
        Ok(entry)
    }
}

/// The work on one node.
pub(crate) struct Step<'a> {
    planner: &'a Planner<'a>,
    pub combiner: Combiner<'a>,
    job: &'a Job<'a>,
    node: &'a Node,
    key: Key,
    pub effects: SideEffects,
    /// The time that its children took.
    waited: Duration,
    held: Held<'a>,
}

/// What a step has added to the planner's meter.
struct Held<'a> {
    meter: &'a MemoryMeter,
    bytes: AtomicUsize,
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.meter.release(*self.bytes.get_mut());
    }
}

impl<'a> Step<'a> {
    /// The shape of each of `nodes`.
    pub fn shapes<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
    ) -> Result<Vec<Shape>, Diagnostic> {
        self.build(&peel_all(nodes))
    }

    pub fn shape(&mut self, node: &Node) -> Result<Shape, Diagnostic> {
        Ok(self.shapes([node])?.pop().unwrap_or_default())
    }

    /// Builds each distinct one of `operands` once, and puts it in all its places.
    fn build(&mut self, operands: &[Operand]) -> Result<Vec<Shape>, Diagnostic> {
        let (mut distinct, mut slots) = (Vec::new(), FxHashMap::default());
        let mut uses = Vec::with_capacity(operands.len());
        for operand in operands {
            uses.push(*slots.entry(identity(operand.node)).or_insert_with(|| {
                distinct.push(operand.node);
                distinct.len() - 1
            }));
        }
        let shapes = self.make_all(&distinct)?;
        let is_flat = |shape: &&Shape| shape.dimension() == Some(Dimension::Flat);
        let points = uses.iter().map(|&slot| &shapes[slot]).filter(is_flat).map(Shape::size);
        self.job.limits.check(Limit::Triangles, points.sum::<usize>() as u64)?;
        let bounds: Vec<_> = shapes.iter().map(Shape::own_bounds).collect();
        let each = operands.iter().zip(uses);
        self.place(each.map(|(operand, slot)| (&shapes[slot], bounds[slot], &operand.placement)))
    }

    /// Builds `nodes` in parallel, and counts their memory until this step ends. Fails with the
    /// error of the first that has one, whichever ends first.
    fn make_all(&mut self, nodes: &[&Node]) -> Result<Vec<Shape>, Diagnostic> {
        let (planner, job, started) = (self.planner, self.job, self.job.clock.now());
        planner
            .meter
            .check(nodes.iter().map(|node| leaves::expected_bytes(node.op(), job)).sum(), job)?;
        let first_failed = AtomicUsize::new(usize::MAX);
        let make = |(at, node): (usize, &&Node)| {
            if at > first_failed.load(Relaxed) {
                return Ok(CacheEntry::default());
            }
            let counted =
                planner.make(node).and_then(|entry| self.hold(entry.shape.bytes()).map(|()| entry));
            counted.inspect_err(|_| _ = first_failed.fetch_min(at, Relaxed))
        };
        let results: Vec<_> = match nodes {
            // Spares a simple model the start of the thread pool.
            [only] => vec![make((0, only))],
            _ => nodes.par_iter().enumerate().with_max_len(1).map(make).collect(),
        };
        self.waited += job.clock.since(started);
        let mut shapes = Vec::with_capacity(results.len());
        for result in results {
            let CacheEntry { shape, effects } = result?;
            self.effects.absorb(effects);
            shapes.push(shape);
        }
        Ok(shapes)
    }

    /// Counts `bytes` until this step ends.
    fn hold(&self, bytes: usize) -> Result<(), Diagnostic> {
        self.held.bytes.fetch_add(bytes, Relaxed);
        self.planner.meter.add(bytes, self.job)
    }

    /// Puts shapes, each given with its own bounds, in their places. Whatever an operation or a part
    /// gets comes through here, so they need not expect numbers that are out of range.
    fn place<'s>(
        &mut self,
        shapes: impl ExactSizeIterator<Item = (&'s Shape, Option<Bounds>, &'s Placement)>,
    ) -> Result<Vec<Shape>, Diagnostic> {
        let (mut placed, mut scales) = (Vec::with_capacity(shapes.len()), Vec::new());
        for (shape, bounds, placement) in shapes {
            match bounds.map(|bounds| shape.scale(bounds, placement)) {
                None => placed.push(shape.clone()),
                Some(Some(scale)) => {
                    scales.push(scale);
                    placed.push(shape.placed(placement, self.job)?);
                }
                Some(None) => {
                    self.diagnose(out_of_range("a shape"));
                    placed.push(Shape::Nothing);
                }
            }
        }
        let cuts = matches!(self.node.op(), Op::Difference | Op::Intersection)
            && dimension_of(&placed) == Some(Dimension::Solid);
        if let Some(omission) = Scale::lost_detail(&scales, cuts) {
            self.diagnose(omission);
        }
        Ok(placed)
    }

    /// Like [`place`](Self::place), for one shape.
    fn place_one(&mut self, shape: &Shape, placement: &Placement) -> Result<Shape, Diagnostic> {
        let placed = self.place([(shape, shape.own_bounds(), placement)].into_iter())?;
        Ok(placed.into_iter().next().unwrap_or_default())
    }

    /// Shapes whose union is that of `children`. All have one dimension: the `wanted` one, or else
    /// that of the first child that has one.
    fn pieces(
        &mut self,
        children: &[Operand],
        repeats: Repeats,
        wanted: Option<Dimension>,
    ) -> Result<Vec<Shape>, Diagnostic> {
        let mut pieces = self.build(&gather(children, repeats))?;
        let dimension = wanted.or_else(|| dimension_of(&pieces));
        if pieces.iter().any(|piece| piece.dimension().is_some_and(|own| Some(own) != dimension)) {
            // Each level of the tree decides on its own which of its children it leaves out.
            pieces = self.build(children)?;
            self.leave_out_strays(&mut pieces, wanted);
        }
        Ok(pieces)
    }

    /// Empties the shapes of another dimension than the `wanted` one, or else than the first.
    pub fn leave_out_strays(&mut self, shapes: &mut [Shape], wanted: Option<Dimension>) {
        let Some(dimension) = wanted.or_else(|| dimension_of(shapes)) else { return };
        for shape in shapes.iter_mut().filter(|shape| shape.dimension() != Some(dimension)) {
            if !std::mem::take(shape).is_empty() {
                let (stray, rest, hint) = match dimension {
                    Dimension::Flat => ("3D", "2D", "`projection()` makes a solid flat"),
                    Dimension::Solid => ("2D", "3D", "`linear_extrude()` makes a flat shape solid"),
                };
                let message =
                    format!("a {stray} shape is ignored where {rest} shapes are combined");
                self.diagnose(Diagnostic::warning(message).hint(hint));
            }
        }
    }

    /// The key for a solid that this step makes: of its node, and of the files and fonts in it.
    fn content_key(&self) -> Key {
        self.effects.inputs().fold(self.key, |key, (_, contents)| Key::of((key, contents)))
    }

    fn children(&self) -> Vec<Operand<'a>> {
        peel_all(present(self.node.children()))
    }

    fn diagnose(&mut self, diagnostic: Diagnostic) {
        self.effects.add(identity(self.node), SideEffect::Diagnostic(diagnostic));
    }
}

fn peel_all<'n>(nodes: impl IntoIterator<Item = &'n Node>) -> Vec<Operand<'n>> {
    nodes.into_iter().map(|node| Operand::peel(node, Placement::default())).collect()
}

fn dimension_of(shapes: &[Shape]) -> Option<Dimension> {
    shapes.iter().find_map(Shape::dimension)
}
