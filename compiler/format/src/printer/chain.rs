//! Trails, operators and `?:`. A broken chain goes on one level further in, operator first:
//!
//! ```text
//! xs               a && b          "Dear " + name      ready
//!     /> sort          || c            + ", hello"         ? go()
//!     /> first         || d                                : wait()
//! ```

use slug_syntax::ast::{BinaryOp, Expr, ExprKind, Literal, Operation, Stage, StageKind};

use super::Printer;
use crate::layout::Gap;

impl Printer<'_> {
    pub(super) fn stages(&mut self, stages: &[Stage]) {
        let start = |stage: &Stage| match &stage.kind {
            StageKind::Expr(expr) => expr.span.start,
            StageKind::Match(arms) => arms.span.start,
        };
        let links = stages.iter().map(|stage| (start(stage), stage.span.end));
        let gap = self.chain_gap(self.cursor.offset(), links);
        self.group(|printer| {
            printer.links(
                stages,
                |printer, _| printer.operator("/>", gap),
                |printer, stage| match &stage.kind {
                    StageKind::Expr(expr) => printer.expression(expr),
                    StageKind::Match(arms) => printer.match_arms(arms),
                },
            );
        });
    }

    pub(super) fn binary(&mut self, first: &Expr, operations: &[Operation]) {
        let operand =
            |printer: &mut Self, operation: &Operation| printer.expression(&operation.operand);
        if is_logical(operations) {
            let gap = self.operations_gap(first.span.end, operations);
            return self.group(|printer| {
                printer.expression(first);
                let operator = |printer: &mut Self, next: &_| printer.binary_operator(next, gap);
                printer.links(operations, operator, operand);
            });
        }
        // Other operators fill lines, so each is a chain of its own. Only the first can hug, since
        // a later one may stand on a line that is already indented.
        self.expression(first);
        for (index, link) in operations.chunks(1).enumerate() {
            let gap = self.operations_gap(self.cursor.offset(), link);
            let operator =
                |printer: &mut Self, next: &Operation| printer.binary_operator(next, gap);
            self.group(|printer| match index {
                0 => printer.links(link, operator, operand),
                _ => printer.indent(|printer| {
                    operator(printer, &link[0]);
                    operand(printer, &link[0]);
                    printer.opening = None;
                }),
            });
        }
    }

    /// A chain of `&&`, `||` or `??` that has the lines between two brackets to itself.
    pub(super) fn aligned_binary(&mut self, first: &Expr, operations: &[Operation]) {
        let gap = self.operations_gap(first.span.end, operations);
        self.expression(first);
        for operation in operations {
            self.binary_operator(operation, gap);
            self.expression(&operation.operand);
        }
    }

    /// `a ? b : c`. In a ladder of them, each condition keeps its result beside it.
    pub(super) fn conditional(&mut self, expr: &Expr) {
        let (mut rungs, mut last) = (Vec::new(), expr);
        while let ExprKind::Conditional { condition, then, otherwise } = &last.kind {
            rungs.push((&**condition, &**then));
            last = otherwise;
        }
        let first = rungs[0].0;
        let parts = rungs.iter().flat_map(|&(condition, then)| [condition, then]).chain([last]);
        let gap = self
            .chain_gap(first.span.end, parts.skip(1).map(|part| (part.span.start, part.span.end)));
        let before_result = if rungs.len() == 1 { gap } else { Gap::Space };
        self.group(|printer| {
            printer.expression(first);
            printer.indent(|printer| {
                for (index, (_, then)) in rungs.iter().enumerate() {
                    printer.operator("?", before_result);
                    printer.expression(then);
                    printer.operator(":", gap);
                    printer.expression(rungs.get(index + 1).map_or(last, |next| next.0));
                }
            });
        });
        self.opening = None;
    }

    /// The links after the head of a chain. If only the last takes several lines, it hugs.
    fn links<T>(
        &mut self,
        links: &[T],
        operator: impl Fn(&mut Self, &T),
        operand: impl Fn(&mut Self, &T),
    ) {
        let Some((last, others)) = links.split_last() else { return };
        let start = self.out.mark();
        let head = self.capture(|printer| {
            for link in others {
                operator(printer, link);
                operand(printer, link);
            }
            operator(printer, last);
        });
        let body = self.capture(|printer| operand(printer, last));
        let out = &mut self.out;
        self.opening = self.opening.filter(|opening| opening.width_until(out.mark()).is_none());
        let spread = out.indent(out.concat([head, body]));
        out.push(match self.opening.and_then(|opening| start.width_until(opening)) {
            Some(width) => out.if_room(width, out.concat([out.group(head), body]), spread),
            None => spread,
        });
    }

    /// A chain stays broken if the author broke it between any two operands, given by their ends.
    fn chain_gap(&self, mut previous: u32, mut operands: impl Iterator<Item = (u32, u32)>) -> Gap {
        let is_broken = operands.any(|(start, end)| {
            self.cursor.has_break_between(std::mem::replace(&mut previous, end), start)
        });
        if is_broken { Gap::Break } else { Gap::SpaceOrBreak }
    }

    fn operations_gap(&self, previous: u32, operations: &[Operation]) -> Gap {
        let spans = operations.iter().map(|operation| operation.operand.span);
        self.chain_gap(previous, spans.map(|span| (span.start, span.end)))
    }

    fn binary_operator(&mut self, operation: &Operation, gap: Gap) {
        let operand = &operation.operand;
        let is_last_number = matches!(operand.kind, ExprKind::Literal(Literal::Number(_)))
            && self.cursor.gap_at(operand.span.end).rest.starts_with("=>");
        match operation.op {
            // At the start of a line, `- 1 =>` and `^ x` would begin an arm.
            BinaryOp::Sub if is_last_number => self.infix("-"),
            BinaryOp::BitXor => self.trailing_operator("^", gap),
            op => self.operator(op.text(), gap),
        }
    }

    /// An operator that starts its line if the gap breaks; but one that a comment follows ends it.
    fn operator(&mut self, spelling: &str, gap: Gap) {
        if self.cursor.after(spelling).has_fixed_break() && !self.cursor.ahead().has_fixed_break() {
            return self.trailing_operator(spelling, gap);
        }
        self.gap(gap);
        self.keyword(spelling);
    }

    fn trailing_operator(&mut self, spelling: &str, gap: Gap) {
        self.gap(Gap::Space);
        self.token(spelling);
        self.gap(gap);
    }
}

/// Whether a chain has one operand on each line when it is broken.
pub(super) fn is_logical(operations: &[Operation]) -> bool {
    matches!(operations[0].op, BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce)
}
