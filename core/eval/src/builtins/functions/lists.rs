//! Functions of vectors.

use crate::builtins::{Builtin, Call, Function};
use crate::context::EvalResult;
use crate::value::{Kind, List, Value};

/// A list of up to this length is quicker to copy than to grow in place.
const MAX_COPIED: usize = 16;

pub(super) const BUILTINS: &[Builtin<Function>] = &[
    Builtin {
        name: "len",
        parameters: "value",
        doc: "The number of elements, characters or entries.",
        body: Function::Plain(len),
    },
    Builtin {
        name: "concat",
        parameters: "...",
        doc: "The elements of all vectors in one. Any other value counts as one element.",
        body: Function::Plain(concat),
    },
    Builtin {
        name: "norm",
        parameters: "vector",
        doc: "The Euclidean length.",
        body: Function::Plain(norm),
    },
    Builtin {
        name: "cross",
        parameters: "a, b",
        doc: "The cross product: a vector in 3D, a number in 2D.",
        body: Function::Plain(cross),
    },
];

fn len(call: &mut Call, given: &mut [Value]) -> EvalResult {
    Ok(match given[0].kind() {
        Kind::List(items) => items.len().into(),
        Kind::Text(text) => text.char_count().into(),
        Kind::Object(object) => object.entries().len().into(),
        _ => call.expected("a vector or a string", &given[0]),
    })
}

fn concat(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let length = |value: &Value| value.as_list().map_or(1, <[Value]>::len);
    let total = given.iter().map(length).fold(0, usize::saturating_add);
    call.cx.check_length(call.site, total)?;
    if total <= MAX_COPIED {
        let mut list = List::with_capacity(total);
        for operand in &*given {
            list.extend(operand.as_list().unwrap_or(std::slice::from_ref(operand)).iter().cloned());
        }
        return Ok(list.into());
    }
    // Most of the result may be an operand that can grow in place, and needs no new room.
    let reusable =
        given.iter().find(|value| value.is_unique() && length(value) > MAX_COPIED.max(total / 2));
    let mut list = List::with_capacity(total - reusable.map_or(0, length));
    for operand in given {
        let operand = std::mem::replace(operand, Value::UNDEF);
        if operand.as_list().is_some() { list.append(operand) } else { list.push(operand) }
    }
    Ok(list.into())
}

fn norm(call: &mut Call, given: &mut [Value]) -> EvalResult {
    call.cx.count_reads(given[0].as_list().map_or(0, <[Value]>::len))?;
    let length = |vector: &[f64]| vector.iter().fold(0.0, |sum, x| sum + x * x).sqrt();
    if let Some(length) = given[0].as_floats().map(length).filter(|length| !length.is_nan()) {
        return Ok(length.into());
    }
    Ok(call.convert(&given[0], "a vector of numbers", Value::as_numbers).map(length).into())
}

fn cross(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let is_finite = |vector: &[f64; 3]| vector.iter().all(|x| x.is_finite());
    let spatial = |value: &Value| value.as_floats()?.try_into().ok().filter(is_finite);
    if let (Some([a, b, c]), Some([x, y, z])) = (spatial(&given[0]), spatial(&given[1])) {
        return Ok([b * z - c * y, c * x - a * z, a * y - b * x].into());
    }
    let planar = |value: &Value| match value.as_list()? {
        [x, y] => Some([x, y].map(|coordinate| coordinate.as_number().unwrap_or(0.0))),
        _ => None,
    };
    if let (Some([a, b]), Some([x, y])) = (planar(&given[0]), planar(&given[1])) {
        return Ok((a * y - b * x).into());
    }
    let both = Value::list(given.iter().cloned());
    Ok(call.expected("two vectors of two or of three finite numbers", &both))
}
