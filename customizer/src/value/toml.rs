//! Values to and from TOML.

use scadkit_model::Literal;
use toml_edit::Value;

/// The value that TOML stands for; `None` for a date, a table or a number that is not finite.
pub fn from_toml(value: &Value) -> Option<Literal> {
    Some(match value {
        Value::Boolean(flag) => Literal::Bool(*flag.value()),
        Value::Integer(number) => Literal::Number(*number.value() as f64),
        Value::Float(number) if number.value().is_finite() => Literal::Number(*number.value()),
        Value::String(text) => Literal::Text(text.value().clone()),
        Value::Array(items) => Literal::List(items.iter().map(from_toml).collect::<Option<_>>()?),
        _ => return None,
    })
}

/// The value as TOML on one line; `None` for what [`from_toml`] could not read back.
pub fn to_toml(value: &Literal) -> Option<Value> {
    match value {
        Literal::Bool(flag) => Some(Value::from(*flag)),
        Literal::Number(number) => match super::whole(*number) {
            Some(whole) => Some(Value::from(whole)),
            None => format!("{number:?}").parse().ok().filter(|_| number.is_finite()),
        },
        // OpenSCAD's escapes are also TOML's, and they never break a line.
        Literal::Text(_) => value.to_string().parse().ok(),
        Literal::List(items) => items.iter().map(to_toml).collect(),
        _ => None,
    }
}
