//! Text to tokens. It also bounds how deep the tree can get, which the parser does not.

use std::sync::Arc;

use logos::Logos;
use scadkit_model::{Cancel, Diagnostic, Limit, Limits, Location, Severity, Source, Span};

use crate::token::Token;
use crate::unescape::{has_unknown_escape, unescape};
use crate::{Directive, DirectiveKind, skim};

/// This many tokens of a chain, such as `a + b + c` or `else if`, count as one level of nesting.
const CHAIN_TOKENS_PER_LEVEL: usize = if cfg!(target_family = "wasm") { 32 } else { 250 };

/// The nesting that fits in the stack of WebAssembly, which cannot grow.
const MAX_WASM_NESTING: usize = 64;

/// Keeps the search for an open bracket from making a file full of errors slow.
const MAX_BRACKET_DISTANCE: usize = 2000;

/// More errors than this mean that the file is not a model at all.
pub(crate) const MAX_ERRORS: usize = 20;

/// More lexical warnings in one file would add nothing.
const MAX_WARNINGS: usize = 100;

const MAX_RESERVED_TOKENS: usize = 1 << 16;

/// Whether top-level definitions are parsed now or lazily.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Definitions {
    Parsed,
    Skimmed,
}

/// The tokens of a piece of source, and what the parser does not need to see.
pub(crate) struct Lexed<'a> {
    pub source: &'a Arc<Source>,
    pub cancel: &'a Cancel,
    pub tokens: Vec<Token>,
    pub spans: Vec<Span>,
    pub comments: Vec<Span>,
    pub directives: Vec<Directive>,
    pub warnings: Vec<Diagnostic>,
    pub errors: Vec<Diagnostic>,
    /// For each token, and for the end, whether a comprehension starts there.
    comprehensions: Vec<bool>,
}

impl<'a> Lexed<'a> {
    pub fn new(
        source: &'a Arc<Source>,
        part: Span,
        mode: Definitions,
        limits: &Limits,
        cancel: &'a Cancel,
    ) -> Self {
        // Growing would copy them, and touch more memory. Most tokens come with a space or two.
        let expected = if mode == Definitions::Parsed { part.range().len() / 3 } else { 0 };
        let expected = expected.min(MAX_RESERVED_TOKENS);
        let mut lexed = Self {
            source,
            cancel,
            tokens: Vec::with_capacity(expected),
            spans: Vec::with_capacity(expected),
            comments: Vec::new(),
            directives: Vec::new(),
            warnings: Vec::new(),
            errors: Vec::new(),
            comprehensions: Vec::new(),
        };
        lexed.scan(part, mode, limits);
        lexed.comprehensions = find_comprehensions(&lexed.tokens);
        lexed
    }

    fn scan(&mut self, part: Span, mut mode: Definitions, limits: &Limits) {
        let text = &self.source.text()[..part.end as usize];
        let keeps_comments = mode == Definitions::Parsed;
        let mut lexer = Token::lexer(text);
        lexer.bump(part.start as usize);
        let mut depth = Depth::default();
        let mut failed_skims = 0;
        while let Some(token) = lexer.next().filter(|_| !self.cancel.is_cancelled()) {
            let Ok(mut token) = token else {
                self.reject(lexer.span().into());
                if self.errors.len() == MAX_ERRORS {
                    return;
                }
                continue;
            };
            match token {
                Token::Comment if keeps_comments => {
                    self.comments.push(lexer.span().into());
                    continue;
                }
                Token::Comment => {
                    lexer.bump(skim::comment_lines_length(lexer.remainder().as_bytes()));
                    continue;
                }
                Token::Function | Token::Module
                    if mode == Definitions::Skimmed && depth.open.is_empty() =>
                {
                    if let Some(length) = skim::definition_length(&text[lexer.span().start..]) {
                        lexer.bump(length - lexer.span().len());
                        let is_module = token == Token::Module;
                        token =
                            if is_module { Token::SkimmedModule } else { Token::SkimmedFunction };
                    } else {
                        // A failure may have read to the end, which must not happen too often.
                        failed_skims += 1;
                        mode = if failed_skims < 200 { mode } else { Definitions::Parsed };
                    }
                }
                Token::Include | Token::Use => self.note_directive(token, lexer.span().into()),
                Token::Text => self.lint_token(token, lexer.span().into()),
                Token::Name if text.as_bytes()[lexer.span().start].is_ascii_digit() => {
                    self.lint_token(token, lexer.span().into());
                }
                _ => {}
            }
            self.tokens.push(token);
            self.spans.push(lexer.span().into());
            if let Err(error) = check_nesting(depth.after(token), limits) {
                self.errors.push(error.at(self.locate(lexer.span().into())));
                return;
            }
        }
    }

    fn reject(&mut self, span: Span) {
        let error = match self.text(span).chars().next().unwrap_or_default() {
            '"' => Diagnostic::error("this string has no closing `\"`"),
            '/' => Diagnostic::error("this comment has no closing `*/`"),
            letter => {
                let error =
                    Diagnostic::error(format!("unexpected character `{}`", letter.escape_debug()));
                match letter {
                    '\'' | '“' | '”' | '„' => {
                        error.hint("strings are written between straight double quotes")
                    }
                    '−' | '–' => error.hint("write a minus sign as `-`"),
                    _ if letter.is_alphabetic() => {
                        error.hint("names may contain only ASCII letters, digits and `_`")
                    }
                    _ => error,
                }
            }
        };
        let first = self.text(span).chars().next().map_or(0, char::len_utf8) as u32;
        self.errors.push(error.at(self.locate(Span { end: span.start + first, ..span })));
    }

