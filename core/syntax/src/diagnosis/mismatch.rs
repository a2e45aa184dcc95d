//! Syntax errors: a cheap form while parsing, and the diagnostics made of it afterwards.

use chumsky::label::LabelError;
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;
use chumsky::{DefaultExpected, extra};
use scadkit_model::{Diagnostic, Span};

use crate::lexer::Lexed;
use crate::token::Token;

pub(super) type Extra = extra::Err<Mismatch>;

/// A parser of tokens. Its spans count tokens, not bytes.
pub(super) trait Rule<'a, T = ()>:
    chumsky::Parser<'a, &'a [Token], T, Extra> + Clone + 'a
{
}

impl<'a, T, P: chumsky::Parser<'a, &'a [Token], T, Extra> + Clone + 'a> Rule<'a, T> for P {}

/// What a rule is called in a message, in place of the tokens that it may start with.
#[derive(Clone, Copy)]
pub(super) enum Label {
    Expression = 62,
    Statement = 63,
}

/// A token that no rule wanted. Every alternative that fails makes one, so it must not allocate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mismatch {
    pub index: usize,
    /// A bit for each [`Token`] and [`Label`] that would have fitted.
    expected: u64,
}

impl<'a> chumsky::error::Error<'a, &'a [Token]> for Mismatch {
    fn merge(self, other: Self) -> Self {
        Self { index: self.index, expected: self.expected | other.expected }
    }
}

impl<'a> LabelError<'a, &'a [Token], DefaultExpected<'a, Token>> for Mismatch {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token>>>(
        expected: E,
        _: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let bit = |pattern| match pattern {
            DefaultExpected::Token(token) => 1 << *token as u8,
            _ => 0,
        };
        Self { index: span.start, expected: expected.into_iter().map(bit).fold(0, |a, b| a | b) }
    }
}

impl<'a> LabelError<'a, &'a [Token], Label> for Mismatch {
    fn expected_found<E: IntoIterator<Item = Label>>(
        expected: E,
        _: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let expected = expected.into_iter().fold(0, |set, label| set | 1 << label as u8);
        Self { index: span.start, expected }
    }

    fn label_with(&mut self, label: Label) {
        self.expected = 1 << label as u8;
    }
}

impl Mismatch {
    pub fn new(index: usize, expected: &[Token]) -> Self {
        Self { index, expected: expected.iter().fold(0, |set, &token| set | 1 << token as u8) }
    }

    pub fn found(self, lexed: &Lexed) -> Option<Token> {
        lexed.tokens.get(self.index).copied()
    }

    fn expects(self, token: Token) -> bool {
        self.expected & 1 << token as u8 != 0
    }

    pub fn explain(self, lexed: &Lexed) -> Diagnostic {
        let found = lexed.spans.get(self.index).copied();
        let previous = self.index.checked_sub(1).map(|index| lexed.spans[index]);
        let found_text = match found.map(|span| lexed.text(span)) {
            Some(text) if text.len() > 30 => {
                format!("`{}...`", &text[..text.floor_char_boundary(24)].escape_debug())
            }
            Some(text) => format!("`{text}`"),
            None => "the end of the file".to_owned(),
        };
        let error = Diagnostic::error(match self.wanted() {
            Some(wanted) => format!("expected {wanted}, found {found_text}"),
            None => format!("unexpected {found_text}"),
        });
        // What is missing at the end of a line is best shown there, not on the next one.
        let place = match (previous, found) {
            (Some(last), Some(next)) if self.expects(Token::Semicolon) => {
                let gap = lexed.text(Span { start: last.end, end: next.start });
                if gap.contains('\n') { last } else { next }
            }
            _ => found.or(previous).unwrap_or_default(),
        };
        self.advise(error, lexed).at(lexed.locate(place))
    }

    fn wanted(self) -> Option<String> {
        // Listing each way in which an expression could go on would not help.
        let unlikely = u64::from(self.expects(Token::Question)) << Token::OpenParen as u8
            | u64::from(self.expects(Token::Comma)) << Token::Colon as u8;
        let bit = |token: Token| token as u8;
        let choices = [
            (Label::Statement as u8, "a statement"),
            (Label::Expression as u8, "an expression"),
            (bit(Token::Name), "a name"),
            (bit(Token::Assign), "`=`"),
            (bit(Token::OpenParen), "`(`"),
            (bit(Token::Comma), "`,`"),
            (bit(Token::Colon), "`:`"),
            (bit(Token::Semicolon), "`;`"),
            (bit(Token::CloseParen), "`)`"),
            (bit(Token::CloseBracket), "`]`"),
            (bit(Token::CloseBrace), "`}`"),
        ];
        let fits = |&(bit, _): &(u8, &str)| self.expected & !unlikely & 1 << bit != 0;
        let names: Vec<&str> = choices.into_iter().filter(fits).map(|(_, name)| name).collect();
        match names.split_last()? {
            (only, []) => Some((*only).to_owned()),
            (last, others) => Some(format!("{} or {last}", others.join(", "))),
        }
    }

    fn advise(self, error: Diagnostic, lexed: &Lexed) -> Diagnostic {
        use Token::*;
        let error = match self.found(lexed) {
            Some(Assign) if self.expects(Question) => error.hint("compare with `==`"),
            // What was meant as the next assignment has been taken for a child.
            Some(Assign) if lexed.tokens[..self.index].ends_with(&[CloseParen, Name]) => {
                error.hint("is a `;` missing before this assignment?")
            }
            Some(If) if self.expected & 1 << Label::Expression as u8 != 0 => {
                error.hint("choose between values with `condition ? a : b`")
            }
            Some(Name | Function | Module | CloseBrace)
                if self.expected == 1 << Label::Statement as u8 =>
            {
                error.hint("is a `;` missing before it?")
            }
            Some(For | Each) => error.hint("a list comprehension goes between `[` and `]`"),
            _ => error,
        };
        let ends = matches!(self.found(lexed), None | Some(Semicolon | CloseParen | CloseBracket));
        let wants_closing = self.expects(CloseParen) || self.expects(CloseBracket);
        match lexed.opening_bracket(self.index).map(|index| lexed.spans[index]) {
            Some(span) if (ends && wants_closing) || self.found(lexed).is_none() => {
                let (line, column) = lexed.locate(span).line_and_column();
                let bracket = lexed.text(span);
                error.note(format!("the `{bracket}` in line {line}, column {column} is still open"))
            }
            _ => error,
        }
    }
}
