//! Compiling the long branches of a library only when they are first taken.
//!
//! A library's functions and modules serve many cases, of which a model needs a few.

use std::cell::OnceCell;
use std::rc::Rc;

use scadkit_model::Span;
use scadkit_syntax::{Expr, ExprKind, Statement, StatementKind};

use super::frame::Frame;
use super::{Compiler, Position};
use crate::context::EvalResult;
use crate::machine::{Branch, BranchId, Code, Inclusion, Item, Machine, Scope};

/// A shorter branch is compiled at once, since waiting costs a little at each run.
const MIN_BYTES: usize = 200;

/// Branches in branches are each read through, which must not take quadratic time.
const MAX_DEPTH: u32 = 32;

/// A branch, with the state of the compiler where it stands.
struct LazyBranch {
    id: BranchId,
    inclusion: Inclusion,
    scope: Rc<Scope>,
    item: Option<Item>,
    level: u32,
    depth: u32,
    frame: Frame,
    code: OnceCell<Code>,
}

impl LazyBranch {
    #[cold]
    fn compile(&self, m: &mut Machine) -> EvalResult<&Code> {
        let branch = m.program.branch(self.id);
        let mut c = Compiler::new(m, self.inclusion, Rc::clone(&self.scope), self.frame.fork());
        (c.item, c.level, c.depth) = (self.item, self.level, self.depth);
        let code = match branch {
            Branch::Result(expr) => c.expression_at(expr, Position::Tail),
            Branch::Block(statement) => c.block(statement).into_code(),
        };
        assert!(c.frame().size <= self.frame.size, "each slot has an `=` of its own");
        m.cx.poll().map(|()| self.code.get_or_init(|| code))
    }
}

impl<'a> Compiler<'_, 'a> {
    /// One side of a `?:`.
    pub(super) fn expression_branch(&mut self, expr: &'a Expr, position: Position) -> Code {
        // Nothing follows a result, so it can tell by itself which use of a variable is the last.
        let may_wait = position == Position::Tail && !matches!(expr.kind, ExprKind::Conditional(_));
        let lazy = may_wait.then(|| self.lazily(Branch::Result(expr), expr.span)).flatten();
        lazy.unwrap_or_else(|| self.expression_at(expr, position))
    }

    /// One side of an `if`.
    pub(super) fn block_branch(&mut self, block: &'a Statement) -> Code {
        let may_wait = !matches!(block.kind, StatementKind::If(_));
        let lazy = may_wait.then(|| self.lazily(Branch::Block(block), block.span)).flatten();
        lazy.unwrap_or_else(|| self.block(block).into_code())
    }

    fn lazily(&mut self, branch: Branch<'a>, span: Span) -> Option<Code> {
        let (sources, file) = (self.m.cx.map.sources, self.m.program.file(self.inclusion));
        // A function literal must know at once what it captures.
        let may_wait = span.range().len() >= MIN_BYTES
            && sources[file].is_library
            && self.frames.len() == 1
            && self.depth < MAX_DEPTH
            && !self.is_top_level
            && !self.m.cx.taint.is_on();
        let text = may_wait.then(|| sources.self_contained(file, span))??;
        self.side_effects += 1;
        self.m.cx.hold(size_of::<LazyBranch>() + size_of_val(&*self.frames[0].locals));
        let (map, frame) = (&self.m.cx.map, &mut self.frames[0]);
        frame.note_reads(|symbol| text.contains(map.name(symbol)));
        frame.size = frame.size.max(frame.next_slot + assignments_in(text));
        let lazy = LazyBranch {
            frame: frame.fork(),
            id: self.m.program.add_branch(branch),
            inclusion: self.inclusion,
            scope: Rc::clone(&self.scope),
            item: self.item,
            level: self.level,
            depth: self.depth + 1,
            code: OnceCell::new(),
        };
        Some(Code::new(move |m| lazy.code.get().map_or_else(|| lazy.compile(m), Ok)?.run(m)))
    }
}

/// At least as many as the slots that the code of `text` needs.
fn assignments_in(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'=').count()
}
