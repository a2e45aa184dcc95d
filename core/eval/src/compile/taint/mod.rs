//! Compiling for taint tracking.
//!
//! The ordinary compiler does the work, so variables, calls and `$` variables pass tainted values
//! on like any others. Before it compiles an operation, the operands that it will look at are
//! marked. A marked operand gives up its taint, which is then attached to the operation's result.
//! So **every operand must be compiled by [`Compiler::expression_at`]**, and every statement by
//! [`Compiler::statement`], while the tracker is on.

mod expression;
mod statement;

use rustc_hash::FxHashMap;
use scadkit_syntax::{Argument, Expr, ExprKind};

use super::Compiler;
use crate::context::{EvalResult, Symbol};
use crate::load::FileId;
use crate::machine::{Code, Machine};
use crate::value::{Taint, Tainted, Value};

/// How much of an operand the result of an operation depends on.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Whole,
    /// Anything but the elements of a list, which are at most passed on.
    Outer,
    /// None of it: it is an argument of `echo` or `assert`.
    Ignored,
}

/// What has been decided about code that is yet to be compiled.
#[derive(Default)]
pub(super) struct Marks {
    operands: FxHashMap<*const Expr, Usage>,
    /// Whether the statement's parent may treat an empty child differently from none.
    counts_empty_children: bool,
}

impl Marks {
    fn add<'e>(&mut self, usage: Usage, operands: impl IntoIterator<Item = &'e Expr>) {
        self.operands.extend(operands.into_iter().map(|it| (std::ptr::from_ref(it), usage)));
    }

    fn add_arguments(&mut self, usage: Usage, arguments: &[Argument]) {
        self.add(usage, arguments.iter().map(|argument| &argument.value));
    }

    /// Marks what the variables of a `for` run over. A range there is never made a value.
    fn add_sequences(&mut self, variables: &[Argument]) {
        for Argument { value, .. } in variables {
            match &value.kind {
                ExprKind::Range { start, step, end } => {
                    self.add(Usage::Whole, [start, end].into_iter().chain(step).map(Box::as_ref));
                }
                _ => self.add(Usage::Outer, [value]),
            }
        }
    }
}

impl Compiler<'_, '_> {
    /// The value of an assignment, which is a source of taint if it assigns a parameter.
    pub(super) fn tracked_assignment(&mut self, symbol: Symbol, value: Code) -> Code {
        let is_global = self.scope.parent.is_none() && self.scope.unit == FileId::MODEL;
        let taint = self.m.cx.taint.taint_of(self.m.cx.map.name(symbol));
        let Some(taint) = taint.filter(|_| is_global) else { return value };
        Code::new(move |m| value.run(m).map(|value| m.cx.taint.attach(value, taint)))
    }

    /// The body of a function, whose result takes the taint of the conditions before a tail call.
    pub(super) fn tracked_body(&mut self, body: Code) -> Code {
        if !self.m.cx.taint.is_on() {
            return body;
        }
        Code::new(move |m| {
            let taint = std::mem::take(&mut m.cx.taint.deferred);
            body.run(m).map(|result| m.cx.taint.attach(result, taint))
        })
    }
}

/// Runs `code`, and also returns the taint of the operands that it looked at.
#[inline(always)]
fn observing(m: &mut Machine, code: &Code) -> EvalResult<(Value, Taint)> {
    let outer = std::mem::take(&mut m.cx.taint.observed);
    let value = code.run(m)?;
    Ok((value, std::mem::replace(&mut m.cx.taint.observed, outer)))
}

/// `code` as an operand.
fn used(code: Code, usage: Usage) -> Code {
    match usage {
        _ if code.constant().is_some_and(|value| value.get::<Tainted>().is_none()) => code,
        Usage::Whole => Code::new(move |m| code.run(m).map(|it| m.cx.taint.observe(it))),
        Usage::Outer => Code::new(move |m| code.run(m).map(|it| m.cx.taint.observe_outer(it))),
        Usage::Ignored => Code::new(move |m| Ok(observing(m, &code)?.0.plain().clone())),
    }
}
