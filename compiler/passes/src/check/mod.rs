//! Finds what is sure to fail when it is reached, and what is probably a mistake.
//!
//! It reads the tree that the patterns pass has made, so it knows what each name means and which arms
//! can be reached. Where it cannot be certain, as under a run-time `{*}`, it says nothing.
//!
//! ```text
//! val greet = fn(name) { "Hi " + nmae }
//!
//! error[unknown-name]: `nmae` is not declared
//! help: did you mean `name`?
//! ```

mod allow;
mod calls;
mod coverage;
mod facts;
mod fields;
mod flow;
mod imports;
mod names;
pub(crate) mod walk;

use std::rc::Rc;

use facts::{Facts, Knowledge, Shape};
use rustc_hash::FxHashSet;
use slug_syntax::{Diagnostic, Name, Source};

use crate::cps::Primitive;
use crate::patterns::{Decided, Decision, Extraction};
use crate::resolve::{BindingId, Bindings, Linked};
use crate::signature::Signature;
use crate::tree::{self, Kind, Operator, Target, deeper};
use crate::{Compiler, wording};

type Expr = tree::Expr<Decided>;
type Block = tree::Block<Decided>;
type Function = tree::Function<Decided>;

/// After so many reports no more suggestions are looked for, which keeps time linear.
const MOST_SUGGESTIONS: usize = 100;

/// Everything that is wrong with a source, and the modules that it names in literal imports.
#[non_exhaustive]
pub struct Report {
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub imports: Vec<Rc<Source>>,
}

impl Compiler {
    /// The errors and warnings of a source, in source order. With syntax errors, only those.
    pub fn check(&self, source: &Rc<Source>) -> Vec<Diagnostic> {
        self.report(source).diagnostics
    }

    /// Like [`Compiler::check`], and also tells which modules to look at next.
    pub fn report(&self, source: &Rc<Source>) -> Report {
        let unit = self.modules.unit(source);
        let (program, diagnostics) = match self.analyse(&unit) {
            Ok(analysed) => analysed,
            Err(diagnostics) => return Report { diagnostics, imports: Vec::new() },
        };
        let mut checker = Checker {
            source,
            module: &program.module,
            bindings: &program.bindings,
            facts: Rc::new(Facts::of(&program, source, !diagnostics.is_empty())),
            knowledge: Knowledge::new(self),
            diagnostics,
            imports: Vec::new(),
            unknown_names: Vec::new(),
            names_are_incomplete: false,
            filled: FxHashSet::default(),
            asked_about: None,
        };
        checker.function(&program.module.body, Context::default());
        checker.unknown_names();
        checker.unused();
        let Checker { mut diagnostics, imports, .. } = checker;
        allow::apply(source, &unit.comments, &mut diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        Report { diagnostics, imports }
    }
}

struct Checker<'a> {
    source: &'a Rc<Source>,
    module: &'a tree::Module<Decided>,
    bindings: &'a Bindings,
    facts: Rc<Facts>,
    knowledge: Knowledge<'a>,
    diagnostics: Vec<Diagnostic>,
    imports: Vec<Rc<Source>>,
    /// Reported at the end, unless a `{*}` import has failed by then.
    unknown_names: Vec<Diagnostic>,
    names_are_incomplete: bool,
    /// The top-level names whose declarations the walk has passed.
    filled: FxHashSet<BindingId>,
    /// If the module calls `isDefined`, the local names that it could be asking about.
    asked_about: Option<FxHashSet<Name>>,
}

/// What surrounds an expression.
#[derive(Clone, Copy, Default)]
struct Context<'c> {
    function: Option<&'c Function>,
    scopes: Option<&'c Scopes<'c>>,
    /// Whether it is in a function or a `defer`, and so may run after the code below it.
    delayed: bool,
    /// Whether its value is thrown away.
    discarded: bool,
}

/// The variables of the scopes around a place, innermost first.
struct Scopes<'c> {
    bindings: &'c [BindingId],
    outer: Option<&'c Scopes<'c>>,
}

impl<'c> Context<'c> {
    fn operand(self) -> Self {
        Self { discarded: false, ..self }
    }

    fn within(self, bindings: &[BindingId], check: impl FnOnce(Context)) {
        check(Context { scopes: Some(&Scopes { bindings, outer: self.scopes }), ..self });
    }
}

