//! Declarations, tags, functions and schemas.

use slug_syntax::ast::{
    Declaration, DeclarationKind, Expr, Function, FunctionBody, Ident, Nursery, Param, SchemaField,
    Tag,
};

use super::Printer;
use super::brackets::{PADDED_BRACES, PARENS};
use crate::layout::Gap;

impl Printer<'_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        self.tags(&declaration.tags, Gap::Break);
        match &declaration.kind {
            DeclarationKind::Binding { binder, pattern, value } => {
                self.keyword(binder.text());
                self.pattern(pattern);
                self.assigned(value);
            }
            DeclarationKind::Function { name, function } => self.function(Some(name), function),
            DeclarationKind::Foreign { name, params } => {
                self.keyword("foreign");
                self.token_until(name.span.end);
                self.infix("=");
                self.token("fn");
                self.list(PARENS, &params.items, Self::parameter);
            }
        }
    }

    fn tags(&mut self, tags: &[Tag], after_each: Gap) {
        for tag in tags {
            self.token("@");
            self.token_until(tag.name.span.end);
            match &tag.args {
                Some(args) if &*tag.name.name == "testWith" => self.table(&args.items),
                Some(args) => self.arguments(&args.items),
                None => {}
            }
            self.gap(after_each);
        }
    }

    pub(super) fn function(&mut self, name: Option<&Ident>, function: &Function) {
        if let Some(nursery) = &function.nursery {
            self.nursery(nursery);
        }
        self.token("fn");
        if let Some(name) = name {
            self.gap(Gap::Space);
            self.token_until(name.span.end);
        }
        // The block belongs to this group, so it is spread whenever the parameters are.
        self.gap(Gap::Tight);
        self.group(|printer| {
            printer.list(PARENS, &function.params.items, Self::parameter);
            printer.gap(Gap::Space);
            match &function.body {
                FunctionBody::Block(block) => printer.ungrouped_block(block, false),
                FunctionBody::Match(arms) => printer.match_arms(arms),
            }
        });
    }

    /// With the space after it.
    pub(super) fn nursery(&mut self, nursery: &Nursery) {
        self.keyword("nursery");
        if let Some(limit) = &nursery.limit {
            self.introduced("limit", limit);
            self.gap(Gap::Space);
        }
    }

    fn parameter(&mut self, param: &Param) {
        self.tags(&param.tags, Gap::Space);
        if param.variadic {
            self.token("...");
        }
        self.pattern(&param.pattern);
        self.default(param.default.as_ref());
    }

    pub(super) fn schema(&mut self, fields: &[SchemaField]) {
        self.keyword("struct");
        self.list(PADDED_BRACES, fields, |printer, field| {
            printer.tags(&field.tags, Gap::Space);
            printer.token_until(field.name.span.end);
            printer.default(field.default.as_ref());
        });
    }

    fn default(&mut self, default: Option<&Expr>) {
        if let Some(value) = default {
            self.assigned(value);
        }
    }
}
