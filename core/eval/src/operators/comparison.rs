//! Equality and order.

use std::cmp::Ordering;

use scadkit_syntax::BinaryOp;

use super::undefined;
use crate::budget::{stack, work};
use crate::context::{Context, EvalResult, Site};
use crate::value::{Kind, Value, floats};

/// This many bytes of two strings are compared in the time that two numbers take.
const BYTES_PER_VALUE: usize = 32;

#[inline(always)]
pub(crate) fn equal(cx: &Context, left: &Value, right: &Value) -> EvalResult<bool> {
    if let (Some(a), Some(b)) = (left.as_number(), right.as_number()) {
        Ok(a == b)
    } else if left.is_on_heap() && right.is_on_heap() {
        equal_contents(cx, left, right)
    } else {
        Ok(left.bits() == right.bits())
    }
}

/// A list is not always equal to itself: it may hold a NaN.
#[inline(never)]
fn equal_contents(cx: &Context, left: &Value, right: &Value) -> EvalResult<bool> {
    if let (Some(left), Some(right)) = (left.as_list(), right.as_list()) {
        if left.len() != right.len() {
            return Ok(false);
        } else if left.len() <= 4 && floats(left) == floats(right) {
            return Ok(true);
        }
        for (index, (a, b)) in left.iter().zip(right).enumerate() {
            if !(if a.is_on_heap() { equal_inside(cx, a, b) } else { equal(cx, a, b) })? {
                return cx.count_reads(index).map(|()| false);
            }
        }
        return cx.count_reads(left.len()).map(|()| true);
    } else if let (Some(a), Some(b)) = (left.as_str(), right.as_str()) {
        cx.count_reads(if a.len() == b.len() { a.len() / BYTES_PER_VALUE } else { 0 })?;
        return Ok(a == b);
    }
    match (left.kind(), right.kind()) {
        (Kind::Function(a), Kind::Function(b)) if !a.receiver.is_undef() => {
            Ok(a.routine == b.routine && a.receiver.bits() == b.receiver.bits())
        }
        (Kind::Range(a), Kind::Range(b)) => Ok(a.compare(b) == Some(Ordering::Equal)),
        (Kind::Object(left), Kind::Object(right)) => {
            for ((our_key, a), (their_key, b)) in left.entries().iter().zip(right.entries()) {
                work::values(our_key.len() / BYTES_PER_VALUE);
                if our_key != their_key || !equal_inside(cx, a, b)? {
                    return Ok(false);
                }
            }
            Ok(left.entries().len() == right.entries().len())
        }
        _ => Ok(left.bits() == right.bits()),
    }
}

fn equal_inside(cx: &Context, left: &Value, right: &Value) -> EvalResult<bool> {
    cx.poll()?;
    stack::deeper(|| equal(cx, left, right))
}

/// The result of `<`, `<=`, `>` or `>=` on anything but two numbers.
#[inline(never)]
pub(crate) fn ordered(
    cx: &mut Context,
    site: Site,
    op: BinaryOp,
    left: Value,
    right: Value,
) -> EvalResult {
    Ok(match order(cx, &left, &right)? {
        Some(ordering) => Value::from(match op {
            BinaryOp::Less => ordering.is_lt(),
            BinaryOp::LessEqual => ordering.is_le(),
            BinaryOp::Greater => ordering.is_gt(),
            _ => ordering.is_ge(),
        }),
        None => undefined(cx, site, op.symbol(), [&left, &right]),
    })
}

/// Inside a list, a NaN decides nothing.
fn order(cx: &Context, left: &Value, right: &Value) -> EvalResult<Option<Ordering>> {
    Ok(match (left.kind(), right.kind()) {
        (Kind::Number(a), Kind::Number(b)) => a.partial_cmp(&b).or(Some(Ordering::Equal)),
        (Kind::Bool(a), Kind::Bool(b)) => Some(a.cmp(&b)),
        (Kind::Text(a), Kind::Text(b)) => {
            cx.count_reads(a.as_str().len().min(b.as_str().len()) / BYTES_PER_VALUE)?;
            Some(a.as_str().cmp(b.as_str()))
        }
        (Kind::Range(a), Kind::Range(b)) => a.compare(b),
        (Kind::List(left), Kind::List(right)) => {
            for (a, b) in left.iter().zip(right) {
                cx.poll()?;
                match stack::deeper(|| order(cx, a, b))? {
                    Some(Ordering::Equal) => {}
                    decided => return Ok(decided),
                }
            }
            Some(left.len().cmp(&right.len()))
        }
        _ => None,
    })
}
