//! The expressions directly inside another.

use super::{Block, Expr, Function};
use crate::patterns::Decided;
use crate::tree::{Fallback, Kind, Parameter, Target};

pub(crate) fn children<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    match &expr.kind {
        Kind::Constant(_) | Kind::Read(_) => {}
        Kind::Assign(_, value) | Kind::Save(_, value) | Kind::Return(value) => visit(value),
        Kind::Declare(declaration) => {
            let tags = declaration.tags.iter().filter_map(|tag| tag.arguments.as_ref());
            tags.for_each(|arguments| in_function(arguments, visit));
            if let Target::Pattern(_, decision) = &declaration.target {
                decision.operands.iter().for_each(&mut *visit);
            }
            visit(&declaration.value);
        }
        Kind::Apply(_, parts) | Kind::Linked(_, parts) | Kind::Sequence(parts) => {
            parts.iter().for_each(visit);
        }
        Kind::List(items) | Kind::Recur(items, _) => items.iter().for_each(|it| visit(&it.value)),
        Kind::Call(call) => {
            [&call.callee]
                .into_iter()
                .chain(call.arguments.iter().map(|it| &it.value))
                .for_each(visit);
        }
        Kind::Function(function) => in_function(function, visit),
        Kind::Schema(_, fields) => defaults(fields).for_each(|it| in_function(it, visit)),
        Kind::Block(block) => in_block(block, visit),
        Kind::If(branches, otherwise) => {
            let tested = branches.iter().flat_map(|(test, body)| [test, body]);
            tested.chain([&**otherwise]).for_each(visit);
        }
        Kind::Match(node) => {
            let arms = node.arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
            [&node.subject].into_iter().chain(&node.decision.operands).chain(arms).for_each(visit);
        }
        Kind::Try(body, handler) => [&**body, handler].into_iter().for_each(visit),
        Kind::Nursery(limit, body) => {
            visit(limit);
            in_block(body, visit);
        }
    }
}

pub(crate) fn in_function<'a>(function: &'a Function, visit: &mut dyn FnMut(&'a Expr)) {
    defaults(&function.parameters).for_each(|default| in_function(default, visit));
    function.nursery.iter().for_each(&mut *visit);
    function.body.iter().for_each(|body| in_block(body, visit));
}

fn in_block<'a>(block: &'a Block, visit: &mut dyn FnMut(&'a Expr)) {
    block.statements.iter().for_each(|statement| visit(&statement.expr));
}

/// The defaults that are computed.
pub(super) fn defaults(parameters: &[Parameter<Decided>]) -> impl Iterator<Item = &Function> {
    parameters.iter().filter_map(|parameter| match &parameter.default {
        Some(Fallback::Computed(function)) => Some(&**function),
        _ => None,
    })
}
