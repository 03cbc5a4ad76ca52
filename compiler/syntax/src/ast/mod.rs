//! The syntax tree: everything that the user wrote, sugar and parentheses included.
//!
//! A literal's spelling is the source text at its span. Long flat input is flat here too: operator
//! chains, postfix chains, trails and `else if` ladders are vectors, so the depth of a tree is
//! bounded by a small multiple of the nesting limit.

mod expr;
mod operator;
mod pattern;

pub use expr::*;
pub use operator::*;
pub use pattern::*;

use crate::{Name, Span};

#[derive(Clone, Debug, Hash)]
pub struct Module {
    pub doc: Option<Doc>,
    pub statements: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    pub kind: CommentKind,
    /// With the delimiters, without the line break.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    /// `// …` or `# …`
    Line,
    /// `/* … */`
    Block,
    /// `/** … */`
    Doc,
}

/// A doc comment that is attached to a module or a top-level declaration.
#[derive(Clone, Debug, Hash)]
pub struct Doc {
    /// Without the delimiters and the leading stars.
    pub text: Name,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// Items between brackets of any kind. The span includes the brackets.
#[derive(Clone, Debug, Hash)]
pub struct Bracketed<T> {
    pub items: Vec<T>,
    pub span: Span,
}

pub type Block = Bracketed<Stmt>;

#[derive(Clone, Debug, Hash)]
pub enum Stmt {
    /// Any expression, and so any declaration.
    Expr(Expr),
    Import(Box<Import>),
    Defer(Box<Defer>),
}

impl Stmt {
    /// Without the `;` that may follow.
    pub fn span(&self) -> Span {
        match self {
            Self::Expr(expr) => expr.span,
            Self::Import(import) => import.span,
            Self::Defer(defer) => defer.span,
        }
    }
}

/// What follows `=>`, `defer` or `spawn`. Only after `=>` can the statement be other than an expression.
#[derive(Clone, Debug, Hash)]
pub enum Body {
    Block(Block),
    Stmt(Stmt),
}

/// `import a.b`, `import a.b.*` or `import a.b.{x, y as z}`. `import("a.b")` is a plain call.
#[derive(Clone, Debug, Hash)]
pub struct Import {
    /// Never empty.
    pub path: Vec<Ident>,
    pub kind: ImportKind,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum ImportKind {
    Module,
    /// The span is that of the `*`.
    All(Span),
    Names(Bracketed<ImportName>),
}

#[derive(Clone, Debug, Hash)]
pub struct ImportName {
    pub name: Ident,
    pub alias: Option<Ident>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Defer {
    pub kind: DeferKind,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum DeferKind {
    /// `defer s`
    Always(Body),
    /// `defer onsuccess s`
    OnSuccess(Body),
    /// `defer onerror(err) s`; the name may be `_`.
    OnError(Ident, Body),
    /// `defer onerror(err) match { … }`
    OnErrorMatch(Ident, Arms),
}

/// The span of its expression starts at the first tag.
#[derive(Clone, Debug, Hash)]
pub struct Declaration {
    pub doc: Option<Doc>,
    pub tags: Vec<Tag>,
    /// The first word after the tags.
    pub keyword: Span,
    pub kind: DeclarationKind,
}

#[derive(Clone, Debug, Hash)]
pub enum DeclarationKind {
    /// `val pattern = value`
    Binding { binder: Binder, pattern: Pattern, value: Expr },
    /// `fn name(…) { … }`, which is always a statement.
    Function { name: Ident, function: Function },
    /// `foreign name = fn(…)`, which is always a statement.
    Foreign { name: Ident, params: Bracketed<Param> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Val,
    Let,
    Var,
}

impl Binder {
    pub fn text(self) -> &'static str {
        match self {
            Self::Val => "val",
            Self::Let => "let",
            Self::Var => "var",
        }
    }
}

/// `@name` or `@name(args)`
#[derive(Clone, Debug, Hash)]
pub struct Tag {
    pub name: Ident,
    pub args: Option<Bracketed<Arg>>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Function {
    /// Present for `nursery fn…`.
    pub nursery: Option<Nursery>,
    pub params: Bracketed<Param>,
    pub body: FunctionBody,
    /// From `nursery` or `fn` to the end of the body.
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum FunctionBody {
    Block(Block),
    /// `fn(…) match { … }`
    Match(Arms),
}

/// `nursery` or `nursery limit n`
#[derive(Clone, Debug, Hash)]
pub struct Nursery {
    pub limit: Option<Box<Expr>>,
    pub span: Span,
}

/// `@tag name = default`, or `...name`, which comes last and has no default.
#[derive(Clone, Debug, Hash)]
pub struct Param {
    pub tags: Vec<Tag>,
    pub variadic: bool,
    /// A name, `_`, or a list, map or struct pattern.
    pub pattern: Pattern,
    pub default: Option<Expr>,
    pub span: Span,
}

/// `@tag name = default`, in `struct { … }`.
#[derive(Clone, Debug, Hash)]
pub struct SchemaField {
    pub tags: Vec<Tag>,
    pub name: Ident,
    pub default: Option<Expr>,
    pub span: Span,
}
