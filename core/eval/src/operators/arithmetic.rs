//! Arithmetic on numbers and, element by element, on lists.

use scadkit_syntax::{BinaryOp, UnaryOp};

use super::{product, undefined};
use crate::budget::stack;
use crate::context::{Context, EvalResult, Site};
use crate::value::{List, Value, numbers};

/// `op` on two points, if that is what both operands are.
#[inline(always)]
pub(crate) fn on_points(
    left: &Value,
    right: &Value,
    op: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    match (left.as_floats()?, right.as_floats()?) {
        (&[a, b, c], &[x, y, z]) => Value::vector_without_nan([op(a, x), op(b, y), op(c, z)]),
        (&[a, b], &[x, y]) => Value::vector_without_nan([op(a, x), op(b, y)]),
        _ => None,
    }
}

/// `op` on each coordinate, if `value` is a point.
#[inline(always)]
pub(crate) fn on_point(value: &Value, op: impl Fn(f64) -> f64) -> Option<Value> {
    match *value.as_floats()? {
        [x, y, z] => Value::vector_without_nan([op(x), op(y), op(z)]),
        [x, y] => Value::vector_without_nan([op(x), op(y)]),
        _ => None,
    }
}

/// The product of two points, or of a point and a number, if that is what the operands are.
#[inline(always)]
pub(crate) fn product_of_points(left: &Value, right: &Value) -> Option<Value> {
    match (left.as_floats(), right.as_floats()) {
        (Some(left), Some(right)) if left.len() <= 4 && !left.is_empty() => {
            product::dot(left, right).filter(|dot| !dot.is_nan()).map(Value::from)
        }
        (Some(_), None) => right.as_number().and_then(|b| on_point(left, |a| a * b)),
        _ => left.as_number().and_then(|a| on_point(right, |b| a * b)),
    }
}

/// The result of an operator that is not a comparison or logical.
#[inline(never)]
pub(crate) fn binary(
    cx: &mut Context,
    site: Site,
    op: BinaryOp,
    mut left: Value,
    mut right: Value,
) -> EvalResult {
    let on_vectors = match op {
        BinaryOp::Add => combine_vectors(&mut left, &mut right, |a, b| a + b),
        BinaryOp::Subtract => combine_vectors(&mut left, &mut right, |a, b| a - b),
        BinaryOp::Multiply => scale_vector(&mut left, &mut right, |a, b| a * b),
        BinaryOp::Divide => scale_vector(&mut left, &mut right, |a, b| a / b),
        _ => None,
    };
    if let Some(result) = on_vectors {
        return cx.poll().map(|()| result);
    }
    let result = match (op, left.as_number(), right.as_number()) {
        (BinaryOp::Add, ..) => pairwise(cx, &left, &right, |a, b| a + b)?,
        (BinaryOp::Subtract, ..) => pairwise(cx, &left, &right, |a, b| a - b)?,
        (BinaryOp::Multiply, Some(factor), _) => map(cx, &right, move |b| factor * b)?,
        (BinaryOp::Multiply, _, Some(factor)) => map(cx, &left, move |a| a * factor)?,
        (BinaryOp::Multiply, ..) => match (left.as_list(), right.as_list()) {
            (Some(left), Some(right)) => return product::multiply(cx, site, left, right),
            _ => Value::UNDEF,
        },
        (BinaryOp::Divide, Some(dividend), _) => map(cx, &right, move |b| dividend / b)?,
        (BinaryOp::Divide, _, Some(divisor)) => map(cx, &left, move |a| a / divisor)?,
        (BinaryOp::Modulo, Some(a), Some(b)) => remainder(a, b).into(),
        (BinaryOp::Power, Some(a), Some(b)) => power(a, b).into(),
        (BinaryOp::BitAnd, Some(a), Some(b)) => ((integer(a) & integer(b)) as f64).into(),
        (BinaryOp::BitOr, Some(a), Some(b)) => ((integer(a) | integer(b)) as f64).into(),
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, Some(a), Some(b)) => {
            let (a, b) = (integer(a), integer(b));
            if !(0..64).contains(&b) {
                cx.warn(site, "a shift must be by 0 to 63 bits");
                return Ok(Value::UNDEF);
            }
            (if op == BinaryOp::ShiftLeft { a << b } else { a >> b } as f64).into()
        }
        _ => Value::UNDEF,
    };
    Ok(if result.is_undef() { undefined(cx, site, op.symbol(), [&left, &right]) } else { result })
}

