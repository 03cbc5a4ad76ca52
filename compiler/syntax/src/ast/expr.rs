//! Expressions.

use slug_dec64::Dec64;

use super::{
    BinaryOp, Block, Body, Bracketed, Declaration, Function, Ident, Nursery, Pattern, PrefixOp,
    SchemaField,
};
use crate::{Name, Span};

#[derive(Clone, Debug, Hash)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum ExprKind {
    Literal(Literal),
    /// A string that holds at least one `{{ }}`.
    Interpolation(Vec<StringPart>),
    Name(Name),
    /// `$`
    Dollar,
    /// `???`
    NotImplemented,
    Paren(Box<Expr>),
    /// `[a, ...xs]`; no item is [`ArgKind::Named`].
    List(Vec<Arg>),
    Map(Vec<MapEntry>),
    /// `struct { … }`, which is always the value of a declaration.
    Schema(Bracketed<SchemaField>),
    Function(Box<Function>),
    /// `base.a[0](x)`: one or more suffixes, applied from the left.
    Postfix(Box<Expr>, Vec<Suffix>),
    /// `head /> a /> b`: one or more stages.
    Trail(Box<Expr>, Vec<Stage>),
    Prefix(PrefixOp, Box<Expr>),
    /// `a + b - c`: one or more operators of the same precedence. They group to the left,
    /// except for `+:`, which is alone in its precedence and groups to the right.
    Binary(Box<Expr>, Vec<Operation>),
    /// `condition ? then : otherwise`
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Assign(Ident, Box<Expr>),
    Declaration(Box<Declaration>),
    /// `if (a) { … } else if (b) { … } else { … }`: one or more branches.
    If {
        branches: Vec<Branch>,
        otherwise: Option<Box<Block>>,
    },
    /// `match subject { … }`
    Match(Box<Expr>, Arms),
    /// `match { condition => … }`, with no subject.
    Conditions(Bracketed<ConditionArm>),
    Try(Box<Try>),
    Return(Option<Box<Expr>>),
    Throw(Box<Expr>),
    Recur(Bracketed<Arg>),
    Spawn(Box<Body>),
    /// `nursery { … }`
    Nursery(Nursery, Box<Block>),
    Select(Bracketed<SelectCase>),
    /// What could not be parsed; a diagnostic says why.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Nil,
    Bool(bool),
    /// Negative only in a pattern or a map key; elsewhere `-` is an operator.
    Number(Dec64),
    /// With its escapes decoded.
    String(Name),
    Symbol(Name),
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug, Hash)]
pub enum StringPart {
    /// Decoded, and never empty.
    Text(Name),
    Expr(Expr),
}

/// An argument of a call, or an item of a list.
#[derive(Clone, Debug, Hash)]
pub struct Arg {
    pub kind: ArgKind,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum ArgKind {
    Plain,
    /// `...value`
    Spread,
    /// `name = value`
    Named(Ident),
}

#[derive(Clone, Debug, Hash)]
pub struct MapEntry {
    pub key: Key,
    /// `None` for `{path}`, whose key is then a [`Key::Word`].
    pub value: Option<Expr>,
    pub span: Span,
}

/// A key in a map or a map pattern.
#[derive(Clone, Debug, Hash)]
pub enum Key {
    /// A bare word, which stands for its symbol.
    Word(Ident),
    /// A [`ExprKind::Literal`] or an [`ExprKind::Interpolation`].
    Literal(Expr),
    /// `[expr]`.
    Computed(Expr),
}

/// `name: value` in `T { … }` or `copy { … }`.
#[derive(Clone, Debug, Hash)]
pub struct FieldValue {
    pub name: Ident,
    /// `None` for `{name}`, which is `{name: name}`.
    pub value: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct Suffix {
    pub kind: SuffixKind,
    /// The suffix alone, with its brackets.
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum SuffixKind {
    Call(Vec<Arg>),
    Index(Expr),
    Slice(Box<Slice>),
    /// `.name`
    Field(Ident),
    /// `.?name`
    HasField(Ident),
    /// `{ name: value }` after a schema.
    Construct(Vec<FieldValue>),
    /// `copy { name: value }`
    Copy(Bracketed<FieldValue>),
}

/// `[start:end:step]`
#[derive(Clone, Debug, Hash)]
pub struct Slice {
    pub start: Expr,
    pub end: Option<Expr>,
    pub step: Option<Expr>,
}

#[derive(Clone, Debug, Hash)]
pub struct Stage {
    pub kind: StageKind,
    /// From the `/>` on.
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum StageKind {
    /// A primary or postfix expression.
    Expr(Expr),
    /// `/> match { … }`
    Match(Arms),
}

/// An operator and its right operand.
#[derive(Clone, Debug, Hash)]
pub struct Operation {
    pub op: BinaryOp,
    pub operand: Expr,
}

#[derive(Clone, Debug, Hash)]
pub struct Branch {
    /// Without the parentheses that `if` requires.
    pub condition: Expr,
    pub body: Block,
    /// From the `if` on.
    pub span: Span,
}

pub type Arms = Bracketed<Arm>;

/// `p1, p2 if guard => body`
#[derive(Clone, Debug, Hash)]
pub struct Arm {
    /// Never empty.
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    pub body: Body,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub struct ConditionArm {
    /// `None` for `_`.
    pub condition: Option<Expr>,
    pub body: Body,
    pub span: Span,
}

/// `try { … } catch error { … }`
#[derive(Clone, Debug, Hash)]
pub struct Try {
    pub body: Block,
    /// May be `_`.
    pub error: Ident,
    pub arms: Arms,
}

#[derive(Clone, Debug, Hash)]
pub struct SelectCase {
    pub head: SelectHead,
    pub stages: Vec<Stage>,
    pub span: Span,
}

#[derive(Clone, Debug, Hash)]
pub enum SelectHead {
    Recv(Expr),
    Send {
        channel: Expr,
        value: Expr,
    },
    Await(Expr),
    After(Expr),
    /// `_`
    Default,
}
