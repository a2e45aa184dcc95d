//! Parsing statements.

use std::sync::OnceLock;

use logos::Logos;

use super::Parser;
use crate::token::Token::{self, *};
use crate::{Callable, Definition, Expr, Modifiers, ModuleCall, Statement, StatementKind};

impl Parser<'_> {
    /// The statements up to `end`, which is `None` for the end of the file.
    pub(super) fn statements_until(&mut self, end: Option<Token>) -> Option<Vec<Statement>> {
        let first = self.statements.len();
        while self.peek() != end {
            let statement = self.statement()?;
            self.statements.push(statement);
        }
        self.next();
        Some(self.statements.drain(first..).collect())
    }

    fn statement(&mut self) -> Option<Statement> {
        self.spanned(|parser| {
            if let Some(name) = parser.assigned_name() {
                return Some(StatementKind::Assignment { name, value: parser.value()? });
            }
            Some(match parser.peek()? {
                Function => StatementKind::Function(parser.definition(|parser| {
                    parser.expect(Assign)?;
                    parser.value()
                })?),
                Module => StatementKind::Module(parser.definition(Self::statement)?),
                SkimmedFunction => StatementKind::Function(parser.skimmed()),
                SkimmedModule => StatementKind::Module(parser.skimmed()),
                Include | Use => parser.directive(),
                _ => parser.action()?,
            })
        })
    }

    fn spanned(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Option<StatementKind>,
    ) -> Option<Statement> {
        let start = self.at;
        Some(Statement { kind: self.nested(rule)?, span: self.span_from(start) })
    }

    fn value(&mut self) -> Option<Expr> {
        self.expression().filter(|_| self.eat(Semicolon))
    }

    fn definition<Body>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Option<Body>,
    ) -> Option<Box<Definition<Body>>> {
        let start = self.at;
        self.next();
        let (name, parameters) = (self.expect(Name)?, self.parenthesised(Self::parameters)?);
        let parsed = OnceLock::from(Box::new(Ok(Callable { parameters, body: body(self)? })));
        Some(Box::new(Definition { name, span: self.span_from(start), parsed }))
    }

    fn skimmed<Body>(&mut self) -> Box<Definition<Body>> {
        self.next();
        let span = self.last_span();
        let mut lexer = Token::lexer(self.lexed.source.text());
        lexer.bump(span.start as usize);
        lexer.find(|token| *token == Ok(Name));
        Box::new(Definition { name: lexer.span().into(), span, parsed: OnceLock::new() })
    }

    fn directive(&mut self) -> StatementKind {
        self.next();
        let start = self.last_span().start;
        StatementKind::Directive(self.lexed.directives.partition_point(|it| it.span.start < start))
    }

    fn child(&mut self) -> Option<Statement> {
        self.spanned(Self::action)
    }

    /// What may follow the use of a module: a block, or another such use.
    fn action(&mut self) -> Option<StatementKind> {
        if self.eat(Semicolon) {
            return Some(StatementKind::Block(Vec::new()));
        } else if self.eat(OpenBrace) {
            return self.statements_until(Some(CloseBrace)).map(StatementKind::Block);
        }
        let mut modifiers = Modifiers::default();
        loop {
            match self.next()? {
                Bang => modifiers.root = true,
                Hash => modifiers.highlight = true,
                Percent => modifiers.background = true,
                Star => modifiers.disabled = true,
                If => return self.branch(modifiers),
                Name | For | Let | Assert | Echo | Each => return self.call(modifiers),
                _ => return None,
            }
        }
    }

    fn branch(&mut self, modifiers: Modifiers) -> Option<StatementKind> {
        let condition = self.parenthesised(Self::expression)?;
        let (then, otherwise) = (self.child()?, self.after(Else, Self::child)?);
        Some(StatementKind::If(Box::new(crate::If { modifiers, condition, then, otherwise })))
    }

    fn call(&mut self, modifiers: Modifiers) -> Option<StatementKind> {
        let (name, arguments) = (self.last_span(), self.parenthesised(Self::arguments)?);
        let (head, children) = (name.to(self.last_span()), self.child()?);
        Some(StatementKind::Call(Box::new(ModuleCall {
            modifiers,
            name,
            arguments,
            head,
            children,
        })))
    }
}
