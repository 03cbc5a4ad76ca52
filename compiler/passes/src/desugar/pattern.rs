//! Patterns: the colon form, and the entries and fields that bind their own name.

use slug_syntax::ast::{self, ExprKind, Literal};
use slug_syntax::{Diagnostic, Span};

use super::control::enclosed;
use super::{Desugar, Pattern, Variable, constant, read};
use crate::codes;
use crate::tree::{PatternKind, deeper};

impl Desugar<'_> {
    pub(super) fn pattern(&mut self, pattern: &ast::Pattern) -> Pattern {
        use ast::PatternKind as Written;
        let span = pattern.span;
        let anything = || Box::new(PatternKind::Wildcard.at(span));
        let kind = deeper(|| match &pattern.kind {
            Written::Wildcard | Written::Error => PatternKind::Wildcard,
            Written::Name(name) => bind(self.binder(name, span), span).kind,
            Written::Literal(literal) => PatternKind::Constant(constant(literal)),
            Written::Pin(name) => PatternKind::Pin(Box::new(read(name))),
            Written::Bind(name, inner) => {
                PatternKind::Bind(self.binder(&name.name, name.span), Box::new(self.pattern(inner)))
            }
            Written::List { items, rest } => {
                PatternKind::List(self.patterns(items), rest.as_ref().map(|rest| self.rest(rest)))
            }
            Written::ColonList(items) => match items.split_last() {
                Some((ast::Pattern { kind: Written::Wildcard, .. }, before)) => {
                    PatternKind::List(self.patterns(before), Some(anything()))
                }
                _ => PatternKind::List(self.patterns(items), None),
            },
            Written::Map { entries, rest, exact } => {
                let closed = *exact || entries.is_empty();
                let entry = |it: &ast::EntryPattern| (enclosed(self.key(&it.key)), self.entry(it));
                let entries = entries.iter().map(entry).collect();
                let rest = rest.as_ref().map(|rest| self.rest(rest));
                PatternKind::Map(entries, rest.or_else(|| (!closed).then(anything)))
            }
            Written::Star => PatternKind::Open(self.temporary()),
            Written::Struct { schema, fields } => {
                let schema = Box::new(self.expr(schema));
                let field = |field: &ast::FieldPattern| match &field.pattern {
                    Some(pattern) => (field.name.clone(), self.pattern(pattern)),
                    None => (field.name.clone(), self.name(&field.name)),
                };
                PatternKind::Struct(schema, fields.items.iter().map(field).collect())
            }
        });
        kind.at(span)
    }

    fn patterns(&mut self, patterns: &[ast::Pattern]) -> Vec<Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    /// The pattern that binds a name.
    pub(super) fn name(&mut self, name: &ast::Ident) -> Pattern {
        bind(self.binder(&name.name, name.span), name.span)
    }

    fn rest(&mut self, rest: &ast::Rest) -> Box<Pattern> {
        let anything = || PatternKind::Wildcard.at(rest.span);
        Box::new(rest.name.as_ref().map_or_else(anything, |name| self.name(name)))
    }

    fn entry(&mut self, entry: &ast::EntryPattern) -> Pattern {
        if let Some(pattern) = &entry.pattern {
            return self.pattern(pattern);
        }
        match &entry.key {
            ast::Key::Word(word) => self.name(word),
            ast::Key::Literal(ast::Expr {
                kind: ExprKind::Literal(Literal::String(name) | Literal::Symbol(name)),
                span,
            }) => bind(self.binder(name, *span), *span),
            _ => PatternKind::Wildcard.at(entry.span),
        }
    }

    pub(super) fn alternatives(&mut self, written: &[ast::Pattern], arm: Span) -> Pattern {
        if let [only] = written {
            return self.pattern(only);
        }
        let span = written.iter().map(|pattern| pattern.span).reduce(Span::to).unwrap_or(arm);
        let pattern = PatternKind::Alternatives(self.patterns(written)).at(span);
        let mut binding = None;
        pattern.each(&mut |part| match &part.kind {
            PatternKind::Bind(Variable::Named(name), _) => _ = binding.get_or_insert(name.span),
            PatternKind::Open(_) => _ = binding.get_or_insert(part.span),
            _ => {}
        });
        self.diagnostics.extend(binding.map(|span| {
            let message = "a pattern with alternatives cannot bind a name";
            Diagnostic::error(&codes::BINDING_ALTERNATIVE, span, message)
                .with_label("this would have no value when another alternative fits")
                .with_help("write `_` here, or give each alternative an arm of its own")
        }));
        pattern
    }
}

pub(super) fn bind(variable: Variable, span: Span) -> Pattern {
    PatternKind::Bind(variable, Box::new(PatternKind::Wildcard.at(span))).at(span)
}
