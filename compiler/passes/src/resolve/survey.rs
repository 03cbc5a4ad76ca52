//! Finds what a scope declares before any of it is resolved, since functions see further down.

use slug_syntax::ast::{ArgKind, Ident};

use crate::cps::Constant;
use crate::desugar::{Desugared, Variable};
use crate::tree::{self, Block, Expr, Kind, Operator, PatternKind, Target, deeper};

type Declaration = tree::Declaration<Desugared>;

/// Told of each declaration, and of whether control may skip it.
type Visit<'v, 'a> = &'v mut dyn FnMut(&'a Declaration, bool);

pub(crate) fn in_block<'a>(block: &'a Block<Desugared>, visit: Visit<'_, 'a>) {
    for statement in &block.statements {
        in_expr(&statement.expr, false, visit);
    }
}

/// Leaves out blocks, arms and functions, which are scopes of their own.
pub(super) fn in_expr<'a>(expr: &'a Expr<Desugared>, conditional: bool, visit: Visit<'_, 'a>) {
    let mut inner = |expr, skippable| deeper(|| in_expr(expr, conditional || skippable, visit));
    match &expr.kind {
        Kind::Declare(declaration) => {
            inner(&declaration.value, false);
            visit(declaration, conditional);
        }
        Kind::Assign(_, value) | Kind::Save(_, value) | Kind::Return(value) => inner(value, false),
        Kind::Apply(Operator::And | Operator::Or, operands) => {
            operands.iter().enumerate().for_each(|(index, operand)| inner(operand, index > 0));
        }
        Kind::Apply(_, parts) | Kind::Sequence(parts) => {
            parts.iter().for_each(|part| inner(part, false));
        }
        Kind::List(items) | Kind::Recur(items, ()) => {
            items.iter().for_each(|item| inner(&item.value, false));
        }
        Kind::Call(call) => {
            inner(&call.callee, false);
            call.arguments.iter().for_each(|argument| inner(&argument.value, false));
        }
        Kind::If(branches, otherwise) => {
            for (index, (condition, body)) in branches.iter().enumerate() {
                inner(condition, index > 0);
                inner(body, true);
            }
            inner(otherwise, true);
        }
        Kind::Match(node) => inner(&node.subject, false),
        Kind::Constant(_) | Kind::Read(_) | Kind::Function(_) | Kind::Schema(..) => {}
        Kind::Block(_) | Kind::Try(..) | Kind::Nursery(..) | Kind::Linked(..) => {}
    }
}

/// `val {*} = import("a")` or `val {x, y: z} = import("a")`: names that are known before running.
pub(crate) struct LiteralImport {
    pub modules: Vec<Ident>,
    /// Each export with its local name; `None` for `{*}`.
    pub names: Option<Vec<(Ident, Ident)>>,
}

impl LiteralImport {
    pub fn of(declaration: &Declaration, import_is_hidden: bool) -> Option<Self> {
        let (Target::Pattern(pattern, ()), Kind::Call(call)) =
            (&declaration.target, &declaration.value.kind)
        else {
            return None;
        };
        match &call.callee.kind {
            Kind::Read(Variable::Import) => {}
            Kind::Read(Variable::Named(callee))
                if &*callee.name == "import" && !import_is_hidden => {}
            _ => return None,
        }
        let modules = call.arguments.iter().map(|it| match (&it.kind, &it.value.kind) {
            (ArgKind::Plain, Kind::Constant(Constant::String(name))) => {
                Some(Ident { name: name.clone(), span: it.value.span })
            }
            _ => None,
        });
        let names = match &pattern.kind {
            PatternKind::Open(_) => None,
            PatternKind::Map(entries, Some(rest)) if matches!(rest.kind, PatternKind::Wildcard) => {
                Some(entries.iter().map(imported_name).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        Some(Self { modules: modules.collect::<Option<_>>()?, names })
    }
}

fn imported_name(entry: &(Expr<Desugared>, tree::Pattern<Desugared>)) -> Option<(Ident, Ident)> {
    match (&entry.0.kind, &entry.1.kind) {
        (
            Kind::Constant(Constant::Symbol(name)),
            PatternKind::Bind(Variable::Named(local), inner),
        ) if matches!(inner.kind, PatternKind::Wildcard) => {
            Some((Ident { name: name.clone(), span: entry.0.span }, local.clone()))
        }
        _ => None,
    }
}

impl Target<Desugared> {
    /// Visits every name that is declared.
    pub fn each_name<'a>(&'a self, mut visit: impl FnMut(&'a Ident)) {
        let mut named = |variable: &'a Variable| {
            if let Variable::Named(name) = variable {
                visit(name);
            }
        };
        match self {
            Target::Name(variable) => named(variable),
            Target::Pattern(pattern, ()) => pattern.each_binder(named),
        }
    }
}
