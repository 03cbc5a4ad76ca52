//! Turns the tree into first-order continuation-passing form.
//!
//! It follows Kennedy, "Compiling with Continuations, Continued". An expression is lowered for what
//! is wanted of it: its value as an atom, a jump on its truth, or delivery to a [`Destination`], so
//! that no boolean or join is made only to be taken apart again.
//!
//! ```text
//! fn(n) { if (n < 2) { n } else { 1 + f(n) } }
//!
//! (continuation k0 (branch (less v0 2) k1 k2))
//! (continuation k1 (return v0))
//! (continuation k2 (let v1 (get-cell c0)) (then k3 (call v1 v0)))
//! (continuation k3 v2 (let v3 (add 1 v2)) (return v3))
//! ```

mod builder;
mod declarations;
mod functions;
mod matching;
mod operators;
mod unwinding;
mod variables;

use builder::{Builder, NIL};
use rustc_hash::FxHashMap;
use slug_syntax::Span;
use unwinding::{Outcome, Region};
use variables::{Access, Storage};

use super::{Atom, Constant, Exit, Label, Module, Primitive, Test, Var};
use crate::patterns::Decided;
use crate::resolve::{BindingId, Bindings, Linked, Program};
use crate::tree::{self, Kind, Operator, deeper};

type Expr = tree::Expr<Decided>;
type Block = tree::Block<Decided>;

/// What a source is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Module,
    /// The entry module, whose body is that of a nursery.
    Script,
    /// An input to the REPL, any of whose names a later input may use.
    Input,
}

pub(crate) fn lower(program: &Program<Decided>, purpose: Purpose) -> Module {
    let bindings = &*program.bindings;
    let (storage, cells) = variables::allot(bindings, purpose);
    let doc = program.module.doc.clone();
    let mut lowering = Lowering {
        bindings,
        purpose,
        module: Module { doc, cells, layouts: Vec::new(), functions: Vec::new() },
        homes: vec![NIL; storage.len()],
        storage,
        code: Builder::default(),
        context: Context::default(),
    };
    lowering.function(&program.module.body, FxHashMap::default());
    lowering.module
}

struct Lowering<'a> {
    bindings: &'a Bindings,
    purpose: Purpose,
    module: Module,
    /// How each binding is kept.
    storage: Vec<Storage>,
    /// The value or the box of each local binding, in the function that declares it.
    homes: Vec<Atom>,
    code: Builder,
    context: Context,
}

/// What surrounds the expression being lowered, within its function.
#[derive(Default)]
struct Context {
    captures: FxHashMap<BindingId, Access>,
    /// The function's place in the module.
    function: usize,
    loop_head: Option<Label>,
    /// What a `return` or a `recur` must pass through, outermost first.
    regions: Vec<Region>,
    /// The raised error that the nearest handler was given.
    caught: Option<Var>,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
enum Destination {
    Return,
    /// To a label that takes it.
    Join(Label),
    /// Nowhere; control goes to a label with no parameters.
    Drop(Label),
    /// To a label that takes an [`Outcome`] and a value.
    Cleanup(Label),
}

impl Lowering<'_> {
    fn value(&mut self, expr: &Expr) -> Atom {
        self.evaluate(expr, true)
    }

    fn values(&mut self, exprs: &[Expr]) -> Vec<Atom> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// Lowers an expression and goes on after it. The atom means nothing unless it is `wanted`.
    fn evaluate(&mut self, expr: &Expr, wanted: bool) -> Atom {
        if !self.code.is_reachable() {
            return NIL;
        }
        let span = expr.span;
        deeper(|| match &expr.kind {
            Kind::Constant(constant) => Atom::Constant(constant.clone()),
            Kind::Read(reference) => self.read(reference),
            Kind::Assign(reference, value) => {
                let value = self.value(value);
                self.assign(reference, &value);
                value
            }
            Kind::Save(binder, value) => {
                let value = self.value(value);
                self.bind(binder, value.clone(), None);
                value
            }
            Kind::Declare(declaration) => self.declaration(declaration, wanted, span),
            Kind::Apply(operator, operands) => self.apply(operator, operands, span),
            Kind::Linked(Linked::Import(import), _) => self.import(import, wanted, span),
            Kind::Linked(Linked::ErrorMap { name, called }, operands) => {
                self.error_map(name, *called, operands, span)
            }
            Kind::List(items) => self.list(items, span),
            Kind::Call(call) => self.call(call, false, span),
            Kind::Recur(arguments, rebinding) => {
                self.recur(arguments, rebinding, span);
                NIL
            }
            Kind::Return(value) => {
                self.deliver(value, Destination::Return);
                NIL
            }
            Kind::Function(function) => self.closure(function, None),
            Kind::Schema(name, fields) => self.schema(name, fields, span),
            Kind::Sequence(parts) => {
                self.all_but_last(parts).map_or(NIL, |it| self.evaluate(it, wanted))
            }
            Kind::Block(_) | Kind::If(..) | Kind::Match(_) | Kind::Try(..) | Kind::Nursery(..) => {
                let after = self.code.label();
                if wanted {
                    self.deliver(expr, Destination::Join(after));
                    self.code.join(after)
                } else {
                    self.deliver(expr, Destination::Drop(after));
                    self.code.place(after);
                    NIL
                }
            }
        })
    }

