//! Pre-parsing: finding where a definition ends, so that it can be parsed lazily.
//!
//! A model calls a small part of its libraries, so their definitions are only skimmed at first.
//! Skimming gives up wherever it could swallow a following statement; the parser then takes over.

use logos::{Lexer, Logos};

use crate::token::{Token, block_comment_length, line_length, string_length};

/// The length of the definition at the start of `text`, which begins with `function` or `module`.
pub(crate) fn definition_length(text: &str) -> Option<usize> {
    let mut lexer = Token::lexer(text);
    let keyword = next(&mut lexer)?;
    let header = [next(&mut lexer)?, next(&mut lexer)?];
    if header != [Token::Name, Token::OpenParen] {
        return None;
    }
    match (keyword, next(&mut lexer)?) {
        (Token::Module, Token::OpenBrace) => {}
        (Token::Function, Token::Assign) => skip_expression(&mut lexer)?,
        _ => return None,
    }
    Some(lexer.span().end)
}

/// The next token, where an opening bracket stands for everything up to its closing bracket.
fn next(lexer: &mut Lexer<Token>) -> Option<Token> {
    let token = lexer.find(|token| *token != Ok(Token::Comment))?.ok()?;
    if matches!(token, Token::OpenParen | Token::OpenBracket | Token::OpenBrace) {
        lexer.bump(group_length(lexer.remainder().as_bytes())?);
    }
    Some(token)
}

/// Goes past the next `;`. Two operands in a row mean that one was forgotten before it.
fn skip_expression(lexer: &mut Lexer<Token>) -> Option<()> {
    use Token::*;
    let mut after_operand = false;
    loop {
        after_operand = match next(lexer)? {
            Semicolon => return Some(()),
            Let | Assert | Echo | Function if !after_operand => {
                (next(lexer)? == OpenParen).then_some(false)?
            }
            Name | Number | Text | True | False | Undef if !after_operand => true,
            OpenParen | OpenBracket => true,
            Dot | Question | Colon | Plus | Minus | Star | Slash | Percent | Caret => false,
            Ampersand | Bar | And | Or | ShiftLeft | ShiftRight | Equal | NotEqual => false,
            Less | LessEqual | Greater | GreaterEqual => false,
            Bang | Tilde if !after_operand => false,
            _ => return None,
        };
    }
}

/// The bytes of the lines at the start of `text` that are all comment, as most of a documented
/// library's are.
pub(crate) fn comment_lines_length(text: &[u8]) -> usize {
    let mut rest = text;
    while let Some(comment) = rest.strip_prefix(b"\n//") {
        rest = &comment[line_length(comment)..];
    }
    text.len() - rest.len()
}

/// For each byte, how it changes the depth of brackets, and whether it needs a closer look. Brackets
/// are too frequent to take a branch for each.
const EFFECTS: [(i8, bool); 256] = {
    let (mut table, mut byte) = ([(0, false); 256], 0);
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'(' | b'[' | b'{' => (1, false),
            b')' | b']' | b'}' => (-1, false),
            other => (0, matches!(other, b'"' | b'/' | b'<')),
        };
        byte += 1;
    }
    table
};

/// The bytes after an opening bracket, including its closing bracket, unless an `include` or `use`
/// lies between: those must be known before the model runs.
fn group_length(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 1_isize);
    while depth > 0 {
        at += 1 + text[at..].iter().position(|&byte| {
            let (change, is_notable) = EFFECTS[usize::from(byte)];
            depth += isize::from(change);
            is_notable | (depth == 0)
        })?;
        match (text[at - 1], &text[at..]) {
            (b'"', rest) => at += string_length(rest)?,
            (b'/', [b'/', rest @ ..]) => at += 1 + line_length(rest),
            (b'/', [b'*', rest @ ..]) => at += 1 + block_comment_length(rest)?,
            (b'<', _) => {
                let before = text[..at - 1].trim_ascii_end();
                if before.ends_with(b"include") || before.ends_with(b"use") {
                    return None;
                }
            }
            _ => {}
        }
    }
    Some(at)
}
