//! The dull parts of carrying a tree from one phase to the next.

use rustc_hash::FxHashMap;
use slug_syntax::{Name, Span};

use super::{Argument, Declaration, Expr, Fallback, Function, Kind, Parameter, Phase, Tag, Target};
use crate::cps::Constant;

/// Runs one level of a recursion over a tree, on a fresh stack if this one is nearly used up.
pub(crate) fn deeper<T>(descend: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, descend)
}

impl<P: Phase> Expr<P> {
    /// Takes the contents, and leaves `nil`.
    pub fn take(&mut self) -> Kind<P> {
        std::mem::replace(&mut self.kind, Kind::Constant(Constant::Nil))
    }
}

/// One level of the source may be dozens in the tree, so dropping is a recursion like any other.
impl<P: Phase> Drop for Expr<P> {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Constant(_) | Kind::Read(_)) {
            deeper(|| drop(self.take()));
        }
    }
}

impl<P: Phase> Argument<P> {
    pub fn map_all<Q: Phase>(
        arguments: &[Self],
        mut expr: impl FnMut(&Expr<P>) -> Expr<Q>,
    ) -> Vec<Argument<Q>> {
        arguments
            .iter()
            .map(|it| Argument { kind: it.kind.clone(), value: expr(&it.value) })
            .collect()
    }
}

impl<P: Phase> Parameter<P> {
    /// Each name that stands a second time, with that place and the one before it.
    pub fn repeated(parameters: &[Self]) -> impl Iterator<Item = (&Name, Span, Span)> {
        let mut seen = FxHashMap::default();
        parameters.iter().filter_map(move |Self { name, span, .. }| {
            Some((name.as_ref()?, *span, seen.insert(name, *span)?))
        })
    }

    pub fn map_all<Q: Phase>(
        parameters: &[Self],
        mut function: impl FnMut(&Function<P>) -> Function<Q>,
    ) -> Vec<Parameter<Q>> {
        let convert = |parameter: &Self| Parameter {
            name: parameter.name.clone(),
            span: parameter.span,
            types: parameter.types.clone(),
            default: parameter.default.as_ref().map(|default| match default {
                Fallback::Constant(constant) => Fallback::Constant(constant.clone()),
                Fallback::Computed(code) => Fallback::Computed(Box::new(function(code))),
            }),
        };
        parameters.iter().map(convert).collect()
    }
}

impl<P: Phase> Declaration<P> {
    /// The same declaration with its parts in another phase.
    pub fn with<Q: Phase>(
        &self,
        target: Target<Q>,
        value: Expr<Q>,
        mut function: impl FnMut(&Function<P>) -> Function<Q>,
    ) -> Box<Declaration<Q>> {
        let convert = |tag: &Tag<P>| Tag {
            name: tag.name.clone(),
            span: tag.span,
            arguments: tag.arguments.as_ref().map(&mut function),
            argument_spans: tag.argument_spans.clone(),
        };
        let tags = self.tags.iter().map(convert).collect();
        Box::new(Declaration { keyword: self.keyword, target, value, doc: self.doc.clone(), tags })
    }

    pub fn is_marked_for_export(&self) -> bool {
        self.tags.iter().any(|tag| &*tag.name == "export")
    }
}

/// The parts of a function that differ from phase to phase.
pub(crate) struct Parts<P: Phase> {
    pub parameters: Vec<Parameter<P>>,
    pub binders: Vec<P::Binder>,
    pub nursery: Option<Expr<P>>,
    pub body: Option<super::Block<P>>,
    pub frame: P::Frame,
}

impl<P: Phase> Function<P> {
    /// The same function with its parts in another phase.
    pub fn with<Q: Phase>(&self, parts: Parts<Q>) -> Function<Q> {
        let Parts { parameters, binders, nursery, body, frame } = parts;
        let (role, name, span, variadic) = (self.role, self.name.clone(), self.span, self.variadic);
        Function { role, name, span, parameters, binders, variadic, nursery, body, frame }
    }
}
