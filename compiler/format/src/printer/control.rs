//! `if`, `match`, `try` and `select`.

use slug_syntax::ast::{
    Arm, Arms, Block, Body, Branch, ConditionArm, Expr, ExprKind, SelectCase, SelectHead, Stmt, Try,
};

use super::Printer;
use super::brackets::{PADDED_BRACES, PARENS, is_atom};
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
        self.group(|printer| printer.ungrouped_block(&parts.body, true));
        let opening = self.opening;
        self.infix("catch");
        self.token_until(parts.error.span.end);
        self.arms(&parts.arms);
        self.opening = opening;
    }

    /// `match { … }`, where the subject is given.
    pub(super) fn match_arms(&mut self, arms: &Arms) {
        self.token("match");
        self.arms(arms);
    }

    pub(super) fn arms(&mut self, arms: &Arms) {
        // `-1 =>` starts an arm without a `;` before it, unless a comment splits it.
        let stands_alone = |printer: &Self, arm: &Arm| {
            !printer.cursor.gap_at(arm.patterns[0].span.end).has_comment
        };
        self.cases(&arms.items, stands_alone, Self::arm);
    }

    fn arm(&mut self, arm: &Arm) {
        self.leading_to(&arm.body, |printer| {
            printer.pattern(&arm.patterns[0]);
            for alternative in &arm.patterns[1..] {
                printer.separator(",");
                printer.group(|printer| {
                    printer.gap(Gap::SpaceOrBreak);
                    printer.pattern(alternative);
                });
            }
            if let Some(guard) = &arm.guard {
                printer.infix("if");
                printer.expression(guard);
            }
        });
    }

    pub(super) fn conditions(&mut self, arms: &[ConditionArm]) {
        self.token("match");
        let write = |printer: &mut Self, arm: &ConditionArm| {
            printer.leading_to(&arm.body, |printer| match &arm.condition {
                Some(condition) => printer.expression(condition),
                None => printer.token("_"),
            });
        };
        self.cases(arms, |_, _| false, write);
    }

    /// `test => body`
    fn leading_to(&mut self, body: &Body, test: impl FnOnce(&mut Self)) {
        let head = self.capture(|printer| {
            test(printer);
            printer.gap(Gap::Space);
            printer.token("=>");
        });
        let ahead = self.cursor.ahead();
        let result = match body {
            Body::Stmt(Stmt::Expr(expr)) if !ahead.has_comment && !ahead.has_break() => Some(expr),
            _ => None,
        };
        if let Some(expr) = result.filter(|expr| may_hang(expr)) {
            let start = self.out.mark();
            let tail = self.capture(|printer| printer.expression(expr));
            let width = start.width_until(self.out.mark());
            return self.out.push(self.out.hang(head, tail, width));
        }
        self.out.push(head);
        let write = |printer: &mut Self| printer.body(body);
        match (body, result) {
            (_, Some(expr)) => self.value(expr),
            (Body::Stmt(_), _) if ahead.has_break() => self.below(write),
            _ => self.beside(write),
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

/// Whether a result reads better whole on the next line than broken where it stands.
fn may_hang(expr: &Expr) -> bool {
    let breaks_well =
        matches!(expr.kind, ExprKind::Trail(..) | ExprKind::If { .. } | ExprKind::Function(_));
    !breaks_well && !is_atom(expr)
}
