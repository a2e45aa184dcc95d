//! The comment after an assignment, which chooses its widget.

use scadkit_model::Literal;

use super::{Choice, Kind, Range, Widget};
use crate::value::{parse_number, plain_text, source};

/// What a comment says, if it is nothing but an annotation.
enum Annotation {
    /// `0.5`: a step, or the length of a text.
    Number(f64),
    /// `[10]`, `[1:10]` or `[1:0.5:10]`.
    Range(Range),
    /// `[a, b]` or `[10:Small, 20:Large]`.
    List(Vec<Choice>),
}

pub(super) fn widget(default: &Literal, comment: &str) -> Widget {
    let kind = Kind::of(default);
    let annotation = Annotation::parse(comment);
    let range = match annotation {
        Some(Annotation::Number(step)) => Range { step: Some(step), ..Range::default() },
        Some(Annotation::Range(range)) => range.widened_to(default),
        _ => Range::default(),
    };
    match (kind, annotation) {
        (Kind::Boolean, _) => Widget::Checkbox,
        (Kind::List, _) => Widget::List,
        (Kind::Vector, _) => Widget::Vector { range },
        (_, Some(Annotation::List(choices))) => menu(default, choices),
        (Kind::Number, _) if range.max.is_some() => Widget::Slider { range },
        (Kind::Number, _) => Widget::Number { range },
        (Kind::Text, Some(Annotation::Number(length))) => {
            Widget::Text { max_length: Some((length as usize).max(plain_text(default).len())) }
        }
        (Kind::Text, _) => match comment.trim().to_lowercase().as_str() {
            "color" | "colour" => Widget::Color,
            "font" => Widget::Font,
            _ => Widget::Text { max_length: None },
        },
    }
}

fn menu(default: &Literal, mut choices: Vec<Choice>) -> Widget {
    if choices.iter().all(|choice| choice.value != *default) {
        choices.insert(0, Choice { value: default.clone(), label: plain_text(default) });
    }
    Widget::Menu { choices }
}

impl Range {
    /// The default is always within range.
    fn widened_to(self, default: &Literal) -> Self {
        let numbers = default.as_numbers().unwrap_or_else(|| Vec::from_iter(default.as_number()));
        let min = self.min.map(|min| numbers.iter().copied().fold(min, f64::min));
        let max = self.max.map(|max| numbers.iter().copied().fold(max, f64::max));
        Self { min, max, ..self }
    }
}

impl Annotation {
    fn parse(comment: &str) -> Option<Self> {
        let comment = comment.trim();
        let Some(inside) = comment.strip_prefix('[') else {
            return parse_number(comment).map(Self::Number);
        };
        let items = items(inside)?;
        if let [only] = &items[..] {
            let range =
                |min, step, max| Some(Self::Range(Range { min: Some(min), max: Some(max), step }));
            match only.iter().map(Literal::as_number).collect::<Option<Vec<_>>>().as_deref() {
                Some(&[max]) => return range(0.0, None, max),
                Some(&[min, max]) => return range(min, None, max),
                Some(&[min, step, max]) => return range(min, Some(step), max),
                _ => {}
            }
        }
        let choice = |parts: &Vec<Literal>| match &parts[..] {
            [label @ value] | [value, label] => {
                Some(Choice { value: value.clone(), label: plain_text(label) })
            }
            _ => None,
        };
        items.iter().map(choice).collect::<Option<_>>().map(Self::List)
    }
}

/// What stands between `[` and a final `]`, split at commas and then at colons.
fn items(mut rest: &str) -> Option<Vec<Vec<Literal>>> {
    let mut items = vec![Vec::new()];
    loop {
        let (value, after) = atom(rest.trim_start())?;
        items.last_mut()?.push(value);
        let mut letters = after.trim_start().chars();
        match letters.next()? {
            ':' => {}
            ',' => items.push(Vec::new()),
            ']' => return letters.as_str().is_empty().then_some(items),
            _ => return None,
        }
        rest = letters.as_str();
    }
}

/// The quoted string, number or run of words that `text` starts with, and the rest.
fn atom(text: &str) -> Option<(Literal, &str)> {
    if text.starts_with('"') {
        let (string, rest) = text.split_at(source::enclosed_length(text)?);
        return Some((source::quoted(string)?, rest));
    }
    let (words, rest) = text.split_at(text.find([':', ',', '[', ']', '"'])?);
    let words = words.split_whitespace().collect::<Vec<_>>().join(" ");
    let value = parse_number(&words).map_or_else(|| words.as_str().into(), Literal::Number);
    (!words.is_empty()).then_some((value, rest))
}
