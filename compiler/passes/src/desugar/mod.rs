//! Rewrites the syntax tree with fewer forms.
//!
//! Trails, `$`, `??`, `?:`, `.k`, `select`, map and pattern shorthands, named functions, function-head
//! `match` and import statements all go. Where a value is needed twice, or must be computed before
//! something on its left, it is saved in a temporary:
//!
//! ```text
//! name /> greet("Hi") ?? "?"
//!
//! (if (when (not-equal (save %0 (sequence (save %1 name) (call greet %1 "Hi"))) nil) %0)
//!     (else "?"))
//! ```

mod chain;
mod control;
mod declaration;
mod pattern;

use std::convert::Infallible;

use slug_syntax::ast::{self, ArgKind, ExprKind, Literal, PrefixOp};
use slug_syntax::{Diagnostic, Name, Sexp, Span};

use crate::codes;
use crate::cps::{Constant, Primitive};
use crate::tree::{self, Argument, Kind, Naming, Operator, Phase, Printer, Role, Show, deeper};

pub(crate) enum Desugared {}

impl Phase for Desugared {
    type Use = Variable;
    type Binder = Variable;
    type Scope = ();
    type Frame = ();
    type Linked = Infallible;
    type Site = ();
    type Rebinding = ();
    type Pattern = Pattern;
    type Decision = ();
}

type Expr = tree::Expr<Desugared>;
type Block = tree::Block<Desugared>;
type Pattern = tree::Pattern<Desugared>;

#[derive(Clone)]
pub(crate) enum Variable {
    Named(ast::Ident),
    Temporary(u32),
    /// The built-in `import`, whatever that name means here.
    Import,
}

pub(crate) struct Program {
    pub module: tree::Module<Desugared>,
    /// Whether anything is declared under the name `import`, so that a call of it may be anything.
    pub hides_import: bool,
}

pub(crate) fn desugar(module: &ast::Module, diagnostics: &mut Vec<Diagnostic>) -> Program {
    let mut pass = Desugar { diagnostics, temporaries: 0, dollar: None, hides_import: false };
    let body = declaration::thunk(Role::Module, pass.statements(&module.statements), module.span);
    let doc = module.doc.as_ref().map(|doc| doc.text.clone());
    Program { module: tree::Module { doc, body }, hides_import: pass.hides_import }
}

struct Desugar<'a> {
    diagnostics: &'a mut Vec<Diagnostic>,
    temporaries: u32,
    /// The stage that would own a `$` here.
    dollar: Option<Dollar>,
    hides_import: bool,
}

struct Dollar {
    value: Variable,
    used: bool,
}

impl Desugar<'_> {
    fn temporary(&mut self) -> Variable {
        self.temporaries += 1;
        Variable::Temporary(self.temporaries - 1)
    }

    fn binder(&mut self, name: &Name, span: Span) -> Variable {
        self.hides_import |= &**name == "import";
        Variable::Named(ast::Ident { name: name.clone(), span })
    }

    fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        deeper(|| match &expr.kind {
            ExprKind::Literal(literal) => Kind::Constant(constant(literal)).at(span),
            ExprKind::Interpolation(parts) => self.interpolation(parts, span),
            ExprKind::Name(name) => read(&ast::Ident { name: name.clone(), span }),
            ExprKind::Dollar => self.dollar(span),
            ExprKind::NotImplemented => apply(Operator::NotImplemented, [], span),
            ExprKind::Paren(inner) => self.expr(inner),
            ExprKind::List(items) => list(self.arguments(None, items), span),
            ExprKind::Map(entries) => self.map(entries, span),
            ExprKind::Schema(fields) => self.schema(&"struct".into(), &fields.items, span),
            ExprKind::Function(function) => self.function(None, function),
            ExprKind::Postfix(base, suffixes) => self.postfix(base, suffixes, Primitive::Index),
            ExprKind::Trail(head, stages) => {
                let head = self.expr(head);
                self.trail(head, stages, span)
            }
            ExprKind::Prefix(op, operand) => prefix(*op, self.expr(operand), span),
            ExprKind::Binary(first, operations) => self.binary(first, operations, span),
            ExprKind::Conditional { .. } => self.conditional(expr),
            ExprKind::Assign(name, value) => {
                Kind::Assign(Variable::Named(name.clone()), Box::new(self.expr(value))).at(span)
            }
            ExprKind::Declaration(declaration) => self.declaration(declaration, span),
            ExprKind::If { branches, otherwise } => {
                self.branches(branches, otherwise.as_deref(), span)
            }
            ExprKind::Match(subject, arms) => {
                let subject = self.expr(subject);
                self.matching(subject, arms, span)
            }
            ExprKind::Conditions(arms) => self.conditions(&arms.items, span),
            ExprKind::Try(node) => self.attempt(node, span),
            ExprKind::Return(value) => {
                Kind::Return(Box::new(self.or_nil(value.as_deref(), span))).at(span)
            }
            ExprKind::Throw(value) => apply(Operator::Throw, [self.expr(value)], span),
            ExprKind::Recur(arguments) => {
                Kind::Recur(self.arguments(None, &arguments.items), ()).at(span)
            }
            ExprKind::Spawn(body) => self.spawn(body, span),
            ExprKind::Nursery(nursery, body) => {
                Kind::Nursery(Box::new(self.limit(nursery)), self.statements(&body.items)).at(span)
            }
            ExprKind::Select(cases) => self.select(&cases.items, span),
            ExprKind::Error => nil(span),
        })
    }

    fn or_nil(&mut self, expr: Option<&ast::Expr>, span: Span) -> Expr {
        expr.map_or_else(|| nil(span), |expr| self.expr(expr))
    }

    fn interpolation(&mut self, parts: &[ast::StringPart], span: Span) -> Expr {
        let part = |part: &ast::StringPart| match part {
            ast::StringPart::Text(text) => Kind::Constant(Constant::String(text.clone())).at(span),
            ast::StringPart::Expr(expr) => self.expr(expr),
        };
        apply(Operator::Interpolate, parts.iter().map(part), span)
    }

    fn dollar(&mut self, span: Span) -> Expr {
        if let Some(owner) = &mut self.dollar {
            owner.used = true;
            return Kind::Read(owner.value.clone()).at(span);
        }
        let error = Diagnostic::error(&codes::STRAY_DOLLAR, span, "this `$` belongs to no stage")
            .with_label("there is no value for it to stand for")
            .with_help("put the whole stage in parentheses, as in `x /> (f(1, $))`");
        self.diagnostics.push(error);
        nil(span)
    }

    /// `piped` is the value that a trail puts first.
    fn arguments(&mut self, piped: Option<Expr>, written: &[ast::Arg]) -> Vec<Argument<Desugared>> {
        let argument =
            |it: &ast::Arg| Argument { kind: it.kind.clone(), value: self.expr(&it.value) };
        piped.map(plain).into_iter().chain(written.iter().map(argument)).collect()
    }

    fn map(&mut self, entries: &[ast::MapEntry], span: Span) -> Expr {
        if entries.is_empty() {
            return Kind::Constant(Constant::EmptyMap).at(span);
        }
        let entry = |entry: &ast::MapEntry| match (&entry.key, &entry.value) {
            (ast::Key::Word(word), None) => [symbol(word), read(word)],
            (key, value) => [self.key(key), self.or_nil(value.as_ref(), span)],
        };
        apply(Operator::Map, entries.iter().flat_map(entry), span)
    }

    fn key(&mut self, key: &ast::Key) -> Expr {
        match key {
            ast::Key::Word(word) => symbol(word),
            ast::Key::Literal(key) | ast::Key::Computed(key) => self.expr(key),
        }
    }
}

