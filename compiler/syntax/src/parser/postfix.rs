//! Calls, indexes, slices, fields, and building and copying structs.

use chumsky::prelude::*;

use super::expression::expression;
use super::primary::primary;
use super::recovery::{bracketed, enclosed, list};
use super::state::{Input, Outcome, Rule, complain, here, index, many, rule, since, span};
use super::terminal::{expect, keyword, name, token, when, word};
use crate::ast::{Arg, ArgKind, Expr, ExprKind, FieldValue, Ident, Slice, Suffix, SuffixKind};
use crate::place::{Context, Place};
use crate::token::Kind;
use crate::{Diagnostic, Span, codes, habits};

pub(super) fn postfix<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let start = index(input);
        let base = input.parse(primary())?;
        let place = here(input);
        let is_literal = matches!(base.kind, ExprKind::Literal(_));
        if !starts_suffix(place) || is_literal && place.is(Kind::OpenBrace) {
            return Ok(base);
        }
        let suffix = when(starts_suffix).ignore_then(suffix());
        let suffix = suffix.map_with(|kind, extra| Suffix { kind, span: span(extra) });
        let suffixes = input.parse(many(suffix))?;
        Ok(Expr { kind: ExprKind::Postfix(Box::new(base), suffixes), span: since(input, start) })
    })
}

fn starts_suffix(place: Place) -> bool {
    match place.kind() {
        Kind::Dot | Kind::DotQuestion => true,
        Kind::OpenParen | Kind::OpenSquare => place.on_same_line(),
        Kind::OpenBrace => {
            place.on_same_line() && place.context.structs && place.previous().is(Kind::Name)
        }
        Kind::Name => place.on_same_line() && place.starts_copy(),
        _ => false,
    }
}

fn suffix<'t>() -> Rule<'t, SuffixKind> {
    rule(|input| match here(input).kind() {
        Kind::OpenParen => input.parse(arguments().map(SuffixKind::Call)),
        Kind::OpenSquare => input.parse(enclosed(Kind::OpenSquare, Context::BRACKETS, subscript())),
        Kind::Dot => input.parse(token(Kind::Dot).ignore_then(word()).map(SuffixKind::Field)),
        Kind::DotQuestion => {
            input.parse(token(Kind::DotQuestion).ignore_then(word()).map(SuffixKind::HasField))
        }
        Kind::OpenBrace => input.parse(field_values().map(SuffixKind::Construct)),
        _ => input
            .parse(keyword("copy").ignore_then(bracketed(field_values())).map(SuffixKind::Copy)),
    })
}

pub(super) fn arguments<'t>() -> Rule<'t, Vec<Arg>> {
    rule(|input| {
        let args = input.parse(list(Kind::OpenParen, argument()))?;
        let is_named = |arg: &&Arg| matches!(arg.kind, ArgKind::Named(_));
        let mut from_named = args.iter().skip_while(|arg| !is_named(arg));
        if let Some(named) = from_named.next()
            && let Some(late) =
                from_named.find(|arg| !is_named(arg) && !matches!(arg.value.kind, ExprKind::Error))
        {
            complain(input, argument_order(named.span, late.span));
        }
        Ok(args)
    })
}

fn argument_order(named: Span, late: Span) -> Diagnostic {
    Diagnostic::error(&codes::ARGUMENT_ORDER, late, "named arguments must come last")
        .with_label("this one follows it, and has no name")
        .with_related(named, "a named argument")
        .with_help("move it before the named arguments, or name it too")
}

fn argument<'t>() -> Rule<'t, Arg> {
    rule(|input| {
        let place = here(input);
        let next = place.next();
        if place.is(Kind::Name) && next.is(Kind::Colon) && next.touches_previous() {
            complain(input, habits::colon_argument(place));
        } else if !(place.kind().is_word() && next.is(Kind::Assign)) {
            return input.parse(item());
        }
        let named = word().map(ArgKind::Named).then_ignore(any()).then(expression());
        input.parse(named.map_with(|(kind, value), extra| Arg { kind, value, span: span(extra) }))
    })
}

/// An expression, spread or not.
pub(super) fn item<'t>() -> Rule<'t, Arg> {
    rule(|input| {
        let item = token(Kind::Ellipsis).or_not().then(expression());
        input.parse(item.map_with(|(dots, value), extra| {
            let kind = if dots.is_some() { ArgKind::Spread } else { ArgKind::Plain };
            Arg { kind, value, span: span(extra) }
        }))
    })
}

/// Inside `[ ]`: an index or a slice.
fn subscript<'t>() -> Rule<'t, SuffixKind> {
    rule(|input| {
        let place = here(input);
        let start = if place.is(Kind::Colon) && !place.starts_symbol() {
            complain(input, slice_start(place));
            Expr { kind: ExprKind::Error, span: Span::at(place.span().start) }
        } else {
            input.parse(expression())?
        };
        // The second colon of `x[0::n]` starts no symbol.
        let bound =
            when(|place| !place.is(Kind::Colon) && !place.is_last()).ignore_then(expression());
        let bound = token(Kind::Colon).ignore_then(bound.or_not());
        Ok(match input.parse(bound.clone().then(bound.or_not()).or_not())? {
            Some((end, step)) => {
                SuffixKind::Slice(Box::new(Slice { start, end, step: step.flatten() }))
            }
            None => SuffixKind::Index(start),
        })
    })
}

fn slice_start(colon: Place) -> Diagnostic {
    let is_backwards = colon.next().is(Kind::Colon) && colon.next().next().is(Kind::Minus);
    let start = if is_backwards { "-1" } else { "0" };
    let closer = colon.previous().over().previous().span();
    let bounds = &colon.source[Span::new(colon.span().start, closer.start).range()];
    let bounds = if bounds.len() > 40 || bounds.contains('\n') { ":…" } else { bounds };
    Diagnostic::error(&codes::SLICE_START, colon.span(), "a slice needs its start")
        .with_label("nothing stands before this colon")
        .with_help(format!("write `[{start}{bounds}]`"))
        .with_edit(Span::at(colon.span().start), start)
}

fn field_values<'t>() -> Rule<'t, Vec<FieldValue>> {
    rule(|input| {
        let field = rule(|input| field(input, expression()));
        let field =
            field.map_with(|(name, value), extra| FieldValue { name, value, span: span(extra) });
        input.parse(list(Kind::OpenBrace, field))
    })
}

/// `word: value`, or a name alone.
pub(super) fn field<'t, T>(
    input: &mut Input<'t, '_>,
    value: Rule<'t, T>,
) -> Outcome<(Ident, Option<T>)> {
    match here(input).next().kind() {
        Kind::Colon | Kind::Assign => {
            input.parse(word().then_ignore(expect(Kind::Colon)).then(value.map(Some)))
        }
        _ => input.parse(name().map(|name| (name, None))),
    }
}
