//! Tokens to syntax tree, by recursive descent.
//!
//! It gives up at the first error and says nothing about it: that is the job of
//! [`diagnosis`](crate::diagnosis), whose grammar must accept the same texts.

mod expression;
mod statement;

use scadkit_model::Span;

use crate::lexer::Lexed;
use crate::token::Token;
use crate::tree::with_stack;
use crate::{Argument, Expr, Statement};

/// The statements that all of the tokens make up.
pub(crate) fn statements(lexed: &Lexed) -> Option<Vec<Statement>> {
    Parser::new(lexed).statements_until(None)
}

/// The expression that all of the tokens make up.
pub(crate) fn expression(lexed: &Lexed) -> Option<Expr> {
    let mut parser = Parser::new(lexed);
    parser.expression().filter(|_| parser.peek().is_none())
}

struct Parser<'a> {
    lexed: &'a Lexed<'a>,
    /// The index of the next token.
    at: usize,
    /// The items of the sequences that are under way. Each is moved to a vector of its exact size.
    arguments: Vec<Argument>,
    elements: Vec<Expr>,
    statements: Vec<Statement>,
}

impl<'a> Parser<'a> {
    fn new(lexed: &'a Lexed<'a>) -> Self {
        Self { lexed, at: 0, arguments: Vec::new(), elements: Vec::new(), statements: Vec::new() }
    }

    fn peek(&self) -> Option<Token> {
        self.lexed.tokens.get(self.at).copied()
    }

    fn next(&mut self) -> Option<Token> {
        self.peek().inspect(|_| self.at += 1)
    }

    /// Takes the next token if it is `token`.
    fn eat(&mut self, token: Token) -> bool {
        let is_next = self.peek() == Some(token);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: Token) -> Option<Span> {
        self.eat(token).then(|| self.last_span())
    }

    /// Takes a name and the `=` after it, if those come next.
    fn assigned_name(&mut self) -> Option<Span> {
        self.lexed.tokens[self.at..].starts_with(&[Token::Name, Token::Assign]).then(|| {
            self.at += 2;
            self.lexed.spans[self.at - 2]
        })
    }

    /// Older releases of OpenSCAD allow any number of commas wherever they allow one.
    fn eat_commas(&mut self) -> bool {
        let start = self.at;
        while self.eat(Token::Comma) {}
        self.at > start
    }

    fn last_span(&self) -> Span {
        self.lexed.spans[self.at - 1]
    }

    /// From the token at `start` to the last that was taken.
    fn span_from(&self, start: usize) -> Span {
        self.lexed.spans[start].to(self.last_span())
    }

    fn parenthesised<T>(&mut self, inside: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.expect(Token::OpenParen)?;
        inside(self).filter(|_| self.eat(Token::CloseParen))
    }

    /// Applies `rule` after `token`, if that comes next.
    fn after<T>(
        &mut self,
        token: Token,
        rule: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<Option<T>> {
        if self.eat(token) { rule(self).map(Some) } else { Some(None) }
    }

    /// Every recursion goes through here. It fails once parsing is cancelled.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.lexed.cancel.is_cancelled() { None } else { with_stack(|| rule(self)) }
    }
}
