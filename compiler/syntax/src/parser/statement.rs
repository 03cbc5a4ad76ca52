//! Statements and blocks.

use chumsky::prelude::*;

use super::control::match_arms;
use super::declaration::declaration;
use super::expression::expression;
use super::mismatch::{Expected, get_stuck};
use super::recovery::{bracketed, enclosed, list, require, sequence};
use super::state::{Rule, here, rule, span};
use super::terminal::{keyword, name, name_or_wildcard, token, when, word};
use crate::ast::{Block, Body, Defer, DeferKind, Import, ImportKind, ImportName, Stmt};
use crate::habits;
use crate::place::{Context, Place};
use crate::token::Kind;

pub(super) fn statements<'t>() -> Rule<'t, Vec<Stmt>> {
    fn ends_statement(place: Place) -> bool {
        place.token().starts_line
            || place.is_last()
            || place.is(Kind::Semicolon)
            || place.previous().is(Kind::CloseBrace)
    }
    rule(|input| {
        input.parse(sequence(
            statement().then_ignore(require(ends_statement, Expected::EndOfStatement)),
        ))
    })
}

pub(super) fn block<'t>() -> Rule<'t, Block> {
    rule(|input| input.parse(bracketed(enclosed(Kind::OpenBrace, Context::BLOCK, statements()))))
}

pub(super) fn statement<'t>() -> Rule<'t, Stmt> {
    rule(|input| {
        let place = here(input);
        match place.kind() {
            Kind::Defer => return input.parse(defer()),
            Kind::Name if place.starts_import() => return input.parse(import()),
            Kind::Name if habits::is_loop(place) => get_stuck(input, habits::loop_statement),
            _ => {}
        }
        let declares =
            matches!(place.kind(), Kind::At | Kind::Foreign) || place.starts_named_function();
        input.parse(if declares { declaration() } else { expression() }).map(Stmt::Expr)
    })
}

/// What follows `defer` or `spawn`: a block or an expression.
pub(super) fn body<'t>() -> Rule<'t, Body> {
    rule(|input| match here(input).kind() {
        Kind::OpenBrace => input.parse(block().map(Body::Block)),
        _ => input.parse(expression().map(Stmt::Expr).map(Body::Stmt)),
    })
}

fn defer<'t>() -> Rule<'t, Stmt> {
    rule(|input| {
        let error = when(Place::starts_onerror)
            .ignore_then(keyword("onerror"))
            .ignore_then(enclosed(Kind::OpenParen, Context::BRACKETS, name_or_wildcard()));
        let on_error =
            error.then(match_arms().map(Ok).or(body().map(Err))).map(|(error, handler)| {
                match handler {
                    Ok(arms) => DeferKind::OnErrorMatch(error, arms),
                    Err(body) => DeferKind::OnError(error, body),
                }
            });
        let on_success =
            when(Place::starts_onsuccess).ignore_then(keyword("onsuccess")).ignore_then(body());
        let kind =
            choice((on_error, on_success.map(DeferKind::OnSuccess), body().map(DeferKind::Always)));
        let defer = token(Kind::Defer).ignore_then(kind);
        input.parse(
            defer.map_with(|kind, extra| Stmt::Defer(Box::new(Defer { kind, span: span(extra) }))),
        )
    })
}

fn import<'t>() -> Rule<'t, Stmt> {
    rule(|input| {
        let ends_path = |place: Place| matches!(place.next().kind(), Kind::Star | Kind::OpenBrace);
        let dot = when(move |place| !ends_path(place)).then(token(Kind::Dot));
        let path = word().separated_by(dot).collect();
        let names = bracketed(list(Kind::OpenBrace, import_name())).map(ImportKind::Names);
        let selection =
            token(Kind::Dot).ignore_then(token(Kind::Star).map(ImportKind::All).or(names));
        let import = keyword("import").ignore_then(path).then(selection.or_not());
        input.parse(import.map_with(|(path, kind), extra| {
            let kind = kind.unwrap_or(ImportKind::Module);
            Stmt::Import(Box::new(Import { path, kind, span: span(extra) }))
        }))
    })
}

fn import_name<'t>() -> Rule<'t, ImportName> {
    rule(|input| {
        let item = name().then(keyword("as").ignore_then(name()).or_not());
        input.parse(item.map_with(|(name, alias), extra| ImportName {
            name,
            alias,
            span: span(extra),
        }))
    })
}
