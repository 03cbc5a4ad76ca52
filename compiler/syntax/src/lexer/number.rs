//! Number and bytes literals.

use chumsky::prelude::*;
use slug_dec64::Dec64;

use super::{Extra, Input, Outcome, is_word_character, offset, rest, since, skip_while};
use crate::ast::Literal;
use crate::reports::quote;
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};

/// Digits, with single underscores between them.
fn digits<'s>(radix: u32) -> impl Parser<'s, &'s str, (), Extra<'s>> + Copy {
    let digit = any().filter(move |c: &char| c.is_digit(radix));
    digit.ignore_then(just('_').or_not().then(digit).repeated())
}

pub(super) fn number(input: &mut Input) -> Outcome {
    let hex = just("0x").then(just('_').or_not()).ignore_then(digits(16));
    let fraction = just('.').then(digits(10));
    let exponent = one_of(['e', 'E']).then(one_of(['+', '-']).or_not()).then(digits(10));
    let decimal = digits(10).then_ignore(fraction.or_not()).then_ignore(exponent.or_not());

    let start = offset(input);
    let spelling = input.parse(hex.or(decimal).to_slice())?;
    // What clings to a number is part of the mistake: all of `1_.0` or `12px` is one token.
    loop {
        skip_while(input, is_word_character);
        let [b'.', b'_' | b'0'..=b'9', ..] = rest(input).as_bytes() else { break };
        input.skip();
    }
    let span = since(input, start);
    let lexer = input.state();
    let value = match &lexer.text[span.range()] {
        text if text.len() > spelling.len() => Err(misspelt(text, span)),
        text if text.contains('_') => value(&text.replace('_', ""), span),
        text => value(text, span),
    };
    let value = value.unwrap_or_else(|error| {
        lexer.output.reports.add(*error);
        Dec64::ZERO
    });
    lexer.push_literal(Kind::Number, span, Literal::Number(value));
    Ok(())
}

fn value(spelling: &str, span: Span) -> Result<Dec64, Box<Diagnostic>> {
    Dec64::parse(spelling).map_err(|_| {
        Diagnostic::error(&codes::BAD_NUMBER, span, "this number is too large")
            .with_label("out of range")
            .with_help("the largest number is about 3.6e143")
            .into()
    })
}

fn misspelt(text: &str, span: Span) -> Box<Diagnostic> {
    let error =
        Diagnostic::error(&codes::BAD_NUMBER, span, format!("{} is not a number", quote(text)));
    let plain = text.replace('_', "");
    Box::new(if text.contains('_') && Dec64::parse(&plain).is_ok() {
        error.with_help("`_` may only stand between two digits").with_edit(span, plain)
    } else if text.starts_with("0x") {
        error.with_help("`0x` is followed by the digits 0 to 9 and the letters a to f")
    } else {
        error.with_help(
            "numbers look like `42`, `3.14`, `1e-5` or `0xFF`, and a name cannot start with a digit",
        )
    })
}

pub(super) fn bytes(input: &mut Input) -> Outcome {
    let inside = none_of(['"', '\n']).repeated().to_slice();
    let start = offset(input);
    let (hex, closed) = input.parse(just("0x\"").ignore_then(inside).then(just('"').or_not()))?;
    let span = since(input, start);
    let lexer = input.state();
    if closed.is_none() {
        let message = "these bytes are never closed";
        let error =
            Diagnostic::error(&codes::UNCLOSED_STRING, Span::new(start, start + 3), message);
        let error = error.with_label("they start here").with_help("end them with `\"`");
        lexer.output.reports.add(error);
        lexer.push(Kind::Error, span);
        return Ok(());
    }
    let nibbles: Vec<u8> = hex.chars().map_while(|c| Some(c.to_digit(16)? as u8)).collect();
    let problem = match hex[nibbles.len()..].chars().next() {
        Some(other) => Some(format!("{other:?} is not a hex digit")),
        None if nibbles.len() % 2 == 1 => Some("these bytes have an odd number of digits".into()),
        None => None,
    };
    if let Some(message) = problem {
        let error = Diagnostic::error(&codes::BAD_BYTES, span, message)
            .with_help("write two hex digits for each byte: `0x\"00ff\"`");
        lexer.output.reports.add(error);
    }
    let value = nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]).collect();
    lexer.push_literal(Kind::Bytes, span, Literal::Bytes(value));
    Ok(())
}
