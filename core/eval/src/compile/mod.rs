//! Syntax tree to closures, with every name resolved to a slot.
//!
//! Each running function or module has a frame of slots on the machine's stack. Blocks, `let`s and
//! loops have no frames of their own, and the children of a module run in its caller's frame.

mod arguments;
mod bindings;
mod block;
mod builtin_call;
mod call;
mod call_plan;
mod comprehension;
mod control;
mod copying;
mod echo_assert;
mod expression;
mod filter;
mod frame;
mod lazy;
mod loops;
mod operation;
mod routine;
mod statement;
mod taint;
pub(crate) mod unit;
mod variable;

use std::rc::Rc;

use scadkit_model::Span;
use scadkit_syntax::File;

use self::frame::{Frame, FrameKind};
use crate::budget::stack;
use crate::context::{Site, Special, Symbol};
use crate::machine::{Code, Deep, Inclusion, Item, Machine, Scope};

/// Code that is nested this many levels deep looks at the stack before it goes on.
const LEVELS_PER_GUARD: u32 = 40;

/// Compiles one routine, or the top level of one file.
struct Compiler<'m, 'a> {
    m: &'m mut Machine<'a>,
    inclusion: Inclusion,
    /// The innermost scope of statements.
    scope: Rc<Scope>,
    /// What the code belongs to, if results are being recorded.
    item: Option<Item>,
    /// How many module definitions lie around the code.
    level: u32,
    /// The routine, and then each function literal that lies around the code.
    frames: Vec<Frame>,
    depth: u32,
    /// Counts the code so far that may have side effects other than warnings.
    side_effects: u32,
    marks: taint::Marks,
    /// Whether the code stands outside any module, or in one that MakerWorld calls.
    is_top_level: bool,
}

/// Whether an expression's value is the result of its function.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Inner,
    Tail,
}

impl<'m, 'a> Compiler<'m, 'a> {
    fn new(m: &'m mut Machine<'a>, inclusion: Inclusion, scope: Rc<Scope>, frame: Frame) -> Self {
        Self {
            m,
            inclusion,
            item: scope.item,
            level: scope.level,
            is_top_level: frame.kind == FrameKind::File,
            scope,
            frames: vec![frame],
            depth: 0,
            side_effects: 0,
            marks: taint::Marks::default(),
        }
    }

    fn file(&self) -> &'a File {
        &self.m.cx.map.sources[self.m.program.file(self.inclusion)].syntax
    }

    fn text(&self, span: Span) -> &'a str {
        self.file().text(span)
    }

    fn symbol(&mut self, span: Span) -> Symbol {
        let name = self.text(span);
        self.m.cx.map.symbol(name)
    }

    fn site(&mut self, span: Span) -> Site {
        let file = self.m.program.file(self.inclusion);
        self.m.cx.map.site(file, span)
    }

    fn special(&mut self, symbol: Symbol) -> Option<Special> {
        self.m.cx.special(symbol)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the first frame is never removed")
    }

    /// Compiles one level further in. Every recursion of the compiler goes through here.
    ///
    /// Includes can repeat a small file into any amount of code, so this may give up. The machine
    /// must be polled before the code runs.
    fn nested<T: Deep>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        if self.m.cx.must_stop() {
            return T::STUB;
        }
        self.depth += 1;
        let code = if self.depth.is_multiple_of(LEVELS_PER_GUARD) {
            stack::deeper(|| compile(self)).guarded()
        } else {
            compile(self)
        };
        self.depth -= 1;
        self.m.cx.hold(code.bytes());
        code
    }

    /// Makes all that is compiled from now on belong to `item`.
    fn start_item(&mut self, item: Item) {
        self.item = self.m.is_recording().then_some(item);
        self.m.note_item(item);
    }

    /// Compiles a statement or an assignment's value. At the top level of the model, the code
    /// replays its earlier result if it can.
    fn replayable(&mut self, span: Span, compile: impl FnOnce(&mut Self) -> Code) -> Code {
        if self.item.is_some() || !self.m.is_recording() {
            return compile(self);
        }
        let item = Item::TopLevel(self.m.program.file(self.inclusion), span);
        self.item = Some(item);
        let code = compile(self);
        self.item = None;
        if code.constant().is_some() {
            return code;
        }
        let site = self.site(span);
        Code::new(move |m| m.run_item(item, site, |m| code.run(m)))
    }

    /// `code`, with a warning when it is reached.
    fn warning_before(&mut self, span: Span, message: String, code: Code) -> Code {
        let site = self.site(span);
        self.m.cx.hold(message.len());
        Code::new(move |m| {
            m.cx.warn(site, &message);
            code.run(m)
        })
    }
}