    fn note_directive(&mut self, token: Token, span: Span) {
        let kind = if token == Token::Use { DirectiveKind::Use } else { DirectiveKind::Include };
        let opening = self.text(span).find('<').unwrap_or_default() as u32;
        let path = Span { start: span.start + opening + 1, end: span.end - 1 };
        self.directives.push(Directive { kind, path, span });
    }

    fn lint_token(&mut self, token: Token, span: Span) {
        let text = self.text(span);
        let warning = match token {
            _ if self.warnings.len() == MAX_WARNINGS => return,
            Token::Text if has_unknown_escape(text) => {
                Diagnostic::warning("unknown escape sequence").hint("write a backslash as `\\\\`")
            }
            Token::Text if text.contains(char::REPLACEMENT_CHARACTER) => {
                Diagnostic::warning("this string has bytes that are not UTF-8")
                    .hint("type the broken letters again, and save the file as UTF-8")
            }
            Token::Name => {
                let message = format!("names that start with a digit are deprecated: `{text}`");
                Diagnostic::new(Severity::Deprecation, message)
            }
            _ => return,
        };
        self.warnings.push(warning.at(self.locate(span)));
    }

    pub fn locate(&self, span: Span) -> Location {
        Location::new(self.source, span)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.range()]
    }

    pub fn number(&self, span: Span) -> f64 {
        let text = self.text(span);
        match text.strip_prefix("0x") {
            Some(hex) => u64::from_str_radix(hex, 16).unwrap_or(u64::MAX) as f64,
            None => text.parse().unwrap_or(f64::NAN),
        }
    }

    pub fn string(&self, span: Span) -> Box<str> {
        unescape(self.text(Span { start: span.start + 1, end: span.end - 1 })).into()
    }

    /// The innermost bracket that is open at the token `index`, if it is not too far back.
    pub fn opening_bracket(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (index.saturating_sub(MAX_BRACKET_DISTANCE)..index).rfind(|&earlier| {
            depth += match self.tokens[earlier] {
                Token::OpenParen | Token::OpenBracket | Token::OpenBrace => -1,
                Token::CloseParen | Token::CloseBracket | Token::CloseBrace => 1,
                _ => 0,
            };
            depth < 0
        })
    }

    /// Whether the tokens from `index` on are `for`, `each` or `if`, perhaps behind `let`s.
    pub fn starts_comprehension(&self, index: usize) -> bool {
        self.comprehensions[index]
    }
}

#[inline]
fn check_nesting(depth: usize, limits: &Limits) -> Result<(), Diagnostic> {
    if cfg!(target_family = "wasm") && depth > MAX_WASM_NESTING {
        return Err(Diagnostic::error("this is nested too deeply for WebAssembly's stack"));
    }
    Ok(limits.check(Limit::Nesting, depth as u64)?)
}

/// Goes backward, so that a long row of `let`s is passed only once.
fn find_comprehensions(tokens: &[Token]) -> Vec<bool> {
    let mut starts = vec![false; tokens.len() + 1];
    // Whether one starts behind each `)` whose `(` is still to come, and behind the last pair.
    let (mut behind_open, mut behind_pair) = (Vec::new(), false);
    for (index, token) in tokens.iter().enumerate().rev() {
        let next = starts[index + 1];
        match token {
            Token::For | Token::Each | Token::If => starts[index] = true,
            Token::CloseParen => behind_open.push(next),
            Token::OpenParen => {
                behind_pair = behind_open.pop().unwrap_or(false);
                starts[index] = next;
            }
            Token::Let => {
                starts[index] = behind_pair && tokens.get(index + 1) == Some(&Token::OpenParen);
            }
            _ => {}
        }
    }
    starts
}

/// An upper bound on the depth of the tree at the current token.
#[derive(Default)]
struct Depth {
    /// Each open bracket, with the length of the chain there.
    open: Vec<(Token, usize)>,
    chain: usize,
    /// The length of the chain that an `else` would go on with.
    ended: usize,
}

impl Depth {
    fn after(&mut self, token: Token) -> usize {
        use Token::*;
        self.chain += 1;
        match token {
            OpenParen | OpenBracket | OpenBrace => self.open.push((token, self.chain)),
            CloseParen | CloseBracket | CloseBrace => {
                self.chain = self.open.pop().map_or(0, |(_, chain)| chain);
            }
            Else => self.chain = self.chain.max(self.ended),
            _ => {}
        }
        let (bracket, start) = self.open.last().copied().unwrap_or((OpenBrace, 0));
        // The variables of a `let` or `for` nest, so only in a list does a comma end the chain.
        if matches!(token, Semicolon | CloseBrace | SkimmedFunction | SkimmedModule)
            || (token, bracket) == (Comma, OpenBracket)
        {
            self.ended = std::mem::replace(&mut self.chain, start);
        }
        self.open.len().max(self.chain / CHAIN_TOKENS_PER_LEVEL)
    }
}
