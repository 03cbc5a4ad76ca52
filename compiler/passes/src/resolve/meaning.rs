//! What the pass writes into the tree.

use std::rc::Rc;

use slug_syntax::{Name, Span};

use super::{BindingId, Import};

#[derive(Clone)]
pub(crate) struct Reference {
    pub binding: BindingId,
    pub span: Span,
    /// The nearer places that may turn out to hold the name, innermost first. Nearly always none.
    pub first: Box<[Candidate]>,
}

#[derive(Clone, Copy)]
pub(crate) enum Candidate {
    /// A variable further down, which hides the outer one once it is declared.
    Later(BindingId),
    /// The map of a run-time `{*}`.
    Opened(BindingId),
}

#[derive(Clone, Copy)]
pub(crate) struct Binder {
    pub binding: BindingId,
    pub span: Span,
    pub occasion: Occasion,
}

/// What a declaration finds under its name, in its own scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occasion {
    First,
    AfterImport,
    Again,
    /// A `val`, which cannot be declared again.
    Refused,
}

#[derive(Clone, Default)]
pub(crate) struct Frame {
    /// The variables of the functions around it that it uses, or that its own functions do.
    pub captures: Vec<BindingId>,
    /// Whether it holds a `recur`.
    pub loops: bool,
}

#[derive(Clone)]
pub(crate) enum Linked {
    Import(Rc<Import>),
    /// The operand of `throw Name` or `throw Name(…)`, with at most one argument. The name is bound
    /// nowhere, unless a run-time `{*}` turns out to bind it.
    ErrorMap {
        name: Rc<Reference>,
        called: bool,
    },
}

/// The local names and the opened maps that can be seen from a place.
pub(crate) struct Visible {
    pub names: Vec<Name>,
    pub maps: Vec<BindingId>,
}
