//! Function literals, their parameters, and nurseries.

use chumsky::prelude::*;

use super::control::{arms, subject};
use super::declaration::{default, tags};
use super::mismatch::Expected;
use super::pattern::pattern;
use super::recovery::{bracketed, list, require};
use super::state::{Input, Outcome, Rule, complain, here, index, rule, since, span};
use super::statement::block;
use super::terminal::{expect, keyword, token, word};
use crate::ast::{
    Bracketed, ExprKind, Function, FunctionBody, Nursery, Param, Pattern, PatternKind,
};
use crate::token::Kind;
use crate::{Diagnostic, codes};

/// `fn…`, `nursery fn…` or `nursery { … }`.
pub(super) fn function_or_nursery<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let start = index(input);
        let nursery = match input.parse(nursery().or_not())? {
            Some(nursery) if !here(input).is(Kind::Fn) => {
                return Ok(ExprKind::Nursery(nursery, Box::new(input.parse(block())?)));
            }
            nursery => nursery,
        };
        let help = "`fn name(…)` is a statement of its own; as a value, a function has no name";
        let unnamed = require(|place| !place.is(Kind::Name), Expected::Form("`(`", help));
        let (params, body) =
            input.parse(expect(Kind::Fn).then(unnamed).ignore_then(function_rest()))?;
        Ok(ExprKind::Function(Box::new(Function {
            nursery,
            params,
            body,
            span: since(input, start),
        })))
    })
}

pub(super) fn nursery<'t>() -> Rule<'t, Nursery> {
    rule(|input| {
        let limit = keyword("limit").ignore_then(subject().map(Box::new));
        let nursery = token(Kind::Nursery).ignore_then(limit.or_not());
        input.parse(nursery.map_with(|limit, extra| Nursery { limit, span: span(extra) }))
    })
}

/// The parameters and the body.
pub(super) fn function_rest<'t>() -> Rule<'t, (Bracketed<Param>, FunctionBody)> {
    rule(|input| {
        let matching = token(Kind::Match).ignore_then(arms()).map(FunctionBody::Match);
        let params = params(input, rule(|input| param(input, pattern())))?;
        Ok((params, input.parse(matching.or(block().map(FunctionBody::Block)))?))
    })
}

/// With no body to use them, these may be named by any word.
pub(super) fn foreign_params<'t>() -> Rule<'t, Bracketed<Param>> {
    fn any_word<'t>() -> Rule<'t, Pattern> {
        rule(|input| match here(input).kind() {
            Kind::Underscore => input.parse(pattern()),
            _ => input.parse(
                word().map(|word| Pattern { kind: PatternKind::Name(word.name), span: word.span }),
            ),
        })
    }
    rule(|input| params(input, rule(|input| param(input, any_word()))))
}

fn params<'t>(input: &mut Input<'t, '_>, param: Rule<'t, Param>) -> Outcome<Bracketed<Param>> {
    let params = input.parse(bracketed(list(Kind::OpenParen, param)))?;
    for (index, param) in params.items.iter().enumerate() {
        if let Some(error) = misshapen(param, index + 1 == params.items.len()) {
            complain(input, error);
        }
    }
    Ok(params)
}

fn param<'t>(input: &mut Input<'t, '_>, pattern: Rule<'t, Pattern>) -> Outcome<Param> {
    let variadic = token(Kind::Ellipsis).or_not().map(|dots| dots.is_some());
    let parts = tags().then(variadic).then(pattern).then(default());
    input.parse(parts.map_with(|(((tags, variadic), pattern), default), extra| Param {
        tags,
        variadic,
        pattern,
        default,
        span: span(extra),
    }))
}

fn misshapen(param: &Param, is_last: bool) -> Option<Diagnostic> {
    let is_name = matches!(
        param.pattern.kind,
        PatternKind::Name(_) | PatternKind::Wildcard | PatternKind::Error
    );
    let (message, help) = match param.pattern.kind {
        PatternKind::Literal(_) | PatternKind::Pin(_) | PatternKind::Bind(..) => (
            "a parameter is a name, or a list, map or struct pattern",
            "to test the argument, match on it: `fn(n) match { 0 => … }`",
        ),
        _ if !param.variadic => return None,
        _ if !is_last => {
            ("a `...` parameter must come last", "it takes all the remaining arguments")
        }
        _ if !is_name => {
            ("a `...` parameter must be a name", "name the list, and take it apart in the body")
        }
        _ if param.default.is_some() => (
            "a `...` parameter cannot have a default",
            "it is `[]` when there are no arguments for it",
        ),
        _ => return None,
    };
    Some(Diagnostic::error(&codes::BAD_PARAMETER, param.span, message).with_help(help))
}
