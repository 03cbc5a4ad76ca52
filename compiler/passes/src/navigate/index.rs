//! What each stretch of one source means, and where each of its variables can be seen.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use slug_syntax::{Name, Source, Span};

use super::{Definition, DefinitionKind, signature};
use crate::check::walk;
use crate::cps::{Constant, Primitive};
use crate::patterns::{self, Decided};
use crate::resolve::{BindingId, Bindings, Home, How, Import, Linked, Nature, Reference, Site};
use crate::tree::{self, Keyword, Kind, Operator, Target, deeper};
use crate::{Compiler, desugar, tail};

type Expr = tree::Expr<Decided>;

pub(super) enum Meaning {
    Use(BindingId),
    Declaration(BindingId),
    /// An export of one of these modules.
    Export(Rc<[Name]>, Name),
    Module(Name),
    /// A comment, a literal or a field's name.
    Text,
}

pub(super) struct Index {
    pub source: Rc<Source>,
    pub doc: Option<Name>,
    pub bindings: Rc<Bindings>,
    pub exports: FxHashMap<Name, BindingId>,
    /// The variables that hold the map of an `import`.
    pub modules: FxHashMap<BindingId, Rc<[Name]>>,
    /// The local variables of each scope, outer scopes first.
    pub scopes: Vec<(Span, Vec<BindingId>)>,
    meanings: Vec<(Span, Meaning)>,
    /// What `val`, `var`, `fn` and `foreign` declare, by the span of the name.
    declared: FxHashMap<Span, Definition>,
}

impl Index {
    pub fn new(compiler: &Compiler, source: &Rc<Source>) -> Self {
        let (parsed, mut ignored) = (slug_syntax::parse(source), Vec::new());
        let desugared = desugar::desugar(&parsed.module, &mut ignored);
        let resolved = compiler.resolve(&desugared, source, None, &mut ignored);
        let program = patterns::decide(&tail::mark(&resolved, &mut ignored));
        let exported = program.bindings.iter().filter(|(_, binding)| binding.exported);
        let mut index = Self {
            source: source.clone(),
            doc: program.module.doc.clone(),
            bindings: program.bindings.clone(),
            exports: exported.map(|(id, binding)| (binding.name.clone(), id)).collect(),
            modules: FxHashMap::default(),
            scopes: Vec::new(),
            meanings: Vec::new(),
            declared: FxHashMap::default(),
        };
        for (id, binding) in program.bindings.iter().filter(|(_, it)| it.nature == Nature::Named) {
            let sites = binding.sites.iter().filter(|site| site.how != How::ImportedByStar);
            index.meanings.extend(sites.map(|site| (site.span, Meaning::Declaration(id))));
        }
        index.meanings.extend(parsed.comments.iter().map(|comment| (comment.span, Meaning::Text)));
        // The first walk finds the modules, which a function above their import may use.
        for visit in [Self::note_modules, Self::note] {
            walk::in_function(&program.module.body, &mut |expr| index.walk(expr, visit));
        }
        index
    }

    pub fn top_level(&self) -> impl Iterator<Item = BindingId> {
        let all = self.bindings.iter();
        all.filter(|(_, it)| it.home == Home::TopLevel && it.nature == Nature::Named).map(|it| it.0)
    }

    /// Of the stretches that hold an offset or end at it: the whole path of a module, or else the
    /// narrowest; a name before a literal, and otherwise the one noted last.
    pub fn meaning_at(&self, offset: u32) -> Option<(Span, &Meaning)> {
        let around = self.meanings.iter().rev().filter(|it| touches(it.0, offset));
        let best = around.min_by_key(|(span, it)| {
            (!matches!(it, Meaning::Module(_)), span.range().len(), matches!(it, Meaning::Text))
        });
        best.map(|(span, meaning)| (*span, meaning))
    }

    pub fn declarations(&self, id: BindingId) -> impl Iterator<Item = Definition> {
        let binding = &self.bindings[id];
        let sites = binding.sites.iter().filter(|site| site.how == How::Declared);
        sites.filter(|_| !binding.name.is_empty()).map(|&Site { span, keyword, .. }| {
            let known = self.declared.get(&span).cloned();
            known.unwrap_or_else(|| self.variable(&binding.name, keyword, span))
        })
    }

    fn variable(&self, name: &Name, keyword: Keyword, span: Span) -> Definition {
        let (kind, signature) = match keyword {
            Keyword::Val => (DefinitionKind::Constant, format!("val {name}")),
            Keyword::Var => (DefinitionKind::Variable, format!("var {name}")),
            Keyword::Given => (DefinitionKind::Variable, name.to_string()),
        };
        let (name, source) = (name.clone(), Some(self.source.clone()));
        Definition { name, kind, source, span, extent: span, signature, doc: None }
    }

