//! Expressions, from assignment down to the trail.

use std::cell::Cell;

use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use super::control::match_arms;
use super::declaration::declaration;
use super::postfix::postfix;
use super::recovery::nested;
use super::state::{Rule, complain, expr, here, many, rule, span};
use super::terminal::{expect, following, pick, token};
use crate::ast::{BinaryOp, Expr, ExprKind, Ident, Operation, Stage, StageKind, SuffixKind};
use crate::token::Kind;
use crate::{Diagnostic, codes};

pub(super) fn expression<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        if here(input).starts_binding() {
            return input.parse(declaration());
        }
        let target = input.parse(conditional())?;
        let Some(value) = input.parse(following(Kind::Assign).ignore_then(operand()).or_not())?
        else {
            return Ok(target);
        };
        let span = target.span.to(value.span);
        let kind = match target.kind {
            ExprKind::Name(name) => {
                ExprKind::Assign(Ident { name, span: target.span }, Box::new(value))
            }
            ExprKind::Error => ExprKind::Error,
            _ => {
                complain(input, bad_target(&target));
                ExprKind::Error
            }
        };
        Ok(Expr { kind, span })
    })
}

/// An expression that lies a level deeper than the one it is part of, though not in brackets.
pub(super) fn operand<'t>() -> Rule<'t, Expr> {
    rule(|input| input.parse(nested(expression())))
}

fn bad_target(target: &Expr) -> Diagnostic {
    let last_suffix = match &target.kind {
        ExprKind::Postfix(_, suffixes) => suffixes.last().map(|suffix| &suffix.kind),
        _ => None,
    };
    let help = match (&target.kind, last_suffix) {
        (_, Some(SuffixKind::Field(_))) => {
            "values never change; make a new one: `m = put(m, :key, v)` or `s = s copy { field: v }`"
        }
        (_, Some(SuffixKind::Index(_))) => {
            "values never change; make a new one: `xs = update(xs, i, v)` or `m = put(m, key, v)`"
        }
        (ExprKind::List(_) | ExprKind::Map(_), _) => {
            "to take a value apart, declare: `var [a, b] = …`"
        }
        _ => "to compare two values, write `==`",
    };
    let message = "only a variable can be assigned to";
    Diagnostic::error(&codes::BAD_ASSIGNMENT_TARGET, target.span, message)
        .with_label("this is not the name of a variable")
        .with_help(help)
}

fn conditional<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let condition = input.parse(binary())?;
        if !here(input).is(Kind::Question) {
            return Ok(condition);
        }
        let then = token(Kind::Question).ignore_then(operand()).then_ignore(expect(Kind::Colon));
        let (then, otherwise) =
            input.parse(then.map(Box::new).then(nested(conditional()).map(Box::new)))?;
        let span = condition.span.to(then.span).to(otherwise.span);
        Ok(Expr {
            kind: ExprKind::Conditional { condition: Box::new(condition), then, otherwise },
            span,
        })
    })
}

/// All levels fold to the left, into flat chains. That `+:` groups to the right is a matter of how
/// its chain is read.
fn binary<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        // Most operands have no operator after them, and need not try each level.
        let first = input.parse(unary())?;
        if here(input).kind().binary_op().is_none() {
            return Ok(first);
        }
        let first = Cell::new(Some(first));
        let operand = custom(|input| first.take().map_or_else(|| input.parse(unary()), Ok));
        let level = |precedence: u8| {
            let operator = pick(move |place| {
                let op = place.kind().binary_op().filter(|op| op.precedence() == precedence)?;
                place.continues().then_some(op)
            });
            infix(left(precedence.into()), operator, |chain, op, operand, _| {
                extend(chain, op, operand)
            })
        };
        let levels: (_, _, _, _, _, _, _, _, _, _, _, _) =
            std::array::from_fn(|n| level(n as u8 + 1)).into();
        input.parse(operand.pratt((levels, level(13))))
    })
}

fn extend(mut chain: Expr, op: BinaryOp, operand: Expr) -> Expr {
    let span = chain.span.to(operand.span);
    let operation = Operation { op, operand };
    match &mut chain.kind {
        ExprKind::Binary(_, operations) if operations[0].op.precedence() == op.precedence() => {
            operations.push(operation);
            Expr { span, ..chain }
        }
        _ => Expr { kind: ExprKind::Binary(Box::new(chain), vec![operation]), span },
    }
}

fn unary<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        if here(input).kind().prefix_op().is_none() {
            return input.parse(trail());
        }
        let prefixed = pick(|place| place.kind().prefix_op()).then(nested(unary()));
        input.parse(expr(prefixed.map(|(op, operand)| ExprKind::Prefix(op, Box::new(operand)))))
    })
}

fn trail<'t>() -> Rule<'t, Expr> {
    rule(|input| {
        let head = input.parse(postfix())?;
        let place = here(input);
        if !(place.is(Kind::Trail) && place.context.trails) {
            return Ok(head);
        }
        let stages = input.parse(stages())?;
        let span = stages.last().map_or(head.span, |last| head.span.to(last.span));
        Ok(Expr { kind: ExprKind::Trail(Box::new(head), stages), span })
    })
}

pub(super) fn stages<'t>() -> Rule<'t, Vec<Stage>> {
    rule(|input| {
        let kind = match_arms().map(StageKind::Match).or(postfix().map(StageKind::Expr));
        let stage = token(Kind::Trail).ignore_then(kind);
        input.parse(many(stage.map_with(|kind, extra| Stage { kind, span: span(extra) })))
    })
}