fn constant(literal: &Literal) -> Constant {
    match literal {
        Literal::Nil => Constant::Nil,
        Literal::Bool(truth) => Constant::Bool(*truth),
        Literal::Number(number) => Constant::Number(*number),
        Literal::String(text) => Constant::String(text.clone()),
        Literal::Symbol(text) => Constant::Symbol(text.clone()),
        Literal::Bytes(bytes) => Constant::Bytes(bytes.clone()),
    }
}

fn prefix(op: PrefixOp, operand: Expr, span: Span) -> Expr {
    if let (PrefixOp::Neg, Kind::Constant(Constant::Number(number))) = (op, &operand.kind)
        && let Ok(negative) = number.checked_neg()
    {
        return Kind::Constant(Constant::Number(negative)).at(span);
    }
    let primitive = match op {
        PrefixOp::Neg => Primitive::Negate,
        PrefixOp::Not => Primitive::Not,
        PrefixOp::BitNot => Primitive::Complement,
    };
    apply(Operator::Primitive(primitive), [operand], span)
}

fn apply(operator: Operator, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    Kind::Apply(operator, operands.into_iter().collect()).at(span)
}

fn call(callee: Expr, arguments: Vec<Argument<Desugared>>, span: Span) -> Expr {
    Kind::Call(Box::new(tree::Call { callee, arguments, site: () })).at(span)
}

fn list(items: Vec<Argument<Desugared>>, span: Span) -> Expr {
    if items.is_empty() { Kind::Constant(Constant::EmptyList) } else { Kind::List(items) }.at(span)
}

fn plain(value: Expr) -> Argument<Desugared> {
    Argument { kind: ArgKind::Plain, value }
}

fn nil(span: Span) -> Expr {
    Kind::Constant(Constant::Nil).at(span)
}

fn symbol(word: &ast::Ident) -> Expr {
    Kind::Constant(Constant::Symbol(word.name.clone())).at(word.span)
}

fn read(name: &ast::Ident) -> Expr {
    Kind::Read(Variable::Named(name.clone())).at(name.span)
}

fn block_of(exprs: impl IntoIterator<Item = Expr>) -> Block {
    let statements = exprs.into_iter().map(|expr| tree::Statement { defer: None, expr });
    Block { scope: (), statements: statements.collect() }
}

pub(crate) fn dump(program: &Program) -> Sexp {
    Printer::print(Style, &program.module)
}

struct Style;

impl Naming<Desugared> for Style {
    fn variable(printer: &mut Printer<Self>, variable: &Variable) -> Sexp {
        match variable {
            Variable::Named(name) => Sexp::atom(&name.name),
            Variable::Temporary(number) => printer.temporary(*number),
            Variable::Import => Sexp::atom("%import"),
        }
    }

    fn binder(printer: &mut Printer<Self>, binder: &Variable) -> Sexp {
        Self::variable(printer, binder)
    }

    fn linked(_: &mut Printer<Self>, linked: &Infallible, _: Vec<Sexp>) -> Sexp {
        match *linked {}
    }
}

impl Show<Desugared> for Style {
    fn pattern(printer: &mut Printer<Self>, pattern: &Pattern) -> Sexp {
        printer.pattern(pattern)
    }
}
