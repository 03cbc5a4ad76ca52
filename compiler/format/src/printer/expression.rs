//! Expressions.

use slug_syntax::ast::{
    Expr, ExprKind, FieldValue, Key, Literal, MapEntry, PrefixOp, Slice, Suffix, SuffixKind,
};

use super::Printer;
use super::brackets::{BRACES, PADDED_BRACES, is_atom};
use crate::layout::Gap;

impl Printer<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) {
        // Comments before an expression are outside its groups, and so do not break them.
        self.gap(Gap::Tight);
        match &expr.kind {
            ExprKind::Literal(_) => self.literal(expr.span.end),
            ExprKind::Interpolation(_)
            | ExprKind::Name(_)
            | ExprKind::Dollar
            | ExprKind::NotImplemented
            | ExprKind::Error => self.token_until(expr.span.end),
            ExprKind::Paren(inner) => self.wrapped("(", inner, ")"),
            ExprKind::List(items) => self.list_literal(items, expr.span),
            ExprKind::Map(entries) => self.list(BRACES, entries, Self::map_entry),
            ExprKind::Schema(fields) => self.schema(&fields.items),
            ExprKind::Function(function) => self.function(None, function),
            ExprKind::Postfix(base, suffixes) => self.postfix(base, suffixes),
            ExprKind::Trail(head, stages) => {
                self.expression(head);
                self.stages(stages);
            }
            ExprKind::Prefix(op, operand) => self.prefix(*op, operand),
            ExprKind::Binary(first, operations) => self.binary(first, operations),
            ExprKind::Conditional { .. } => self.conditional(expr),
            ExprKind::Assign(name, value) => {
                self.token_until(name.span.end);
                self.assigned(value);
            }
            ExprKind::Declaration(declaration) => self.declaration(declaration),
            ExprKind::If { branches, otherwise } => self.if_ladder(branches, otherwise.as_deref()),
            ExprKind::Match(subject, arms) => {
                self.keyword("match");
                self.expression(subject);
                self.arms(arms);
            }
            ExprKind::Conditions(arms) => self.conditions(&arms.items),
            ExprKind::Try(parts) => self.try_catch(parts),
            ExprKind::Return(None) => self.token("return"),
            ExprKind::Return(Some(value)) => self.introduced("return", value),
            ExprKind::Throw(value) => self.introduced("throw", value),
            ExprKind::Recur(args) => {
                self.token("recur");
                self.arguments(&args.items);
            }
            ExprKind::Spawn(body) => {
                self.keyword("spawn");
                self.body(body);
            }
            ExprKind::Nursery(nursery, block) => {
                self.nursery(nursery);
                self.block(block);
            }
            ExprKind::Select(cases) => self.select(&cases.items),
        }
    }

    /// In a pattern or a key, the `-` of a number is part of the literal.
    pub(super) fn literal(&mut self, end: u32) {
        self.optional("-");
        self.token_until(end);
    }

    pub(super) fn introduced(&mut self, keyword: &str, operand: &Expr) {
        self.keyword(keyword);
        self.expression(operand);
    }

    pub(super) fn wrapped(&mut self, open: &str, inner: &Expr, close: &str) {
        self.token(open);
        self.expression(inner);
        self.token(close);
    }

    /// ` = value`
    pub(super) fn assigned(&mut self, value: &Expr) {
        self.gap(Gap::Space);
        self.token("=");
        self.value(value);
    }

    /// After a sign. A single token has nowhere to break, so it moves down if it does not fit.
    pub(super) fn value(&mut self, value: &Expr) {
        let write = |printer: &mut Self| printer.expression(value);
        if !is_atom(value) || self.cursor.ahead().has_comment {
            return self.beside(write);
        }
        self.indent(|printer| {
            printer.gap(Gap::Fill);
            write(printer);
        });
    }

    /// What follows `=`, `:` or `=>` on the same line, unless a comment ends that.
    pub(super) fn beside(&mut self, write: impl FnOnce(&mut Self)) {
        self.attached_comments();
        if self.cursor.ahead().has_fixed_break() {
            return self.below(write);
        }
        self.gap(Gap::Space);
        write(self);
    }

    pub(super) fn below(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent(|printer| {
            printer.gap(Gap::Break);
            write(printer);
        });
    }

    fn prefix(&mut self, op: PrefixOp, operand: &Expr) {
        self.token(op.text());
        // `--x` would read as a decrement.
        if op == PrefixOp::Neg && matches!(operand.kind, ExprKind::Prefix(PrefixOp::Neg, _)) {
            self.gap(Gap::Space);
        }
        self.expression(operand);
    }

    fn postfix(&mut self, base: &Expr, suffixes: &[Suffix]) {
        self.expression(base);
        let is_number = matches!(base.kind, ExprKind::Literal(Literal::Number(_)));
        if is_number && matches!(suffixes[0].kind, SuffixKind::Field(_)) {
            // Otherwise the dot could become part of the number.
            self.gap(Gap::Space);
        }
        for suffix in suffixes {
            match &suffix.kind {
                SuffixKind::Call(args) => self.arguments(args),
                SuffixKind::Index(index) => self.wrapped("[", index, "]"),
                SuffixKind::Slice(slice) => self.slice(slice),
                SuffixKind::Field(name) => {
                    self.token(".");
                    self.token_until(name.span.end);
                }
                SuffixKind::HasField(name) => {
                    self.token(".?");
                    self.token_until(name.span.end);
                }
                SuffixKind::Construct(fields) => {
                    self.gap(Gap::Space);
                    self.list(PADDED_BRACES, fields, Self::field_value);
                }
                SuffixKind::Copy(fields) => {
                    self.infix("copy");
                    self.list(PADDED_BRACES, &fields.items, Self::field_value);
                }
            }
        }
    }

    fn slice(&mut self, slice: &Slice) {
        self.token("[");
        self.expression(&slice.start);
        for bound in [&slice.end, &slice.step] {
            self.optional(":");
            if let Some(bound) = bound {
                self.expression(bound);
            }
        }
        self.token("]");
    }

    fn map_entry(&mut self, entry: &MapEntry) {
        self.key(&entry.key);
        self.entry_value(entry.value.as_ref());
    }

    fn field_value(&mut self, field: &FieldValue) {
        self.token_until(field.name.span.end);
        self.entry_value(field.value.as_ref());
    }

    fn entry_value(&mut self, value: Option<&Expr>) {
        if let Some(value) = value {
            self.token(":");
            self.beside(|printer| printer.expression(value));
        }
    }

    pub(super) fn key(&mut self, key: &Key) {
        match key {
            Key::Word(word) => self.token_until(word.span.end),
            Key::Literal(literal) => self.expression(literal),
            Key::Computed(expr) => self.wrapped("[", expr, "]"),
        }
    }
}
