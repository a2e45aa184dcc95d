//! The entry points of the parser. Each stops at the next token or expression once it is cancelled.

use std::sync::Arc;

use scadkit_model::{Cancel, Diagnostic, Failure, Limits, Source, Span};

use crate::lexer::{Definitions, Lexed};
use crate::{
    Callable, Definition, Directive, Expr, File, Statement, StatementKind, diagnosis, parser,
};

/// Parses a whole file, and reports every syntax error in it.
pub fn parse(source: &Arc<Source>, limits: &Limits, cancel: &Cancel) -> Result<File, Failure> {
    parse_part(source, whole(source)?, Definitions::Parsed, limits, cancel)
}

/// Parses a file but for the insides of its definitions, which wait until they are asked for.
/// That is many times faster for a large library, of which a model calls little.
pub fn parse_library(
    source: &Arc<Source>,
    limits: &Limits,
    cancel: &Cancel,
) -> Result<File, Failure> {
    parse_part(source, whole(source)?, Definitions::Skimmed, limits, cancel)
        .or_else(|_| parse(source, limits, cancel))
}

/// Parses a source that is one expression.
pub fn parse_expression(
    source: &Arc<Source>,
    limits: &Limits,
    cancel: &Cancel,
) -> Result<Expr, Failure> {
    let lexed = lex(source, whole(source)?, Definitions::Parsed, limits, cancel)?;
    parser::expression(&lexed).ok_or_else(|| failure(&lexed, diagnosis::of_expression))
}

/// The `include`s and `use`s of a source that need not be well-formed.
pub(crate) fn directives(source: &Arc<Source>, limits: &Limits, cancel: &Cancel) -> Vec<Directive> {
    let lexed =
        whole(source).map(|all| Lexed::new(source, all, Definitions::Parsed, limits, cancel));
    lexed.map(|lexed| lexed.directives).unwrap_or_default()
}

fn whole(source: &Source) -> Result<Span, Diagnostic> {
    let too_long = |_| Diagnostic::error(format!("`{}` is too long", source.path().display()));
    Ok(Span { start: 0, end: u32::try_from(source.text().len()).map_err(too_long)? })
}

fn lex<'a>(
    source: &'a Arc<Source>,
    part: Span,
    mode: Definitions,
    limits: &Limits,
    cancel: &'a Cancel,
) -> Result<Lexed<'a>, Failure> {
    let mut lexed = Lexed::new(source, part, mode, limits, cancel);
    cancel.check()?;
    Failure::check(std::mem::take(&mut lexed.errors))?;
    Ok(lexed)
}

fn parse_part(
    source: &Arc<Source>,
    part: Span,
    mode: Definitions,
    limits: &Limits,
    cancel: &Cancel,
) -> Result<File, Failure> {
    let lexed = lex(source, part, mode, limits, cancel)?;
    let statements =
        parser::statements(&lexed).ok_or_else(|| failure(&lexed, diagnosis::of_statements))?;
    let Lexed { comments, directives, warnings, .. } = lexed;
    Ok(File { source: Arc::clone(source), statements, comments, directives, warnings })
}

/// Why the parser has given up.
#[cold]
fn failure(lexed: &Lexed, diagnose: fn(&Lexed) -> Vec<Diagnostic>) -> Failure {
    let errors = diagnose(lexed);
    let failure = lexed.cancel.check().map_err(Failure::from).and(Failure::check(errors));
    failure.err().unwrap_or_else(|| Diagnostic::error("syntax error").into())
}

