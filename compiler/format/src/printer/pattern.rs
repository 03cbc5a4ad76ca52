//! Patterns.

use slug_syntax::ast::{EntryPattern, Pattern, PatternKind, Rest};

use super::Printer;
use super::brackets::{BARS, BRACES, Brackets, PADDED_BRACES, SQUARE};
use crate::layout::Gap;

impl Printer<'_> {
    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Name(_) | PatternKind::Error => {
                self.token_until(pattern.span.end);
            }
            PatternKind::Literal(_) => self.literal(pattern.span.end),
            PatternKind::Pin(name) => {
                self.token("^");
                self.token_until(name.span.end);
            }
            PatternKind::Bind(name, inner) => {
                self.token_until(name.span.end);
                self.infix("@");
                self.pattern(inner);
            }
            PatternKind::List { items, rest } => {
                self.with_rest(SQUARE, items, rest.as_ref(), Self::pattern);
            }
            PatternKind::ColonList(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.token(if index == 0 { "[" } else { ":" });
                    self.pattern(item);
                }
                self.token("]");
            }
            PatternKind::Map { entries, rest, exact: false } => {
                self.with_rest(BRACES, entries, rest.as_ref(), Self::entry_pattern);
            }
            PatternKind::Map { entries, exact: true, .. } => {
                self.token("{");
                self.list(BARS, entries, Self::entry_pattern);
                self.token("}");
            }
            PatternKind::Star => ["{", "*", "}"].into_iter().for_each(|mark| self.token(mark)),
            PatternKind::Struct { schema, fields } => {
                self.expression(schema);
                self.gap(Gap::Space);
                self.list(PADDED_BRACES, &fields.items, |printer, field| {
                    printer.token_until(field.name.span.end);
                    printer.inner_pattern(field.pattern.as_ref());
                });
            }
        }
    }

    fn with_rest<T>(
        &mut self,
        brackets: Brackets,
        items: &[T],
        rest: Option<&Rest>,
        write: fn(&mut Self, &T),
    ) {
        let parts = items.iter().map(Ok).chain(rest.map(Err));
        self.list(brackets, parts, |printer, part| match part {
            Ok(item) => write(printer, item),
            Err(rest) => {
                printer.optional("...");
                if printer.cursor.offset() < rest.span.end {
                    printer.token_until(rest.span.end);
                }
            }
        });
    }

    fn entry_pattern(&mut self, entry: &EntryPattern) {
        self.key(&entry.key);
        self.inner_pattern(entry.pattern.as_ref());
    }

    fn inner_pattern(&mut self, pattern: Option<&Pattern>) {
        if let Some(pattern) = pattern {
            self.keyword(":");
            self.pattern(pattern);
        }
    }
}
