//! Declarations, tags and struct schemas.

use chumsky::prelude::*;

use super::expression::operand;
use super::function::{foreign_params, function_rest, nursery};
use super::mismatch::{Expected, get_stuck, unexpected};
use super::pattern::pattern;
use super::postfix::arguments;
use super::recovery::{bracketed, list};
use super::state::{Rule, complain, expr, here, index, rule, since, span};
use super::terminal::{expect, name, pick, token, when, word};
use crate::ast::{
    Binder, Declaration, DeclarationKind, Expr, ExprKind, Function, PatternKind, SchemaField, Tag,
};
use crate::token::Kind;
use crate::{Diagnostic, Span, codes};

/// Tags, and then a binding, a named function or a foreign function.
pub(super) fn declaration<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let start = index(input);
        let tags = input.parse(tags())?;
        let place = here(input);
        let kind = match place.kind() {
            Kind::Foreign => input.parse(foreign())?,
            _ if place.starts_binding() => input.parse(binding())?,
            _ if place.starts_named_function() => input.parse(named_function())?,
            _ => {
                let help = "a tag stands before `val`, `var`, `fn name` or `foreign`";
                unexpected(input, Expected::Form("a declaration", help));
                return Ok(Expr { kind: ExprKind::Error, span: since(input, start) });
            }
        };
        let declaration = Declaration { doc: None, tags, keyword: place.span(), kind };
        Ok(Expr { kind: ExprKind::Declaration(Box::new(declaration)), span: since(input, start) })
    })
}

fn binding<'t>() -> Rule<'t, DeclarationKind> {
    rule(|input| {
        let binder = pick(|place| {
            Some(match place.kind() {
                Kind::Val => Binder::Val,
                Kind::Var => Binder::Var,
                _ => Binder::Let,
            })
        });
        let (binder, pattern) =
            input.parse(binder.then(pattern()).then_ignore(expect(Kind::Assign)))?;
        let names_schema =
            here(input).is(Kind::Struct) && matches!(pattern.kind, PatternKind::Name(_));
        let value = input.parse(if names_schema { schema() } else { operand() })?;
        Ok(DeclarationKind::Binding { binder, pattern, value })
    })
}

fn named_function<'t>() -> Rule<'t, DeclarationKind> {
    rule(|input| {
        let parts =
            nursery().or_not().then_ignore(expect(Kind::Fn)).then(name()).then(function_rest());
        input.parse(parts.map_with(|((nursery, name), (params, body)), extra| {
            let function = Function { nursery, params, body, span: span(extra) };
            DeclarationKind::Function { name, function }
        }))
    })
}

fn foreign<'t>() -> Rule<'t, DeclarationKind> {
    rule(|input| {
        let head = token(Kind::Foreign).ignore_then(name()).then_ignore(expect(Kind::Assign));
        let parts = head.then_ignore(expect(Kind::Fn)).then(foreign_params());
        input.parse(parts.map(|(name, params)| DeclarationKind::Foreign { name, params }))
    })
}

pub(super) fn tags<'t>() -> Rule<'t, Vec<Tag>> {
    rule(|input| {
        let args = when(|place| place.follows(Kind::OpenParen)).ignore_then(bracketed(arguments()));
        let tag = token(Kind::At).ignore_then(word()).then(args.or_not());
        input.parse(
            tag.map_with(|(name, args), extra| Tag { name, args, span: span(extra) })
                .repeated()
                .collect(),
        )
    })
}

/// The `= expression` of a parameter or a field, if it has one.
pub(super) fn default<'t>() -> Rule<'t, Option<Expr>> {
    rule(|input| input.parse(token(Kind::Assign).ignore_then(operand()).or_not()))
}

fn schema<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let field =
            tags().then(word()).then(default()).map_with(|((tags, name), default), extra| {
                SchemaField { tags, name, default, span: span(extra) }
            });
        let fields = bracketed(list(Kind::OpenBrace, field));
        input.parse(expr(token(Kind::Struct).ignore_then(fields).map(ExprKind::Schema)))
    })
}

/// `struct` where an ordinary expression should be.
pub(super) fn misplaced_schema<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let keyword = here(input);
        let name = keyword.next();
        let error = misplaced(keyword.span());
        if name.is(Kind::Name) && name.next().is(Kind::OpenBrace) {
            let declared = format!("val {} = struct", name.text());
            get_stuck(input, |_| error.with_edit(keyword.span().to(name.span()), declared));
        } else {
            complain(input, error);
            input.parse(schema())?;
        }
        Ok(ExprKind::Error)
    })
}

fn misplaced(keyword: Span) -> Diagnostic {
    Diagnostic::error(&codes::MISPLACED_STRUCT, keyword, "a struct needs a declaration to name it")
        .with_label("`struct` may only follow `val Name =`")
        .with_help("write `val Name = struct { … }`, and use `Name` from there on")
}
