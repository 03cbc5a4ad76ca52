//! Whatever is written as a chain: suffixes, trails and binary operators.

use slug_syntax::Span;
use slug_syntax::ast::{self, BinaryOp, ExprKind, StageKind, SuffixKind};

use super::{Desugar, Dollar, Expr, Variable, apply, call, nil, plain, read, symbol};
use crate::cps::{Comparison, Primitive};
use crate::tree::{Kind, Operator};

/// A longer run of suffixes becomes a sequence, so that it does not make the tree deep.
const MOST_NESTED_SUFFIXES: usize = 8;

impl Desugar<'_> {
    /// Gives the expression that saves a value, and the temporary that then holds it.
    fn save(&mut self, value: Expr) -> (Expr, Variable) {
        let (temporary, span) = (self.temporary(), value.span);
        (Kind::Save(temporary.clone(), Box::new(value)).at(span), temporary)
    }

    /// `last_index` is what the `.k` and `[i]` steps at the end of the chain become.
    pub(super) fn postfix(
        &mut self,
        base: &ast::Expr,
        suffixes: &[ast::Suffix],
        last_index: Primitive,
    ) -> Expr {
        let is_step =
            |it: &&ast::Suffix| matches!(it.kind, SuffixKind::Field(_) | SuffixKind::Index(_));
        let first_step = suffixes.len() - suffixes.iter().rev().take_while(is_step).count();
        let (mut value, mut saves) = (self.expr(base), Vec::new());
        for (position, suffix) in suffixes.iter().enumerate() {
            if suffixes.len() > MOST_NESTED_SUFFIXES {
                let (save, saved) = self.save(value);
                value = Kind::Read(saved).at(save.span);
                saves.push(save);
            }
            let index = if position >= first_step { last_index } else { Primitive::Index };
            value = self.suffix(value, &suffix.kind, index, base.span.to(suffix.span));
        }
        let span = value.span;
        sequence(saves, value, span)
    }

    fn suffix(&mut self, value: Expr, suffix: &SuffixKind, index: Primitive, span: Span) -> Expr {
        use Operator::Primitive as Op;
        match suffix {
            SuffixKind::Call(arguments) => call(value, self.arguments(None, arguments), span),
            SuffixKind::Index(key) => apply(Op(index), [value, self.expr(key)], span),
            SuffixKind::Field(name) => apply(Op(index), [value, symbol(name)], span),
            SuffixKind::HasField(name) => {
                apply(Op(Primitive::HasField), [value, symbol(name)], span)
            }
            SuffixKind::Slice(slice) => {
                let bounds = [Some(&slice.start), slice.end.as_ref(), slice.step.as_ref()];
                let [start, end, step] = bounds.map(|bound| self.or_nil(bound, span));
                apply(Op(Primitive::Slice), [value, start, end, step], span)
            }
            SuffixKind::Construct(fields) => {
                apply(Operator::Construct(names(fields)), self.fields(value, fields), span)
            }
            SuffixKind::Copy(fields) => {
                apply(Operator::Copy(names(&fields.items)), self.fields(value, &fields.items), span)
            }
        }
    }

    fn fields(&mut self, first: Expr, fields: &[ast::FieldValue]) -> Vec<Expr> {
        let value = |field: &ast::FieldValue| match &field.value {
            Some(value) => self.expr(value),
            None => read(&field.name),
        };
        [first].into_iter().chain(fields.iter().map(value)).collect()
    }

    pub(super) fn trail(&mut self, head: Expr, stages: &[ast::Stage], span: Span) -> Expr {
        let (mut value, mut saves) = (head, Vec::with_capacity(stages.len() + 1));
        for stage in stages {
            let (save, saved) = self.save(value);
            let piped = Kind::Read(saved.clone()).at(save.span);
            saves.push(save);
            value = match &stage.kind {
                StageKind::Match(arms) => self.matching(piped, arms, stage.span),
                StageKind::Expr(stage) => self.stage(piped, saved, stage),
            };
        }
        sequence(saves, value, span)
    }

    fn stage(&mut self, piped: Expr, saved: Variable, stage: &ast::Expr) -> Expr {
        let callee = match &stage.kind {
            ExprKind::Recur(arguments) => {
                let arguments = self.arguments(Some(piped), &arguments.items);
                return Kind::Recur(arguments, ()).at(stage.span);
            }
            ExprKind::Postfix(base, suffixes) => match suffixes.split_last() {
                Some((ast::Suffix { kind: SuffixKind::Call(arguments), .. }, before)) => {
                    let callee = self.postfix(base, before, Primitive::Index);
                    return call(callee, self.arguments(Some(piped), arguments), stage.span);
                }
                _ => self.expr(stage),
            },
            ExprKind::Paren(_) | ExprKind::Interpolation(_) => {
                let outer = self.dollar.replace(Dollar { value: saved, used: false });
                let inner = self.expr(stage);
                if std::mem::replace(&mut self.dollar, outer).is_some_and(|dollar| dollar.used) {
                    return inner;
                }
                inner
            }
            _ => self.expr(stage),
        };
        call(callee, vec![plain(piped)], stage.span)
    }

    pub(super) fn binary(
        &mut self,
        first: &ast::Expr,
        rest: &[ast::Operation],
        span: Span,
    ) -> Expr {
        let operands = [first].into_iter().chain(rest.iter().map(|it| &it.operand));
        let link = |it: &ast::Operation| Some((primitive(it.op)?, first.span.to(it.operand.span)));
        let operator = match rest.first().map(|it| (it.op, primitive(it.op))) {
            Some((_, Some(only))) if rest.len() == 1 => Operator::Primitive(only),
            Some((BinaryOp::Prepend, _)) => Operator::Prepend,
            Some((BinaryOp::And, _)) => Operator::And,
            Some((BinaryOp::Or, _)) => Operator::Or,
            Some((BinaryOp::Coalesce, _)) => return self.coalesce(operands.collect(), span),
            _ => Operator::Chain(rest.iter().filter_map(link).collect()),
        };
        apply(operator, operands.map(|operand| self.expr(operand)), span)
    }

    fn coalesce(&mut self, mut operands: Vec<&ast::Expr>, span: Span) -> Expr {
        let last = operands.pop();
        let branch = |operand: &ast::Expr| {
            let value = self.forgiving(operand);
            let (save, saved) = self.save(value);
            let differs = Operator::Primitive(Primitive::Compare(Comparison::NotEqual));
            (apply(differs, [save, nil(span)], operand.span), Kind::Read(saved).at(operand.span))
        };
        let branches = operands.into_iter().map(branch).collect();
        Kind::If(branches, Box::new(self.or_nil(last, span))).at(span)
    }

    /// An expression on the left of `??`, whose last steps give `nil` instead of a fault.
    fn forgiving(&mut self, mut expr: &ast::Expr) -> Expr {
        while let ExprKind::Paren(inner) = &expr.kind {
            expr = inner;
        }
        match &expr.kind {
            ExprKind::Postfix(base, suffixes) => {
                self.postfix(base, suffixes, Primitive::IndexOrNil)
            }
            _ => self.expr(expr),
        }
    }
}

