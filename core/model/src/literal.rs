//! Plain data that crosses stages: parameter values and format options.

use std::fmt::{self, Write};

/// A value without code in it. `Display` writes OpenSCAD source that means exactly this value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal {
    /// `undef`.
    Undef,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(f64),
    /// A string.
    Text(String),
    /// A vector.
    List(Vec<Literal>),
}

impl Literal {
    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Literal::Bool(value) = self { Some(*value) } else { None }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<f64> {
        if let Literal::Number(value) = self { Some(*value) } else { None }
    }

    /// The string, if it is one.
    pub fn as_text(&self) -> Option<&str> {
        if let Literal::Text(value) = self { Some(value) } else { None }
    }

    /// The elements, if it is a vector.
    pub fn as_list(&self) -> Option<&[Literal]> {
        if let Literal::List(items) = self { Some(items) } else { None }
    }

    /// The elements, if it is a vector of numbers only.
    pub fn as_numbers(&self) -> Option<Vec<f64>> {
        self.as_list()?.iter().map(Literal::as_number).collect()
    }
}

impl From<bool> for Literal {
    fn from(value: bool) -> Self {
        Literal::Bool(value)
    }
}

impl From<f64> for Literal {
    fn from(value: f64) -> Self {
        Literal::Number(value)
    }
}

impl From<i32> for Literal {
    fn from(value: i32) -> Self {
        Literal::Number(value.into())
    }
}

impl From<&str> for Literal {
    fn from(value: &str) -> Self {
        Literal::Text(value.to_owned())
    }
}

impl From<String> for Literal {
    fn from(value: String) -> Self {
        Literal::Text(value)
    }
}

impl<T: Into<Literal>, const N: usize> From<[T; N]> for Literal {
    fn from(items: [T; N]) -> Self {
        Literal::List(items.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Undef => f.write_str("undef"),
            Literal::Bool(value) => write!(f, "{value}"),
            Literal::Number(value) => write_number(f, *value),
            Literal::Text(text) => write_string(f, text),
            Literal::List(items) => {
                f.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
                }
                f.write_char(']')
            }
        }
    }
}

/// The language has no literal for infinity or NaN, so they are written as divisions.
fn write_number(f: &mut fmt::Formatter<'_>, value: f64) -> fmt::Result {
    if value.is_nan() {
        f.write_str("0/0")
    } else if value.is_infinite() {
        write!(f, "{}/0", value.signum())
    } else if value == 0.0 || (1e-7..1e21).contains(&value.abs()) {
        write!(f, "{value}")
    } else {
        write!(f, "{value:e}")
    }
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for letter in text.chars() {
        match letter {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", letter.escape_default())?,
            _ if letter.is_control() => write!(f, "\\u{:04x}", u32::from(letter))?,
            _ => f.write_char(letter)?,
        }
    }
    f.write_char('"')
}

#[cfg(test)]
mod tests {
    use super::Literal;

    #[test]
    fn displays_as_source() {
        let text = Literal::from("a\"];\\\n\u{1b}é");
        let list = Literal::from([text, 0.1.into(), 1e300.into(), f64::NEG_INFINITY.into()]);
        assert_eq!(list.to_string(), r#"["a\"];\\\n\u001bé", 0.1, 1e300, -1/0]"#);
    }
}
