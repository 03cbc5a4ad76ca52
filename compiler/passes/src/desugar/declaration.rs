//! Declarations, imports, functions and schemas.

use slug_syntax::ast::{self, DeclarationKind, ExprKind, FunctionBody, ImportKind};
use slug_syntax::{Name, Span};

use super::{Block, Desugar, Desugared, Expr, Pattern, Variable};
use super::{block_of, call, list, plain, symbol};
use crate::cps::{Constant, TypeTag};
use crate::tree::{Declaration, Fallback, Function, Keyword, Kind, Parameter, PatternKind};
use crate::tree::{Role, Tag, Target};

impl Desugar<'_> {
    pub(super) fn declaration(&mut self, written: &ast::Declaration, span: Span) -> Expr {
        let mut declaration = match &written.kind {
            DeclarationKind::Binding { binder, pattern, value } => {
                let keyword = if *binder == ast::Binder::Var { Keyword::Var } else { Keyword::Val };
                let value = match (&pattern.kind, &value.kind) {
                    (ast::PatternKind::Name(name), ExprKind::Function(function)) => {
                        self.function(Some(name), function)
                    }
                    (ast::PatternKind::Name(name), ExprKind::Schema(fields)) => {
                        self.schema(name, &fields.items, value.span)
                    }
                    _ => self.expr(value),
                };
                declare(keyword, self.pattern(pattern), value)
            }
            DeclarationKind::Function { name, function } => {
                let function = self.function(Some(&name.name), function);
                declare(Keyword::Var, self.name(name), function)
            }
            DeclarationKind::Foreign { name, params } => {
                let function = self.head(Some(&name.name), &params.items, span);
                declare(Keyword::Var, self.name(name), Kind::Function(Box::new(function)).at(span))
            }
        };
        declaration.doc = written.doc.as_ref().map(|doc| doc.text.clone());
        declaration.tags = written.tags.iter().map(|tag| self.tag(tag)).collect();
        Kind::Declare(declaration).at(span)
    }

    fn tag(&mut self, tag: &ast::Tag) -> Tag<Desugared> {
        let written = tag.args.as_ref().map_or(&[][..], |arguments| &arguments.items);
        let arguments = (!written.is_empty()).then(|| {
            let items = self.detached(|pass| list(pass.arguments(None, written), tag.span));
            thunk(Role::Detached, block_of([items]), tag.span)
        });
        let argument_spans = written.iter().map(|argument| argument.span).collect();
        Tag { name: tag.name.name.clone(), span: tag.span, arguments, argument_spans }
    }

    /// Code that runs in the top-level scope is out of reach of every trail.
    fn detached(&mut self, code: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = self.dollar.take();
        let expr = code(self);
        self.dollar = outer;
        expr
    }

    pub(super) fn import(&mut self, import: &ast::Import) -> Expr {
        let span = import.span;
        let pattern = match (&import.kind, import.path.last()) {
            (ImportKind::Module, Some(last)) => self.name(last),
            (ImportKind::Module, None) => PatternKind::Wildcard.at(span),
            (ImportKind::All(star), _) => PatternKind::Open(self.temporary()).at(*star),
            (ImportKind::Names(names), _) => {
                let entry = |it: &ast::ImportName| {
                    (symbol(&it.name), self.name(it.alias.as_ref().unwrap_or(&it.name)))
                };
                let rest = Box::new(PatternKind::Wildcard.at(names.span));
                PatternKind::Map(names.items.iter().map(entry).collect(), Some(rest)).at(names.span)
            }
        };
        let parts: Vec<&str> = import.path.iter().map(|part| &*part.name).collect();
        let path = import.path.iter().map(|part| part.span).reduce(Span::to).unwrap_or(span);
        let module = Kind::Constant(Constant::String(parts.join(".").into())).at(path);
        let value = call(Kind::Read(Variable::Import).at(span), vec![plain(module)], span);
        Kind::Declare(declare(Keyword::Val, pattern, value)).at(span)
    }

    pub(super) fn function(&mut self, name: Option<&Name>, written: &ast::Function) -> Expr {
        let params = &written.params;
        let mut function = self.head(name, &params.items, written.span);
        let mut unpacking = Vec::new();
        for ast::Param { pattern, .. } in &params.items {
            let binder = match &pattern.kind {
                ast::PatternKind::Name(name) => self.binder(name, pattern.span),
                _ => self.temporary(),
            };
            if !matches!(pattern.kind, ast::PatternKind::Name(_) | ast::PatternKind::Wildcard) {
                let argument = Kind::Read(binder.clone()).at(pattern.span);
                let declaration = declare(Keyword::Given, self.pattern(pattern), argument);
                unpacking.push(Kind::Declare(declaration).at(pattern.span));
            }
            function.binders.push(binder);
        }
        function.nursery = written.nursery.as_ref().map(|nursery| self.limit(nursery));
        let mut body = match &written.body {
            FunctionBody::Block(block) => self.statements(&block.items),
            FunctionBody::Match(arms) => {
                let read = |binder: &Variable| Kind::Read(binder.clone()).at(params.span);
                let subject = match &function.binders[..] {
                    [only] => read(only),
                    all => list(all.iter().map(read).map(plain).collect(), params.span),
                };
                block_of([self.matching(subject, arms, params.span.to(arms.span))])
            }
        };
        body.statements.splice(..0, block_of(unpacking).statements);
        function.body = Some(body);
        Kind::Function(Box::new(function)).at(written.span)
    }

    /// A function as its callers see it, with no body yet.
    fn head(
        &mut self,
        name: Option<&Name>,
        params: &[ast::Param],
        span: Span,
    ) -> Function<Desugared> {
        let parameter = |param: &ast::Param| {
            let name = match &param.pattern.kind {
                ast::PatternKind::Name(name) => Some(name),
                _ => None,
            };
            self.parameter(name, param.pattern.span, &param.tags, param.default.as_ref())
        };
        Function {
            name: name.cloned(),
            parameters: params.iter().map(parameter).collect(),
            variadic: params.last().is_some_and(|last| last.variadic),
            body: None,
            ..thunk(Role::Literal, block_of([]), span)
        }
    }

    pub(super) fn schema(&mut self, name: &Name, fields: &[ast::SchemaField], span: Span) -> Expr {
        let field = |ast::SchemaField { name, tags, default, .. }: &_| {
            self.parameter(Some(&name.name), name.span, tags, default.as_ref())
        };
        Kind::Schema(name.clone(), fields.iter().map(field).collect()).at(span)
    }

    fn parameter(
        &mut self,
        name: Option<&Name>,
        span: Span,
        tags: &[ast::Tag],
        default: Option<&ast::Expr>,
    ) -> Parameter<Desugared> {
        let types = tags.iter().filter_map(|tag| TypeTag::named(&tag.name.name)).collect();
        let default = default.map(|default| match self.detached(|pass| pass.expr(default)) {
            Expr { kind: Kind::Constant(ref constant), .. } => Fallback::Constant(constant.clone()),
            code => {
                Fallback::Computed(Box::new(thunk(Role::Detached, block_of([code]), default.span)))
            }
        });
        Parameter { name: name.cloned(), span, types, default }
    }
}

/// A function with no name and no parameters.
pub(super) fn thunk(role: Role, body: Block, span: Span) -> Function<Desugared> {
    Function {
        role,
        name: None,
        span,
        parameters: Vec::new(),
        binders: Vec::new(),
        variadic: false,
        nursery: None,
        body: Some(body),
        frame: (),
    }
}

pub(super) fn declare(
    keyword: Keyword,
    pattern: Pattern,
    value: Expr,
) -> Box<Declaration<Desugared>> {
    let target = match pattern.kind {
        PatternKind::Bind(name, inner) if matches!(inner.kind, PatternKind::Wildcard) => {
            Target::Name(name)
        }
        _ => Target::Pattern(pattern, ()),
    };
    Box::new(Declaration { keyword, target, value, doc: None, tags: Vec::new() })
}