impl Checker<'_> {
    fn expr(&mut self, expr: &Expr, at: Context) {
        deeper(|| {
            self.parts(expr, at);
            self.whole(expr, at);
        });
    }

    /// Checks what an expression holds, each part in its own context.
    fn parts(&mut self, expr: &Expr, at: Context) {
        match &expr.kind {
            Kind::Block(block) => self.block(block, at),
            Kind::Function(function) => self.function(function, at),
            Kind::Schema(_, fields) => walk::defaults(fields).for_each(|it| self.function(it, at)),
            Kind::Nursery(limit, body) => {
                self.expr(limit, at.operand());
                self.block(body, at);
            }
            Kind::Try(body, handler) => {
                [body, handler].into_iter().for_each(|it| self.expr(it, at))
            }
            Kind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    self.expr(condition, at.operand());
                    self.expr(body, at);
                }
                self.expr(otherwise, at);
            }
            Kind::Match(node) => {
                self.expr(&node.subject, at.operand());
                self.decision(&node.decision, at);
                for arm in &node.arms {
                    at.within(&arm.scope, |at| {
                        arm.guard.iter().for_each(|guard| self.expr(guard, at.operand()));
                        self.expr(&arm.body, at);
                    });
                }
            }
            Kind::Declare(declaration) => {
                let tags = declaration.tags.iter().filter_map(|tag| tag.arguments.as_ref());
                tags.for_each(|arguments| self.function(arguments, at));
                self.expr(&declaration.value, at.operand());
                match &declaration.target {
                    Target::Name(binder) => self.declared(binder),
                    Target::Pattern(extractions, decision) => {
                        self.unpacked(extractions, decision, at)
                    }
                }
            }
            _ => walk::children(expr, &mut |operand| self.expr(operand, at.operand())),
        }
    }

    fn whole(&mut self, expr: &Expr, at: Context) {
        if at.discarded {
            self.discarded(expr);
        }
        match &expr.kind {
            Kind::Read(reference) => self.used(reference, false, at),
            Kind::Assign(reference, _) => self.assigned(reference, at),
            Kind::Call(call) => self.call(call, expr.span),
            Kind::Recur(arguments, None) => {
                at.function
                    .into_iter()
                    .for_each(|it| self.recur(arguments, &Signature::of(it), expr.span));
            }
            Kind::Schema(_, fields) => {
                self.diagnostics.extend(tree::Parameter::repeated(fields).map(fields::repeated));
            }
            Kind::Match(node) => self.coverage(node, expr.span),
            Kind::Linked(Linked::Import(import), _) => self.import(import),
            Kind::Apply(Operator::Construct(names) | Operator::Copy(names), operands) => {
                self.written_fields(&operands[0], names);
            }
            Kind::Apply(
                Operator::Primitive(op @ (Primitive::Index | Primitive::IndexOrNil)),
                operands,
            ) => {
                self.index(&operands[0], &operands[1], *op == Primitive::Index);
            }
            _ => {}
        }
    }

    fn unpacked(&mut self, extractions: &[Extraction], decision: &Decision, at: Context) {
        self.decision(decision, at);
        extractions.iter().filter_map(|it| it.binder).for_each(|binder| self.declared(&binder));
    }

    fn decision(&mut self, decision: &Decision, at: Context) {
        for operand in &decision.operands {
            match &operand.kind {
                Kind::Read(name)
                    if self.source.text()[..name.span.start as usize].ends_with('^') =>
                {
                    self.used(name, true, at);
                }
                _ => self.expr(operand, at.operand()),
            }
        }
        self.matched_fields(decision);
    }

    fn block(&mut self, block: &Block, at: Context) {
        self.dead_code(block);
        at.within(&block.scope, |at| {
            for (index, statement) in block.statements.iter().enumerate() {
                let delayed = at.delayed || statement.defer.is_some();
                let discarded = match statement.defer {
                    Some(when) => when != tree::When::OnError,
                    None => at.discarded || index + 1 < block.statements.len(),
                };
                self.expr(&statement.expr, Context { delayed, discarded, ..at });
            }
        });
    }

    fn function(&mut self, function: &Function, at: Context) {
        let is_module = function.role == tree::Role::Module;
        let at =
            Context { function: Some(function), delayed: !is_module, discarded: is_module, ..at };
        walk::defaults(&function.parameters).for_each(|default| self.function(default, at));
        let parameters: Vec<_> = function.binders.iter().map(|binder| binder.binding).collect();
        at.within(&parameters, |at| {
            function.nursery.iter().for_each(|limit| self.expr(limit, at));
            function.body.iter().for_each(|body| self.block(body, at));
        });
    }

    /// Everything that an expression may be, if that is known: several shapes are overloads.
    fn shapes(&mut self, expr: &Expr) -> Option<Vec<Shape>> {
        self.knowledge.shapes(&self.facts, expr)
    }

    fn shape(&mut self, expr: &Expr) -> Option<Shape> {
        let [only] = self.shapes(expr)?.try_into().ok()?;
        Some(only)
    }

    /// The candidate that a misspelt name was most likely meant to be.
    fn nearest(&self, name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
        let reports = self.diagnostics.len() + self.unknown_names.len();
        (reports <= MOST_SUGGESTIONS).then(|| wording::nearest(name, candidates))?
    }
}

/// Offers a name in place of the one that a diagnostic points to.
fn did_you_mean(diagnostic: Diagnostic, name: &str) -> Diagnostic {
    let span = diagnostic.span;
    diagnostic.with_help(format!("did you mean `{name}`?")).with_edit(span, name)
}

/// `` `a`, `b` and `c` ``, cut short if it is long.
fn listed(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MOST: usize = 12;
    let mut names: Vec<_> = names.into_iter().take(MOST + 1).map(|it| format!("`{it}`")).collect();
    let last = match names.pop() {
        Some(_) if names.len() == MOST => "more".into(),
        last => last.unwrap_or_else(|| "none".into()),
    };
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}
