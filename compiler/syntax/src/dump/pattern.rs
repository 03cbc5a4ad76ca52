//! The `ast` dump of patterns.

use super::expression::{expr, key};
use super::{headed, ident, literal, with_stack};
use crate::Sexp;
use crate::ast::{Pattern, PatternKind, Rest};

pub(super) fn pattern(node: &Pattern) -> Sexp {
    with_stack(|| match &node.kind {
        PatternKind::Wildcard => Sexp::atom("_"),
        PatternKind::Name(name) => Sexp::atom(name),
        PatternKind::Literal(value) => literal(value),
        PatternKind::Pin(name) => Sexp::node("pin", [ident(name)]),
        PatternKind::Bind(name, inner) => Sexp::node("bind", [ident(name), pattern(inner)]),
        PatternKind::List { items, rest: last } => {
            Sexp::node("list", items.iter().map(pattern).chain(last.as_ref().map(rest)))
        }
        PatternKind::ColonList(items) => Sexp::node("colon-list", items.iter().map(pattern)),
        PatternKind::Map { entries, rest: last, exact } => {
            let entries = entries
                .iter()
                .map(|it| headed("entry", key(&it.key), it.pattern.as_ref().map(pattern)));
            Sexp::node(
                if *exact { "exact-map" } else { "map" },
                entries.chain(last.as_ref().map(rest)),
            )
        }
        PatternKind::Star => Sexp::node("star", []),
        PatternKind::Struct { schema, fields } => {
            let fields = fields
                .items
                .iter()
                .map(|it| headed("field", ident(&it.name), it.pattern.as_ref().map(pattern)));
            headed("instance", expr(schema), fields)
        }
        PatternKind::Error => Sexp::node("error", []),
    })
}

fn rest(rest: &Rest) -> Sexp {
    Sexp::node("rest", rest.name.as_ref().map(ident))
}
