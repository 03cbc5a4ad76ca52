//! Blocks, branches, handlers and tasks.

use slug_dec64::Dec64;
use slug_syntax::Span;
use slug_syntax::ast::{self, Body, DeferKind, ExprKind, SelectHead, Stmt};

use super::declaration::{declare, thunk};
use super::pattern::bind;
use super::{Block, Desugar, Desugared, Expr, Pattern, apply, block_of, nil};
use crate::cps::{Constant, Primitive};
use crate::tree::{Arm, Keyword, Kind, Match, Operator, PatternKind, Role, Statement, Wait, When};

impl Desugar<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) -> Block {
        Block { scope: (), statements: statements.iter().map(|it| self.statement(it)).collect() }
    }

    fn statement(&mut self, statement: &Stmt) -> Statement<Desugared> {
        let (defer, expr) = match statement {
            Stmt::Expr(expr) => (None, self.expr(expr)),
            Stmt::Import(import) => (None, self.import(import)),
            Stmt::Defer(defer) => {
                let (when, body) = self.defer(defer);
                (Some(when), body)
            }
        };
        Statement { defer, expr }
    }

    fn block(&mut self, block: &ast::Block) -> Expr {
        Kind::Block(self.statements(&block.items)).at(block.span)
    }

    /// A body as a block, even if it was written as one statement.
    fn scoped(&mut self, body: &Body) -> Expr {
        match body {
            Body::Block(block) => self.block(block),
            Body::Stmt(only) => {
                Kind::Block(self.statements(std::slice::from_ref(only))).at(only.span())
            }
        }
    }

    fn defer(&mut self, defer: &ast::Defer) -> (When, Expr) {
        match &defer.kind {
            DeferKind::Always(body) => (When::Always, self.scoped(body)),
            DeferKind::OnSuccess(body) => (When::OnSuccess, self.scoped(body)),
            DeferKind::OnError(error, body) => {
                let body = self.scoped(body);
                (When::OnError, self.handler(error, body))
            }
            DeferKind::OnErrorMatch(error, arms) => (When::OnError, self.catch(error, arms)),
        }
    }

    pub(super) fn attempt(&mut self, node: &ast::Try, span: Span) -> Expr {
        let body = self.block(&node.body);
        Kind::Try(Box::new(body), Box::new(self.catch(&node.error, &node.arms))).at(span)
    }

    /// Matches the caught value, and passes the error on if no arm fits.
    fn catch(&mut self, error: &ast::Ident, written: &ast::Arms) -> Expr {
        let (mut arms, span) = (self.arms(written), written.span);
        arms.push(arm(PatternKind::Wildcard.at(span), apply(Operator::Rethrow, [], span)));
        self.handler(error, matching(apply(Operator::Caught, [], error.span), arms, span))
    }

    fn handler(&mut self, error: &ast::Ident, body: Expr) -> Expr {
        let span = body.span;
        let naming = (&*error.name != "_").then(|| {
            let name = bind(self.binder(&error.name, error.span), error.span);
            let caught = apply(Operator::Caught, [], error.span);
            Kind::Declare(declare(Keyword::Given, name, caught)).at(error.span)
        });
        Kind::Block(block_of(naming.into_iter().chain([body]))).at(span)
    }

    pub(super) fn matching(&mut self, subject: Expr, arms: &ast::Arms, span: Span) -> Expr {
        matching(subject, self.arms(arms), span)
    }

    fn arms(&mut self, arms: &ast::Arms) -> Vec<Arm<Desugared>> {
        let convert = |arm: &ast::Arm| Arm {
            scope: (),
            pattern: self.alternatives(&arm.patterns, arm.span),
            guard: arm.guard.as_ref().map(|guard| self.expr(guard)),
            body: match &arm.body {
                Body::Stmt(Stmt::Expr(expr)) => self.expr(expr),
                body => self.scoped(body),
            },
            span: arm.span,
        };
        arms.items.iter().map(convert).collect()
    }

    pub(super) fn branches(
        &mut self,
        branches: &[ast::Branch],
        otherwise: Option<&ast::Block>,
        span: Span,
    ) -> Expr {
        let branch = |it: &ast::Branch| (self.expr(&it.condition), self.block(&it.body));
        let branches = branches.iter().map(branch).collect();
        let otherwise = otherwise.map_or_else(|| nil(span), |block| self.block(block));
        Kind::If(branches, Box::new(otherwise)).at(span)
    }

    pub(super) fn conditional(&mut self, whole: &ast::Expr) -> Expr {
        let (mut branches, mut rest) = (Vec::new(), whole);
        while let ExprKind::Conditional { condition, then, otherwise } = &rest.kind {
            branches.push((self.expr(condition), self.expr(then)));
            rest = otherwise;
        }
        Kind::If(branches, Box::new(self.expr(rest))).at(whole.span)
    }

    pub(super) fn conditions(&mut self, arms: &[ast::ConditionArm], span: Span) -> Expr {
        let branch = |arm: &ast::ConditionArm| {
            let always = || Kind::Constant(Constant::Bool(true)).at(arm.span);
            let condition = arm.condition.as_ref().map_or_else(always, |it| self.expr(it));
            (condition, self.scoped(&arm.body))
        };
        let branches = arms.iter().map(branch).collect();
        Kind::If(branches, Box::new(apply(Operator::NoCondition, [], span))).at(span)
    }

    pub(super) fn spawn(&mut self, body: &Body, span: Span) -> Expr {
        let (primitive, statements) = match body {
            Body::Block(block) => (Primitive::Spawn, &block.items[..]),
            Body::Stmt(only) => (Primitive::SpawnValue, std::slice::from_ref(only)),
        };
        let task = thunk(Role::Task, self.statements(statements), span);
        apply(Operator::Primitive(primitive), [Kind::Function(Box::new(task)).at(span)], span)
    }

    pub(super) fn limit(&mut self, nursery: &ast::Nursery) -> Expr {
        let limit = self.or_nil(nursery.limit.as_deref(), nursery.span);
        enclosed(limit)
    }

    /// `select` is a `match` on `[index of the chosen case, its value]`.
    pub(super) fn select(&mut self, cases: &[ast::SelectCase], span: Span) -> Expr {
        let (mut waits, mut operands, mut arms) = (Vec::new(), Vec::new(), Vec::new());
        for (index, case) in (0..).zip(cases) {
            let (wait, written) = match &case.head {
                SelectHead::Recv(channel) => (Wait::Receive, vec![channel]),
                SelectHead::Send { channel, value } => (Wait::Send, vec![channel, value]),
                SelectHead::Await(task) => (Wait::Await, vec![task]),
                SelectHead::After(delay) => (Wait::After, vec![delay]),
                SelectHead::Default => (Wait::Default, Vec::new()),
            };
            waits.push(wait);
            operands.extend(written.into_iter().map(|operand| self.expr(operand)));
            let (value, span) = (self.temporary(), case.span);
            let index = PatternKind::Constant(Constant::Number(Dec64::from(index))).at(span);
            let pattern = PatternKind::List(vec![index, bind(value.clone(), span)], None).at(span);
            arms.push(arm(pattern, self.trail(Kind::Read(value).at(span), &case.stages, span)));
        }
        matching(apply(Operator::Select(waits.into()), operands, span), arms, span)
    }
}

/// Gives an expression a scope of its own, unless it is a constant.
pub(super) fn enclosed(expr: Expr) -> Expr {
    match expr {
        Expr { kind: Kind::Constant(_), .. } => expr,
        Expr { span, .. } => Kind::Block(block_of([expr])).at(span),
    }
}

fn arm(pattern: Pattern, body: Expr) -> Arm<Desugared> {
    Arm { scope: (), span: pattern.span, pattern, guard: None, body }
}

fn matching(subject: Expr, arms: Vec<Arm<Desugared>>, span: Span) -> Expr {
    Kind::Match(Box::new(Match { subject, arms, decision: () })).at(span)
}
