//! String literals: escapes, interpolation, and finding the string that lost its closing quote.

use chumsky::prelude::*;

use super::{Input, Lexer, Outcome, is_word_character, offset, rest, since, skip, skip_while};
use crate::ast::Literal;
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};

#[derive(Default)]
pub(super) struct Strings<'s> {
    /// Where the strings start that are known to lack their closing quote.
    unclosed: &'s [u32],
    /// The strings whose end has not been reached, outermost first.
    open: Vec<Open<'s>>,
    /// The latest strings in single quote marks that span lines, each starting on the line where
    /// the one before ended. That is how code reads after a lost quote has turned it inside out.
    inside_out: Option<Span>,
}

#[derive(Clone, Copy)]
struct Open<'s> {
    start: u32,
    quotes: &'s str,
    /// The index of its first token.
    token: usize,
    /// How many `{` are open in its current `{{ }}`.
    braces: u32,
}

impl<'s> Strings<'s> {
    pub fn new(unclosed: &'s [u32]) -> Self {
        Self { unclosed, ..Self::default() }
    }

    /// Whether `}}` would end an interpolation.
    pub fn can_resume(&self) -> bool {
        self.open.last().is_some_and(|string| string.braces == 0)
    }

    pub fn count_brace(&mut self, kind: Kind) {
        match (self.open.last_mut(), kind) {
            (Some(string), Kind::OpenBrace) => string.braces += 1,
            (Some(string), Kind::CloseBrace) => string.braces = string.braces.saturating_sub(1),
            _ => {}
        }
    }
}

/// At the opening quotes.
pub(super) fn open(input: &mut Input) -> Outcome {
    let start = offset(input);
    let quotes = input.parse(choice((just("\"\"\""), just("'''"), just("\""), just("'"))))?;
    let lexer = input.state();
    let string = Open { start, quotes, token: lexer.output.tokens.len(), braces: 0 };
    if lexer.strings.unclosed.contains(&start) {
        skip_while(input, |c| c != '\n');
        let span = since(input, start);
        input.state().give_up(string, span);
        return Ok(());
    }
    lexer.strings.open.push(string);
    if quotes.len() == 3 {
        input.parse(just('\n').or_not())?;
    }
    piece(input, start, quotes)
}

/// At the `}}` that ends an interpolation.
pub(super) fn resume(input: &mut Input) -> Outcome {
    mark(input, Kind::CloseInsert);
    let quotes = input.state().strings.open.last().map_or("", |string| string.quotes);
    piece(input, offset(input), quotes)
}

fn mark(input: &mut Input, kind: Kind) {
    let start = offset(input);
    skip(input, kind.text());
    let span = since(input, start);
    input.state().push(kind, span);
}

/// Text up to the closing quotes, a `{{` or the end of the file.
fn piece(input: &mut Input, start: u32, quotes: &str) -> Outcome {
    let (raw, triple) = (quotes.starts_with('\''), quotes.len() == 3);
    let mut text = String::new();
    let kind = loop {
        let plain = any().filter(|c| !matches!(c, '"' | '\'' | '\\' | '{' | '\n'));
        text += input.parse(plain.repeated().to_slice())?;
        match rest(input) {
            "" => return Ok(()),
            rest if rest.starts_with(quotes) => {
                skip(input, quotes);
                break Kind::String;
            }
            rest if triple && rest.starts_with('\n') && rest[1..].starts_with(quotes) => {
                input.skip()
            }
            rest if !raw && rest.starts_with("{{") => break Kind::StringPiece,
            rest if !raw && rest.starts_with('\\') => text.push(escape(input)?),
            _ => text.extend(input.next()),
        }
    };
    let span = since(input, start);
    input.state().push_literal(kind, span, Literal::String(text.into()));
    match kind {
        Kind::String => input.state().close_string(span.end),
        _ => mark(input, Kind::OpenInsert),
    }
    Ok(())
}

/// A backslash that starts no escape stands for itself.
fn escape(input: &mut Input) -> Outcome<char> {
    let simple = select! { 'n' => '\n', 'r' => '\r', 't' => '\t', c @ ('\\' | '"' | '{') => c };
    let octal = text::digits(8).at_most(3).to_slice().map(|digits| code_point(digits, 8));
    let hex = text::digits(16).at_most(6).to_slice().then_ignore(just('}'));
    let unicode = just("u{").ignore_then(hex.or_not()).map(|digits| code_point(digits?, 16));
    let meaning = choice((simple.map(Some), octal, unicode, empty().to(Some('\\'))));

    let start = offset(input);
    let character = input.parse(just('\\').ignore_then(meaning))?;
    Ok(character.unwrap_or_else(|| {
        let message = "this escape names no character";
        let help = "write one to six hex digits in the braces, as in `\\u{1F40C}`: \
                    at most 10FFFF, and not D800 to DFFF";
        let error =
            Diagnostic::error(&codes::BAD_ESCAPE, since(input, start), message).with_help(help);
        input.state().output.reports.add(error);
        char::REPLACEMENT_CHARACTER
    }))
}

fn code_point(digits: &str, radix: u32) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

impl Lexer<'_> {
    fn close_string(&mut self, end: u32) {
        let Some(string) = self.strings.open.pop() else { return };
        let outermost = self.strings.open.is_empty() && string.quotes.len() == 1;
        if outermost && self.text[Span::new(string.start, end).range()].contains('\n') {
            let start = self.first_inside_out(string.start);
            self.strings.inside_out = Some(Span::new(start, end));
            if self.text[end as usize..].starts_with(is_word_character) {
                self.output.runaway.get_or_insert(start);
            }
        }
    }

    /// The string to blame if the one at `start` proves to have run away.
    fn first_inside_out(&self, start: u32) -> u32 {
        let gap = |before: Span| &self.text[Span::new(before.end, start).range()];
        let before = self.strings.inside_out.filter(|before| !gap(*before).contains('\n'));
        before.map_or(start, |before| before.start)
    }

    /// At the end of the text.
    pub(super) fn finish_strings(&mut self) {
        let Some(&string) = self.strings.open.first() else { return };
        if string.quotes.len() == 1 {
            let start = self.first_inside_out(string.start);
            self.output.runaway.get_or_insert(start);
        }
        self.output.ends_early = true;
        if let Some(first) = self.output.tokens.drain(string.token..).next() {
            self.new_line = first.starts_line;
        }
        self.give_up(string, Span::new(string.start, self.text.len() as u32));
    }

    fn give_up(&mut self, Open { start, quotes, .. }: Open, span: Span) {
        let last_insert = self.text[span.range()].rsplit_once("{{");
        let help = match last_insert {
            Some((_, after))
                if quotes.starts_with('"')
                    && (!after.contains("}}") || after.starts_with(['#', '/'])) =>
            {
                "`{{` inserts an expression, and `}}` must end it; for plain braces write `\\{{`"
                    .to_owned()
            }
            _ => format!("end it with `{quotes}`"),
        };
        let opener = Span::new(start, start + quotes.len() as u32);
        let error =
            Diagnostic::error(&codes::UNCLOSED_STRING, opener, "this string is never closed");
        self.output.reports.add(error.with_label("it starts here").with_help(help));
        self.push(Kind::Error, span);
    }
}