fn sequence(mut saves: Vec<Expr>, last: Expr, span: Span) -> Expr {
    if saves.is_empty() {
        return last;
    }
    saves.push(last);
    Kind::Sequence(saves).at(span)
}

fn names(fields: &[ast::FieldValue]) -> std::rc::Rc<[ast::Ident]> {
    fields.iter().map(|field| field.name.clone()).collect()
}

/// `None` for the operators that may skip their right side.
fn primitive(op: BinaryOp) -> Option<Primitive> {
    Some(match op {
        BinaryOp::Coalesce | BinaryOp::Or | BinaryOp::And => return None,
        BinaryOp::Eq => Primitive::Compare(Comparison::Equal),
        BinaryOp::Ne => Primitive::Compare(Comparison::NotEqual),
        BinaryOp::Lt => Primitive::Compare(Comparison::Less),
        BinaryOp::Le => Primitive::Compare(Comparison::LessOrEqual),
        BinaryOp::Gt => Primitive::Compare(Comparison::Greater),
        BinaryOp::Ge => Primitive::Compare(Comparison::GreaterOrEqual),
        BinaryOp::BitOr => Primitive::BitOr,
        BinaryOp::BitXor => Primitive::BitXor,
        BinaryOp::BitAnd => Primitive::BitAnd,
        BinaryOp::Shl => Primitive::ShiftLeft,
        BinaryOp::Shr => Primitive::ShiftRight,
        BinaryOp::Add => Primitive::Add,
        BinaryOp::Sub => Primitive::Subtract,
        BinaryOp::Mul => Primitive::Multiply,
        BinaryOp::Div => Primitive::Divide,
        BinaryOp::Rem => Primitive::Remainder,
        BinaryOp::Prepend => Primitive::Prepend,
        BinaryOp::Append => Primitive::Append,
    })
}