impl<Body> Definition<Body> {
    fn get_or_parse(
        &self,
        file: &File,
        limits: &Limits,
        cancel: &Cancel,
        pick: fn(&mut StatementKind) -> Option<&mut Self>,
    ) -> Result<&Callable<Body>, Failure> {
        let parse = || {
            let mut alone =
                parse_part(&file.source, self.span, Definitions::Parsed, limits, cancel)?;
            let again = alone.statements.first_mut().and_then(|first| pick(&mut first.kind));
            let parsed = again.and_then(|again| again.parsed.take());
            parsed.ok_or_else(|| Failure::from(Diagnostic::error("syntax error")))
        };
        let parsed = match self.parsed.get() {
            Some(parsed) => parsed,
            None => {
                let parsed = parse();
                // Other jobs share the tree, so a cancellation must not be stored in it.
                cancel.check()?;
                self.parsed.get_or_init(|| parsed.unwrap_or_else(|failure| Box::new(Err(failure))))
            }
        };
        (**parsed).as_ref().map_err(Failure::clone)
    }
}

impl Definition<Expr> {
    /// Its parameters and body, which are parsed now if `file` was only skimmed.
    pub fn function(
        &self,
        file: &File,
        limits: &Limits,
        cancel: &Cancel,
    ) -> Result<&Callable<Expr>, Failure> {
        self.get_or_parse(file, limits, cancel, |kind| match kind {
            StatementKind::Function(definition) => Some(definition),
            _ => None,
        })
    }
}

impl Definition<Statement> {
    /// Its parameters and body, which are parsed now if `file` was only skimmed.
    pub fn module(
        &self,
        file: &File,
        limits: &Limits,
        cancel: &Cancel,
    ) -> Result<&Callable<Statement>, Failure> {
        self.get_or_parse(file, limits, cancel, |kind| match kind {
            StatementKind::Module(definition) => Some(definition),
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parser_gives_up_without_recovering_when_it_is_cancelled_after_lexing() {
        let source = Source::new("a", "a = [1, 2]; { cube(); }".repeat(100));
        let (limits, cancel) = (Limits::default(), Cancel::default());
        let lexed = lex(&source, whole(&source).unwrap(), Definitions::Parsed, &limits, &cancel);
        let lexed = lexed.unwrap();
        cancel.cancel();
        assert!(parser::statements(&lexed).is_none());
        assert_eq!(diagnosis::of_statements(&lexed).len(), 1);
        assert_eq!(failure(&lexed, diagnosis::of_statements).to_string(), "cancelled");
    }

    #[test]
    fn the_parser_and_the_diagnosis_accept_the_same_texts() {
        let samples = [
            "a = - b ^ ~ 2 + ( d ) [ 0 ] . x ( y = 1 , , 2 , ) < 3 ? [ 1 : 2 : 3 ] : [ , ] ;",
            "a = [ let ( b = 1 ) ( for ( c = b ; c ; c = 0 ) if ( c ) echo ( ) else each c ) , 1 ] ;",
            "a = [ for ( b = [ 0 : 1 ] ) assert ( b ) , let ( ) function ( c = 1 , ) echo ( ) c ] ;",
            "module m ( a , b = 1 ) { # ! if ( a ) % for ( ) ; else { use<a> b = 1 ; } }",
            "function f ( ) = assert ( ) ; module m ( ) module n ( ) * each ( ) echo ( ) { }",
        ];
        let words: Vec<&str> = samples.iter().flat_map(|sample| sample.split(' ')).collect();
        let (limits, cancel) = (Limits::default(), Cancel::default());
        let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
        for round in 0..6000 {
            let mut text: Vec<&str> = samples[round % samples.len()].split(' ').collect();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..text.len());
                let removed = at..text.len().min(at + random.usize(..3));
                text.splice(removed, random.choice(&words).copied().filter(|_| random.bool()));
            }
            let source = Source::new("a", text.join(" "));
            let all = whole(&source).unwrap();
            let lexed = Lexed::new(&source, all, Definitions::Parsed, &limits, &cancel);
            let is_parsed = parser::statements(&lexed).is_some();
            assert_eq!(is_parsed, diagnosis::of_statements(&lexed).is_empty(), "{}", source.text());
            accepted += usize::from(is_parsed);
        }
        assert!((500..5500).contains(&accepted), "{accepted}");
    }
}
