//! Text to tokens.
//!
//! ```text
//! f("a{{x}}b") // c    becomes    f  (  piece "a"  {{  x  }}  string "b"  )    and one comment
//! ```
//!
//! The first character picks the rule, so nothing is tried twice, and no rule fails: it reports
//! and gives a token all the same. Interpolation is a stack in the state, not recursion.

mod comment;
mod number;
mod stray;
mod string;

use chumsky::input::InputRef;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::Span;
use crate::ast::{Comment, Literal};
use crate::reports::Reports;
use crate::token::{Kind, Token};

pub(crate) use comment::doc_text;

type Extra<'s> = extra::Full<EmptyErr, SimpleState<Lexer<'s>>, ()>;
type Input<'s, 'p> = InputRef<'s, 'p, &'s str, Extra<'s>>;
type Outcome<T = ()> = Result<T, EmptyErr>;

#[derive(Default)]
pub(crate) struct Lexed {
    /// The last is always [`Kind::End`].
    pub tokens: Vec<Token>,
    pub literals: Vec<Literal>,
    pub comments: Vec<Comment>,
    pub reports: Reports,
    /// Whether the text ends inside a string or a comment.
    pub ends_early: bool,
    /// The start of a string that looks as if it lost its closing quote and ran on into the code.
    pub runaway: Option<u32>,
}

#[derive(Default)]
struct Lexer<'s> {
    text: &'s str,
    output: Lexed,
    /// Whether a line break has been passed since the last token.
    new_line: bool,
    strings: string::Strings<'s>,
}

/// The strings that start at the offsets in `unclosed` are reported, and end with their line.
pub(crate) fn lex<'s>(text: &'s str, unclosed: &'s [u32]) -> Lexed {
    let strings = string::Strings::new(unclosed);
    let mut lexer = SimpleState(Lexer { text, strings, ..Lexer::default() });
    lexer.output.tokens.reserve(text.len() / 4);
    custom(lexeme).repeated().parse_with_state(text, &mut lexer);
    lexer.finish_strings();
    lexer.push(Kind::End, Span::at(text.len() as u32));
    lexer.0.output
}

/// One token, comment or stretch of white space. Fails at the end of the text, and once
/// nothing more would be reported.
fn lexeme(input: &mut Input) -> Outcome {
    let start = offset(input);
    let lexer = input.state();
    match lexer.text.as_bytes()[start as usize..] {
        [] => return Err(EmptyErr::default()),
        _ if lexer.output.reports.is_full() => return Err(EmptyErr::default()),
        [b' ' | b'\t' | b'\r', ..] => skip_while(input, |c| matches!(c, ' ' | '\t' | '\r')),
        [b'\n', ..] => {
            lexer.new_line = true;
            input.skip();
        }
        [b'#', ..] | [b'/', b'/', ..] => comment::line(input),
        [b'/', b'*', ..] => comment::block(input)?,
        [b'0', b'x', b'"', ..] => number::bytes(input)?,
        [b'0'..=b'9', ..] => number::number(input)?,
        [b'"' | b'\'', ..] => string::open(input)?,
        [b'}', b'}', ..] if lexer.strings.can_resume() => string::resume(input)?,
        _ if input.peek().is_some_and(|c| c.is_alphabetic() || c == '_') => word(input),
        _ => punctuation(input),
    }
    Ok(())
}

fn word(input: &mut Input) {
    let start = offset(input);
    skip_while(input, is_word_character);
    let span = since(input, start);
    let lexer = input.state();
    let kind = Kind::of_word(&lexer.text[span.range()]);
    lexer.push(kind, span);
}

/// The longest mark that fits.
fn punctuation(input: &mut Input) {
    let (start, rest) = (offset(input), rest(input));
    let longest = (1..=3).rev().find_map(|length| Kind::of_punctuation(rest.get(..length)?));
    let Some(mut kind) = longest else { return stray::character(input) };
    skip(input, kind.text());
    let span = since(input, start);
    let lexer = input.state();
    lexer.strings.count_brace(kind);
    if kind == Kind::PipeArrow {
        lexer.output.reports.add(crate::habits::arrow_for_trail(kind, span));
        kind = Kind::Trail;
    }
    lexer.push(kind, span);
}

impl Lexer<'_> {
    fn push(&mut self, kind: Kind, span: Span) {
        let starts_line = std::mem::take(&mut self.new_line);
        let link = self.output.literals.len() as u32;
        self.output.tokens.push(Token { starts_line, link, ..Token::new(kind, span) });
    }

    fn push_literal(&mut self, kind: Kind, span: Span, value: Literal) {
        self.push(kind, span);
        self.output.literals.push(value);
    }
}

/// Whether a character may continue a name.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn offset(input: &Input) -> u32 {
    *input.cursor().inner() as u32
}

fn since(input: &Input, start: u32) -> Span {
    Span::new(start, offset(input))
}

fn rest<'s>(input: &mut Input<'s, '_>) -> &'s str {
    input.slice_from(&input.cursor()..)
}

/// Steps over text that is known to come next.
fn skip(input: &mut Input, text: &str) {
    text.chars().for_each(|_| input.skip());
}

fn skip_while(input: &mut Input, wanted: impl Fn(char) -> bool) {
    while input.peek().is_some_and(&wanted) {
        input.skip();
    }
}
