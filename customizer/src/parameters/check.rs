//! Validating values, and converting text to a parameter's type.

use scadkit_model::{Diagnostic, Literal, looks_garbled};

use super::{Choice, Kind, Parameter, Parameters, Range, Widget};
use crate::value::{InputValue, parse_number, plain_text, source};

impl Parameters {
    /// Whether `name` may be given `value`.
    ///
    /// An unknown name, a wrong type and a value that is not on the menu are errors. A value past
    /// the range or length is allowed, with a warning.
    pub fn check(&self, name: &str, value: &Literal) -> Result<Option<Diagnostic>, Diagnostic> {
        self.check_name(name)?;
        self.get(name).map_or(Ok(None), |parameter| parameter.check(value))
    }

    /// Fails unless the model assigns `name`, or it is a `$` variable.
    pub fn check_name(&self, name: &str) -> Result<(), Diagnostic> {
        if self.accepts(name) {
            return Ok(());
        }
        let message = format!("the model has no parameter `{name}`");
        Err(Diagnostic::error(message).suggest(name, self.names()))
    }

    /// Whether setting `name` can have an effect: the model assigns it, or it is a `$` variable.
    pub(crate) fn accepts(&self, name: &str) -> bool {
        self.index.contains_key(name) || (name.starts_with('$') && source::is_name(name))
    }

    /// The value that `given` stands for. Text that does not fit stays text, for `check` to refuse.
    pub(crate) fn interpret(&self, name: &str, given: &InputValue) -> Literal {
        match (given, self.get(name)) {
            (InputValue::Typed(value), Some(parameter)) => {
                parameter.coerce(value).unwrap_or_else(|| value.clone())
            }
            // Nothing declares their type, but as text they would be ignored.
            (InputValue::Typed(Literal::Text(text)), None)
                if ["$fn", "$fa", "$fs"].contains(&name) =>
            {
                parse_number(text).map_or_else(|| text.as_str().into(), Literal::Number)
            }
            (InputValue::Typed(value), None) => value.clone(),
            (InputValue::Untyped(text), parameter) => parameter
                .map_or_else(|| source::literal(text), |parameter| parameter.interpret(text))
                .unwrap_or_else(|| text.as_str().into()),
        }
    }
}

impl Parameter {
    /// What bare text means here: the value of a choice, its label, or a value of the right kind.
    pub(crate) fn interpret(&self, text: &str) -> Option<Literal> {
        let plain = match self.kind() {
            Kind::Boolean => text.trim().to_lowercase().parse().ok().map(Literal::Bool),
            Kind::Number => parse_number(text).map(Literal::Number),
            Kind::Text => Some(text.into()),
            Kind::Vector | Kind::List => None,
        };
        let plain = plain.or_else(|| source::literal(text));
        match &self.widget {
            Widget::Menu { choices } => pick(choices, plain.as_ref(), text).or(plain),
            _ => plain,
        }
    }

    /// What a value that does not fit can only mean: a number or a vector in quotes, or a choice
    /// in another case or by its label.
    fn coerce(&self, value: &Literal) -> Option<Literal> {
        if self.fits(value) {
            return None;
        }
        let meant = match value {
            Literal::Text(text) => self.interpret(text)?,
            Literal::List(items) => {
                let number = |it: &Literal| it.as_number().or_else(|| parse_number(it.as_text()?));
                Literal::List(
                    items
                        .iter()
                        .map(|it| number(it).map(Literal::Number))
                        .collect::<Option<_>>()?,
                )
            }
            _ if matches!(self.widget, Widget::Menu { .. }) => {
                self.interpret(&plain_text(value))?
            }
            _ => return None,
        };
        self.fits(&meant).then_some(meant)
    }

    fn fits(&self, value: &Literal) -> bool {
        match &self.widget {
            Widget::Menu { choices } => choices.iter().any(|choice| choice.value == *value),
            _ => self.kind().holds(value),
        }
    }

    pub(crate) fn check(&self, value: &Literal) -> Result<Option<Diagnostic>, Diagnostic> {
        if *value == self.default {
            return Ok(None);
        }
        if let Widget::Menu { choices } = &self.widget {
            return if self.fits(value) { Ok(None) } else { Err(self.not_on_menu(choices, value)) };
        }
        if !self.kind().holds(value) {
            return Err(self.wrong_kind(value));
        }
        let complaint = match &self.widget {
            _ if value.as_text().is_some_and(looks_garbled) => {
                Some("looks garbled: save the file that it is from as UTF-8".to_owned())
            }
            Widget::Slider { range } | Widget::Number { range } | Widget::Vector { range } => {
                self.out_of_range(range, value)
            }
            Widget::Text { max_length: Some(max) } => {
                let too_long = value.as_text().is_some_and(|text| text.chars().count() > *max);
                too_long.then(|| format!("is longer than {max} characters"))
            }
            _ => None,
        };
        let name = &self.name;
        Ok(complaint.map(|why| Diagnostic::warning(format!("`{name}` = {value} {why}"))))
    }

    fn out_of_range(&self, range: &Range, value: &Literal) -> Option<String> {
        let numbers = value.as_numbers().or_else(|| Some(vec![value.as_number()?]))?;
        if let Some(default) = self.default.as_list()
            && default.len() != numbers.len()
        {
            return Some(format!("differs in length from its default, {}", self.default));
        }
        let (min, max) = range.min.zip(range.max)?;
        let outside = numbers.iter().any(|number| !(min..=max).contains(number));
        outside.then(|| format!("is outside its range of {min} to {max}"))
    }

    fn wrong_kind(&self, value: &Literal) -> Diagnostic {
        let (name, wanted) = (&self.name, self.kind().phrase());
        let error = Diagnostic::error(format!("`{name}` must be {wanted}, not {value}"));
        if self.kind() == Kind::Text { error.hint("put it in quotes") } else { error }
    }

    fn not_on_menu(&self, choices: &[Choice], value: &Literal) -> Diagnostic {
        let error = Diagnostic::error(format!("`{}` cannot be {value}", self.name))
            .note(format!("it must be {}", self.widget));
        let text = plain_text(value);
        match pick(choices, source::literal(&text).as_ref(), &text) {
            Some(meant) => error.hint(format!("did you mean {meant}?")),
            None => {
                error.suggest(&text, choices.iter().filter_map(|choice| choice.value.as_text()))
            }
        }
    }
}

/// The choice whose value is `value`, or else the only one that is written or labelled `text`.
fn pick(choices: &[Choice], value: Option<&Literal>, text: &str) -> Option<Literal> {
    let only = |matches: &dyn Fn(&Choice) -> bool| {
        let mut found = choices.iter().filter(|choice| matches(choice)).map(|choice| &choice.value);
        found.next().filter(|first| found.all(|other| other == *first)).cloned()
    };
    let wanted = text.trim().to_lowercase();
    only(&|choice| Some(&choice.value) == value)
        .or_else(|| only(&|choice| plain_text(&choice.value).to_lowercase() == wanted))
        .or_else(|| only(&|choice| choice.label.trim().to_lowercase() == wanted))
}
