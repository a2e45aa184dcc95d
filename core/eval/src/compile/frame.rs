//! The slots of a routine that is being compiled, and the variables of expressions in them.

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use super::variable::Place;
use crate::context::Symbol;

/// The slot that links a frame to the one that its routine was defined in.
pub(super) const LINK: usize = 0;
/// The slot of a module's frame with its index among the running modules.
pub(super) const INVOCATION: usize = 1;
/// The slot of a module's frame with `$children`.
pub(super) const CHILD_COUNT: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FrameKind {
    /// The top level of a file.
    File,
    Module,
    /// A function at the top level of a file, which needs no link.
    Function,
    NestedFunction,
    /// Its link is the closure that is running.
    Literal,
}

/// A parameter of a function, or a variable of a `let` or `for` in an expression.
#[derive(Clone)]
pub(super) struct Local {
    pub symbol: Symbol,
    pub slot: usize,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Assigned,
    /// Its `let` has not come to it yet.
    Pending,
    /// It is pending, and a function literal refers to it.
    CapturedEarly,
}

/// A read that may empty its slot, unless another read turns out to follow.
#[derive(Clone)]
pub(super) struct LastUse {
    slot: usize,
    holds: Rc<Cell<bool>>,
}

pub(super) struct Frame {
    pub kind: FrameKind,
    pub locals: Vec<Local>,
    pub next_slot: usize,
    pub size: usize,
    /// Where a function literal's captured values come from, in the frame around it.
    pub captures: Vec<Place>,
    /// The slot, in the frame around it, of the variable that a function literal is assigned to.
    pub own_slot: Option<usize>,
    /// The slots that the code being compiled cannot come back to in a loop.
    pub single_pass: std::ops::Range<usize>,
    pub last_uses: Vec<LastUse>,
}

impl Frame {
    pub fn new(kind: FrameKind) -> Self {
        let reserved = match kind {
            FrameKind::File | FrameKind::Function => 0,
            FrameKind::NestedFunction | FrameKind::Literal => LINK + 1,
            FrameKind::Module => CHILD_COUNT + 1,
        };
        Self {
            kind,
            locals: Vec::new(),
            next_slot: reserved,
            size: reserved,
            captures: Vec::new(),
            own_slot: None,
            single_pass: 0..usize::MAX,
            last_uses: Vec::new(),
        }
    }

    /// The same slots and variables, for compiling a branch on its own.
    pub fn fork(&self) -> Self {
        Self {
            locals: self.locals.clone(),
            next_slot: self.next_slot,
            size: self.size,
            single_pass: self.single_pass.clone(),
            ..Self::new(self.kind)
        }
    }

    pub fn runs_statements(&self) -> bool {
        matches!(self.kind, FrameKind::File | FrameKind::Module)
    }

    pub fn new_slot(&mut self) -> usize {
        self.next_slot += 1;
        self.size = self.size.max(self.next_slot);
        self.next_slot - 1
    }

    pub fn declare(&mut self, symbol: Symbol, state: State) -> usize {
        let slot = self.new_slot();
        self.locals.push(Local { symbol, slot, state });
        slot
    }

    /// Notes a read of `slot`, so no read before it was the last.
    pub fn note_read(&mut self, slot: usize) {
        for overtaken in self.last_uses.extract_if(.., |earlier| earlier.slot == slot) {
            overtaken.holds.set(false);
        }
    }

    /// Notes a read of each variable that code which is not compiled yet `may_read`.
    pub fn note_reads(&mut self, may_read: impl Fn(Symbol) -> bool) {
        let is_read = |earlier: &mut LastUse| {
            self.locals.iter().any(|local| local.slot == earlier.slot && may_read(local.symbol))
        };
        self.last_uses.extract_if(.., is_read).for_each(|overtaken| overtaken.holds.set(false));
    }

    /// A flag that, once the routine is compiled, says whether the read just noted was the last.
    pub fn claim_last_use(&mut self, slot: usize) -> Option<Rc<Cell<bool>>> {
        let is_local = self.locals.iter().any(|local| local.slot == slot);
        (is_local && self.single_pass.contains(&slot)).then(|| {
            let holds = Rc::new(Cell::new(true));
            self.last_uses.push(LastUse { slot, holds: Rc::clone(&holds) });
            holds
        })
    }

    /// Notes that `slot` gets a new value, so that later reads do not concern the old one.
    pub fn note_write(&mut self, slot: usize) {
        self.last_uses.retain(|earlier| earlier.slot != slot);
    }
}

impl Compiler<'_, '_> {
    /// Compiles code whose variables and slots end with it.
    pub(super) fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let scope = Rc::clone(&self.scope);
        let frame = self.frame();
        let (locals, next_slot) = (frame.locals.len(), frame.next_slot);
        let single_pass = frame.single_pass.clone();
        let code = compile(self);
        self.scope = scope;
        let frame = self.frame();
        frame.locals.truncate(locals);
        frame.last_uses.retain(|read| read.slot < next_slot);
        (frame.next_slot, frame.single_pass) = (next_slot, single_pass);
        code
    }

    /// Compiles two pieces of code of which only one runs.
    pub(super) fn alternatives<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> T,
        second: impl FnOnce(&mut Self) -> T,
    ) -> [T; 2] {
        let before = self.frame().last_uses.clone();
        let first = first(self);
        let mut in_first = std::mem::replace(&mut self.frame().last_uses, before.clone());
        let second = second(self);
        in_first.retain(|read| !before.iter().any(|old| Rc::ptr_eq(&old.holds, &read.holds)));
        self.frame().last_uses.append(&mut in_first);
        [first, second]
    }
}
