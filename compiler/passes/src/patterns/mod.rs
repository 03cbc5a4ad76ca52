//! Turns the patterns of each `match`, `catch` and declaration into a decision.
//!
//! It follows Maranget, "Compiling Pattern Matching to Good Decision Trees", with the bound on size
//! of Le Fessant and Maranget, "Optimizing Pattern Matching". Each arm is one node however it is
//! reached, and takes its variables from the subject once it has been chosen.
//!
//! ```text
//! match xs { [] => 0; [1, ...] => 1; [x, ...] => x }
//!
//! (p1 item p0 0)                       p0 is the subject
//! (n0 test (exactly p0 0) n1 n2)
//! (n1 arm 0)
//! (n2 test (at-least p0 1) n3 n6)
//! (n3 switch p1 (1 n4) n5)
//! (n4 arm 1)
//! (n5 arm 2)                           which takes (x p1)
//! (n6 fail)
//! ```

mod decision;
mod dump;
mod flatten;
mod matrix;

pub(crate) use decision::*;
pub(crate) use dump::dump;
use flatten::Flattener;
use slug_syntax::ast::ArgKind;

use crate::resolve::{Binder, BindingId, Frame, Linked, Program, Reference};
use crate::tail::{Rebinding, Site, Tailed};
use crate::tree::*;

pub(crate) enum Decided {}

impl Phase for Decided {
    type Use = Reference;
    type Binder = Binder;
    type Scope = Vec<BindingId>;
    type Frame = Frame;
    type Linked = Linked;
    type Site = Site;
    type Rebinding = Rebinding;
    type Pattern = Vec<Extraction>;
    type Decision = Decision;
}

pub(crate) fn decide(program: &Program<Tailed>) -> Program<Decided> {
    let module = Module { doc: program.module.doc.clone(), body: function(&program.module.body) };
    Program { module, bindings: program.bindings.clone() }
}

/// The items of a subject that is written as a list with no spread. It need not be built.
pub(crate) fn written_items<P: Phase>(subject: &Expr<P>) -> Option<&[Argument<P>]> {
    match &subject.kind {
        Kind::List(items) if items.iter().all(|item| matches!(item.kind, ArgKind::Plain)) => {
            Some(items)
        }
        _ => None,
    }
}

fn matching(node: &Match<Tailed>) -> Match<Decided> {
    let mut flattener = Flattener::new(node.subject.span);
    let arm = |arm: &Arm<Tailed>| Arm {
        scope: arm.scope.clone(),
        pattern: flattener.arm(&arm.pattern, arm.guard.is_some()),
        guard: arm.guard.as_ref().map(expr),
        body: expr(&arm.body),
        span: arm.span,
    };
    let arms = node.arms.iter().map(arm).collect();
    let decision = flattener.decide(written_items(&node.subject).map(<[_]>::len));
    Match { subject: expr(&node.subject), arms, decision }
}

fn declaration(declaration: &Declaration<Tailed>) -> Box<Declaration<Decided>> {
    let value = &declaration.value;
    let target = match &declaration.target {
        Target::Name(binder) => Target::Name(*binder),
        Target::Pattern(pattern, ()) => {
            let mut flattener = Flattener::new(value.span);
            let extractions = flattener.arm(pattern, false);
            Target::Pattern(extractions, flattener.decide(written_items(value).map(<[_]>::len)))
        }
    };
    declaration.with(target, expr(value), function)
}

fn expr(node: &Expr<Tailed>) -> Expr<Decided> {
    let boxed = |node: &Expr<Tailed>| Box::new(expr(node));
    let all = |nodes: &[Expr<Tailed>]| nodes.iter().map(expr).collect();
    let kind = deeper(|| match &node.kind {
        Kind::Match(node) => Kind::Match(Box::new(matching(node))),
        Kind::Declare(node) => Kind::Declare(declaration(node)),
        Kind::Constant(constant) => Kind::Constant(constant.clone()),
        Kind::Read(variable) => Kind::Read(variable.clone()),
        Kind::Assign(variable, value) => Kind::Assign(variable.clone(), boxed(value)),
        Kind::Save(binder, value) => Kind::Save(*binder, boxed(value)),
        Kind::Apply(operator, operands) => Kind::Apply(operator.clone(), all(operands)),
        Kind::Linked(linked, operands) => Kind::Linked(linked.clone(), all(operands)),
        Kind::List(items) => Kind::List(Argument::map_all(items, expr)),
        Kind::Call(call) => Kind::Call(Box::new(Call {
            callee: expr(&call.callee),
            arguments: Argument::map_all(&call.arguments, expr),
            site: call.site.clone(),
        })),
        Kind::Recur(arguments, rebinding) => {
            Kind::Recur(Argument::map_all(arguments, expr), rebinding.clone())
        }
        Kind::Function(node) => Kind::Function(Box::new(function(node))),
        Kind::Schema(name, fields) => {
            Kind::Schema(name.clone(), Parameter::map_all(fields, function))
        }
        Kind::Sequence(parts) => Kind::Sequence(all(parts)),
        Kind::Block(node) => Kind::Block(block(node)),
        Kind::If(branches, otherwise) => {
            let branches = branches.iter().map(|(test, body)| (expr(test), expr(body)));
            Kind::If(branches.collect(), boxed(otherwise))
        }
        Kind::Try(body, handler) => Kind::Try(boxed(body), boxed(handler)),
        Kind::Nursery(limit, body) => Kind::Nursery(boxed(limit), block(body)),
        Kind::Return(value) => Kind::Return(boxed(value)),
    });
    kind.at(node.span)
}

fn block(node: &Block<Tailed>) -> Block<Decided> {
    let statement = |it: &Statement<Tailed>| Statement { defer: it.defer, expr: expr(&it.expr) };
    Block { scope: node.scope.clone(), statements: node.statements.iter().map(statement).collect() }
}

fn function(node: &Function<Tailed>) -> Function<Decided> {
    node.with(Parts {
        parameters: Parameter::map_all(&node.parameters, function),
        binders: node.binders.clone(),
        nursery: node.nursery.as_ref().map(expr),
        body: node.body.as_ref().map(block),
        frame: node.frame.clone(),
    })
}
