//! What all the closures of one function literal share: its signature, and its code.

use std::cell::{Cell, OnceCell};
use std::fmt;

use slug_passes::cps;
use slug_syntax::Span;

use super::{Fallback, Instr, Parameter, Routine, forever};
use crate::host::HostFunction;
use crate::modules::{Declaration, Module};

pub(crate) struct Prototype {
    /// Where a call starts, and how many registers it needs.
    pub(crate) entry: Cell<(&'static Instr, usize)>,
    /// The number of arguments that a call can pass just as they are; `usize::MAX` if variadic.
    pub(crate) plain_count: usize,
    pub(crate) name: Option<&'static str>,
    pub(crate) parameters: Box<[Parameter]>,
    pub(crate) variadic: bool,
    /// Whether any parameter has a type tag.
    pub(crate) is_tagged: bool,
    /// The fewest arguments that it takes.
    pub(crate) required: usize,
    /// `None` for a built-in.
    pub(crate) module: Option<&'static Module>,
    span: Span,
    pub(crate) body: Body,
    pub(crate) declaration: OnceCell<&'static Declaration>,
    pub(super) routine: OnceCell<&'static Routine>,
    closures_made: Cell<u64>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body {
    Code(&'static cps::Function, &'static [cps::Continuation]),
    Host(HostFunction),
}

impl Prototype {
    pub(crate) fn new(
        name: Option<&'static str>,
        parameters: Box<[Parameter]>,
        variadic: bool,
        source: Option<(&'static Module, Span)>,
        body: Body,
    ) -> &'static Prototype {
        let fixed = &parameters[..parameters.len() - usize::from(variadic)];
        let last_required = fixed.iter().rposition(|parameter| parameter.default.is_none());
        let prototype = forever(Prototype {
            entry: Cell::new((&Instr::Finish, 0)),
            plain_count: if variadic { usize::MAX } else { parameters.len() },
            required: last_required.map_or(0, |index| index + 1),
            is_tagged: parameters.iter().any(|parameter| !parameter.types.is_empty()),
            name,
            parameters,
            variadic,
            module: source.map(|(module, _)| module),
            span: source.map_or(Span::default(), |(_, span)| span),
            body,
            declaration: OnceCell::new(),
            routine: OnceCell::new(),
            closures_made: Cell::new(0),
        });
        prototype.entry.set((forever(Instr::Compile { prototype }), 0));
        prototype
    }

    #[inline(always)]
    pub(crate) fn host(&self) -> Option<HostFunction> {
        if let Body::Host(function) = self.body { Some(function) } else { None }
    }

    pub(crate) fn next_serial(&self) -> u64 {
        self.closures_made.replace(self.closures_made.get() + 1)
    }

    /// The parameters before a variadic one.
    #[inline]
    pub(crate) fn fixed(&self) -> &[Parameter] {
        &self.parameters[..self.parameters.len() - usize::from(self.variadic)]
    }

    #[inline]
    pub(crate) fn takes(&self, count: usize) -> bool {
        (self.required..=self.plain_count).contains(&count)
    }

    pub(crate) fn has_signature_of(&self, other: &Prototype) -> bool {
        let accepts = |prototype: &Prototype, i: usize| {
            prototype.parameters.get(i).map_or(u32::MAX, |parameter| parameter.accepts)
        };
        (self.required, self.plain_count) == (other.required, other.plain_count)
            && (0..self.parameters.len().max(other.parameters.len()))
                .all(|i| accepts(self, i) == accepts(other, i))
    }

    /// Whether its literal stands in this part of a module. A declaration that only gives another
    /// name to a function does not lend it its doc and tags.
    pub(crate) fn is_within(&self, module: &Module, span: Span) -> bool {
        self.module.is_some_and(|own| std::ptr::eq(own, module)) && self.span.start >= span.start
    }

    /// How a message names it: `` `map` `` or `the function`.
    pub(crate) fn title(&self) -> String {
        self.name.map_or_else(|| "the function".into(), |name| format!("`{name}`"))
    }
}

/// The signature, as in `pad(@str text, width = 8)`.
impl fmt::Display for Prototype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.name.unwrap_or_default())?;
        for (i, parameter) in self.parameters.iter().enumerate() {
            f.write_str(if i == 0 { "" } else { ", " })?;
            parameter.types.iter().try_for_each(|tag| write!(f, "@{} ", tag.name()))?;
            f.write_str(if i < self.fixed().len() { "" } else { "..." })?;
            f.write_str(parameter.label())?;
            match &parameter.default {
                Some(Fallback::Constant(value)) => write!(f, " = {value:?}")?,
                Some(Fallback::Computed { .. }) => f.write_str(" = …")?,
                None => {}
            }
        }
        f.write_str(")")
    }
}
