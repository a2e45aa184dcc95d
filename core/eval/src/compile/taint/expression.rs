//! What the value of each kind of expression depends on.

use scadkit_model::Span;
use scadkit_syntax::{Argument, BinaryOp, Expr, ExprKind, UnaryOp};

use super::{Usage, observing, used};
use crate::budget::stack;
use crate::builtins::{self, Function};
use crate::compile::{Compiler, Position};
use crate::machine::{Code, Namespace};

/// How an expression comes by its value.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    /// It passes on a value, and looks at none.
    Passes,
    /// It computes a plain value from those that it looks at.
    Computes,
    /// What it looks at decides which value it passes on.
    Selects,
    /// As `Selects`, for the elements of a new list.
    Collects,
}

impl<'a> Compiler<'_, 'a> {
    pub(in crate::compile) fn tracked_expression(&mut self, expr: &'a Expr, at: Position) -> Code {
        let usage = self.marks.operands.remove(&std::ptr::from_ref(expr));
        let side_effects = self.side_effects;
        let (code, flow) = match self.own_code(expr) {
            Some(code) => (code, Flow::Computes),
            None => {
                let flow = self.mark_operands(expr);
                (self.ordinary_expression(expr, at), flow)
            }
        };
        let code = match code {
            code if self.side_effects != side_effects && self.steers_calls(expr, flow) => {
                Code::new(move |m| {
                    let (value, taint) = observing(m, &code)?;
                    m.cx.taint.random |= taint;
                    m.cx.taint.observed |= taint;
                    Ok(value)
                })
            }
            code => code,
        };
        let code = match code {
            code if flow != Flow::Collects => code,
            Code::Constant(list) => Code::Constant(self.m.cx.taint.seal(list)),
            code => Code::new(move |m| code.run(m).map(|list| m.cx.taint.seal(list))),
        };
        match usage {
            // What an operand looks at counts for the operation around it.
            Some(Usage::Whole | Usage::Outer) if flow == Flow::Computes => code,
            Some(usage) => used(code, usage),
            None if flow == Flow::Passes || code.constant().is_some() => code,
            None => Code::new(move |m| {
                let (value, taint) = observing(m, &code)?;
                Ok(m.cx.taint.attach(value, taint))
            }),
        }
    }

    /// Whether what it looks at can decide which calls are made, and so how far `rands` has come.
    fn steers_calls(&self, expr: &Expr, flow: Flow) -> bool {
        match &expr.kind {
            ExprKind::Call(callee, _) => flow == Flow::Selects || self.text(callee.span) == "rands",
            ExprKind::Index(_) | ExprKind::Member(..) => false,
            _ => matches!(flow, Flow::Selects | Flow::Collects),
        }
    }

    /// Code for the expressions that marking their operands cannot describe.
    fn own_code(&mut self, expr: &'a Expr) -> Option<Code> {
        match &expr.kind {
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), operands) => {
                Some(self.nested(|c| c.tracked_logic(operands, *op == BinaryOp::Or)))
            }
            ExprKind::Call(callee, arguments)
                if let (ExprKind::Variable(name), [only]) = (&callee.kind, &arguments[..])
                    && self.text(*name) == "is_undef"
                    && self.find_function(*name) == (false, false) =>
            {
                self.marks.add(Usage::Outer, [&only.value]);
                let operand = self.nested(|c| c.expression(&only.value));
                Some(Code::new(move |m| Ok(operand.run(m)?.is_undef().into())))
            }
            _ => None,
        }
    }

    /// `&&` or `||`. If one operand alone is `decisive`, the other does not matter.
    fn tracked_logic(&mut self, operands: &'a [Expr; 2], decisive: bool) -> Code {
        self.marks.add(Usage::Outer, operands);
        let (left, side_effects) = (self.expression(&operands[0]), self.side_effects);
        let right = self.expression(&operands[1]);
        let steers_calls = self.side_effects != side_effects;
        Code::new(move |m| {
            let (mut value, mut taint) = observing(m, &left)?;
            if steers_calls {
                m.cx.taint.random |= taint;
            }
            if value.is_true() != decisive {
                let left_taint = taint;
                (value, taint) = observing(m, &right)?;
                if value.is_true() != decisive {
                    taint |= left_taint;
                }
            }
            m.cx.taint.observed |= taint;
            Ok(value.is_true().into())
        })
    }

    fn mark_operands(&mut self, expr: &'a Expr) -> Flow {
        let marks = &mut self.marks;
        match &expr.kind {
            ExprKind::Undef
            | ExprKind::Bool(_)
            | ExprKind::Number(_)
            | ExprKind::Text(_)
            | ExprKind::Variable(_)
            | ExprKind::Function(_)
            | ExprKind::Let(..) => Flow::Passes,
            ExprKind::Assert(arguments, _) | ExprKind::Echo(arguments, _) => {
                marks.add_arguments(Usage::Ignored, arguments);
                Flow::Passes
            }
            ExprKind::Range { start, step, end } => {
                marks.add(Usage::Whole, [start, end].into_iter().chain(step).map(Box::as_ref));
                Flow::Computes
            }
            ExprKind::Unary(op, operand) => {
                let usage = if *op == UnaryOp::Not { Usage::Outer } else { Usage::Whole };
                marks.add(usage, [&**operand]);
                Flow::Computes
            }
            ExprKind::Binary(op, operands) => {
                let is_test = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
                    && operands.iter().any(has_no_elements);
                marks.add(if is_test { Usage::Outer } else { Usage::Whole }, &**operands);
                Flow::Computes
            }
            ExprKind::Conditional(parts) => {
                marks.add(Usage::Outer, [&parts[0]]);
                Flow::Selects
            }
            ExprKind::Index(parts) => {
                marks.add(Usage::Outer, &**parts);
                Flow::Selects
            }
            // A swizzle makes a list.
            ExprKind::Member(base, _) => {
                marks.add(Usage::Outer, [&**base]);
                Flow::Collects
            }
            ExprKind::Call(callee, arguments) => self.mark_call(callee, arguments),
            ExprKind::List(elements) => {
                elements.iter().for_each(|element| self.mark_element(element, None));
                Flow::Collects
            }
            ExprKind::Each(_)
            | ExprKind::For(..)
            | ExprKind::SteppedFor(_)
            | ExprKind::If { .. } => {
                self.mark_element(expr, None);
                Flow::Collects
            }
        }
    }

    /// Marks what decides a list's length. `usage` is that of the values, if `each` opens them.
    fn mark_element(&mut self, element: &'a Expr, usage: Option<Usage>) {
        stack::deeper(|| match &element.kind {
            ExprKind::Each(inner) => {
                self.mark_element(inner, Some(usage.map_or(Usage::Outer, |_| Usage::Whole)));
            }
            ExprKind::For(variables, body) => {
                self.marks.add_sequences(variables);
                self.mark_element(body, usage);
            }
            ExprKind::SteppedFor(parts) => {
                self.marks.add(Usage::Outer, [&parts.condition]);
                self.mark_element(&parts.body, usage);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.marks.add(Usage::Outer, [&**condition]);
                std::iter::once(then).chain(otherwise).for_each(|it| self.mark_element(it, usage));
            }
            ExprKind::Let(_, body) if element.is_comprehension() => self.mark_element(body, usage),
            _ => usage.into_iter().for_each(|usage| self.marks.add(usage, [element])),
        });
    }

    fn mark_call(&mut self, callee: &'a Expr, arguments: &'a [Argument]) -> Flow {
        let ExprKind::Variable(name) = callee.kind else {
            self.marks.add(Usage::Whole, [callee]);
            return Flow::Selects;
        };
        let (has_variable, is_defined) = self.find_function(name);
        let Some(builtin) = builtins::function(self.text(name)).filter(|_| !is_defined) else {
            return if has_variable { Flow::Selects } else { Flow::Passes };
        };
        let (usage, flow) = match (builtin.name, builtin.body) {
            _ if has_variable => (Usage::Whole, Flow::Selects),
            ("concat", _) => (Usage::Outer, Flow::Collects),
            ("len", _) | (_, Function::Test(_)) => (Usage::Outer, Flow::Computes),
            _ => (Usage::Whole, Flow::Computes),
        };
        self.marks.add_arguments(usage, arguments);
        flow
    }

    /// Whether a variable of this name may hold a function, and whether a function is defined.
    fn find_function(&mut self, name: Span) -> (bool, bool) {
        let symbol = self.symbol(name);
        let (variables, callee) = self.look_up(symbol, Some(Namespace::Functions));
        (!variables.is_empty(), callee.is_some())
    }
}

/// Whether a list can be compared with it without a look at the elements.
fn has_no_elements(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Text(_) => true,
        ExprKind::List(elements) => elements.is_empty(),
        _ => false,
    }
}