    fn all_but_last<'e>(&mut self, parts: &'e [Expr]) -> Option<&'e Expr> {
        let (last, before) = parts.split_last()?;
        before.iter().for_each(|part| _ = self.evaluate(part, false));
        Some(last)
    }

    /// Lowers an expression and sends its value on. Nothing after it can be reached.
    fn deliver(&mut self, expr: &Expr, to: Destination) {
        if !self.code.is_reachable() {
            return;
        }
        let span = expr.span;
        deeper(|| match &expr.kind {
            Kind::Sequence(parts) => {
                self.all_but_last(parts).into_iter().for_each(|last| self.deliver(last, to));
            }
            Kind::Block(block) => self.block(block, unwinding::Owner::default(), to, span),
            Kind::If(branches, otherwise) => self.branches(branches, otherwise, to),
            Kind::Match(node) => self.matching(node, to, span),
            Kind::Try(body, handler) => self.attempt(body, handler, to),
            Kind::Nursery(limit, body) => self.nursery_block(limit, body, to, span),
            Kind::Apply(operator @ (Operator::And | Operator::Or), operands) => {
                self.truth(operator, operands, to, span)
            }
            Kind::Call(call) if call.site.tail => {
                let value = self.call(call, true, span);
                self.send(value, to, span);
            }
            _ => {
                let value = self.evaluate(expr, !matches!(to, Destination::Drop(_)));
                self.send(value, to, span);
            }
        });
    }

    fn send(&mut self, value: Atom, to: Destination, span: Span) {
        match to {
            Destination::Return => self.leave(value, span),
            Destination::Join(label) => self.code.jump(label, [value], span),
            Destination::Drop(label) => self.code.jump(label, [], span),
            Destination::Cleanup(label) => {
                self.code.jump(label, [Outcome::Value.atom(), value], span)
            }
        }
    }

    fn branches(&mut self, branches: &[(Expr, Expr)], otherwise: &Expr, to: Destination) {
        for (index, (condition, body)) in branches.iter().enumerate() {
            let is_last = index + 1 == branches.len();
            let skip = match (to, &otherwise.kind) {
                (Destination::Drop(after), Kind::Constant(_)) if is_last => Some(after),
                _ => None,
            };
            let (passed, failed) = (self.code.label(), skip.unwrap_or_else(|| self.code.label()));
            self.test(condition, passed, failed);
            self.code.place(passed);
            self.deliver(body, to);
            if skip.is_none() {
                self.code.place(failed);
            }
        }
        self.deliver(otherwise, to);
    }

    /// Sends on the result of `&&` or `||`.
    fn truth(&mut self, operator: &Operator, operands: &[Expr], to: Destination, span: Span) {
        let (passed, failed) = (self.code.label(), self.code.label());
        self.short_circuit(operator, operands, passed, failed);
        for (label, truth) in [(passed, true), (failed, false)] {
            self.code.place(label);
            self.send(Atom::Constant(Constant::Bool(truth)), to, span);
        }
    }

    fn short_circuit(
        &mut self,
        operator: &Operator,
        operands: &[Expr],
        passed: Label,
        failed: Label,
    ) {
        let Some((last, before)) = operands.split_last() else { return };
        for operand in before {
            let next = self.code.label();
            match operator {
                Operator::And => self.test(operand, next, failed),
                _ => self.test(operand, passed, next),
            }
            self.code.place(next);
        }
        self.test(last, passed, failed);
    }

    /// Lowers a condition to a jump to one of two labels.
    fn test(&mut self, condition: &Expr, passed: Label, failed: Label) {
        let span = condition.span;
        deeper(|| match &condition.kind {
            Kind::Apply(Operator::Primitive(Primitive::Not), operands) => {
                self.test(&operands[0], failed, passed);
            }
            Kind::Apply(Operator::Primitive(Primitive::Compare(comparison)), operands) => {
                let (left, right) = (self.value(&operands[0]), self.value(&operands[1]));
                self.code.exit(
                    Exit::Branch(Test::Compare(*comparison, left, right), passed, failed),
                    span,
                );
            }
            Kind::Apply(operator @ (Operator::And | Operator::Or), operands) => {
                self.short_circuit(operator, operands, passed, failed);
            }
            _ => match self.value(condition) {
                Atom::Constant(Constant::Nil | Constant::Bool(false)) => {
                    self.code.jump(failed, [], span)
                }
                Atom::Constant(_) => self.code.jump(passed, [], span),
                value => self.code.exit(Exit::Branch(Test::Truthy(value), passed, failed), span),
            },
        });
    }
}

fn number(value: usize) -> Constant {
    Constant::Number((value as i64).into())
}
