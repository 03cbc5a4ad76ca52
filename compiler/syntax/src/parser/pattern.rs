//! Patterns.

use chumsky::prelude::*;

use super::mismatch::{Expected, get_stuck, name_of, reserved_word, unexpected};
use super::postfix::field;
use super::primary::key;
use super::recovery::{bracketed, commas, enclosed, list, nested};
use super::state::{Input, Outcome, Parses, Rule, complain, expr, here, index, rule, since, span};
use super::terminal::{constant, expect, name, name_or_wildcard, token, when, word};
use crate::ast::{
    EntryPattern, Expr, ExprKind, FieldPattern, Key, Literal, Pattern, PatternKind, Rest, Suffix,
    SuffixKind,
};
use crate::place::{Context, Place};
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};

pub(super) fn pattern<'t>() -> Rule<'t, Pattern> {
    rule(|input| {
        let start = index(input);
        let kind = pattern_kind(input)?;
        Ok(Pattern { kind, span: since(input, start) })
    })
}

fn pattern_kind(input: &mut Input) -> Outcome<PatternKind> {
    let place = here(input);
    let next = place.next();
    match place.kind() {
        Kind::Name if next.follows(Kind::At) => {
            let bind = name().then_ignore(token(Kind::At)).then(nested(pattern()));
            input.parse(bind.map(|(name, inner)| PatternKind::Bind(name, Box::new(inner))))
        }
        Kind::Name if next.is(Kind::Dot) || next.follows(Kind::OpenBrace) => {
            input.parse(struct_pattern())
        }
        Kind::Name if !next.follows(Kind::OpenParen) => {
            input.parse(name().map(|name| PatternKind::Name(name.name)))
        }
        Kind::Underscore => input.parse(token(Kind::Underscore).map(|_| PatternKind::Wildcard)),
        Kind::Caret => input.parse(token(Kind::Caret).ignore_then(name()).map(PatternKind::Pin)),
        Kind::OpenSquare => {
            input.parse(enclosed(Kind::OpenSquare, Context::BRACKETS, list_pattern()))
        }
        Kind::OpenBrace => input.parse(enclosed(Kind::OpenBrace, Context::BRACKETS, map_pattern())),
        _ if place.constant_length().is_some() => input.parse(constant().map(PatternKind::Literal)),
        kind => {
            match kind {
                Kind::Name => get_stuck(input, not_a_pattern),
                Kind::Else if next.is(Kind::Arrow) => get_stuck(input, not_a_pattern),
                _ if kind.is_word()
                    && (next.ends_item() || matches!(next.kind(), Kind::Assign | Kind::Arrow)) =>
                {
                    get_stuck(input, reserved_word);
                }
                _ if kind.starts_expression() && !kind.is_word() => get_stuck(input, not_a_pattern),
                _ => unexpected(input, Expected::Thing("a name or a pattern")),
            }
            Ok(PatternKind::Error)
        }
    }
}

fn bad_pattern(span: Span, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::error(&codes::BAD_PATTERN, span, message).with_help(help)
}

fn not_a_pattern(place: Place) -> Diagnostic {
    let compare =
        "to compare with a computed value, name it and pin it, `^name`, or use a guard, `x if …`";
    let (message, help) = match place.kind() {
        Kind::Name => (
            "a pattern cannot call a function".into(),
            "a struct is matched by `Name {field}`; any other test goes in a guard, `x if f(x)`",
        ),
        Kind::StringPiece => ("a string pattern cannot hold `{{ }}`".into(), compare),
        Kind::OpenParen => {
            ("a pattern has no parentheses".into(), "several values are a list: `[a, b]`")
        }
        Kind::Else => ("`else` is not a pattern".into(), "`_` matches anything"),
        _ => (format!("a pattern cannot start with {}", name_of(place)), compare),
    };
    bad_pattern(place.span(), message, help)
}

/// An item of a list or map pattern, before its place has been checked.
enum Item<T> {
    One(T),
    Rest(Rest),
}

fn rest<'t, T>() -> impl Parses<'t, Item<T>> {
    let name = when(|place| !place.ends_item()).ignore_then(name_or_wildcard());
    token(Kind::Ellipsis).ignore_then(name.or_not()).map_with(|name, extra| {
        Item::Rest(Rest { name: name.filter(|name| &*name.name != "_"), span: span(extra) })
    })
}

/// Takes out the rest, which must come last.
fn split_rest<T>(input: &mut Input, items: Vec<Item<T>>) -> (Vec<T>, Option<Rest>) {
    let (mut ones, mut last) = (Vec::with_capacity(items.len()), None::<Rest>);
    for item in items {
        if let Some(early) = last.take() {
            let help = "it takes all that is left, so move it to the end";
            complain(input, bad_pattern(early.span, "the rest must come last in a pattern", help));
        }
        match item {
            Item::One(one) => ones.push(one),
            Item::Rest(rest) => last = Some(rest),
        }
    }
    (ones, last)
}

