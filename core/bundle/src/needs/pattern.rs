//! Strings of which only parts are known.

use std::fmt;

const ANY_TEXT: char = '\0';
const ANY_NUMBER: char = '\u{1}';
const WILDCARDS: [char; 2] = [ANY_TEXT, ANY_NUMBER];

/// Text with wildcards for any text or any number. `Display` shows both as `*`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern(String);

impl Pattern {
    pub(super) fn text(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub(super) fn any_text() -> Self {
        Self(ANY_TEXT.into())
    }

    pub(super) fn any_number() -> Self {
        Self(ANY_NUMBER.into())
    }

    /// What `str` makes of a number. Only small integers are sure to be written without rounding.
    pub(super) fn number(number: f64) -> Self {
        match number.fract() == 0.0 && number.abs() < 1e5 {
            true => Self((number as i32).to_string()),
            false => Self::any_number(),
        }
    }

    pub(super) fn followed_by(&self, rest: &Self) -> Self {
        Self([&*self.0, &rest.0].concat())
    }

    /// Whether it may be any number, and nothing else.
    pub fn is_number(&self) -> bool {
        *self == Self::any_number()
    }

    /// The one string that it stands for, if it has no wildcard.
    pub fn exact(&self) -> Option<&str> {
        (!self.0.contains(WILDCARDS)).then_some(&self.0)
    }

    /// The text after its last wildcard.
    pub fn ending(&self) -> &str {
        self.0.rsplit(WILDCARDS).next().unwrap_or_default()
    }

    /// The parts between any of `separators`.
    pub fn split(&self, separators: &[char]) -> Vec<Self> {
        self.0.split(separators).map(Self::text).collect()
    }

    /// Whether `text` is one of the strings that it stands for.
    pub fn matches(&self, text: &str) -> bool {
        let text: Vec<char> = text.chars().collect();
        let is_numeric = |letter: char| letter.is_ascii_digit() || "-+.e".contains(letter);
        // Whether the pattern so far matches each prefix of the text.
        let mut matched: Vec<bool> = (0..=text.len()).map(|length| length == 0).collect();
        for wanted in self.0.chars() {
            let mut next = vec![wanted == ANY_TEXT && matched[0]];
            for (at, &letter) in text.iter().enumerate() {
                next.push(match wanted {
                    ANY_TEXT => matched[at + 1] || next[at],
                    ANY_NUMBER => is_numeric(letter) && (matched[at] || next[at]),
                    _ => letter == wanted && matched[at],
                });
            }
            matched = next;
        }
        matched[text.len()]
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.replace(WILDCARDS, "*"))
    }
}
