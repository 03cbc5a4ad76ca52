//! Modules, blocks and statements.

use slug_syntax::ast::{
    Block, Body, DeferKind, Ident, Import, ImportKind, ImportName, Module, Stmt,
};

use super::Printer;
use super::brackets::{BRACES, PADDED_BRACES};
use crate::layout::Gap;

impl Printer<'_> {
    pub(super) fn module(&mut self, module: &Module) {
        if !module.statements.is_empty() {
            self.gap(Gap::Break);
            self.statements(&module.statements);
        }
        self.last_comments(Gap::Break);
        self.out.gap(Gap::Break);
    }

    pub(super) fn block(&mut self, block: &Block) {
        self.group(|printer| printer.ungrouped_block(block, false));
    }

    pub(super) fn ungrouped_block(&mut self, block: &Block, is_spread: bool) {
        let is_spread = is_spread || block.items.len() > 1;
        let braces = if is_spread { PADDED_BRACES.spread() } else { PADDED_BRACES };
        self.enclosed(braces, |printer| printer.statements(&block.items));
    }

    fn statements(&mut self, statements: &[Stmt]) {
        self.lines(statements, |_, _| false, Self::statement);
    }

    /// Items on a line each. The `;` before one that starts with `-` stays, since without it the
    /// line would be a subtraction, unless the item `stands_alone` even so.
    pub(super) fn lines<T>(
        &mut self,
        items: &[T],
        stands_alone: impl Fn(&Self, &T) -> bool,
        write: impl Fn(&mut Self, &T),
    ) {
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                let could_subtract = self.cursor.ahead().rest.starts_with('-');
                if could_subtract && self.cursor.has_semicolon() && !stands_alone(self, item) {
                    self.separator(";");
                }
                self.gap_between_items(Gap::Break);
            }
            write(self, item);
        }
    }

    pub(super) fn body(&mut self, body: &Body) {
        match body {
            Body::Block(block) => self.block(block),
            Body::Stmt(statement) => self.statement(statement),
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.expression(expr),
            Stmt::Import(import) => self.import(import),
            Stmt::Defer(defer) => self.defer(&defer.kind),
        }
    }

    fn import(&mut self, import: &Import) {
        self.keyword("import");
        for step in &import.path {
            self.token_until(step.span.end);
            self.optional(".");
        }
        match &import.kind {
            ImportKind::Module => {}
            ImportKind::All(_) => self.token("*"),
            ImportKind::Names(names) => self.list(BRACES, &names.items, Self::import_name),
        }
    }

    fn import_name(&mut self, item: &ImportName) {
        self.token_until(item.name.span.end);
        if let Some(alias) = &item.alias {
            self.infix("as");
            self.token_until(alias.span.end);
        }
    }

    fn defer(&mut self, kind: &DeferKind) {
        self.keyword("defer");
        match kind {
            DeferKind::Always(body) => self.body(body),
            DeferKind::OnSuccess(body) => {
                self.keyword("onsuccess");
                self.body(body);
            }
            DeferKind::OnError(error, body) => {
                self.on_error(error);
                self.body(body);
            }
            DeferKind::OnErrorMatch(error, arms) => {
                self.on_error(error);
                self.match_arms(arms);
            }
        }
    }

    fn on_error(&mut self, error: &Ident) {
        self.token("onerror");
        self.token("(");
        self.token_until(error.span.end);
        self.keyword(")");
    }
}
