//! Values to and from TOML.

use scadkit_model::Literal;
use toml::de::DeValue;
use toml_edit::Value;

/// The value that TOML stands for; `None` for a date, a table or a number that is not finite.
pub fn from_toml(value: &DeValue) -> Option<Literal> {
    match value {
        DeValue::Boolean(flag) => Some(Literal::Bool(*flag)),
        DeValue::Integer(number) => {
            let whole = i128::from_str_radix(number.as_str(), number.radix()).ok()?;
            Some(Literal::Number(whole as f64))
        }
        DeValue::Float(number) => super::parse_number(number.as_str()).map(Literal::Number),
        DeValue::String(text) => Some(Literal::Text(text.to_string())),
        DeValue::Array(items) => {
            items.iter().map(|it| from_toml(it.get_ref())).collect::<Option<_>>().map(Literal::List)
        }
        DeValue::Datetime(_) | DeValue::Table(_) => None,
    }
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
