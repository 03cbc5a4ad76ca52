//! Patterns, as they are until the patterns pass turns them into decisions.

use slug_syntax::Span;
use slug_syntax::ast::Ident;

use super::{Expr, Phase, deeper};
use crate::cps::Constant;

pub(crate) struct Pattern<P: Phase> {
    pub kind: PatternKind<P>,
    pub span: Span,
}

pub(crate) enum PatternKind<P: Phase> {
    Wildcard,
    /// Binds whatever fits the pattern.
    Bind(P::Binder, Box<Pattern<P>>),
    Constant(Constant),
    Pin(Box<Expr<P>>),
    /// The items, and a pattern for the rest if there may be more.
    List(Vec<Pattern<P>>, Option<Box<Pattern<P>>>),
    /// The entries, and a pattern for the rest if there may be more.
    Map(Vec<(Expr<P>, Pattern<P>)>, Option<Box<Pattern<P>>>),
    /// `{*}`, with the temporary that keeps the map.
    Open(P::Binder),
    Struct(Box<Expr<P>>, Vec<(Ident, Pattern<P>)>),
    /// Stands only for the whole pattern of an arm.
    Alternatives(Vec<Pattern<P>>),
}

impl<P: Phase> PatternKind<P> {
    pub fn at(self, span: Span) -> Pattern<P> {
        Pattern { kind: self, span }
    }
}

impl<P: Phase> Pattern<P> {
    /// Visits this pattern and all that it holds, from the left.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        use PatternKind::*;
        visit(self);
        let mut inner = |pattern: &'a Self| deeper(|| pattern.each(visit));
        match &self.kind {
            Wildcard | Constant(_) | Pin(_) | Open(_) => {}
            Bind(_, pattern) => inner(pattern),
            List(items, rest) => items.iter().chain(rest.as_deref()).for_each(inner),
            Map(entries, rest) => {
                entries.iter().map(|(_, value)| value).chain(rest.as_deref()).for_each(inner);
            }
            Struct(_, fields) => fields.iter().map(|(_, value)| value).for_each(inner),
            Alternatives(patterns) => patterns.iter().for_each(inner),
        }
    }

    /// Visits every variable that the pattern declares.
    pub fn each_binder<'a>(&'a self, mut visit: impl FnMut(&'a P::Binder)) {
        self.each(&mut |pattern| {
            if let PatternKind::Bind(binder, _) | PatternKind::Open(binder) = &pattern.kind {
                visit(binder);
            }
        });
    }

    /// Visits every expression that trying the pattern may evaluate: pins, keys and schemas.
    pub fn each_operand<'a>(&'a self, mut visit: impl FnMut(&'a Expr<P>)) {
        self.each(&mut |pattern| match &pattern.kind {
            PatternKind::Pin(operand) | PatternKind::Struct(operand, _) => visit(operand),
            PatternKind::Map(entries, _) => entries.iter().for_each(|(key, _)| visit(key)),
            _ => {}
        });
    }

    /// The same pattern in another phase.
    pub fn map<Q: Phase, S>(
        &self,
        state: &mut S,
        binder: &impl Fn(&mut S, &P::Binder) -> Q::Binder,
        expr: &impl Fn(&mut S, &Expr<P>) -> Expr<Q>,
    ) -> Pattern<Q> {
        use PatternKind::*;
        let inner = |state: &mut S, pattern: &Self| deeper(|| pattern.map(state, binder, expr));
        let all = |state: &mut S, all: &[Self]| all.iter().map(|p| inner(state, p)).collect();
        let tail = |state: &mut S, rest: &Option<Box<Self>>| {
            rest.as_ref().map(|rest| Box::new(inner(state, rest)))
        };
        let kind = match &self.kind {
            Wildcard => Wildcard,
            Bind(name, pattern) => Bind(binder(state, name), Box::new(inner(state, pattern))),
            Constant(constant) => Constant(constant.clone()),
            Pin(name) => Pin(Box::new(expr(state, name))),
            List(items, rest) => List(all(state, items), tail(state, rest)),
            Map(entries, rest) => Map(
                entries.iter().map(|(key, p)| (expr(state, key), inner(state, p))).collect(),
                tail(state, rest),
            ),
            Open(map) => Open(binder(state, map)),
            Struct(schema, fields) => Struct(
                Box::new(expr(state, schema)),
                fields.iter().map(|(name, p)| (name.clone(), inner(state, p))).collect(),
            ),
            Alternatives(patterns) => Alternatives(all(state, patterns)),
        };
        kind.at(self.span)
    }
}
