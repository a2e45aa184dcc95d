//! The grammar of expressions. No rule backtracks over more than a token or two.

use chumsky::prelude::*;

use super::mismatch::{Label, Mismatch, Rule};
use crate::lexer::Lexed;
use crate::token::Token::*;

pub(super) fn expression<'a>(lexed: &'a Lexed) -> impl Rule<'a> {
    recursive(|expr| {
        let arguments = parenthesised(arguments(expr.clone()));
        let choices = just(Question).then(expr.clone()).then(just(Colon)).then(expr.clone());
        let conditional = operation(lexed, expr.clone()).then_ignore(choices.or_not());
        let checked = arguments.clone().then_ignore(expr.clone().or_not());
        let prefixed = choice((
            just(Let).then(arguments).ignore_then(expr.clone()),
            just(Assert).or(just(Echo)).ignore_then(checked),
            just(Function).then(parameters(expr.clone())).ignore_then(expr),
        ));
        unless_cancelled(lexed, conditional.or(prefixed.boxed())).labelled(Label::Expression)
    })
}

/// Fails once parsing is cancelled, which ends every repetition around it.
pub(super) fn unless_cancelled<'a>(lexed: &'a Lexed, rule: impl Rule<'a>) -> impl Rule<'a> {
    empty().filter(|()| !lexed.cancel.is_cancelled()).ignore_then(rule)
}

pub(super) fn parenthesised<'a>(inside: impl Rule<'a>) -> impl Rule<'a> {
    inside.delimited_by(just(OpenParen), just(CloseParen))
}

/// Gives the number of items.
fn comma_separated<'a>(item: impl Rule<'a>) -> impl Rule<'a, usize> {
    item.separated_by(just(Comma).repeated().at_least(1)).allow_trailing().count()
}

pub(super) fn arguments<'a>(expr: impl Rule<'a>) -> impl Rule<'a> {
    let label = just(Name).then(just(Assign)).labelled(Label::Expression);
    comma_separated(label.or_not().ignore_then(expr)).ignored().boxed()
}

pub(super) fn parameters<'a>(expr: impl Rule<'a>) -> impl Rule<'a> {
    let parameter = just(Name).then(just(Assign).then(expr).or_not()).ignored();
    parenthesised(comma_separated(parameter).ignored()).boxed()
}

/// A row of operands and operators. Precedence has no part in whether it is well-formed.
fn operation<'a>(lexed: &'a Lexed, expr: impl Rule<'a>) -> impl Rule<'a> {
    let sign = select! { Plus | Minus | Bang | Tilde => () };
    let postfix = choice((
        parenthesised(arguments(expr.clone())),
        expr.clone().delimited_by(just(OpenBracket), just(CloseBracket)),
        just(Dot).then(just(Name)).ignored(),
    ));
    let word = select! { Name | Number | Text | True | False | Undef => () };
    let primary = choice((word, parenthesised(expr.clone()), list_or_range(lexed, expr)));
    let operand = sign.repeated().then(primary).ignore_then(postfix.repeated());
    let operand = operand.labelled(Label::Expression).boxed();
    let operator = select! {
        Or | And | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => (),
        Bar | Ampersand | ShiftLeft | ShiftRight => (),
        Plus | Minus | Star | Slash | Percent | Caret => (),
    };
    operand.clone().ignore_then(operator.then(operand).repeated())
}

fn list_or_range<'a>(lexed: &'a Lexed, expr: impl Rule<'a>) -> impl Rule<'a> {
    let colon = just(Colon).to_span();
    let bounds = colon.then_ignore(expr.clone()).then_ignore(colon.then(expr.clone()).or_not());
    just(OpenBracket)
        .then(just(Comma).repeated())
        .ignore_then(comma_separated(element(lexed, expr)).then(bounds.or_not()))
        .then_ignore(just(CloseBracket))
        .validate(|(count, colon): (usize, Option<SimpleSpan>), extra, errors| {
            let tokens: SimpleSpan = extra.span();
            if let Some(colon) = colon
                && (count != 1 || lexed.starts_comprehension(tokens.start + 1))
            {
                errors.emit(Mismatch::new(colon.start, &[Comma, CloseBracket]));
            }
        })
        .boxed()
}

/// An expression or a comprehension.
fn element<'a>(lexed: &'a Lexed, expr: impl Rule<'a>) -> impl Rule<'a> {
    recursive(|element| {
        let arguments = arguments(expr.clone());
        let steps = expr.clone().delimited_by(just(Semicolon), just(Semicolon));
        let header = arguments.clone().then_ignore(steps.then(arguments.clone()).or_not());
        // A broken `else` must fail its `if`. Left over, it would be tried by each outer one.
        let otherwise = just(Else).ignore_then(element.clone()).or(just(Else).not());
        let chosen = parenthesised(expr.clone()).then(element.clone()).ignore_then(otherwise);
        let comprehension = choice((
            just(For).then(parenthesised(header)).ignore_then(element.clone()),
            just(If).ignore_then(chosen),
            just(Each).ignore_then(element.clone()),
            just(Let).then(parenthesised(arguments)).ignore_then(element.clone()),
        ));
        let ahead = move |wanted: bool| {
            let found = empty().map_with(move |(), extra| {
                let here: SimpleSpan = extra.span();
                lexed.starts_comprehension(here.start)
            });
            found.filter(move |&found| found == wanted)
        };
        let comprehension = comprehension.or(parenthesised(element)).boxed();
        choice((ahead(false).ignore_then(expr), ahead(true).ignore_then(comprehension)))
            .labelled(Label::Expression)
    })
}
