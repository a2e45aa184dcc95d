//! Compiled code, and the state that it acts on: frames, globals and the growing node tree.

mod block;
mod calls;
mod code;
mod incremental;
mod members;
mod memo;
mod program;
mod scope;
mod speculation;
mod tree;
mod unit;

pub(crate) use block::{Bindings, Block, Target};
pub(crate) use calls::Activation;
pub(crate) use code::{Code, Deep, Element};
pub(crate) use incremental::Item;
pub(crate) use members::{Assigned, Members};
pub(crate) use memo::MemoStats;
pub(crate) use program::{
    Branch, BranchId, Definition, DefinitionId, DefinitionSyntax, Inclusion, Routine,
};
pub(crate) use scope::{Namespace, Scope, Variable};
pub(crate) use speculation::Speculation;
pub(crate) use tree::Invocation;
pub(crate) use unit::{CachedGlobals, Unit};

use scadkit_model::Limit;

use crate::context::Context;
use crate::value::{Closure, Value};

pub(crate) struct Machine<'a> {
    pub cx: Context<'a>,
    /// The frames of the running calls. All from `top` on is unset.
    stack: Vec<Value>,
    /// Where the frame of the running code starts.
    pub base: usize,
    top: usize,
    /// The top-level variables of all files.
    pub globals: Vec<Value>,
    /// The variables of `let`s that a function literal captured before they were assigned.
    pub late: Vec<Value>,
    pub tree: tree::Tree,
    pub memo: memo::Memo,
    pub speculation: Speculation<'a>,
    tail_call: Option<Activation>,
    pub program: program::Program<'a>,
    max_calls: usize,
    /// The greatest depth of calls that was checked.
    deepest_call: usize,
    incremental: Option<Box<incremental::Incremental>>,
}

impl<'a> Machine<'a> {
    pub fn new(cx: Context<'a>) -> Self {
        Self {
            max_calls: usize::try_from(cx.job.limits.get(Limit::Recursion)).unwrap_or(usize::MAX),
            cx,
            stack: Vec::new(),
            base: 0,
            top: 0,
            globals: Vec::new(),
            late: Vec::new(),
            tree: tree::Tree::default(),
            memo: memo::Memo::default(),
            speculation: Speculation::None,
            tail_call: None,
            program: program::Program::default(),
            deepest_call: 0,
            incremental: None,
        }
    }

    /// A slot of the running frame.
    #[inline(always)]
    pub fn slot(&self, slot: usize) -> &Value {
        &self.stack[self.base + slot]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: Value) {
        self.set_in(self.base, slot, value);
    }

    #[inline(always)]
    pub fn set_in(&mut self, frame: usize, slot: usize, value: Value) {
        drop(std::mem::replace(&mut self.stack[frame + slot], value));
    }

    #[inline(always)]
    pub fn slot_in(&self, frame: usize, slot: usize) -> &Value {
        &self.stack[frame + slot]
    }

    /// Empties a slot that will not be read again.
    #[inline]
    pub fn take(&mut self, slot: usize) -> Value {
        std::mem::replace(&mut self.stack[self.base + slot], Value::UNSET)
    }

    /// The frame that lies `hops` definitions outside the running one. A frame that has such a
    /// link keeps it in its first slot: as a number, or as the closure that is running.
    #[inline]
    pub fn outer_frame(&self, hops: u32) -> usize {
        (0..hops).fold(self.base, |frame, _| match self.stack[frame].get::<Closure>() {
            Some(closure) => closure.link,
            None => self.stack[frame].as_number().unwrap_or_default() as usize,
        })
    }

    /// Adds a frame of unset slots, and returns where it starts.
    #[inline(always)]
    pub fn push_frame(&mut self, size: usize) -> usize {
        let frame = self.top;
        self.top += size;
        if self.top > self.stack.len() {
            self.grow_stack();
        }
        frame
    }

    #[cold]
    fn grow_stack(&mut self) {
        let length = (self.top * 2).max(256);
        self.cx.hold((length - self.stack.len()) * size_of::<Value>());
        self.stack.resize(length, Value::UNSET);
    }

    /// Removes `frame` and all above it.
    #[inline(always)]
    pub fn pop_frame(&mut self, frame: usize) {
        for slot in &mut self.stack[frame..self.top] {
            drop(std::mem::replace(slot, Value::UNSET));
        }
        self.top = frame;
    }
}