    fn walk(&mut self, expr: &Expr, visit: fn(&mut Self, &Expr)) {
        visit(self, expr);
        deeper(|| walk::children(expr, &mut |child| self.walk(child, visit)));
    }

    fn note_modules(&mut self, expr: &Expr) {
        let (binder, value) = match &expr.kind {
            Kind::Save(binder, value) => (binder, &**value),
            Kind::Declare(it) if let Target::Name(binder) = &it.target => (binder, &it.value),
            _ => return,
        };
        self.modules.extend(self.modules_of(value).map(|modules| (binder.binding, modules)));
    }

    /// The modules whose exports an expression gives.
    fn modules_of(&self, expr: &Expr) -> Option<Rc<[Name]>> {
        match &expr.kind {
            Kind::Read(reference) => self.modules.get(&reference.binding).cloned(),
            _ => Some(self.imported_by(expr)?.into_iter().map(|(name, _)| name).collect()),
        }
    }

    /// The arguments of `import("a", "b")`.
    fn imported_by(&self, expr: &Expr) -> Option<Vec<(Name, Span)>> {
        let Kind::Call(call) = &expr.kind else { return None };
        let Kind::Read(callee) = &call.callee.kind else { return None };
        let callee = &self.bindings[callee.binding];
        let names = call.arguments.iter().map(|argument| match &argument.value.kind {
            Kind::Constant(Constant::String(name)) => Some((name.clone(), argument.value.span)),
            _ => None,
        });
        (callee.home == Home::Builtin && &*callee.name == "import").then(|| names.collect())?
    }

    fn note(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            Kind::Read(reference) | Kind::Assign(reference, _) => self.note_use(reference),
            Kind::Constant(Constant::String(_) | Constant::Symbol(_) | Constant::Number(_)) => {
                self.meanings.push((span, Meaning::Text));
            }
            Kind::Declare(declaration) => self.note_declaration(declaration, span),
            Kind::Linked(Linked::Import(import), _) => self.note_import(import),
            Kind::Call(_) => {
                let modules = self.imported_by(expr).into_iter().flatten();
                self.meanings.extend(modules.map(|(name, span)| (span, Meaning::Module(name))));
            }
            Kind::Apply(
                Operator::Primitive(Primitive::Index | Primitive::IndexOrNil),
                operands,
            ) if let [of, key] = &operands[..]
                && let Kind::Constant(Constant::Symbol(name)) = &key.kind
                && let Some(modules) = self.modules_of(of) =>
            {
                self.meanings.push((key.span, Meaning::Export(modules, name.clone())));
            }
            Kind::Block(block) | Kind::Nursery(_, block) => {
                self.scopes.push((span, block.scope.clone()));
            }
            Kind::Match(node) => {
                self.scopes.extend(node.arms.iter().map(|arm| (arm.span, arm.scope.clone())));
            }
            Kind::Function(function) => {
                let parameters = function.binders.iter().map(|binder| binder.binding);
                let locals = function.body.iter().flat_map(|body| &body.scope).copied();
                self.scopes.push((span, parameters.chain(locals).collect()));
            }
            _ => {}
        }
    }

    /// Leaves out the names that desugaring has made up.
    fn note_use(&mut self, &Reference { binding, span, .. }: &Reference) {
        if self.source.slice(span) == &*self.bindings[binding].name {
            self.meanings.push((span, Meaning::Use(binding)));
        }
    }

    fn note_import(&mut self, import: &Import) {
        let modules: Rc<[_]> = import.modules.iter().map(|module| module.name.clone()).collect();
        let paths = import.modules.iter().map(|it| (it.span, Meaning::Module(it.name.clone())));
        let names = import.names.iter().flatten();
        let names =
            names.map(|(it, _)| (it.span, Meaning::Export(modules.clone(), it.name.clone())));
        self.meanings.extend(paths.chain(names));
    }

    fn note_declaration(&mut self, declaration: &tree::Declaration<Decided>, extent: Span) {
        let (binders, value) = match &declaration.target {
            Target::Name(binder) => (vec![*binder], Some(&declaration.value)),
            Target::Pattern(parts, _) => (parts.iter().filter_map(|it| it.binder).collect(), None),
        };
        for binder in binders {
            let name = &self.bindings[binder.binding].name;
            let plain = self.variable(name, declaration.keyword, binder.span);
            let mut definition = Definition { extent, doc: declaration.doc.clone(), ..plain };
            value.inspect(|value| signature::describe(&mut definition, value, &self.source));
            self.declared.insert(binder.span, definition);
        }
    }
}

pub(super) fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}
