//! The fields of structs, and the keys of maps.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use slug_syntax::ast::Ident;
use slug_syntax::{Diagnostic, Name, Sexp, Span};

use super::facts::{Definition, Layout, Shape, constant};
use super::{Checker, Expr, did_you_mean, listed};
use crate::codes;
use crate::cps::{Constant, TypeTag};
use crate::patterns::Decision;
use crate::wording::described;

impl Checker<'_> {
    /// The fields of a schema, or of a struct whose schema is known.
    fn layout(&mut self, shape: &Shape) -> Option<Rc<Layout>> {
        match shape {
            Shape::Schema(layout) => Some(layout.clone()),
            Shape::Instance(schema) => match &self.knowledge.definitions(&self.facts, *schema)?[..]
            {
                [Definition { shape: Shape::Schema(layout), .. }] => Some(layout.clone()),
                _ => None,
            },
            _ => None,
        }
    }

    fn field(&mut self, layout: &Layout, name: &Name, span: Span) {
        if layout.field_set.contains(name) {
            return;
        }
        let message = format!("`{}` has no field `{name}`", layout.name);
        let error = Diagnostic::error(&codes::UNKNOWN_FIELD, span, message);
        let error = error.with_label("this field is unknown");
        self.diagnostics.push(match self.nearest(name, layout.fields.iter().cloned()) {
            Some(near) => did_you_mean(error, &near),
            None => error.with_help(format!("its fields are {}", listed(&layout.fields))),
        });
    }

    /// `owner { … }` or `owner copy { … }`.
    pub(super) fn written_fields(&mut self, owner: &Expr, names: &[Ident]) {
        let layout = self.shape(owner).and_then(|shape| self.layout(&shape));
        let mut seen = FxHashMap::default();
        for Ident { name, span } in names {
            layout.iter().for_each(|layout| self.field(layout, name, *span));
            self.diagnostics
                .extend(seen.insert(name, *span).map(|first| repeated((name, *span, first))));
        }
    }

    pub(super) fn matched_fields(&mut self, decision: &Decision) {
        for (schema, Ident { name, span }) in &decision.fields {
            if let Some(Shape::Schema(layout)) = self.shape(&decision.operands[*schema as usize]) {
                self.field(&layout, name, *span);
            }
        }
    }

    /// `strict` is false on the left of `??`, where a missing field is no fault.
    pub(super) fn index(&mut self, owner: &Expr, key: &Expr, strict: bool) {
        let Some((wanted, shape)) = constant(key).and_then(|it| Some((it, self.shape(owner)?)))
        else {
            return;
        };
        match (&shape, wanted) {
            (Shape::Instance(_), Constant::Symbol(name)) if strict => {
                self.layout(&shape).iter().for_each(|layout| self.field(layout, name, key.span));
            }
            (Shape::Typed(tag) | Shape::Tagged(tag), Constant::Symbol(name))
                if !matches!(tag, TypeTag::Map | TypeTag::Fn) =>
            {
                self.diagnostics.extend(self.method(*tag, name, key.span));
            }
            (Shape::Keyed(keys), _) => {
                self.diagnostics.extend(self.key_kind(keys, wanted, key.span))
            }
            _ => {}
        }
    }

    /// `owner.name`, called or not, where the owner is of a type that has no keys.
    fn method(&self, owner: TypeTag, name: &str, span: Span) -> Option<Diagnostic> {
        let text = self.source.text();
        let before = text[..span.start as usize].trim_end().strip_suffix('.')?;
        let dot = Span::new(before.len() as u32, span.end);
        let gap = if before.ends_with(char::is_whitespace) { "" } else { " " };
        let function = if matches!(name, "length" | "size") { "len" } else { name };
        let (members, call) = match text[span.end as usize..].starts_with('(') {
            true => ("methods", "(…)"),
            false => ("fields", ""),
        };
        let message = format!("{} has no {members}", described(owner));
        let error = Diagnostic::error(&codes::METHOD_CALL, dot, message)
            .with_label(format!("this looks for the key `:{name}`"))
            .with_help(format!("pass the value to a function instead: `… /> {function}{call}`"));
        Some(error.with_edit(dot, format!("{gap}/> {function}")))
    }

    fn key_kind(
        &self,
        keys: &FxHashSet<Constant>,
        wanted: &Constant,
        span: Span,
    ) -> Option<Diagnostic> {
        let (Constant::Symbol(name) | Constant::String(name)) = wanted else { return None };
        let string = Sexp::string(name).to_string();
        let is_word =
            name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
        let symbol = if is_word { format!(":{name}") } else { format!(":{string}") };
        let (other, asked, held) = match wanted {
            Constant::Symbol(_) => (Constant::String(name.clone()), symbol, string),
            _ => (Constant::Symbol(name.clone()), string, symbol),
        };
        if keys.contains(wanted) || !keys.contains(&other) {
            return None;
        }
        let message = format!("this map has the key `{held}`, but not `{asked}`");
        let warning = Diagnostic::warning(&codes::KEY_KIND, span, message)
            .with_label("this is always `nil`")
            .with_help(format!("a symbol and a string are different keys; write `[{held}]`"));
        Some(match self.source.text()[..span.start as usize].ends_with('.') {
            true => warning.with_edit(Span::new(span.start - 1, span.end), format!("[{held}]")),
            false => warning.with_edit(span, held),
        })
    }
}

pub(super) fn repeated((name, again, first): (&Name, Span, Span)) -> Diagnostic {
    Diagnostic::error(&codes::REPEATED_FIELD, again, format!("the field `{name}` is given twice"))
        .with_label("again here")
        .with_related(first, "first here")
        .with_help("remove one of them")
}