/// Inside `[ ]`.
fn list_pattern<'t>() -> Rule<'t, PatternKind> {
    rule(|input| {
        if has_colons(here(input)) {
            let items = pattern().separated_by(token(Kind::Colon)).collect();
            return input.parse(items.map(PatternKind::ColonList));
        }
        let items = input.parse(commas(rest().or(pattern().map(Item::One))))?;
        let (items, rest) = split_rest(input, items);
        Ok(PatternKind::List { items, rest })
    })
}

/// Whether a colon ends the first item. One at its start or after `@` starts a symbol instead.
fn has_colons(first: Place) -> bool {
    let mut item = first.siblings().take_while(|place| !place.is(Kind::Comma)).skip(1);
    item.any(|place| place.is(Kind::Colon) && !place.previous().is(Kind::At))
}

/// Inside `{ }`.
fn map_pattern<'t>() -> Rule<'t, PatternKind> {
    rule(|input| {
        let place = here(input);
        if place.is(Kind::Star) && place.next().is_last() {
            return input.parse(token(Kind::Star).map(|_| PatternKind::Star));
        }
        let items = commas(rest().or(entry_pattern()));
        let (items, exact) = input.parse(choice((
            token(Kind::Or).map(|_| (Vec::new(), true)),
            items
                .clone()
                .delimited_by(token(Kind::Pipe), expect(Kind::Pipe))
                .map(|items| (items, true)),
            items.map(|items| (items, false)),
        )))?;
        let (entries, rest) = split_rest(input, items);
        if let Some(rest) = rest.as_ref().filter(|_| exact) {
            let help =
                "`{|…|}` matches exactly the keys that it lists; leave out the bars to allow more";
            complain(input, bad_pattern(rest.span, "an exact map pattern has no rest", help));
        }
        Ok(PatternKind::Map { entries, rest, exact })
    })
}

fn entry_pattern<'t>() -> Rule<'t, Item<EntryPattern>> {
    rule(|input| {
        let (start, place) = (index(input), here(input));
        if place.is(Kind::Underscore) && place.next().ends_item() {
            return input
                .parse(token(Kind::Underscore).map(|span| Item::Rest(Rest { name: None, span })));
        }
        if place.is(Kind::Star) {
            let help =
                "write `{*}` to bind every key, or `{name, ...rest}` to keep the others in a map";
            get_stuck(input, |star| {
                bad_pattern(star.span(), "`*` must be alone in its pattern", help)
            });
        }
        let key = input.parse(key())?;
        let names_variable = match &key {
            Key::Word(_) => place.is(Kind::Name),
            Key::Literal(Expr { kind: ExprKind::Literal(literal), .. }) => {
                matches!(literal, Literal::String(_) | Literal::Symbol(_))
            }
            _ => false,
        };
        let value = when(move |next| !(names_variable && next.ends_item()))
            .ignore_then(expect(Kind::Colon));
        let pattern = input.parse(value.ignore_then(pattern()).or_not())?;
        Ok(Item::One(EntryPattern { key, pattern, span: since(input, start) }))
    })
}

fn struct_pattern<'t>() -> Rule<'t, PatternKind> {
    rule(|input| {
        let step = token(Kind::Dot).ignore_then(word().map(SuffixKind::Field));
        let steps = step.map_with(|kind, extra| Suffix { kind, span: span(extra) }).repeated();
        let path =
            name().then(steps.collect::<Vec<_>>()).map(|(first, steps)| match steps.is_empty() {
                true => ExprKind::Name(first.name),
                false => ExprKind::Postfix(
                    Box::new(Expr { kind: ExprKind::Name(first.name), span: first.span }),
                    steps,
                ),
            });
        let schema = input.parse(expr(path).map(Box::new))?;
        if !here(input).is(Kind::OpenBrace) {
            let help = "to compare with its value, name it and pin it, `^name`; a struct pattern ends in `{…}`";
            get_stuck(input, |_| bad_pattern(schema.span, "a pattern cannot read a field", help));
        }
        let fields = input.parse(bracketed(list(Kind::OpenBrace, field_pattern())))?;
        Ok(PatternKind::Struct { schema, fields })
    })
}

fn field_pattern<'t>() -> Rule<'t, FieldPattern> {
    rule(|input| {
        let (start, place) = (index(input), here(input));
        if place.is(Kind::Ellipsis) || place.is(Kind::Underscore) && place.next().ends_item() {
            let help = "list only the fields that you need; the others are ignored anyway";
            get_stuck(input, |rest| bad_pattern(rest.span(), "a struct pattern has no rest", help));
        }
        let (name, pattern) = field(input, pattern())?;
        Ok(FieldPattern { name, pattern, span: since(input, start) })
    })
}
