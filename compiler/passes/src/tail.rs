//! Marks the calls that need no frame of their own, checks each `recur`, and fits its arguments to
//! the parameters.
//!
//! ```text
//! fn(n, total = 0) { n == 0 ? done(total) : recur(n - 1) }
//!
//! (if (when (equal n 0) (tail-call done total))
//!     (else (recur (subtract n 1) (rebind 0 default))))
//! ```

use std::rc::Rc;

use slug_syntax::ast::ArgKind;
use slug_syntax::{Diagnostic, Sexp, Span};

use crate::codes;
use crate::resolve::{self, Binder, BindingId, Linked, Names, Program, Reference, Resolved};
use crate::signature::{Signature, Supply};
use crate::tree::*;

pub(crate) enum Tailed {}

impl Phase for Tailed {
    type Use = Reference;
    type Binder = Binder;
    type Scope = Vec<BindingId>;
    type Frame = resolve::Frame;
    type Linked = Linked;
    type Site = Site;
    type Rebinding = Rebinding;
    type Pattern = Pattern<Self>;
    type Decision = ();
}

#[derive(Clone)]
pub(crate) struct Site {
    pub tail: bool,
    /// Present if the callee is `isDefined`.
    pub visible: Option<Rc<resolve::Visible>>,
}

/// What each parameter gets; `None` if only the running program can tell, as with a spread.
pub(crate) type Rebinding = Option<Rc<[Supply]>>;

pub(crate) fn mark(
    program: &Program<Resolved>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program<Tailed> {
    let body = Marker { diagnostics }.function(&program.module.body, None);
    let module = Module { doc: program.module.doc.clone(), body };
    Program { module, bindings: program.bindings.clone() }
}

/// Where an expression stands in its function.
#[derive(Clone, Copy)]
struct Position<'a> {
    /// The nearest function literal.
    function: Option<&'a Function<Resolved>>,
    /// Whether its value is the function's.
    tail: bool,
    /// Whether the operand of a `return` would be in tail position.
    returns: bool,
    /// Whether a `defer` or a nursery is still open.
    pending: bool,
}

impl Position<'_> {
    fn operand(self) -> Self {
        Self { tail: false, ..self }
    }

    /// Inside a body where nothing is in tail position.
    fn shielded(self) -> Self {
        Self { tail: false, returns: false, ..self }
    }
}

