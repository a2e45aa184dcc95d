//! Values to and from JSON.

use scadkit_model::Literal;
use scadkit_model::format::{OptionKind, OptionSpec};
use serde_json::{Value, json};

/// The value as JSON. Whole numbers have no fraction; `undef`, infinity and NaN are `null`.
pub fn literal_to_json(value: &Literal) -> Value {
    match value {
        Literal::Bool(flag) => Value::from(*flag),
        Literal::Number(number) => number_to_json(*number),
        Literal::Text(text) => Value::from(text.as_str()),
        Literal::List(items) => items.iter().map(literal_to_json).collect(),
        _ => Value::Null,
    }
}

/// The value that JSON stands for; `None` if there is an object in it.
pub fn literal_from_json(value: &Value) -> Option<Literal> {
    Some(match value {
        Value::Null => Literal::Undef,
        Value::Bool(flag) => Literal::Bool(*flag),
        Value::Number(number) => Literal::Number(number.as_f64()?),
        Value::String(text) => Literal::Text(text.clone()),
        Value::Array(items) => {
            Literal::List(items.iter().map(literal_from_json).collect::<Option<_>>()?)
        }
        Value::Object(_) => return None,
    })
}

/// A number as JSON, without a fraction if it is whole.
pub fn number_to_json(number: f64) -> Value {
    super::whole(number).map_or_else(|| Value::from(number), Value::from)
}

/// The declaration of a format's option as JSON.
pub fn option_to_json(option: &OptionSpec) -> Value {
    let (kind, choices) = match &option.kind {
        OptionKind::Flag => ("flag", None),
        OptionKind::Number => ("number", None),
        OptionKind::Numbers => ("numbers", None),
        OptionKind::Choice(words) => ("choice", Some(words)),
        _ => ("text", None),
    };
    json!({
        "name": option.name,
        "type": kind,
        "choices": choices,
        "default": option.default.as_ref().map(literal_to_json),
        "help": option.help,
    })
}
