//! Parsers of single tokens.

use chumsky::prelude::*;

use super::mismatch::{Expected, unexpected};
use super::state::{Input, Parses, Rule, here, index, rule, since};
use crate::Span;
use crate::ast::{Ident, Literal};
use crate::place::Place;
use crate::token::Kind;

/// Consumes nothing, and fails unless the test holds.
pub(super) fn when<'t>(test: impl Fn(Place<'t>) -> bool + Clone) -> impl Parses<'t, ()> {
    custom(move |input: &mut Input<'t, '_>| {
        test(here(input)).then_some(()).ok_or_else(EmptyErr::default)
    })
}

/// The next token, if the test makes something of it.
pub(super) fn pick<'t, T>(test: impl Fn(Place<'t>) -> Option<T> + Clone) -> impl Parses<'t, T> {
    custom(move |input: &mut Input<'t, '_>| {
        let picked = test(here(input)).ok_or_else(EmptyErr::default)?;
        input.skip();
        Ok(picked)
    })
}

pub(super) fn token<'t>(kind: Kind) -> impl Parses<'t, Span> {
    pick(move |place| place.is(kind).then(|| place.span()))
}

/// A token that counts only if no line break has ended the statement before it.
pub(super) fn following<'t>(kind: Kind) -> impl Parses<'t, Span> {
    pick(move |place| place.follows(kind).then(|| place.span()))
}

/// A name that is a keyword in this place.
pub(super) fn keyword<'t>(word: &'static str) -> impl Parses<'t, Span> {
    pick(move |place| place.is_name(word).then(|| place.span()))
}

pub(super) fn expect<'t>(kind: Kind) -> impl Parses<'t, ()> {
    custom(move |input: &mut Input<'t, '_>| {
        match here(input).is(kind) {
            true => input.skip(),
            false => unexpected(input, Expected::Token(kind)),
        }
        Ok(())
    })
}

/// Requires a name.
pub(super) fn name<'t>() -> Rule<'t, Ident> {
    rule(|input| Ok(ident(input, |kind| kind == Kind::Name)))
}

/// Requires a name or `_`.
pub(super) fn name_or_wildcard<'t>() -> Rule<'t, Ident> {
    rule(|input| Ok(ident(input, |kind| matches!(kind, Kind::Name | Kind::Underscore))))
}

/// Requires a word, reserved or not.
pub(super) fn word<'t>() -> Rule<'t, Ident> {
    rule(|input| Ok(ident(input, Kind::is_word)))
}

/// The placeholder for a missing identifier has an empty name.
fn ident(input: &mut Input, fits: fn(Kind) -> bool) -> Ident {
    let place = here(input);
    if fits(place.kind()) {
        input.skip();
        return Ident { name: place.text().into(), span: place.span() };
    }
    unexpected(input, Expected::Name);
    Ident { name: "".into(), span: since(input, index(input)) }
}

/// The value of the next token, which is a literal or a piece of a string.
pub(super) fn value(input: &mut Input) -> Literal {
    let token = here(input).token();
    input.skip();
    match token.kind {
        Kind::Nil => Literal::Nil,
        Kind::True => Literal::Bool(true),
        Kind::False => Literal::Bool(false),
        _ => input.state().literals[token.link as usize].clone(),
    }
}

/// A literal as a pattern or a key has it: one token, a symbol, or a negative number.
pub(super) fn constant<'t>() -> Rule<'t, Literal> {
    rule(|input| {
        let place = here(input);
        match place.constant_length().ok_or_else(EmptyErr::default)? {
            1 => return Ok(value(input)),
            _ => input.skip(),
        }
        if place.next().kind().is_word() {
            input.skip();
            return Ok(Literal::Symbol(place.next().text().into()));
        }
        Ok(match value(input) {
            Literal::Number(number) => Literal::Number(number.checked_neg().unwrap_or(number)),
            Literal::String(text) => Literal::Symbol(text),
            other => other,
        })
    })
}