struct Marker<'a> {
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Marker<'_> {
    fn boxed(&mut self, expr: &Expr<Resolved>, at: Position) -> Box<Expr<Tailed>> {
        Box::new(self.expr(expr, at))
    }

    fn operands(&mut self, operands: &[Expr<Resolved>], at: Position) -> Vec<Expr<Tailed>> {
        operands.iter().map(|operand| self.expr(operand, at.operand())).collect()
    }

    fn arguments(&mut self, all: &[Argument<Resolved>], at: Position) -> Vec<Argument<Tailed>> {
        Argument::map_all(all, |value| self.expr(value, at.operand()))
    }

    fn expr(&mut self, expr: &Expr<Resolved>, at: Position) -> Expr<Tailed> {
        let inner = at.operand();
        let kind = deeper(|| match &expr.kind {
            Kind::Constant(constant) => Kind::Constant(constant.clone()),
            Kind::Read(variable) => Kind::Read(variable.clone()),
            Kind::Assign(variable, value) => {
                Kind::Assign(variable.clone(), self.boxed(value, inner))
            }
            Kind::Save(binder, value) => Kind::Save(*binder, self.boxed(value, inner)),
            Kind::Declare(declaration) => {
                let target = match &declaration.target {
                    Target::Name(binder) => Target::Name(*binder),
                    Target::Pattern(pattern, ()) => Target::Pattern(self.pattern(pattern, at), ()),
                };
                let value = self.expr(&declaration.value, inner);
                Kind::Declare(declaration.with(target, value, |tag| self.function(tag, None)))
            }
            Kind::Apply(operator, parts) => Kind::Apply(operator.clone(), self.operands(parts, at)),
            Kind::Linked(linked, parts) => Kind::Linked(linked.clone(), self.operands(parts, at)),
            Kind::List(items) => Kind::List(self.arguments(items, at)),
            Kind::Call(call) => Kind::Call(Box::new(Call {
                callee: self.expr(&call.callee, inner),
                arguments: self.arguments(&call.arguments, at),
                site: Site { tail: at.tail && !at.pending, visible: call.site.clone() },
            })),
            Kind::Recur(arguments, ()) => {
                let rebinding = self.recur(arguments, expr.span, at);
                Kind::Recur(self.arguments(arguments, at), rebinding)
            }
            Kind::Function(function) => {
                Kind::Function(Box::new(self.function(function, at.function)))
            }
            Kind::Schema(name, fields) => Kind::Schema(name.clone(), self.parameters(fields)),
            Kind::Sequence(parts) => {
                let position = |index| if index + 1 == parts.len() { at } else { inner };
                let part = |(index, part)| self.expr(part, position(index));
                Kind::Sequence(parts.iter().enumerate().map(part).collect())
            }
            Kind::Block(block) => Kind::Block(self.block(block, at)),
            Kind::If(branches, otherwise) => {
                let branch = |(test, body): &(_, _)| (self.expr(test, inner), self.expr(body, at));
                Kind::If(branches.iter().map(branch).collect(), self.boxed(otherwise, at))
            }
            Kind::Match(node) => {
                let subject = self.expr(&node.subject, inner);
                let arms = node.arms.iter().map(|arm| self.arm(arm, at)).collect();
                Kind::Match(Box::new(Match { subject, arms, decision: () }))
            }
            Kind::Try(body, handler) => {
                Kind::Try(self.boxed(body, at.shielded()), self.boxed(handler, at))
            }
            Kind::Nursery(limit, body) => {
                Kind::Nursery(self.boxed(limit, inner), self.block(body, at.shielded()))
            }
            Kind::Return(value) => {
                Kind::Return(self.boxed(value, Position { tail: at.returns, ..at }))
            }
        });
        kind.at(expr.span)
    }

    fn block(&mut self, block: &Block<Resolved>, mut at: Position) -> Block<Tailed> {
        let statement = |(index, statement): (usize, &Statement<Resolved>)| {
            at.pending |= statement.defer.is_some();
            let position = match statement.defer {
                Some(_) => at.shielded(),
                None if index + 1 == block.statements.len() => at,
                None => at.operand(),
            };
            Statement { defer: statement.defer, expr: self.expr(&statement.expr, position) }
        };
        let statements = block.statements.iter().enumerate().map(statement).collect();
        Block { scope: block.scope.clone(), statements }
    }

    fn arm(&mut self, arm: &Arm<Resolved>, at: Position) -> Arm<Tailed> {
        Arm {
            scope: arm.scope.clone(),
            pattern: self.pattern(&arm.pattern, at),
            guard: arm.guard.as_ref().map(|guard| self.expr(guard, at.operand())),
            body: self.expr(&arm.body, at),
            span: arm.span,
        }
    }

    fn pattern(&mut self, pattern: &Pattern<Resolved>, at: Position) -> Pattern<Tailed> {
        pattern.map(self, &|_, binder| *binder, &|marker, expr| marker.expr(expr, at.operand()))
    }

    fn parameters(&mut self, parameters: &[Parameter<Resolved>]) -> Vec<Parameter<Tailed>> {
        Parameter::map_all(parameters, |default| self.function(default, None))
    }

    fn function(
        &mut self,
        function: &Function<Resolved>,
        around: Option<&Function<Resolved>>,
    ) -> Function<Tailed> {
        let literal = function.role == Role::Literal;
        let at = Position {
            function: if literal { Some(function) } else { around },
            tail: literal,
            returns: literal,
            pending: function.nursery.is_some(),
        };
        function.with(Parts {
            parameters: self.parameters(&function.parameters),
            binders: function.binders.clone(),
            nursery: function.nursery.as_ref().map(|limit| self.expr(limit, at.shielded())),
            body: function.body.as_ref().map(|body| self.block(body, at)),
            frame: function.frame.clone(),
        })
    }

    fn recur(&mut self, arguments: &[Argument<Resolved>], span: Span, at: Position) -> Rebinding {
        let keyword = Span::new(span.start, span.start + "recur".len() as u32);
        let error = match at.function.map(|function| (function, Signature::of(function))) {
            None => outside_function(keyword),
            Some(_) if !at.tail => not_in_tail(keyword, at),
            Some(_) if arguments.iter().any(|it| matches!(it.kind, ArgKind::Spread)) => {
                return None;
            }
            Some((_, signature)) if signature.takes(arguments.len()) => {
                return signature.fit(arguments).ok().flatten().map(Rc::from);
            }
            Some((function, signature)) => {
                let (expected, got) = (signature.count(), arguments.len());
                let message =
                    format!("recur arity mismatch: expected {expected} arguments, got {got}");
                Diagnostic::error(&codes::RECUR_ARITY, keyword, message)
                    .with_label(format!("this passes {got}"))
                    .with_related(Span::at(function.span.start), "to the function that starts here")
                    .with_help(format!("the function's parameters are `({signature})`"))
            }
        };
        self.diagnostics.push(error);
        None
    }
}

fn outside_function(keyword: Span) -> Diagnostic {
    let message = "recur must appear within a function";
    Diagnostic::error(&codes::RECUR_OUTSIDE_FUNCTION, keyword, message)
        .with_label("there is no function to start again")
        .with_help("put the loop in a function, as in `fn(n) { … recur(n - 1) }(10)`")
}

fn not_in_tail(keyword: Span, at: Position) -> Diagnostic {
    let (label, help) = match at.returns {
        true => (
            "the function has more to do after this",
            "carry the result so far in a parameter, or call the function by its name",
        ),
        false => (
            "nothing in a `try`, `defer`, `spawn` or `nursery` body is in tail position",
            "let the body give a value, and use `recur` after it",
        ),
    };
    Diagnostic::error(&codes::RECUR_NOT_IN_TAIL, keyword, "recur is only allowed in tail position")
        .with_label(label)
        .with_help(help)
}

pub(crate) fn dump(program: &Program<Tailed>) -> Sexp {
    Printer::print(Names::bare(&program.bindings), &program.module)
}

impl Site {
    pub fn head(&self) -> &'static str {
        if self.tail { "tail-call" } else { "call" }
    }
}

pub(crate) fn show_rebinding(rebinding: &Rebinding) -> Sexp {
    let supply = |supply: &Supply| match supply {
        Supply::Argument(index) => Sexp::atom(index),
        Supply::Default => Sexp::atom("default"),
        Supply::Rest(indices) => Sexp::node("rest", indices.clone().map(Sexp::atom)),
    };
    match rebinding {
        Some(supplies) => Sexp::node("rebind", supplies.iter().map(supply)),
        None => Sexp::node("rebind-at-run-time", []),
    }
}

impl Show<Tailed> for Names<'_> {
    fn pattern(printer: &mut Printer<Self>, pattern: &Pattern<Tailed>) -> Sexp {
        printer.pattern(pattern)
    }

    fn call(site: &Site) -> &'static str {
        site.head()
    }

    fn rebinding(rebinding: &Rebinding) -> Option<Sexp> {
        Some(show_rebinding(rebinding))
    }
}
