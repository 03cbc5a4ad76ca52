//! Patterns.

use super::{Bracketed, Expr, Ident, Key, Literal};
use crate::{Name, Span};

#[derive(Clone, Debug, Hash)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum PatternKind {
    /// `_`
    Wildcard,
    Name(Name),
    Literal(Literal),
    /// `^name`
    Pin(Ident),
    /// `name @ pattern`
    Bind(Ident, Box<Pattern>),
    /// `[a, b, ...rest]`
    List {
        items: Vec<Pattern>,
        rest: Option<Rest>,
    },
    /// `[a:b:c]`: two or more items, a final `_` among them.
    ColonList(Vec<Pattern>),
    /// `{a, b: p, ...rest}`, or `{|a, b|}` if exact, which has no rest.
    Map {
        entries: Vec<EntryPattern>,
        rest: Option<Rest>,
        exact: bool,
    },
    /// `{*}`
    Star,
    /// `User {name, age: 3}`. The schema is a name, or `module.Name` as a postfix expression.
    Struct {
        schema: Box<Expr>,
        fields: Bracketed<FieldPattern>,
    },
    /// What could not be parsed; a diagnostic says why.
    Error,
}

/// `...name`, `...`, `..._`, or the final `_` of a map pattern.
#[derive(Clone, Debug, Hash)]
pub struct Rest {
    /// `None` if it binds nothing.
    pub name: Option<Ident>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct EntryPattern {
    pub key: Key,
    /// `None` for `{name}` and `{"name"}` (and `{:name}`), which bind `name`.
    pub pattern: Option<Pattern>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct FieldPattern {
    pub name: Ident,
    /// `None` for `{name}`, which binds `name`.
    pub pattern: Option<Pattern>,
    pub span: Span,
}
