//! Gives every name its meaning: a local variable, a cell of the module, or a built-in.
//!
//! It also finds what each function captures, links literal imports to the exports of other modules,
//! and rewrites `throw Name`, which depends on whether the name is bound.
//!
//! ```text
//! val adder = fn(n) { fn(x) { x + n } }
//!
//! (val adder@cell (fn adder (parameter n@1)
//!   (block (fn (parameter x@2) (captures n@1) (block (add x@2 n@1))))))
//! ```

mod bindings;
mod dump;
mod imports;
mod meaning;
mod scope;
pub(crate) mod survey;

use std::rc::Rc;

pub(crate) use bindings::{Binding, BindingId, Bindings, Home, How, Nature, Site};
pub(crate) use dump::{Names, dump};
pub(crate) use imports::{Import, Link};
pub(crate) use meaning::{Binder, Candidate, Frame, Linked, Occasion, Reference, Visible};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{Draft, Scope};
use slug_syntax::ast::ArgKind;
use slug_syntax::{Diagnostic, Name, Span};
use survey::LiteralImport;

use crate::cps::{Constant, Primitive};
use crate::desugar::{self, Desugared, Variable};
use crate::tree::*;

pub(crate) const BUILTINS: [&str; 9] =
    ["print", "println", "len", "assert", "import", "argv", "argm", "cfg", "stacktrace"];

pub(crate) enum Resolved {}

impl Phase for Resolved {
    type Use = Reference;
    type Binder = Binder;
    type Scope = Vec<BindingId>;
    type Frame = Frame;
    type Linked = Linked;
    /// Present if the callee is `isDefined`.
    type Site = Option<Rc<Visible>>;
    type Rebinding = ();
    type Pattern = Pattern<Self>;
    type Decision = ();
}

/// A tree in which names have a meaning, with the table that gives it.
pub(crate) struct Program<P: Phase> {
    pub module: Module<P>,
    pub bindings: Rc<Bindings>,
}

/// The names that a module exports, sorted; none if it cannot be read.
pub(crate) type Exports<'a> = &'a dyn Fn(&Name) -> Rc<[Name]>;

/// A name that an earlier input to the REPL has bound.
pub struct Inherited {
    pub name: Name,
    pub is_val: bool,
}

/// `inherited` is present for an input to the REPL.
pub(crate) fn resolve(
    program: &desugar::Program,
    exports: Exports,
    inherited: Option<&[Inherited]>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Program<Resolved> {
    let mut resolver = Resolver {
        exports,
        diagnostics,
        hides_import: program.hides_import,
        interactive: inherited.is_some(),
        bindings: Bindings::default(),
        top_level: FxHashMap::default(),
        top_scope: Scope::default(),
        outside: FxHashMap::default(),
        temporaries: FxHashMap::default(),
        opened_maps: 0,
        no_name: "".into(),
        functions: vec![Default::default()],
        marks_exports: false,
    };
    let module = resolver.module(&program.module, inherited.unwrap_or_default());
    Program { module, bindings: Rc::new(resolver.bindings) }
}

struct Resolver<'a> {
    exports: Exports<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    hides_import: bool,
    interactive: bool,
    bindings: Bindings,
    top_level: FxHashMap<Name, BindingId>,
    top_scope: Scope,
    /// The built-ins and the unbound names that have been met.
    outside: FxHashMap<Name, BindingId>,
    temporaries: FxHashMap<u32, BindingId>,
    opened_maps: u32,
    no_name: Name,
    /// The functions being resolved, outermost first, each with its captures as a set.
    functions: Vec<(Frame, FxHashSet<BindingId>)>,
    marks_exports: bool,
}

