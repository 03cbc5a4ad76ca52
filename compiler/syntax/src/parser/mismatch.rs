//! Saying what is wrong with an unexpected token.

use super::state::{Input, here};
use crate::place::Place;
use crate::reports::quote;
use crate::token::Kind;
use crate::{Diagnostic, Span, codes, habits};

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

    let explained = is_reported(found) || is_reported(found.previous()) || state.in_unclosed;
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
        Expected::Token(Kind::OpenBrace) if before.is(Kind::Match) => {
            error.with_help("`fn(…) match { … }` takes no subject: it matches on the parameters")
        }
        Expected::Token(Kind::CloseParen) if found.is(Kind::Comma) => {
            error.with_help("parentheses hold one expression; several values are a list: `[a, b]`")
        }
        Expected::Token(Kind::Colon) if found.is(Kind::Arrow) => error
            .with_help("a key and its value are joined by `:`; arms need a `match` before them"),
        Expected::Token(Kind::Arrow) if matches!(found.kind(), Kind::Pipe | Kind::Or) => error
            .with_help("alternatives are parted by commas: `1, 2 => …`")
            .with_edit(Span::new(before.span().end, found.span().end), ","),
        Expected::Token(Kind::Assign) if stops_short || found.is(Kind::Semicolon) => {
            error.with_help("a declaration needs a value, which may be `nil`: `var x = nil`")
        }
        Expected::Token(Kind::OpenBrace) if found.is(Kind::Colon) => {
            error.with_help("the body comes next, in braces, with no `:` and no result type")
        }
        Expected::Token(Kind::Colon)
            if first.previous().is(Kind::OpenBrace) && !found.is(Kind::Assign) =>
        {
            error.with_help(
                "a `{` here opens a map, whose entries are `key: value`, and not a block",
            )
        }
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
