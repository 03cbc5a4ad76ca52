//! Code that never runs, and results that are thrown away.

use slug_syntax::{Diagnostic, Span};

use super::{Block, Checker, Expr};
use crate::codes;
use crate::tree::{Kind, Operator, Statement};

impl Checker<'_> {
    pub(super) fn dead_code(&mut self, block: &Block) {
        let leaves = |pair: &[_]| match pair {
            [Statement { defer: None, expr: Expr { kind, .. } }, _] => {
                matches!(kind, Kind::Return(_) | Kind::Apply(Operator::Throw, _))
            }
            _ => false,
        };
        if let Some([exit, next]) = block.statements.windows(2).find(|pair| leaves(pair)) {
            let message = "this code never runs";
            let warning = Diagnostic::warning(&codes::UNREACHABLE_CODE, next.expr.span, message)
                .with_label("nor does the rest of the block")
                .with_related(exit.expr.span, "because this always leaves it");
            self.diagnostics.push(warning.with_help("remove it, or move it up"));
        }
    }

    /// `a + b /> f` as a statement: the trail takes only `b`, and the sum is lost.
    pub(super) fn discarded<'e>(&mut self, expr: &'e Expr) {
        let last_operand = |outer: &&'e Expr| match &outer.kind {
            Kind::Apply(
                Operator::Primitive(_) | Operator::Chain(_) | Operator::Prepend,
                operands,
            ) => operands.last().filter(|last| last.span.end == expr.span.end),
            _ => None,
        };
        let innermost = std::iter::successors(Some(expr), last_operand).skip(1).last();
        if let Some(Expr { kind: Kind::Sequence(parts), .. }) = innermost {
            self.misplaced_trail(&parts[0], expr.span);
        }
    }

    fn misplaced_trail(&mut self, head: &Expr, whole: Span) {
        let Some(gap) = self.source.slice(Span::new(head.span.end, whole.end)).find("/>") else {
            return;
        };
        let arrow = head.span.end + gap as u32;
        let left = self.source.slice(Span::new(whole.start, arrow)).trim_end();
        let message = "the trail takes only the last operand, and the result is thrown away";
        let warning =
            Diagnostic::warning(&codes::DISCARDED_RESULT, Span::new(arrow, arrow + 2), message)
                .with_label("this binds tighter than the operator before it")
                .with_related(head.span, "only this is passed on")
                .with_help("put parentheses round the whole left side");
        let span = Span::new(whole.start, whole.start + left.len() as u32);
        self.diagnostics.push(warning.with_edit(span, format!("({left})")));
    }
}
