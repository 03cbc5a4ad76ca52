//! The constructs at which parsing picks up again after an error: brackets, comma lists, and
//! sequences of statements or arms.

use chumsky::prelude::*;

use super::mismatch::{Expected, unexpected};
use super::state::{Input, Parses, here, index, many, span};
use super::terminal::{token, when};
use crate::ast::Bracketed;
use crate::place::{Context, Place};
use crate::token::Kind;
use crate::{Diagnostic, MAX_NESTING, Span, codes};

/// Counts a level of nesting. Every cycle in the grammar passes through here, and so is bounded.
pub(super) fn nested<'t, T>(parser: impl Parses<'t, T>) -> impl Parses<'t, T> {
    const RED_ZONE: usize = 256 << 10;
    const MORE_STACK: usize = 8 << 20;
    custom(move |input: &mut Input<'t, '_>| {
        let opener = here(input).previous().span();
        let state = input.state();
        if state.depth == MAX_NESTING && !state.stuck {
            state.stuck = true;
            if !std::mem::replace(&mut state.too_deep, true) {
                state.reports.add(too_deep(opener));
            }
        }
        state.depth += 1;
        let output = stacker::maybe_grow(RED_ZONE, MORE_STACK, || input.parse(&parser));
        input.state().depth -= 1;
        output
    })
}

fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested more than {MAX_NESTING} levels deep");
    Diagnostic::error(&codes::TOO_DEEP, span, message)
        .with_label("one level too many")
        .with_help("give inner parts names of their own, with `val` or `fn`")
}

/// Requires brackets, and parses what is inside them in a context of its own. Whatever goes wrong
/// in there, parsing goes on after the closer.
pub(super) fn enclosed<'t, T>(
    opener: Kind,
    context: Context,
    inside: impl Parses<'t, T>,
) -> impl Parses<'t, T> {
    let inside = nested(inside);
    custom(move |input: &mut Input<'t, '_>| {
        let place = here(input);
        if !place.is(opener) {
            unexpected(input, Expected::Token(opener));
            return input.parse(&inside);
        }
        input.skip();
        let closer = place.token().link as usize;
        let state = input.state();
        let outer = (state.context, state.closer, state.in_unclosed);
        let in_unclosed = !context.lines && (state.in_unclosed || place.tokens[closer].invented);
        (state.context, state.closer, state.in_unclosed) = (context, closer, in_unclosed);
        let output = input.parse(&inside);
        if index(input) < closer {
            unexpected(input, Expected::Token(place.tokens[closer].kind));
        }
        skip_to(input, closer + 1);
        let state = input.state();
        (state.context, state.closer, state.in_unclosed) = outer;
        output
    })
}

pub(super) fn bracketed<'t, T>(items: impl Parses<'t, Vec<T>>) -> impl Parses<'t, Bracketed<T>> {
    items.map_with(|items, extra| Bracketed { items, span: span(extra) })
}

/// Items in brackets, with commas between them and perhaps one after.
pub(super) fn list<'t, T>(opener: Kind, item: impl Parses<'t, T>) -> impl Parses<'t, Vec<T>> {
    enclosed(opener, Context::BRACKETS, commas(item))
}

pub(super) fn commas<'t, T>(item: impl Parses<'t, T>) -> impl Parses<'t, Vec<T>> {
    let item = when(|place| !place.ends_list()).ignore_then(recovering(
        item.then_ignore(require(Place::ends_item, Expected::Comma)),
        Place::ends_item,
    ));
    many(item.then_ignore(token(Kind::Comma).or_not()))
}

/// Statements, arms or cases, with any number of `;` around them.
pub(super) fn sequence<'t, T>(item: impl Parses<'t, T>) -> impl Parses<'t, Vec<T>> {
    let semicolons = token(Kind::Semicolon).repeated();
    let item = when(|place| !place.is_last()).ignore_then(recovering(item, starts_afresh));
    semicolons.clone().ignore_then(many(item.then_ignore(semicolons)))
}

/// Whether a token looks like the start of a statement or arm, and not like more of a broken one.
fn starts_afresh(place: Place) -> bool {
    let (kind, before) = (place.kind(), place.previous().kind());
    let can_start = match kind {
        Kind::Defer | Kind::Foreign | Kind::At => true,
        Kind::Underscore | Kind::Caret | Kind::OpenBrace => place.context.arms,
        Kind::Minus => place.starts_negative_arm(),
        Kind::Colon => place.starts_symbol(),
        _ => kind.starts_expression() && !place.is_name("catch"),
    };
    let is_increment = before == Kind::Plus && place.previous().previous().is(Kind::Plus);
    let goes_on =
        before.continues_line() && !is_increment || matches!(before, Kind::Arrow | Kind::Assign);
    kind == Kind::Semicolon || place.token().starts_line && can_start && !goes_on
}

/// Consumes nothing, and reports unless the test holds.
pub(super) fn require<'t>(
    test: impl Fn(Place<'t>) -> bool + Clone,
    expected: Expected,
) -> impl Parses<'t, ()> {
    custom(move |input: &mut Input<'t, '_>| {
        if !test(here(input)) {
            unexpected(input, expected);
        }
        Ok(())
    })
}

/// If the item leaves the parser stuck, skips to the next place at its depth where `resumes` holds.
fn recovering<'t, T>(
    item: impl Parses<'t, T>,
    resumes: fn(Place<'t>) -> bool,
) -> impl Parses<'t, T> {
    custom(move |input: &mut Input<'t, '_>| {
        let start = index(input);
        let outer = std::mem::replace(&mut input.state().item_start, start);
        let output = input.parse(&item);
        let end = index(input);
        let state = input.state();
        state.item_start = outer;
        if state.stuck {
            // A list moves on anyway, by consuming the comma.
            let moves_on = |place: &Place| place.index > start || place.is(Kind::Comma);
            let place =
                state.place(end).siblings().find(|place| moves_on(place) && resumes(*place));
            let next = place.map_or(state.closer, |place| place.index);
            skip_to(input, next);
        }
        output
    })
}

fn skip_to(input: &mut Input, target: usize) {
    (index(input)..target).for_each(|_| input.skip());
    input.state().stuck = false;
}
