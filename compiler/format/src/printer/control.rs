//! `if`, `match`, `try` and `select`.

use slug_syntax::ast::{
    Arm, Arms, Block, Body, Branch, ConditionArm, Expr, ExprKind, SelectCase, SelectHead, Stmt, Try,
};

use super::Printer;
use super::brackets::{PADDED_BRACES, PARENS};
use super::chain::is_logical;
use crate::layout::Gap;

impl Printer<'_> {
    /// The blocks of a ladder share one group: if one is spread, all are.
    pub(super) fn if_ladder(&mut self, branches: &[Branch], otherwise: Option<&Block>) {
        let starts = branches[1..].iter().map(|branch| branch.span.start);
        let starts = starts.chain(otherwise.map(|block| block.span.start));
        let is_broken = (branches.iter().zip(starts))
            .any(|(branch, next)| self.cursor.has_break_between(branch.span.end, next));
        self.group(|printer| {
            for (index, branch) in branches.iter().enumerate() {
                if index > 0 {
                    printer.infix("else");
                }
                printer.keyword("if");
                printer.condition(&branch.condition);
                printer.gap(Gap::Space);
                printer.ungrouped_block(&branch.body, is_broken);
            }
            if let Some(block) = otherwise {
                printer.infix("else");
                printer.ungrouped_block(block, is_broken);
            }
        });
        self.opening = None;
    }

    /// A broken chain of tests gets lines of its own, so that it stands apart from the block.
    fn condition(&mut self, condition: &Expr) {
        match &condition.kind {
            ExprKind::Binary(first, operations) if is_logical(operations) => {
                self.group(|printer| {
                    printer.enclosed(PARENS, |printer| printer.aligned_binary(first, operations));
                })
            }
            _ => self.wrapped("(", condition, ")"),
        }
    }

    pub(super) fn try_catch(&mut self, parts: &Try) {
        self.keyword("try");
        self.block(&parts.body);
        self.infix("catch");
        self.token_until(parts.error.span.end);
        self.arms(&parts.arms);
    }

    /// `match { … }`, where the subject is given.
    pub(super) fn match_arms(&mut self, arms: &Arms) {
        self.token("match");
        self.arms(arms);
    }

    pub(super) fn arms(&mut self, arms: &Arms) {
        // `-1 =>` starts an arm without a `;` before it, unless a comment splits it.
        let stands_alone = |printer: &Self, arm: &Arm| !printer.splits_on_comment(arm);
        self.cases(&arms.items, stands_alone, Self::arm);
    }

    fn splits_on_comment(&self, arm: &Arm) -> bool {
        let head = self.cursor.slice(arm.span.start, arm.body.span().start);
        head.contains(['#', '/'])
    }

    fn arm(&mut self, arm: &Arm) {
        self.pattern(&arm.patterns[0]);
        for alternative in &arm.patterns[1..] {
            self.separator(",");
            self.group(|printer| {
                printer.gap(Gap::SpaceOrBreak);
                printer.pattern(alternative);
            });
        }
        if let Some(guard) = &arm.guard {
            self.infix("if");
            self.expression(guard);
        }
        self.result(&arm.body);
    }

    pub(super) fn conditions(&mut self, arms: &[ConditionArm]) {
        self.token("match");
        self.cases(
            arms,
            |_, _| false,
            |printer, arm| {
                match &arm.condition {
                    Some(condition) => printer.expression(condition),
                    None => printer.token("_"),
                }
                printer.result(&arm.body);
            },
        );
    }

    /// ` => body`
    fn result(&mut self, body: &Body) {
        self.gap(Gap::Space);
        self.token("=>");
        let write = |printer: &mut Self| printer.body(body);
        match body {
            Body::Stmt(_) if self.cursor.ahead().has_break() => self.below(write),
            Body::Block(_)
            | Body::Stmt(Stmt::Expr(Expr {
                kind: ExprKind::Trail(..) | ExprKind::If { .. },
                ..
            })) => {
                self.after_sign(false, write);
            }
            Body::Stmt(_) => self.after_sign(true, write),
        }
    }

    pub(super) fn select(&mut self, cases: &[SelectCase]) {
        self.token("select");
        self.cases(
            cases,
            |_, _| true,
            |printer, case| {
                match &case.head {
                    SelectHead::Recv(channel) => printer.introduced("recv", channel),
                    SelectHead::Send { channel, value } => {
                        printer.introduced("send", channel);
                        printer.comma(Gap::Space);
                        printer.expression(value);
                    }
                    SelectHead::Await(task) => printer.introduced("await", task),
                    SelectHead::After(delay) => printer.introduced("after", delay),
                    SelectHead::Default => printer.token("_"),
                }
                printer.stages(&case.stages);
            },
        );
    }

    /// A space, and braces with a line for each case.
    fn cases<T>(
        &mut self,
        cases: &[T],
        stands_alone: impl Fn(&Self, &T) -> bool,
        write: impl Fn(&mut Self, &T),
    ) {
        self.gap(Gap::Space);
        self.enclosed(PADDED_BRACES.spread(), |printer| printer.lines(cases, stands_alone, write));
    }
}