impl Resolver<'_> {
    fn module(&mut self, module: &Module<Desugared>, inherited: &[Inherited]) -> Module<Resolved> {
        let mut draft = Draft::from(Scope::default());
        for Inherited { name, is_val } in inherited {
            let binding = self.reserve(name, &mut draft);
            let keyword = if *is_val { Keyword::Val } else { Keyword::Var };
            let site = Site { span: Span::default(), keyword, how: How::Inherited };
            self.bindings[binding].sites.push(site);
        }
        let body = module.body.body.as_ref().map(|body| self.statements(body, draft));
        let (parameters, binders, frame) = Default::default();
        let body = module.body.with(Parts { parameters, binders, nursery: None, body, frame });
        Module { doc: module.doc.clone(), body }
    }

    fn function_depth(&self) -> u32 {
        self.functions.len() as u32 - 1
    }

    /// Notes a use of a binding, which every function between here and its home then captures.
    fn touch(&mut self, id: BindingId) -> &mut Binding {
        let binding = &mut self.bindings[id];
        if let Home::Local(depth) = binding.home {
            for (frame, known) in self.functions[depth as usize + 1..].iter_mut().rev() {
                if !known.insert(id) {
                    break;
                }
                frame.captures.push(id);
                binding.captured = true;
            }
        }
        binding
    }

    fn reference(
        &mut self,
        variable: &Variable,
        at: Span,
        assigns: bool,
        scope: &Scope,
    ) -> Reference {
        let reference = self.refer(variable, at, scope);
        let candidates = reference.first.iter().map(|candidate| match *candidate {
            Candidate::Later(binding) | Candidate::Opened(binding) => binding,
        });
        for id in candidates.chain([reference.binding]) {
            let binding = self.touch(id);
            if assigns { binding.assigned = true } else { binding.read = true }
        }
        reference
    }

    fn exprs(&mut self, exprs: &[Expr<Desugared>], scope: &Scope) -> Vec<Expr<Resolved>> {
        exprs.iter().map(|expr| self.expr(expr, scope)).collect()
    }

    fn boxed(&mut self, expr: &Expr<Desugared>, scope: &Scope) -> Box<Expr<Resolved>> {
        Box::new(self.expr(expr, scope))
    }

    fn arguments(&mut self, all: &[Argument<Desugared>], scope: &Scope) -> Vec<Argument<Resolved>> {
        Argument::map_all(all, |value| self.expr(value, scope))
    }

    fn expr(&mut self, expr: &Expr<Desugared>, scope: &Scope) -> Expr<Resolved> {
        let span = expr.span;
        let kind = deeper(|| match &expr.kind {
            Kind::Constant(constant) => Kind::Constant(constant.clone()),
            Kind::Read(variable) => Kind::Read(self.reference(variable, span, false, scope)),
            Kind::Assign(variable, value) => {
                let value = self.boxed(value, scope);
                Kind::Assign(self.reference(variable, span, true, scope), value)
            }
            Kind::Save(temporary, value) => {
                let value = self.boxed(value, scope);
                Kind::Save(self.declare(temporary, Keyword::Given, span, scope), value)
            }
            Kind::Declare(declaration) => self.declaration(declaration, scope),
            Kind::Apply(operator, operands) => {
                let mut operands = self.exprs(operands, scope);
                if let Operator::Throw = operator {
                    operands = operands.into_iter().map(|thrown| self.thrown(thrown)).collect();
                }
                Kind::Apply(operator.clone(), operands)
            }
            Kind::Linked(never, _) => match *never {},
            Kind::List(items) => Kind::List(self.arguments(items, scope)),
            Kind::Call(call) => {
                let callee = self.expr(&call.callee, scope);
                let arguments = self.arguments(&call.arguments, scope);
                let site = self.is_is_defined(&callee).then(|| Rc::new(self.visible(scope)));
                Kind::Call(Box::new(Call { callee, arguments, site }))
            }
            Kind::Recur(arguments, ()) => {
                self.functions.iter_mut().rev().take(1).for_each(|(frame, _)| frame.loops = true);
                Kind::Recur(self.arguments(arguments, scope), ())
            }
            Kind::Function(function) => Kind::Function(Box::new(self.function(function, scope))),
            Kind::Schema(name, fields) => Kind::Schema(name.clone(), self.parameters(fields)),
            Kind::Sequence(parts) => Kind::Sequence(self.exprs(parts, scope)),
            Kind::Block(block) => Kind::Block(self.block(block, scope)),
            Kind::If(branches, otherwise) => {
                let branch =
                    |(test, body): &(_, _)| (self.expr(test, scope), self.expr(body, scope));
                Kind::If(branches.iter().map(branch).collect(), self.boxed(otherwise, scope))
            }
            Kind::Match(node) => {
                let subject = self.expr(&node.subject, scope);
                let arms = node.arms.iter().map(|arm| self.arm(arm, scope)).collect();
                Kind::Match(Box::new(Match { subject, arms, decision: () }))
            }
            Kind::Try(body, handler) => {
                Kind::Try(self.boxed(body, scope), self.boxed(handler, scope))
            }
            Kind::Nursery(limit, body) => {
                Kind::Nursery(self.boxed(limit, scope), self.block(body, scope))
            }
            Kind::Return(value) => Kind::Return(self.boxed(value, scope)),
        });
        kind.at(span)
    }

    fn block(&mut self, block: &Block<Desugared>, outer: &Scope) -> Block<Resolved> {
        self.statements(block, outer.inner().into())
    }

    fn statements(&mut self, block: &Block<Desugared>, mut draft: Draft) -> Block<Resolved> {
        let top_level = draft.scope.is_top_level();
        survey::in_block(block, &mut |declaration, conditional| {
            self.marks_exports |= top_level && declaration.is_marked_for_export();
            self.reserve_declaration(declaration, conditional, &mut draft);
        });
        let Draft { scope, bindings } = draft;
        if top_level {
            self.top_scope = scope.clone();
        }
        let statement = |&Statement { defer, ref expr }: &Statement<Desugared>| match defer {
            Some(_) => Statement { defer, expr: self.expr(expr, &scope.delayed()) },
            None => Statement { defer, expr: self.expr(expr, &scope) },
        };
        Block { statements: block.statements.iter().map(statement).collect(), scope: bindings }
    }

    fn arm(&mut self, arm: &Arm<Desugared>, outer: &Scope) -> Arm<Resolved> {
        let mut draft = Draft::from(outer.inner());
        self.reserve_pattern(&arm.pattern, false, &mut draft);
        for part in arm.guard.iter().chain([&arm.body]) {
            survey::in_expr(part, false, &mut |declaration, conditional| {
                self.reserve_declaration(declaration, conditional, &mut draft);
            });
        }
        let Draft { scope, bindings } = draft;
        Arm {
            pattern: self.pattern(&arm.pattern, Keyword::Given, outer, &scope),
            guard: arm.guard.as_ref().map(|guard| self.expr(guard, &scope)),
            body: self.expr(&arm.body, &scope),
            scope: bindings,
            span: arm.span,
        }
    }

    /// Pins, keys and schemas come first, so that they do not see what the pattern itself binds.
    fn pattern(
        &mut self,
        pattern: &Pattern<Desugared>,
        keyword: Keyword,
        outer: &Scope,
        scope: &Scope,
    ) -> Pattern<Resolved> {
        let mut operands = FxHashMap::default();
        pattern
            .each_operand(|it| _ = operands.insert(std::ptr::from_ref(it), self.expr(it, outer)));
        pattern.map(
            &mut (self, operands),
            &|(resolver, _), variable| resolver.declare(variable, keyword, pattern.span, scope),
            &|(_, operands), it| operands.remove(&std::ptr::from_ref(it)).expect("it was visited"),
        )
    }

    fn declaration(
        &mut self,
        declaration: &Declaration<Desugared>,
        scope: &Scope,
    ) -> Kind<Resolved> {
        if let Some(import) = LiteralImport::of(declaration, self.hides_import) {
            return Kind::Linked(
                Linked::Import(self.import(import, declaration, scope)),
                Vec::new(),
            );
        }
        let Declaration { keyword, target, value, .. } = declaration;
        let target = |resolver: &mut Self| match target {
            Target::Name(name) => Target::Name(resolver.declare(name, *keyword, value.span, scope)),
            Target::Pattern(pattern, ()) => {
                Target::Pattern(resolver.pattern(pattern, *keyword, scope, scope), ())
            }
        };
        // A function cannot run before its own declaration has, so to its body the name is above.
        let (target, value) = match (&declaration.target, &value.kind) {
            (Target::Name(_), Kind::Function(_)) => (target(self), self.expr(value, scope)),
            _ => {
                let value = self.expr(value, scope);
                (target(self), value)
            }
        };
        if scope.is_top_level() && (declaration.is_marked_for_export() || !self.marks_exports) {
            let top_level = &self.top_level;
            declaration.target.each_name(|it| self.bindings[top_level[&it.name]].exported = true);
        }
        Kind::Declare(declaration.with(target, value, |arguments| self.function(arguments, scope)))
    }

    fn parameters(&mut self, parameters: &[Parameter<Desugared>]) -> Vec<Parameter<Resolved>> {
        Parameter::map_all(parameters, |default| self.function(default, &self.top_scope.clone()))
    }

    fn function(&mut self, function: &Function<Desugared>, outer: &Scope) -> Function<Resolved> {
        let parameters = self.parameters(&function.parameters);
        let outer = if function.role == Role::Detached { &self.top_scope } else { outer };
        let mut draft = Draft::from(outer.delayed());
        self.functions.push(Default::default());
        let declare = |variable: &Variable| {
            if let Variable::Named(name) = variable {
                self.reserve(&name.name, &mut draft);
            }
            self.declare(variable, Keyword::Given, function.span, &draft.scope)
        };
        let binders = function.binders.iter().map(declare).collect();
        let nursery = function.nursery.as_ref().map(|limit| self.expr(limit, &draft.scope));
        let body = function.body.as_ref().map(|body| self.block(body, &draft.scope));
        let (frame, _) = self.functions.pop().unwrap_or_default();
        function.with(Parts { parameters, binders, nursery, body, frame })
    }

    /// The operand of a `throw`, where an unbound capitalised name makes an error map.
    fn thrown(&self, mut thrown: Expr<Resolved>) -> Expr<Resolved> {
        let error_name = |kind: &Kind<Resolved>| match kind {
            Kind::Read(reference) => {
                let Binding { name, home, .. } = &self.bindings[reference.binding];
                let fits = *home == Home::Unbound && name.starts_with(char::is_uppercase);
                fits.then(|| Rc::new(reference.clone()))
            }
            _ => None,
        };
        match thrown.take() {
            Kind::Call(call)
                if matches!(call.arguments[..], [] | [Argument { kind: ArgKind::Plain, .. }])
                    && let Some(name) = error_name(&call.callee.kind) =>
            {
                let operands = call.arguments.into_iter().map(|argument| argument.value).collect();
                Kind::Linked(Linked::ErrorMap { name, called: true }, operands)
            }
            kind => match error_name(&kind) {
                Some(name) => Kind::Linked(Linked::ErrorMap { name, called: false }, Vec::new()),
                None => kind,
            },
        }
        .at(thrown.span)
    }

    fn is_is_defined(&self, callee: &Expr<Resolved>) -> bool {
        let fits = |name: &Name| &**name == "isDefined";
        match &callee.kind {
            Kind::Read(reference) => {
                let binding = &self.bindings[reference.binding];
                fits(&binding.name) || binding.imports.iter().any(|(_, export)| fits(export))
            }
            Kind::Apply(Operator::Primitive(Primitive::Index), operands) => {
                matches!(&operands[1].kind, Kind::Constant(Constant::Symbol(field)) if fits(field))
            }
            _ => false,
        }
    }
}
