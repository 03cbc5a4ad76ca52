//! `if`, `match`, `try` and `select`.

use chumsky::prelude::*;

use super::expression::{expression, operand, stages};
use super::mismatch::{Expected, get_stuck, unexpected};
use super::pattern::pattern;
use super::recovery::{bracketed, enclosed, require, sequence};
use super::state::{Parses, Rule, complain, here, rule, span, within};
use super::statement::{block, statement};
use super::terminal::{expect, keyword, name_or_wildcard, token, when};
use crate::ast::{
    Arm, Arms, Body, Bracketed, Branch, ConditionArm, Expr, ExprKind, SelectCase, SelectHead, Try,
};
use crate::place::{Context, Place};
use crate::token::Kind;
use crate::{Diagnostic, codes, habits};

/// An expression that a `{` follows, which therefore builds no struct.
pub(super) fn subject<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        input.parse(within(|outer| Context { structs: false, trails: true, ..outer }, operand()))
    })
}

pub(super) fn if_ladder<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let branch = token(Kind::If).ignore_then(condition()).then(block());
        let branch = branch.map_with(|(condition, body), extra| Branch {
            condition,
            body,
            span: span(extra),
        });
        let otherwise = token(Kind::Else).ignore_then(block().map(Box::new));
        let ladder = branch.separated_by(token(Kind::Else)).collect().then(otherwise.or_not());
        input.parse(ladder.map(|(branches, otherwise)| ExprKind::If { branches, otherwise }))
    })
}

fn condition<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let place = here(input);
        let is_enclosed = place.is(Kind::OpenParen) && place.over().kind().binary_op().is_none();
        if is_enclosed || !place.kind().starts_expression() || place.is(Kind::OpenBrace) {
            return input.parse(enclosed(Kind::OpenParen, Context::BRACKETS, expression()));
        }
        let condition = input.parse(subject())?;
        let error = || habits::bare_condition(place.source, condition.span);
        match here(input).kind() {
            Kind::OpenBrace => complain(input, error()),
            _ => get_stuck(input, |_| error()),
        }
        Ok(condition)
    })
}

pub(super) fn match_expression<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let conditions =
            when(Place::holds_arms).ignore_then(cases(condition_arm())).map(ExprKind::Conditions);
        let matching =
            subject().then(arms()).map(|(subject, arms)| ExprKind::Match(Box::new(subject), arms));
        input.parse(token(Kind::Match).ignore_then(conditions.or(matching)))
    })
}

/// `match { arms }` where the subject is given: in a trail, or in `defer onerror`.
pub(super) fn match_arms<'t>() -> Rule<'t, Arms> {
    rule(|input| {
        let starts = when(|place| place.is(Kind::Match) && place.next().is(Kind::OpenBrace));
        input.parse(starts.then(token(Kind::Match)).ignore_then(arms()))
    })
}

pub(super) fn arms<'t>() -> Rule<'t, Arms> {
    rule(|input| {
        let comma =
            token(Kind::Comma).then(when(|place| !matches!(place.kind(), Kind::Arrow | Kind::If)));
        let patterns =
            pattern().separated_by(comma).collect().then_ignore(token(Kind::Comma).or_not());
        let guard = token(Kind::If).ignore_then(expression());
        let arm = patterns.then(guard.or_not()).then(arm_body());
        input.parse(cases(arm.map_with(|((patterns, guard), body), extra| Arm {
            patterns,
            guard,
            body,
            span: span(extra),
        })))
    })
}

fn condition_arm<'t>() -> Rule<'t, ConditionArm> {
    rule(|input| {
        let arm = token(Kind::Underscore).to(None).or(expression().map(Some)).then(arm_body());
        input.parse(arm.map_with(|(condition, body), extra| ConditionArm {
            condition,
            body,
            span: span(extra),
        }))
    })
}

fn arm_body<'t>() -> Rule<'t, Body> {
    rule(|input| {
        let block = when(Place::starts_arm_block).ignore_then(block()).map(Body::Block);
        input.parse(expect(Kind::Arrow).ignore_then(block.or(statement().map(Body::Stmt))))
    })
}

/// Arms or `select` cases in braces.
fn cases<'t, T>(case: impl Parses<'t, T>) -> impl Parses<'t, Bracketed<T>> {
    bracketed(enclosed(Kind::OpenBrace, Context::ARMS, sequence(case.then_ignore(no_comma()))))
}

fn no_comma<'t>() -> Rule<'t, ()> {
    rule(|input| {
        let comma = here(input);
        if comma.is(Kind::Comma) {
            let ends_line = comma.next().token().starts_line || comma.next().is_last();
            let message = "arms are not parted by commas";
            let error = Diagnostic::error(&codes::UNEXPECTED_TOKEN, comma.span(), message)
                .with_help("end an arm with a line break or `;`")
                .with_edit(comma.span(), if ends_line { "" } else { ";" });
            complain(input, error);
            input.skip();
        }
        Ok(())
    })
}

pub(super) fn try_catch<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let help = "write `try { … } catch err { pattern => result }`";
        let catch = require(|place| place.is_name("catch"), Expected::Form("`catch`", help))
            .then(keyword("catch").or_not())
            .then(require(
                |place| place.kind().is_word(),
                Expected::Form("a name for the error", help),
            ));
        let parts = keyword("try")
            .ignore_then(block())
            .then_ignore(catch)
            .then(name_or_wildcard())
            .then(catch_arms());
        input.parse(
            parts.map(|((body, error), arms)| ExprKind::Try(Box::new(Try { body, error, arms }))),
        )
    })
}

fn catch_arms<'t>() -> Rule<'t, Arms> {
    rule(|input| {
        let brace = here(input);
        if brace.is(Kind::OpenBrace) && !brace.next().is_last() && !brace.holds_arms() {
            get_stuck(input, habits::catch_without_arms);
        }
        input.parse(arms())
    })
}

pub(super) fn select<'t>() -> Rule<'t, ExprKind> {
    rule(|input| {
        let head = within(|outer| Context { trails: false, ..outer }, select_head());
        let case = head.then(stages()).map_with(|(head, stages), extra| SelectCase {
            head,
            stages,
            span: span(extra),
        });
        input.parse(token(Kind::Select).ignore_then(cases(case)).map(ExprKind::Select))
    })
}

fn select_head<'t>() -> Rule<'t, SelectHead> {
    rule(|input| {
        let sent = expression().then_ignore(expect(Kind::Comma)).then(expression());
        let head = choice((
            keyword("recv").ignore_then(expression()).map(SelectHead::Recv),
            keyword("send")
                .ignore_then(sent)
                .map(|(channel, value)| SelectHead::Send { channel, value }),
            keyword("await").ignore_then(expression()).map(SelectHead::Await),
            keyword("after").ignore_then(expression()).map(SelectHead::After),
            token(Kind::Underscore).to(SelectHead::Default),
        ));
        Ok(input.parse(head.or_not())?.unwrap_or_else(|| {
            let help =
                "a case is `recv c`, `send c, v`, `await t`, `after ms` or `_`, and then its trail";
            unexpected(input, Expected::Form("a `select` case", help));
            SelectHead::Default
        }))
    })
}
