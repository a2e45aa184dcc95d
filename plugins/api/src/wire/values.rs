//! Numbers and literals as JSON.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Literal;

/// Any `f64`. JSON has only finite ones, so the rest are `{"number": "inf"}`, `"-inf"` or `"NaN"`.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(super) struct Number(pub f64);

impl From<Number> for Value {
    fn from(Number(number): Number) -> Self {
        if number.is_finite() { number.into() } else { json!({ "number": number.to_string() }) }
    }
}

impl TryFrom<Value> for Number {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        number(&value).map(Number).ok_or("expected a number")
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.get("number")?.as_str()?.parse().ok())
}

pub(super) fn encode(literal: &Literal) -> Value {
    match literal {
        Literal::Bool(value) => (*value).into(),
        Literal::Number(value) => Number(*value).into(),
        Literal::Text(text) => text.as_str().into(),
        Literal::List(items) => items.iter().map(encode).collect(),
        _ => Value::Null,
    }
}

/// A later kind of value will be another object, which is `undef` here.
pub(super) fn decode(value: &Value) -> Literal {
    match value {
        Value::Bool(value) => (*value).into(),
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => Literal::List(items.iter().map(decode).collect()),
        other => number(other).map_or(Literal::Undef, Literal::Number),
    }
}

/// Names with values, in order: `[["width", 40]]`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Pairs(Vec<(String, Value)>);

impl Pairs {
    pub fn new<'a>(pairs: impl Iterator<Item = (&'a str, &'a Literal)>) -> Self {
        Self(pairs.map(|(name, value)| (name.to_owned(), encode(value))).collect())
    }

    pub fn decode(&self) -> impl Iterator<Item = (String, Literal)> {
        self.0.iter().map(|(name, value)| (name.clone(), decode(value)))
    }
}
