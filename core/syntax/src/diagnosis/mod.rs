//! Finding every syntax error in a text that the [`parser`](crate::parser) has given up on.
//!
//! The grammar here builds no tree. It knows what would have fitted at each token, and recovers.

mod expression;
mod mismatch;
mod statement;

use scadkit_model::Diagnostic;

use self::mismatch::{Mismatch, Rule};
use crate::lexer::{Lexed, MAX_ERRORS};
use crate::token::Token;

/// The errors in what should be statements.
pub(crate) fn of_statements(lexed: &Lexed) -> Vec<Diagnostic> {
    errors(statement::statements(lexed), lexed)
}

/// The errors in what should be one expression.
pub(crate) fn of_expression(lexed: &Lexed) -> Vec<Diagnostic> {
    errors(expression::expression(lexed), lexed)
}

fn errors<'a>(rule: impl Rule<'a>, lexed: &'a Lexed) -> Vec<Diagnostic> {
    let mut mismatches = rule.parse(&lexed.tokens).into_errors();
    mismatches.dedup_by_key(|mismatch| mismatch.index);
    // An `else` whose `if` was skipped is not a separate error.
    let is_own = |&(index, mismatch): &(usize, &Mismatch)| {
        index == 0 || mismatch.found(lexed) != Some(Token::Else)
    };
    let mismatches = mismatches.iter().enumerate().filter(is_own).take(MAX_ERRORS);
    mismatches.map(|(_, mismatch)| mismatch.explain(lexed)).collect()
}
