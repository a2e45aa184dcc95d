//! Diagnostics as text for people.

use std::borrow::Cow;
use std::path::Path;
use std::time::Duration;

use annotate_snippets::renderer::DecorStyle;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use scadkit_model::{Call, Diagnostic, Location, Severity};

/// Calls shown at each end of a long chain.
const CHAIN_ENDS: usize = 8;

/// A longer cell overflows its column, so that one huge name does not pad all other rows.
const MAX_COLUMN_WIDTH: usize = 100;

/// How diagnostics are headed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Style {
    /// `error:` and `warning:`.
    #[default]
    Native,
    /// `ERROR:`, `WARNING:` and `DEPRECATED:`, which existing scripts look for.
    OpenScad,
}

impl Style {
    fn heading(self, severity: Severity, fatal: bool) -> &'static str {
        match self {
            Style::Native if fatal || severity == Severity::Error => "error",
            Style::Native => "warning",
            Style::OpenScad => scadkit_engine::openscad_heading(severity, fatal),
        }
    }
}

/// The diagnostic with its source line, calls and hints, in colour. `fatal` says that it ended the
/// job, whatever its severity.
pub(super) fn render(diagnostic: &Diagnostic, fatal: bool, style: Style) -> String {
    let severity = diagnostic.severity();
    let level = if fatal || severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let title = level.with_name(style.heading(severity, fatal));
    let mut group = Group::with_title(title.primary_title(escape_controls(diagnostic.message())));
    if let Some(location) = diagnostic.location() {
        group = group.element(excerpt(location));
    }
    let notes = diagnostic.notes().iter().map(|note| escape_controls(note));
    let notes = notes.chain(chain(diagnostic.calls()).into_iter().map(Cow::Owned));
    group = group.elements(notes.map(|note| Level::NOTE.no_name().message(note)));
    group = group
        .elements(diagnostic.hints().iter().map(|hint| Level::HELP.message(escape_controls(hint))));
    if fatal && severity == Severity::Omission && style == Style::Native {
        group = group.element(Level::HELP.message("`convert --allow-missing` goes on without it"));
    }
    Renderer::styled().decor_style(decor_style()).render(&[group])
}

/// The fonts of the classic Windows console lack some box-drawing characters. Newer terminals
/// identify themselves.
fn decor_style() -> DecorStyle {
    let is_set = |variable| std::env::var_os(variable).is_some();
    if cfg!(windows) && !["WT_SESSION", "TERM_PROGRAM"].into_iter().any(is_set) {
        DecorStyle::Ascii
    } else {
        DecorStyle::Unicode
    }
}

/// The first line of the location, with its part of the span underlined.
fn excerpt(location: &Location) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let text = location.source.text();
    let span = location.span.range();
    let start = text.floor_char_boundary(span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let within = |offset: usize| line.floor_char_boundary(offset.saturating_sub(line_start));
    // Same lengths in bytes, so that the span still fits.
    let blank = |letter: char| "?".repeat(letter.len_utf8());
    Snippet::source(replace_controls(line, blank))
        .path(shorten(location.source.path()))
        .line_start(location.line_and_column().0)
        .annotation(AnnotationKind::Primary.span(within(start)..within(span.end.max(start))))
}

/// A line for each call, innermost first, with recursion counted and the middle left out.
fn chain(calls: &[Call]) -> Vec<String> {
    let same = |a: &Call, b: &Call| a.name == b.name && a.location.span == b.location.span;
    let describe = |run: &[Call]| {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        format!(
            "in `{}`, called at {}{times}",
            escape_controls(&run[0].name),
            place(&run[0].location)
        )
    };
    let runs: Vec<&[Call]> = calls.chunk_by(same).collect();
    if runs.len() <= 2 * CHAIN_ENDS + 1 {
        return runs.into_iter().map(describe).collect();
    }
    let (inner, rest) = runs.split_at(CHAIN_ENDS);
    let (middle, outer) = rest.split_at(rest.len() - CHAIN_ENDS);
    let mut lines: Vec<String> = inner.iter().copied().map(describe).collect();
    lines.push(format!("… {} more calls", middle.iter().map(|run| run.len()).sum::<usize>()));
    lines.extend(outer.iter().copied().map(describe));
    lines
}

/// `file:line:column`.
pub(super) fn place(location: &Location) -> String {
    let (line, column) = location.line_and_column();
    format!("{}:{line}:{column}", shorten(location.source.path()))
}

/// The path from the current folder, if it is inside that.
pub(super) fn shorten(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    escape_controls(&path.strip_prefix(here).unwrap_or(path).to_string_lossy()).into_owned()
}

/// `text` with terminal control characters escaped as in JSON.
pub(super) fn escape_controls(text: &str) -> Cow<'_, str> {
    replace_controls(text, |letter| format!("\\u{:04x}", u32::from(letter)))
}

fn replace_controls(text: &str, replacement: impl Fn(char) -> String) -> Cow<'_, str> {
    let is_unsafe = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let spell = |letter| if is_unsafe(letter) { replacement(letter) } else { letter.into() };
    text.chars().map(spell).collect::<String>().into()
}

/// `1 file`, `2 files`.
pub(super) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// Such as `37 ms` or `1.25 s`.
pub(super) fn elapsed(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 0.01 => format!("{:.1} ms", seconds * 1000.0),
        seconds if seconds < 1.0 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}

/// Rows with their columns lined up.
pub(super) fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let lengths = |column: usize| rows.iter().map(move |row| row[column].chars().count());
    let width = |column| lengths(column).filter(|&length| length <= MAX_COLUMN_WIDTH).max();
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
