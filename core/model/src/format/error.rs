//! Why an import or export failed.

use std::{fmt, io};

use crate::LimitExceeded;

/// The cause of a failure, and its place in the file. The caller adds the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    message: String,
    place: Option<String>,
}

impl FormatError {
    /// An error whose message starts in lower case and has no full stop.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None }
    }

    /// Says where, such as `object 7`. Called again, it names what that place lies in.
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.place = Some(match self.place {
            Some(inner) => format!("{place}, {inner}"),
            None => place.to_string(),
        });
        self
    }

    /// Says on which line, counted from 1.
    pub fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }

    /// Says at which byte, counted from 0.
    pub fn at_byte(self, offset: usize) -> Self {
        self.at(format_args!("byte {offset}"))
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for FormatError {}

impl From<io::Error> for FormatError {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<LimitExceeded> for FormatError {
    fn from(exceeded: LimitExceeded) -> Self {
        Self::new(exceeded.to_string())
    }
}
