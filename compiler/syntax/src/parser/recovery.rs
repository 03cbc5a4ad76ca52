//! Reporting an unexpected token, and the constructs at which parsing picks up again: brackets,
//! comma lists, and sequences of statements or arms.

use chumsky::prelude::*;

use super::state::{Input, Parses, here, index, span};
use super::terminal::{token, when};
use crate::ast::Bracketed;
use crate::place::{Context, Place};
use crate::reports::quote;
use crate::token::Kind;
use crate::{Diagnostic, MAX_NESTING, Span, codes, habits};

#[derive(Clone, Copy)]
pub(super) enum Expected {
    Token(Kind),
    Name,
    /// A comma, or the bracket that ends the list.
    Comma,
    EndOfStatement,
    /// What is wanted, as in "an expression".
    Thing(&'static str),
    /// The same, with help.
    Form(&'static str, &'static str),
}

pub(super) fn unexpected(input: &mut Input, expected: Expected) {
    let state = input.state();
    let (first, closer) = (state.place(state.item_start), state.place(state.closer));
    get_stuck(input, |found| describe(expected, found, first, closer));
}

/// Reports an error at the next token, unless an earlier report explains it.
pub(super) fn get_stuck<'t>(
    input: &mut Input<'t, '_>,
    error: impl FnOnce(Place<'t>) -> Diagnostic,
) {
    let found = here(input);
    let state = input.state();
    if std::mem::replace(&mut state.stuck, true) {
        return;
    }
    state.first_stuck_at.get_or_insert(found.index);
    let repeated = state.last_stuck_at.replace(found.index) == Some(found.index);
    let is_reported = |place: Place| place.is(Kind::Error) || place.token().invented;
    let closer = state.place(state.closer);
    let in_unclosed_list = closer.token().invented && !state.context.lines;
    let explained = is_reported(found) || is_reported(found.previous()) || in_unclosed_list;
    if !repeated && !explained && !state.reports.is_full() {
        state.reports.add(error(found));
    }
}

fn describe(expected: Expected, found: Place, first: Place, closer: Place) -> Diagnostic {
    let before = found.previous();
    let wanted = match expected {
        Expected::Token(kind) => quote(kind.text()),
        Expected::Name => "a name".to_owned(),
        Expected::Comma => format!("`,` or `{}`", closer.kind().text()),
        Expected::EndOfStatement => "the end of the statement".to_owned(),
        Expected::Thing(thing) | Expected::Form(thing, _) => thing.to_owned(),
    };
    if found.is(Kind::ThinArrow) {
        let token = if let Expected::Token(kind) = expected { Some(kind) } else { None };
        return habits::thin_arrow(found.span(), token);
    }
    // When a line stops short, the mistake is on that line and not on the next.
    let stops_short = found.index > first.index && (found.is(Kind::End) || !found.on_same_line());
    let error = if stops_short {
        let message = format!("expected {wanted} after {}", name_of(before));
        Diagnostic::error(&codes::UNEXPECTED_TOKEN, before.span(), message)
            .with_label("the line ends after this")
    } else {
        let message = format!("expected {wanted}, found {}", name_of(found));
        Diagnostic::error(&codes::UNEXPECTED_TOKEN, found.span(), message)
            .with_label(format!("expected {wanted}"))
    };
    let starts_more = found.kind().starts_expression() && !stops_short;
    let error = match expected {
        Expected::Form(_, help) => error.with_help(help),
        Expected::Name if found.kind().is_word() && !stops_short => return reserved_word(found),
        Expected::Token(Kind::OpenBrace) if starts_more => {
            error.with_help("the braces are needed even around a single expression")
        }
        Expected::Token(Kind::Colon) if found.is(Kind::Assign) => {
            error.with_help("a key and its value are joined by `:`").with_edit(found.span(), ":")
        }
        Expected::Comma
            if found.is(Kind::Colon) && found.touches_previous() && closer.is(Kind::CloseParen) =>
        {
            error.with_help("the type of a parameter is a tag before its name: `fn(@num n)`")
        }
        Expected::Comma if starts_more => error
            .with_help("put a comma between the items")
            .with_edit(Span::at(before.span().end), ","),
        Expected::EndOfStatement if starts_more => {
            error.with_help("join the two with an operator, or part them with a line break or `;`")
        }
        _ => error,
    };
    if stops_short { error } else { habits::advise(error, found, first) }
}

pub(super) fn reserved_word(word: Place) -> Diagnostic {
    let message = format!("{} is a reserved word", quote(word.text()));
    Diagnostic::error(&codes::UNEXPECTED_TOKEN, word.span(), message)
        .with_label("it cannot be a name")
        .with_help("choose another name")
}

pub(super) fn name_of(place: Place) -> String {
    match place.kind() {
        Kind::End => "the end of the file".to_owned(),
        Kind::String | Kind::StringPiece => "a string".to_owned(),
        _ => quote(place.text()),
    }
}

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
    Diagnostic::error(
        &codes::TOO_DEEP,
        span,
        format!("this is nested more than {MAX_NESTING} levels deep"),
    )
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
        let outer = (state.context, state.closer);
        (state.context, state.closer) = (context, closer);
        let output = input.parse(&inside);
        if index(input) < closer {
            unexpected(input, Expected::Token(place.tokens[closer].kind));
        }
        skip_to(input, closer + 1);
        let state = input.state();
        (state.context, state.closer) = outer;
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
    when(|place| !place.ends_list())
        .ignore_then(recovering(
            item.then_ignore(require(Place::ends_item, Expected::Comma)),
            Place::ends_item,
        ))
        .then_ignore(token(Kind::Comma).or_not())
        .repeated()
        .collect()
}

/// Statements, arms or cases, with any number of `;` around them.
pub(super) fn sequence<'t, T>(item: impl Parses<'t, T>) -> impl Parses<'t, Vec<T>> {
    let semicolons = token(Kind::Semicolon).repeated();
    let item = when(|place| !place.is_last()).ignore_then(recovering(item, starts_afresh));
    semicolons.clone().ignore_then(item.then_ignore(semicolons).repeated().collect())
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
    let goes_on = before.continues_line() || matches!(before, Kind::Arrow | Kind::Assign);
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
            let place =
                state.place(end).siblings().find(|place| place.index > start && resumes(*place));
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
