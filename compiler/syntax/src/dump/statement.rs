//! The `ast` dump of modules, statements and declarations.

use super::expression::{arg, arms, expr};
use super::pattern::pattern;
use super::{headed, ident, with_stack};
use crate::Sexp;
use crate::ast::{
    Block, Body, Bracketed, Declaration, DeclarationKind, DeferKind, Doc, Expr, Function,
    FunctionBody, Import, ImportKind, Module, Nursery, Param, SchemaField, Stmt, Tag,
};

/// The syntax tree of a module.
pub fn ast(module: &Module) -> Sexp {
    Sexp::node("module", module.doc.iter().map(doc).chain(module.statements.iter().map(statement)))
}

fn doc(doc: &Doc) -> Sexp {
    Sexp::node("doc", [Sexp::string(&doc.text)])
}

pub(super) fn block(block: &Block) -> Sexp {
    Sexp::node("block", block.items.iter().map(statement))
}

pub(super) fn body(body: &Body) -> Sexp {
    match body {
        Body::Block(inner) => block(inner),
        Body::Stmt(inner) => statement(inner),
    }
}

fn statement(statement: &Stmt) -> Sexp {
    with_stack(|| match statement {
        Stmt::Expr(inner) => expr(inner),
        Stmt::Import(inner) => import(inner),
        Stmt::Defer(defer) => match &defer.kind {
            DeferKind::Always(inner) => Sexp::node("defer", [body(inner)]),
            DeferKind::OnSuccess(inner) => Sexp::node("defer-onsuccess", [body(inner)]),
            DeferKind::OnError(error, inner) => {
                Sexp::node("defer-onerror", [ident(error), body(inner)])
            }
            DeferKind::OnErrorMatch(error, inner) => {
                Sexp::node("defer-onerror", [ident(error), arms(inner)])
            }
        },
    })
}

fn import(import: &Import) -> Sexp {
    let path: Vec<&str> = import.path.iter().map(|step| &*step.name).collect();
    let path = Sexp::atom(path.join("."));
    match &import.kind {
        ImportKind::Module => Sexp::node("import", [path]),
        ImportKind::All(_) => Sexp::node("import-all", [path]),
        ImportKind::Names(names) => {
            let names = names.items.iter().map(|item| match &item.alias {
                Some(alias) => Sexp::node("as", [ident(&item.name), ident(alias)]),
                None => ident(&item.name),
            });
            headed("import-names", path, names)
        }
    }
}

pub(super) fn declaration(declaration: &Declaration) -> Sexp {
    let (head, name, value) = match &declaration.kind {
        DeclarationKind::Binding { binder, pattern: bound, value } => {
            (binder.text(), pattern(bound), expr(value))
        }
        DeclarationKind::Function { name, function: value } => {
            ("named-fn", ident(name), function(value))
        }
        DeclarationKind::Foreign { name, params: list } => ("foreign", ident(name), params(list)),
    };
    let notes = declaration.doc.iter().map(doc).chain(declaration.tags.iter().map(tag));
    Sexp::node(head, notes.chain([name, value]))
}

fn tag(tag: &Tag) -> Sexp {
    let args = tag.args.iter().map(|args| Sexp::node("call", args.items.iter().map(arg)));
    headed("tag", ident(&tag.name), args)
}

pub(super) fn function(function: &Function) -> Sexp {
    let body = match &function.body {
        FunctionBody::Block(inner) => block(inner),
        FunctionBody::Match(inner) => arms(inner),
    };
    let plain = Sexp::node("fn", [params(&function.params), body]);
    match &function.nursery {
        Some(around) => nursery(around, plain),
        None => plain,
    }
}

pub(super) fn nursery(nursery: &Nursery, body: Sexp) -> Sexp {
    let limit = nursery.limit.iter().map(|limit| Sexp::node("limit", [expr(limit)]));
    Sexp::node("nursery", limit.chain([body]))
}

fn params(params: &Bracketed<Param>) -> Sexp {
    let param = |param: &Param| {
        let head = if param.variadic { "variadic" } else { "param" };
        slot(head, &param.tags, pattern(&param.pattern), param.default.as_ref())
    };
    Sexp::node("params", params.items.iter().map(param))
}

pub(super) fn schema_field(field: &SchemaField) -> Sexp {
    slot("field", &field.tags, ident(&field.name), field.default.as_ref())
}

fn slot(head: &str, tags: &[Tag], name: Sexp, default: Option<&Expr>) -> Sexp {
    Sexp::node(head, tags.iter().map(tag).chain([name]).chain(default.map(expr)))
}