#[inline(never)]
pub(crate) fn unary(cx: &mut Context, site: Site, op: UnaryOp, operand: Value) -> EvalResult {
    let result = match op {
        UnaryOp::Negate => map(cx, &operand, |a| -a)?,
        UnaryOp::Not => (!operand.is_true()).into(),
        UnaryOp::Complement => operand.as_number().map(|a| !integer(a) as f64).into(),
    };
    if result.is_undef() {
        cx.warn(site, format_args!("undefined operation ({}{})", op.symbol(), operand.type_name()));
    }
    Ok(result)
}

/// `op` on two vectors of numbers of one length. An operand that nothing else holds, as most
/// intermediate results are, becomes the result.
#[inline(always)]
fn combine_vectors(
    left: &mut Value,
    right: &mut Value,
    op: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    let length = left.as_list()?.len();
    right.as_list().filter(|items| items.len() == length)?;
    let rights = right.as_numbers()?;
    if left.change_numbers(|index, a| op(a, rights[index])) {
        return Some(std::mem::replace(left, Value::UNDEF));
    }
    let lefts = left.as_numbers()?;
    if right.change_numbers(|index, b| op(lefts[index], b)) {
        return Some(std::mem::replace(right, Value::UNDEF));
    }
    Some(Value::list(lefts.iter().zip(right.as_numbers()?).map(|(&a, &b)| op(a, b).into())))
}

/// `op` on a number and a vector of numbers, in place, if nothing else holds the vector.
#[inline(always)]
fn scale_vector(
    left: &mut Value,
    right: &mut Value,
    op: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    let changed = match (left.as_number(), right.as_number()) {
        (None, Some(b)) => left.change_numbers(|_, a| op(a, b)).then_some(left),
        (Some(a), None) => right.change_numbers(|_, b| op(a, b)).then_some(right),
        _ => None,
    };
    changed.map(|vector| std::mem::replace(vector, Value::UNDEF))
}

/// What does not fit becomes the lowest integer, as on the processors that OpenSCAD runs on.
fn integer(number: f64) -> i64 {
    if number.abs() < i64::MAX as f64 { number as i64 } else { i64::MIN }
}

/// As `%`, which is slow in the C library even for whole numbers.
#[inline]
pub(crate) fn remainder(a: f64, b: f64) -> f64 {
    if (0.0..b).contains(&a) {
        return a;
    }
    let (whole_a, whole_b) = (a as u32, b as u32);
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_a != 0 && whole_b != 0 {
        f64::from(whole_a % whole_b)
    } else {
        a % b
    }
}

#[inline]
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

/// Applies `op` to each number in `value`. Whatever else is in it becomes `undef`.
fn map(cx: &Context, value: &Value, op: impl Fn(f64) -> f64 + Copy) -> EvalResult {
    let Some(items) = value.as_list() else { return Ok(value.as_number().map(op).into()) };
    cx.poll()?;
    if let Some(numbers) = numbers(items) {
        return Ok(Value::list(numbers.iter().map(|&number| op(number).into())));
    }
    stack::deeper(|| {
        let mut list = List::with_capacity(items.len());
        for item in items {
            list.push(on_point(item, op).map_or_else(|| map(cx, item, op), Ok)?);
        }
        Ok(list.into())
    })
}

/// Applies `op` to the numbers in equal places. The longer list is cut to the shorter.
fn pairwise(
    cx: &Context,
    left: &Value,
    right: &Value,
    op: impl Fn(f64, f64) -> f64 + Copy,
) -> EvalResult {
    let (Some(lefts), Some(rights)) = (left.as_list(), right.as_list()) else {
        return Ok(left.as_number().zip(right.as_number()).map(|(a, b)| op(a, b)).into());
    };
    cx.poll()?;
    let length = lefts.len().min(rights.len());
    let (lefts, rights) = (&lefts[..length], &rights[..length]);
    if let (Some(lefts), Some(rights)) = (numbers(lefts), numbers(rights)) {
        return Ok(Value::list(lefts.iter().zip(rights).map(|(&a, &b)| op(a, b).into())));
    }
    stack::deeper(|| {
        let mut list = List::with_capacity(length);
        for (left, right) in lefts.iter().zip(rights) {
            let point = on_points(left, right, op);
            list.push(point.map_or_else(|| pairwise(cx, left, right, op), Ok)?);
        }
        Ok(list.into())
    })
}
