//! The values of the language.

mod closure;
mod encoding;
mod list;
mod nan_box;
mod number;
mod object;
mod range;
mod spares;
mod tainted;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use closure::{Closure, RoutineId};
pub(crate) use encoding::{Encoder, decode};
pub(crate) use list::List;
pub(crate) use nan_box::{Value, floats, numbers};
pub(crate) use number::{Rounded, floor};
pub(crate) use object::Object;
pub(crate) use range::Range;
pub(crate) use spares::release_spares;
pub(crate) use tainted::{Taint, Tainted};
pub(crate) use text::Text;

use scadkit_model::Literal;

use crate::budget::{stack, work};

/// An unboxed view of a value, for pattern matching.
#[derive(Clone, Copy)]
pub(crate) enum Kind<'v> {
    Undef,
    Bool(bool),
    Number(f64),
    Text(&'v Text),
    List(&'v [Value]),
    Range(Range),
    Function(&'v Closure),
    Object(&'v Object),
}

impl Value {
    #[inline(always)]
    pub fn list(items: impl ExactSizeIterator<Item = Value>) -> Value {
        let mut list = List::with_capacity(items.len());
        list.extend(items);
        list.into()
    }

    #[inline]
    pub fn kind(&self) -> Kind<'_> {
        (self.as_number().map(Kind::Number))
            .or_else(|| self.as_list().map(Kind::List))
            .or_else(|| self.get().map(Kind::Text))
            .or_else(|| self.as_bool().map(Kind::Bool))
            .or_else(|| self.get().copied().map(Kind::Range))
            .or_else(|| self.get().map(Kind::Function))
            .or_else(|| self.get().map(Kind::Object))
            .unwrap_or(Kind::Undef)
    }

    /// What a message calls its type.
    pub fn type_name(&self) -> &'static str {
        match self.kind() {
            Kind::Undef => "undef",
            Kind::Bool(_) => "boolean",
            Kind::Number(_) => "number",
            Kind::Text(_) => "string",
            Kind::List(_) => "vector",
            Kind::Range(_) => "range",
            Kind::Function(_) => "function",
            Kind::Object(_) => "object",
        }
    }

    #[inline(always)]
    pub fn is_undef(&self) -> bool {
        self.is(Value::UNDEF)
    }

    /// The value, unless it is `undef`.
    #[inline]
    pub fn defined(&self) -> Option<&Value> {
        (!self.is_undef()).then_some(self)
    }

    /// The value, unless it is that of a variable that has not been assigned yet.
    #[inline(always)]
    pub fn assigned(&self) -> Option<&Value> {
        (!self.is(Value::UNSET)).then_some(self)
    }

    #[inline(always)]
    pub fn as_bool(&self) -> Option<bool> {
        (self.is(Value::TRUE) || self.is(Value::FALSE)).then(|| self.is(Value::TRUE))
    }

    /// Whether it is a number other than NaN.
    #[inline(always)]
    pub fn is_non_nan_number(&self) -> bool {
        !f64::from_bits(self.bits()).is_nan()
    }

    pub fn as_finite(&self) -> Option<f64> {
        self.as_number().filter(|number| number.is_finite())
    }

    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        self.get().map(Text::as_str)
    }

    /// The elements, if it is a list of numbers only.
    #[inline]
    pub fn as_numbers(&self) -> Option<&[f64]> {
        numbers(self.as_list()?)
    }

    /// The elements, if it is a list of exactly `N` numbers.
    #[inline]
    pub fn as_vector<const N: usize>(&self) -> Option<[f64; N]> {
        numbers(self.as_list().filter(|items| items.len() == N)?)?.try_into().ok()
    }

    /// The elements as [`floats`], if it is a list.
    #[inline(always)]
    pub fn as_floats(&self) -> Option<&[f64]> {
        self.as_list().map(floats)
    }

    /// A list of `numbers`, unless one is NaN, and so may have come from something that is no number.
    #[inline(always)]
    pub fn vector_without_nan<const N: usize>(numbers: [f64; N]) -> Option<Value> {
        (!numbers.iter().fold(false, |any, number| any | number.is_nan())).then(|| numbers.into())
    }

    /// The elements, if it is a list of two or three numbers. `z` stands in for a missing third.
    #[inline]
    pub fn as_point(&self, z: f64) -> Option<[f64; 3]> {
        self.as_vector().or_else(|| self.as_vector().map(|[x, y]| [x, y, z]))
    }

    /// Whether it counts as true in a condition.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        self.as_bool().unwrap_or_else(|| self.is_truthy())
    }

    #[inline(never)]
    fn is_truthy(&self) -> bool {
        match self.kind() {
            Kind::Undef => false,
            Kind::Bool(truth) => truth,
            Kind::Number(number) => number != 0.0,
            Kind::Text(text) => !text.as_str().is_empty(),
            Kind::List(items) => !items.is_empty(),
            Kind::Object(object) => !object.entries().is_empty(),
            Kind::Range(_) | Kind::Function(_) => true,
        }
    }

    /// The same as plain data, unless it holds code, a range or an object, or takes more bytes than
    /// are left in `room`. Lists that share their elements can stand for any amount.
    pub fn to_literal(&self, room: &mut usize) -> Option<Literal> {
        let mut left = *room;
        let literal = self.literal_within(64, &mut left);
        work::bytes(*room - left);
        literal.inspect(|_| *room = left)
    }

    fn literal_within(&self, depth: u32, budget: &mut usize) -> Option<Literal> {
        *budget = budget.checked_sub(size_of::<Literal>() + self.as_str().map_or(0, str::len))?;
        Some(match self.kind() {
            Kind::Undef => Literal::Undef,
            Kind::Bool(truth) => truth.into(),
            Kind::Number(number) => number.into(),
            Kind::Text(text) => text.as_str().into(),
            Kind::List(items) => {
                let depth = depth.checked_sub(1)?;
                let items = items.iter().map(|item| item.literal_within(depth, budget));
                Literal::List(items.collect::<Option<_>>()?)
            }
            Kind::Range(_) | Kind::Function(_) | Kind::Object(_) => return None,
        })
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Self {
        (count as i64 as f64).into()
    }
}

impl From<String> for Value {
    fn from(string: String) -> Self {
        Value::share(Text::new(string))
    }
}

impl From<&str> for Value {
    fn from(string: &str) -> Self {
        string.to_owned().into()
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    #[inline(always)]
    fn from(numbers: [f64; N]) -> Self {
        Value::list(numbers.into_iter().map(Value::from))
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::UNDEF, Into::into)
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Bool(truth) => (*truth).into(),
            Literal::Number(number) => (*number).into(),
            Literal::Text(text) => text.as_str().into(),
            Literal::List(items) => stack::deeper(|| Value::list(items.iter().map(Value::from))),
            _ => Value::UNDEF,
        }
    }
}
