//! The grammar of statements, and error recovery.
//!
//! Recovery reads a failed statement again. So no statement may fail once a block of it has been
//! read, or nested blocks would take exponential time.

use chumsky::prelude::*;

use super::expression::{arguments, expression, parameters, parenthesised, unless_cancelled};
use super::mismatch::{Label, Mismatch, Rule};
use crate::lexer::Lexed;
use crate::token::Token::*;

pub(super) fn statements<'a>(lexed: &'a Lexed) -> impl Rule<'a> {
    let stray_brace = just(CloseBrace).validate(|_, extra, errors| {
        let here: SimpleSpan = extra.span();
        errors.emit(Mismatch::new(here.start, &[]));
    });
    stray_brace.or(recovering(lexed, statement(lexed))).repeated()
}

fn statement<'a>(lexed: &'a Lexed) -> impl Rule<'a> {
    let expr = expression(lexed);
    recursive(|statement| {
        let closing = just(CloseBrace).ignored().recover_with(via_parser(end()));
        let block = recovering(lexed, statement.clone()).repeated();
        let block = block.delimited_by(just(OpenBrace), closing);
        let block = block.or(just(Semicolon).ignored()).boxed();
        let value = expr.clone().delimited_by(just(Assign), just(Semicolon));
        let header = just(Name).then(parameters(expr.clone()));
        let kind = choice((
            just(Name).ignore_then(value.clone()),
            action(expr, block),
            just(Function).then(header.clone()).ignore_then(value).boxed(),
            just(Module).then(header).ignore_then(statement).boxed(),
            one_of([Include, Use, SkimmedFunction, SkimmedModule]).ignored(),
        ));
        kind.labelled(Label::Statement)
    })
}

/// What may follow the use of a module: a block, or another such use.
fn action<'a>(expr: impl Rule<'a>, block: impl Rule<'a>) -> impl Rule<'a> {
    recursive(|action| {
        let child = action.labelled(Label::Statement);
        let modifiers = one_of([Bang, Hash, Percent, Star]).repeated();
        let name = one_of([Name, For, Let, Assert, Echo, Each]);
        let call = modifiers.then(name).then(parenthesised(arguments(expr.clone())));
        let otherwise = just(Else).then(child.clone().recover_with(via_parser(empty())));
        let branch = modifiers.then(just(If)).then(parenthesised(expr)).then(child.clone());
        choice((block, call.ignore_then(child), branch.then(otherwise.or_not()).ignored()))
    })
}

/// Skips a broken statement up to its `;` or its block, so that later errors are found too.
fn recovering<'a>(lexed: &'a Lexed, statement: impl Rule<'a>) -> impl Rule<'a> {
    let plain = none_of([Semicolon, OpenBrace, CloseBrace]).ignored();
    let within_header = just(Semicolon).map_with(|_, extra| {
        let here: SimpleSpan = extra.span();
        lexed.opening_bracket(here.start).is_some_and(|open| lexed.tokens[..open].ends_with(&[For]))
    });
    let rest = plain.or(within_header.filter(|&within| within).ignored());
    let rest = rest.repeated().at_least(1).then_ignore(just(Semicolon).or_not());
    let skipped = unless_cancelled(lexed, rest);
    unless_cancelled(lexed, statement.recover_with(via_parser(skipped))).boxed()
}
