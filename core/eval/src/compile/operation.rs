//! Compiling operators. Each gets a closure of its own, with the case of two numbers inline.

use scadkit_model::Span;
use scadkit_syntax::{BinaryOp, Expr, UnaryOp};

use super::Compiler;
use crate::context::EvalResult;
use crate::machine::{Code, Machine};
use crate::operators::{arithmetic, comparison};
use crate::value::{Kind, Value};

/// Comparing a string of up to this length is too quick to count as work.
const MAX_WORD_BYTES: usize = 64;

impl<'a> Compiler<'_, 'a> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &'a Expr, span: Span) -> Code {
        let operand = self.expression(operand);
        if op == UnaryOp::Not {
            return tested(operand, |value| !value.is_true());
        }
        let site = self.site(span);
        Code::new(move |m| {
            let operand = operand.run(m)?;
            match operand.as_number() {
                Some(number) if op == UnaryOp::Negate => Ok((-number).into()),
                _ => arithmetic::unary(&mut m.cx, site, op, operand),
            }
        })
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        [left, right]: &'a [Expr; 2],
        span: Span,
    ) -> Code {
        let (left, right, site) = (self.expression(left), self.expression(right), self.site(span));
        let compute = move |m: &mut Machine, a, b| arithmetic::binary(&mut m.cx, site, op, a, b);
        let compare = move |m: &mut Machine, a, b| comparison::ordered(&mut m.cx, site, op, a, b);
        match op {
            BinaryOp::Or => {
                Code::new(move |m| Ok((left.run(m)?.is_true() || right.run(m)?.is_true()).into()))
            }
            BinaryOp::And => {
                Code::new(move |m| Ok((left.run(m)?.is_true() && right.run(m)?.is_true()).into()))
            }
            BinaryOp::Equal => equality::<true>(left, right),
            BinaryOp::NotEqual => equality::<false>(left, right),
            BinaryOp::Less => numeric(left, right, |a, b| a < b, compare),
            BinaryOp::LessEqual => numeric(left, right, |a, b| a <= b, compare),
            BinaryOp::Greater => numeric(left, right, |a, b| a > b, compare),
            BinaryOp::GreaterEqual => numeric(left, right, |a, b| a >= b, compare),
            BinaryOp::Add => {
                let on_points = |a: &Value, b: &Value| arithmetic::on_points(a, b, |a, b| a + b);
                geometric(left, right, |a, b| a + b, on_points, compute)
            }
            BinaryOp::Subtract => {
                let on_points = |a: &Value, b: &Value| arithmetic::on_points(a, b, |a, b| a - b);
                geometric(left, right, |a, b| a - b, on_points, compute)
            }
            BinaryOp::Multiply => {
                geometric(left, right, |a, b| a * b, arithmetic::product_of_points, compute)
            }
            BinaryOp::Divide => {
                let on_points = |a: &Value, b: &Value| {
                    b.as_number().and_then(|b| arithmetic::on_point(a, |a| a / b))
                };
                geometric(left, right, |a, b| a / b, on_points, compute)
            }
            BinaryOp::Modulo => numeric(left, right, arithmetic::remainder, compute),
            BinaryOp::Power => numeric(left, right, arithmetic::power, compute),
            BinaryOp::BitOr | BinaryOp::BitAnd | BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                Code::new(move |m| {
                    let (a, b) = (left.run(m)?, right.run(m)?);
                    compute(m, a, b)
                })
            }
        }
    }
}

/// `==` if `EQUAL`, and else `!=`. Libraries mostly compare with `undef`, `[]` or a word.
fn equality<const EQUAL: bool>(left: Code, right: Code) -> Code {
    let (left, right) = if left.constant().is_some() { (right, left) } else { (left, right) };
    match right.constant().map(|constant| (constant.bits(), constant.kind())) {
        Some((bits, Kind::Undef | Kind::Bool(_))) => {
            tested(left, move |value| (value.bits() == bits) == EQUAL)
        }
        Some((_, Kind::List([]))) => {
            tested(left, |value| value.as_list().is_some_and(<[Value]>::is_empty) == EQUAL)
        }
        Some((_, Kind::Text(word))) if word.as_str().len() <= MAX_WORD_BYTES => {
            let word: Box<str> = word.as_str().into();
            tested(left, move |value| (value.as_str() == Some(&word)) == EQUAL)
        }
        _ => numeric(
            left,
            right,
            |a, b| (a == b) == EQUAL,
            |m, a, b| Ok((comparison::equal(&m.cx, &a, &b)? == EQUAL).into()),
        ),
    }
}

/// Code that asks a question about a value. A variable is read in place.
pub(super) fn tested(operand: Code, test: impl Fn(&Value) -> bool + 'static) -> Code {
    match operand {
        Code::Slot(slot) => Code::new(move |m| Ok(test(m.slot(slot)).into())),
        operand => Code::new(move |m| Ok(test(&operand.run(m)?).into())),
    }
}

/// As [`numeric`], with a second fast path for points. It is out of line, to keep the first short.
fn geometric(
    left: Code,
    right: Code,
    fast: impl Fn(f64, f64) -> f64 + 'static,
    on_points: impl Fn(&Value, &Value) -> Option<Value> + 'static,
    general: impl Fn(&mut Machine, Value, Value) -> EvalResult + 'static,
) -> Code {
    numeric(
        left,
        right,
        fast,
        #[inline(never)]
        move |m, a, b| match on_points(&a, &b) {
            Some(result) => Ok(result),
            None => general(m, a, b),
        },
    )
}

/// Applies `fast` to two numbers, and `general` to anything else.
fn numeric<T: Into<Value>>(
    left: Code,
    right: Code,
    fast: impl Fn(f64, f64) -> T + 'static,
    general: impl Fn(&mut Machine, Value, Value) -> EvalResult + 'static,
) -> Code {
    let number = |code: &Code| code.constant().and_then(Value::as_number);
    match (number(&left), number(&right), left, right) {
        (Some(a), Some(b), ..) => Code::Constant(fast(a, b).into()),
        (_, Some(b), Code::Slot(slot), _) => Code::new(move |m| match m.slot(slot).as_number() {
            Some(a) => Ok(fast(a, b).into()),
            None => general(m, m.slot(slot).clone(), b.into()),
        }),
        (_, Some(b), left, _) => Code::new(move |m| {
            let left = left.run(m)?;
            match left.as_number() {
                Some(a) => Ok(fast(a, b).into()),
                None => general(m, left, b.into()),
            }
        }),
        (_, _, Code::Slot(left), Code::Slot(right)) => Code::new(move |m| {
            let (left, right) = (m.slot(left), m.slot(right));
            match (left.as_number(), right.as_number()) {
                (Some(a), Some(b)) => Ok(fast(a, b).into()),
                _ => general(m, left.clone(), right.clone()),
            }
        }),
        (_, _, left, right) => Code::new(move |m| {
            let (left, right) = (left.run(m)?, right.run(m)?);
            match (left.as_number(), right.as_number()) {
                (Some(a), Some(b)) => Ok(fast(a, b).into()),
                _ => general(m, left, right),
            }
        }),
    }
}
