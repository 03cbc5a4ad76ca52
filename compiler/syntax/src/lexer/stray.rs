//! Characters that no token starts with. Most come from a word processor or a web page.

use super::{Input, offset, rest, since, skip, skip_while};
use crate::ast::Literal;
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};

/// How far the partner of a curly quote is looked for, in characters.
const QUOTATION_REACH: usize = 1000;

pub(super) fn character(input: &mut Input) {
    let start = offset(input);
    let Some(character) = input.next() else { return };
    if let Some((closers, quote)) = quotation_mark(character) {
        return quotation(input, start, closers, quote);
    }
    skip_while(input, |next| next == character);
    let span = since(input, start);
    let code_point = format!("U+{:04X}", character as u32);
    let lexer = input.state();
    let error = if let Some((name, replacement)) = blank(character) {
        error(span, format!("{name} ({code_point}) cannot stand in code"))
            .with_label("it is here, though it may not show")
            .with_help(if replacement.is_empty() {
                "delete it"
            } else {
                "type a plain space instead"
            })
            .with_edit(span, replacement)
    } else if let Some(kind) = look_alike(character) {
        lexer.push(kind, span);
        error(span, format!("`{character}` ({code_point}) only looks like `{}`", kind.text()))
            .with_help(format!("write `{}`", kind.text()))
            .with_edit(span, kind.text())
    } else if character == '\\' {
        lexer.push(Kind::Error, span);
        error(span, "`\\` has no meaning outside a string").with_help(
            "a line goes on by itself when it ends in an operator or the next starts with one",
        )
    } else {
        lexer.push(Kind::Error, span);
        error(span, format!("the character {character:?} ({code_point}) cannot stand in code"))
            .with_help("outside strings and comments, use letters, digits and Slug's operators")
    };
    lexer.output.reports.add(error);
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(&codes::UNEXPECTED_CHARACTER, span, message)
}

/// Reads `“text”` as the string that was meant, so that it gives one report and not two.
fn quotation(input: &mut Input, start: u32, closers: &[char], quote: char) {
    let (mark, after) = (since(input, start), rest(input));
    let mut line = after.char_indices().take(QUOTATION_REACH).take_while(|(_, c)| *c != '\n');
    let closer = line.find(|(_, c)| closers.contains(c));
    let message = match closers {
        ['`'] => "a string is written in quotes, not backticks",
        _ => "a string needs straight quotes, and this one is curly",
    };
    let help = format!("write `{quote}` at both ends");
    let Some((length, closer)) = closer else {
        let lexer = input.state();
        lexer.output.reports.add(error(mark, message).with_help(help));
        return lexer.push(Kind::Error, mark);
    };
    skip(input, &after[..length + closer.len_utf8()]);
    let (span, text) = (since(input, start), &after[..length]);
    let lexer = input.state();
    let mended = format!("{quote}{text}{quote}");
    lexer.output.reports.add(error(span, message).with_help(help).with_edit(span, mended));
    lexer.push_literal(Kind::String, span, Literal::String(text.into()));
}

/// The marks that may close this one, and the quote that it stands for.
fn quotation_mark(character: char) -> Option<(&'static [char], char)> {
    match character {
        '“' | '”' | '„' => Some((&['”', '“', '"'], '"')),
        '‘' | '’' => Some((&['’', '‘', '\''], '\'')),
        '`' => Some((&['`'], '"')),
        _ => None,
    }
}

/// The name of a character that cannot be seen, and what to put in its place.
fn blank(character: char) -> Option<(&'static str, &'static str)> {
    match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => Some(("a no-break space", " ")),
        '\u{FEFF}' => Some(("a byte order mark", "")),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => Some(("an invisible character", "")),
        _ if character.is_whitespace() => Some(("a special space", " ")),
        _ => None,
    }
}

fn look_alike(character: char) -> Option<Kind> {
    Some(match character {
        '−' | '–' | '—' | '‐' => Kind::Minus,
        '×' => Kind::Star,
        '÷' => Kind::Slash,
        '≠' => Kind::NotEqual,
        '≤' => Kind::LessEqual,
        '≥' => Kind::GreaterEqual,
        '⇒' => Kind::Arrow,
        '…' => Kind::Ellipsis,
        '，' => Kind::Comma,
        '；' | '\u{37E}' => Kind::Semicolon,
        '：' => Kind::Colon,
        '（' => Kind::OpenParen,
        '）' => Kind::CloseParen,
        _ => return None,
    })
}
