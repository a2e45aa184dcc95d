//! Compiling expressions: the choice among their kinds, and the simple ones.

use scadkit_model::{Diagnostic, Span};
use scadkit_syntax::{Expr, ExprKind};

use super::{Compiler, Position};
use crate::context::Site;
use crate::machine::{Code, Machine};
use crate::operators::indexing::{self, element};
use crate::settings::Feature;
use crate::value::Value;

impl<'a> Compiler<'_, 'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) -> Code {
        self.expression_at(expr, Position::Inner)
    }

    pub(super) fn expression_at(&mut self, expr: &'a Expr, position: Position) -> Code {
        match self.m.cx.taint.is_on() {
            true => self.tracked_expression(expr, position),
            false => self.ordinary_expression(expr, position),
        }
    }

    pub(super) fn ordinary_expression(&mut self, expr: &'a Expr, position: Position) -> Code {
        self.nested(|c| match &expr.kind {
            ExprKind::Undef => Code::NOTHING,
            ExprKind::Bool(truth) => Code::Constant((*truth).into()),
            ExprKind::Number(number) => Code::Constant((*number).into()),
            ExprKind::Text(text) => Code::Constant((**text).into()),
            ExprKind::Variable(name) => c.variable(*name),
            ExprKind::List(elements) => c.list(elements, expr.span),
            ExprKind::Range { start, step, end } => {
                c.range(start, step.as_deref(), end, expr.span).into_code()
            }
            ExprKind::Unary(op, operand) => c.unary(*op, operand, expr.span),
            ExprKind::Binary(op, operands) => c.binary(*op, operands, expr.span),
            ExprKind::Conditional(parts) => c.conditional(parts, position),
            ExprKind::Index(parts) => c.index(parts),
            ExprKind::Member(base, name) => c.member(base, *name),
            ExprKind::Call(callee, arguments) => c.call(callee, arguments, expr.span, position),
            ExprKind::Function(literal) => c.function_literal(literal, None),
            ExprKind::Let(arguments, body) => c.let_expression(arguments, body, position),
            ExprKind::Assert(arguments, body) => {
                let assertion = c.assertion(arguments, expr.span);
                c.followed_by(assertion, body.as_deref(), position)
            }
            ExprKind::Echo(arguments, body) => {
                let echo = c.echo(arguments, expr.span);
                c.followed_by(echo, body.as_deref(), position)
            }
            ExprKind::Each(_)
            | ExprKind::For(..)
            | ExprKind::SteppedFor(_)
            | ExprKind::If { .. } => c.list(std::slice::from_ref(expr), expr.span),
        })
    }

    fn followed_by(&mut self, first: Code, body: Option<&'a Expr>, position: Position) -> Code {
        let Some(body) = body else { return first };
        let body = self.expression_at(body, position);
        Code::new(move |m| {
            first.run(m)?;
            body.run(m)
        })
    }

    fn conditional(&mut self, [condition, then, otherwise]: &'a [Expr; 3], at: Position) -> Code {
        let condition = self.expression(condition);
        let [then, otherwise] = self.alternatives(
            |c| c.expression_branch(then, at),
            |c| c.expression_branch(otherwise, at),
        );
        Code::new(move |m| if condition.run(m)?.is_true() { then.run(m) } else { otherwise.run(m) })
    }

    fn index(&mut self, [base, index]: &'a [Expr; 2]) -> Code {
        // A variable is read in place, after its index, and so is compiled after it.
        let (base, index) = if let ExprKind::Variable(_) = base.kind {
            let index = self.expression(index);
            (self.expression(base), index)
        } else {
            (self.expression(base), self.expression(index))
        };
        match (base, index.constant().and_then(Value::as_number)) {
            (base, Some(number)) => {
                let key = Value::from(number);
                fixed_element(base, indexing::position(number), move |m, base| {
                    indexing::index(&m.cx, base, &key)
                })
            }
            (Code::Slot(base), None) if let Code::Slot(index) = index => {
                Code::new(move |m| Ok(indexing::index(&m.cx, m.slot(base), m.slot(index))))
            }
            (Code::Slot(slot), None) => Code::new(move |m| {
                let index = index.run(m)?;
                Ok(indexing::index(&m.cx, m.slot(slot), &index))
            }),
            (base, None) => Code::new(move |m| {
                let (base, index) = (base.run(m)?, index.run(m)?);
                Ok(indexing::index(&m.cx, &base, &index))
            }),
        }
    }

    fn member(&mut self, base: &'a Expr, span: Span) -> Code {
        let (base, name) = (self.expression(base), self.text(span).to_owned());
        self.m.cx.hold(name.len());
        let axis = indexing::axis(&name);
        match indexing::swizzle(&name).filter(|_| axis.is_none()) {
            Some(positions) => swizzle(base, name, positions, self.site(span)),
            None => fixed_element(base, axis.unwrap_or(usize::MAX), move |_, base| {
                indexing::member(base, &name)
            }),
        }
    }
}

fn swizzle(base: Code, name: String, positions: Vec<usize>, site: Site) -> Code {
    Code::new(move |m| {
        let base = base.run(m)?;
        let Some(items) = base.as_list() else { return Ok(indexing::member(&base, &name)) };
        Ok(match positions[..] {
            _ if !m.cx.features.contains(Feature::VectorSwizzle) => {
                m.cx.report(site, |_| {
                    Diagnostic::warning(format!("a vector has no member `{name}`"))
                        .hint("swizzles need `--enable vector-swizzle`")
                });
                Value::UNDEF
            }
            [only] => element(items, only),
            _ => Value::list(positions.iter().map(|&position| element(items, position))),
        })
    })
}

/// The element at `position` if `base` is a list, and else what `otherwise` makes of it.
fn fixed_element(
    base: Code,
    position: usize,
    otherwise: impl Fn(&Machine, &Value) -> Value + 'static,
) -> Code {
    match base {
        Code::Slot(slot) => Code::new(move |m| {
            let base = m.slot(slot);
            Ok(base.as_list().map_or_else(|| otherwise(m, base), |items| element(items, position)))
        }),
        base => Code::new(move |m| {
            let base = base.run(m)?;
            Ok(base.as_list().map_or_else(|| otherwise(m, &base), |items| element(items, position)))
        }),
    }
}
