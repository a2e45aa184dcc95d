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
    let effects = match token {
        Token::OpenParen => &PARENS,
        Token::OpenBracket => &BRACKETS,
        Token::OpenBrace => &BRACES,
        _ => return Some(token),
    };
    lexer.bump(group_length(lexer.remainder().as_bytes(), effects)?);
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
    const BLOCK: usize = 32;
    let goes_on = |block: &[u8; BLOCK + 2]| {
        let ends =
            |at: usize| (block[at] == b'\n') & ((block[at + 1] != b'/') | (block[at + 2] != b'/'));
        // Without a branch for each byte, this takes a few vector instructions.
        !(0..BLOCK).fold(false, |any, at| any | ends(at))
    };
    if !text.starts_with(b"\n//") {
        return 0;
    }
    let mut rest = text;
    while rest.first_chunk().is_some_and(goes_on) {
        rest = &rest[BLOCK..];
    }
    rest = &rest[line_length(rest)..];
    while let Some(comment) = rest.strip_prefix(b"\n//") {
        rest = &comment[line_length(comment)..];
    }
    text.len() - rest.len()
}

/// What each byte is to the search for a closing bracket, as fields that can be added up.
type Effects = [u32; 256];

const OPENS: u32 = 1;
const CLOSES: u32 = 1 << 8;
/// It may start a string, a comment or a path.
const IS_NOTABLE: u32 = 1 << 16;

static PARENS: Effects = effects(b'(', b')');
static BRACKETS: Effects = effects(b'[', b']');
static BRACES: Effects = effects(b'{', b'}');

const fn effects(opening: u8, closing: u8) -> Effects {
    let mut table = [0; 256];
    (table[opening as usize], table[closing as usize]) = (OPENS, CLOSES);
    (table[b'"' as usize], table[b'/' as usize], table[b'<' as usize]) =
        (IS_NOTABLE, IS_NOTABLE, IS_NOTABLE);
    table
}

/// The bytes after an opening bracket, including its closing bracket, unless an `include` or `use`
/// lies between: those must be known before the model runs.
fn group_length(text: &[u8], effects: &Effects) -> Option<usize> {
    let (mut at, mut depth) = (0, 1);
    // Brackets are too frequent to take a branch for each.
    let change = |effect: u32| (effect / OPENS % 256) as isize - (effect / CLOSES % 256) as isize;
    while depth > 0 {
        for block in text[at..].as_chunks::<8>().0 {
            let sum: u32 = block.iter().map(|&byte| effects[usize::from(byte)]).sum();
            if sum >= IS_NOTABLE || (sum / CLOSES) as isize >= depth {
                break;
            }
            (at, depth) = (at + block.len(), depth + change(sum));
        }
        at += 1 + text[at..].iter().position(|&byte| {
            let effect = effects[usize::from(byte)];
            depth += change(effect);
            effect >= CLOSES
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
