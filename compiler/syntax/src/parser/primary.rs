//! The expressions that operators and suffixes apply to.

use chumsky::prelude::*;

use super::control::{if_ladder, match_expression, select, try_catch};
use super::declaration::{declaration, misplaced_schema};
use super::expression::{expression, operand};
use super::function::function_or_nursery;
use super::mismatch::{Expected, unexpected};
use super::postfix::{arguments, item};
use super::recovery::{bracketed, enclosed, list, nested};
use super::state::{Input, Outcome, Rule, expr, here, index, rule, since, span};
use super::statement::body;
use super::terminal::{constant, expect, token, value, when, word};
use crate::ast::{Expr, ExprKind, Key, Literal, MapEntry, StringPart};
use crate::place::{Context, Place};
use crate::token::Kind;

pub(super) fn primary<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let (start, place) = (index(input), here(input));
        if place.starts_binding() {
            return input.parse(declaration());
        }
        let kind = primary_kind(input, place)?;
        Ok(Expr { kind, span: since(input, start) })
    })
}

fn primary_kind(input: &mut Input, place: Place) -> Outcome<ExprKind> {
    let mut single = |kind| {
        input.skip();
        Ok(kind)
    };
    let rule = match place.kind() {
        Kind::Name if place.starts_try() => try_catch(),
        Kind::Name => return single(ExprKind::Name(place.text().into())),
        Kind::Dollar => return single(ExprKind::Dollar),
        Kind::NotImplemented => return single(ExprKind::NotImplemented),
        kind if kind.is_literal() || place.starts_symbol() => {
            return input.parse(constant()).map(ExprKind::Literal);
        }
        Kind::StringPiece => interpolation(),
        Kind::OpenParen => parenthesised(),
        Kind::OpenSquare => return input.parse(list(Kind::OpenSquare, item())).map(ExprKind::List),
        Kind::OpenBrace => return input.parse(list(Kind::OpenBrace, entry())).map(ExprKind::Map),
        Kind::Fn | Kind::Nursery => function_or_nursery(),
        Kind::If => if_ladder(),
        Kind::Match => match_expression(),
        Kind::Select => select(),
        Kind::Struct => misplaced_schema(),
        Kind::Return | Kind::Throw | Kind::Recur | Kind::Spawn => transfer(),
        _ => {
            unexpected(input, missing_expression(place));
            return Ok(ExprKind::Error);
        }
    };
    input.parse(rule)
}

fn missing_expression(place: Place) -> Expected {
    let help = match place.kind() {
        Kind::Colon => "a symbol is `:name` or `:\"any text\"`, with no space and no `{{ }}`",
        Kind::CloseInsert => "`{{ }}` inserts an expression; for plain braces write `\\{{`",
        Kind::Defer | Kind::Foreign | Kind::At => {
            "this starts a statement, and cannot be part of one"
        }
        _ => return Expected::Thing("an expression"),
    };
    Expected::Form("an expression", help)
}

fn parenthesised<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let inner = enclosed(Kind::OpenParen, Context::BRACKETS, expression());
        input.parse(inner.map(|inner| ExprKind::Paren(Box::new(inner))))
    })
}

/// The forms that pass control elsewhere. Their operand reaches as far as it can.
fn transfer<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let has_result = |place: Place| place.kind().starts_expression() && place.on_same_line();
        let result = when(has_result).ignore_then(operand().map(Box::new));
        input.parse(choice((
            token(Kind::Return).ignore_then(result.or_not()).map(ExprKind::Return),
            token(Kind::Throw).ignore_then(operand().map(Box::new)).map(ExprKind::Throw),
            token(Kind::Recur).ignore_then(bracketed(arguments())).map(ExprKind::Recur),
            token(Kind::Spawn).ignore_then(nested(body()).map(Box::new)).map(ExprKind::Spawn),
        )))
    })
}

/// The lexer has made sure that pieces and `{{ }}` alternate, and that a string ends them.
fn interpolation<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let mut parts = Vec::new();
        while let kind @ (Kind::StringPiece | Kind::String) = here(input).kind() {
            match value(input) {
                Literal::String(text) if !text.is_empty() => parts.push(StringPart::Text(text)),
                _ => {}
            }
            if kind == Kind::String {
                break;
            }
            let inserted = enclosed(Kind::OpenInsert, Context::BRACKETS, expression());
            parts.push(StringPart::Expr(input.parse(inserted)?));
        }
        Ok(ExprKind::Interpolation(parts))
    })
}

fn entry<'t>() -> Rule<'t, MapEntry> {
    rule(|input| {
        let is_shorthand = here(input).is(Kind::Name) && here(input).next().ends_item();
        let value =
            when(move |_| !is_shorthand).ignore_then(expect(Kind::Colon)).ignore_then(expression());
        let entry = key().then(value.or_not());
        input.parse(entry.map_with(|(key, value), extra| MapEntry {
            key,
            value,
            span: span(extra),
        }))
    })
}

pub(super) fn key<'t>() -> Rule<'t, Key> {
    rule(|input| {
        let place = here(input);
        let help = match place.kind() {
            _ if place.constant_length().is_some() => {
                return input.parse(expr(constant().map(ExprKind::Literal)).map(Key::Literal));
            }
            kind if kind.is_word() => return input.parse(word().map(Key::Word)),
            Kind::StringPiece => return input.parse(expr(interpolation()).map(Key::Literal)),
            Kind::OpenSquare => {
                let computed = enclosed(Kind::OpenSquare, Context::BRACKETS, expression());
                return input.parse(computed.map(Key::Computed));
            }
            Kind::Ellipsis => "a map cannot be spread; add to one with `put(m, key, value)`",
            _ => "a key is a word, a literal, or an expression in `[ ]`",
        };
        unexpected(input, Expected::Form("a key", help));
        Ok(Key::Literal(Expr { kind: ExprKind::Error, span: since(input, index(input)) }))
    })
}
