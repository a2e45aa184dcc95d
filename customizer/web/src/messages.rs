//! `echo` output and diagnostics in the form that the page shows.

use std::sync::{Mutex, PoisonError};

use scadkit_model::{Diagnostic, Failure, Location, Message, Report};
use serde::Serialize;

/// A model that echoes in a loop must not bring the browser to a halt.
const MAX_MESSAGES: usize = 500;
const MAX_CHARACTERS: usize = 4000;
const MAX_CALLS: usize = 8;
/// How much of a long line is shown on each side of an error.
const CONTEXT: usize = 100;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Echo,
    Warning,
    Error,
}

#[derive(PartialEq, Serialize)]
pub(crate) struct Entry {
    kind: Kind,
    text: String,
    /// Such as `box.scad, line 12`.
    place: Option<String>,
    /// The source line in three pieces, with the error in the middle.
    excerpt: Option<[String; 3]>,
    /// Notes, calls and hints.
    details: Vec<String>,
}

impl Entry {
    /// Its text, if it is a warning.
    pub fn warning(&self) -> Option<&str> {
        (self.kind == Kind::Warning).then_some(&self.text)
    }

    fn plain(kind: Kind, text: &str) -> Self {
        Self { kind, text: shortened(text), place: None, excerpt: None, details: Vec::new() }
    }

    fn of(kind: Kind, diagnostic: &Diagnostic) -> Self {
        let calls = diagnostic.calls().iter().take(MAX_CALLS);
        let calls =
            calls.map(|call| format!("in `{}`, called at {}", call.name, place(&call.location)));
        let hints = diagnostic.hints().iter().map(|hint| format!("help: {hint}"));
        let details = diagnostic.notes().iter().cloned().chain(calls).chain(hints);
        Self {
            place: diagnostic.location().map(place),
            excerpt: diagnostic.location().and_then(excerpt),
            details: details.map(|detail| shortened(&detail)).collect(),
            ..Self::plain(kind, diagnostic.message())
        }
    }
}

/// The entries for the errors of a failure.
pub(crate) fn errors(failure: &Failure) -> Vec<Entry> {
    failure.errors().iter().take(MAX_MESSAGES).map(|error| Entry::of(Kind::Error, error)).collect()
}

/// Collects the messages of one build.
#[derive(Default)]
pub(crate) struct Log(Mutex<Collected>);

#[derive(Default)]
struct Collected {
    echoes: usize,
    warnings: usize,
    entries: Vec<Entry>,
}

impl Log {
    pub fn into_entries(self) -> Vec<Entry> {
        let Collected { echoes, mut entries, .. } =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        if echoes > MAX_MESSAGES {
            entries
                .push(Entry::plain(Kind::Echo, &format!("… and {} more", echoes - MAX_MESSAGES)));
        }
        entries
    }
}

impl Report for Log {
    fn message(&self, message: Message) {
        let mut log = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match message {
            Message::Echo(text) => {
                log.echoes += 1;
                if log.echoes <= MAX_MESSAGES {
                    log.entries.push(Entry::plain(Kind::Echo, &text));
                }
            }
            Message::Diagnostic(warning) if log.warnings < MAX_MESSAGES => {
                let entry = Entry::of(Kind::Warning, &warning);
                if !log.entries.contains(&entry) {
                    log.warnings += 1;
                    log.entries.push(entry);
                }
            }
            _ => {}
        }
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn place(location: &Location) -> String {
    let file = location.source.path().file_name().unwrap_or_default();
    format!("{}, line {}", file.display(), location.line_and_column().0)
}

fn excerpt(location: &Location) -> Option<[String; 3]> {
    let (before, rest) = location.source.text().split_at_checked(location.span.start as usize)?;
    let before = before.rsplit('\n').next()?.trim_start();
    let rest = rest.lines().next().unwrap_or_default();
    let length = location.span.range().len().min(2 * CONTEXT);
    let (fault, after) = rest.split_at(rest.floor_char_boundary(length));
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(CONTEXT))..];
    Some([before, fault, &after[..after.floor_char_boundary(CONTEXT)]].map(str::to_owned))
}

#[cfg(test)]
mod tests {
    use scadkit_model::Source;

    use super::*;

    #[test]
    fn an_excerpt_is_the_first_line_of_the_error() {
        let source = Source::new("dir/a.scad", "x = 1;\r\n  é = cube(\r\n2);");
        let entry =
            |span| Entry::of(Kind::Error, &Diagnostic::error("").at(Location::new(&source, span)));
        assert_eq!(entry(15..19).excerpt.unwrap(), ["é = ", "cube", "("]);
        assert_eq!(entry(15..24).excerpt.unwrap(), ["é = ", "cube(", ""]);
        assert_eq!(entry(15..24).place.unwrap(), "a.scad, line 2");
        assert_eq!(entry(99..99).excerpt, None);
    }

    #[test]
    fn a_flood_of_echoes_is_counted_and_hides_no_warning() {
        let log = Log::default();
        (0..MAX_MESSAGES + 7).for_each(|_| log.message(Message::Echo("1".to_owned())));
        (0..2).for_each(|_| log.message(Message::Diagnostic(Diagnostic::warning("late"))));
        let entries = log.into_entries();
        let last: Vec<&str> = entries[MAX_MESSAGES..].iter().map(|it| it.text.as_str()).collect();
        assert_eq!(last, ["late", "… and 7 more"]);
    }
}
