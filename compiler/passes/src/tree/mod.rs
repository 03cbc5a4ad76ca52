//! The tree that the passes hand to one another.
//!
//! Its shape is what is left of Slug once the sugar is gone. The parts that later passes replace
//! are associated types of a [`Phase`], so a tree cannot hold what an earlier pass has removed.
//! Long flat input stays flat, so depth is bounded by the parser's nesting limit.

mod dump;
mod pattern;
mod walk;

use std::rc::Rc;

pub(crate) use dump::{Naming, Printer, Show};
pub(crate) use pattern::{Pattern, PatternKind};
use slug_syntax::ast::{ArgKind, Ident};
use slug_syntax::{Name, Span};
pub(crate) use walk::{Parts, deeper};

use crate::cps::{Constant, Primitive, TypeTag};

/// The state of a tree after one of the passes.
pub(crate) trait Phase: Sized {
    /// A variable being read or assigned.
    type Use;
    /// A variable being declared.
    type Binder;
    /// What is known of the variables of a block or an arm.
    type Scope;
    /// What is known of a function as a whole.
    type Frame;
    /// The forms that can only be recognised once names have a meaning.
    type Linked;
    /// What is known of a call.
    type Site;
    /// How the arguments of a `recur` reach the parameters.
    type Rebinding;
    type Pattern;
    /// How a value finds its arm.
    type Decision;
}

pub(crate) struct Module<P: Phase> {
    pub doc: Option<Name>,
    pub body: Function<P>,
}

pub(crate) struct Expr<P: Phase> {
    pub kind: Kind<P>,
    pub span: Span,
}

pub(crate) enum Kind<P: Phase> {
    Constant(Constant),
    Read(P::Use),
    Assign(P::Use, Box<Expr<P>>),
    /// Keeps a value in a temporary, and has that value.
    Save(P::Binder, Box<Expr<P>>),
    Declare(Box<Declaration<P>>),
    Apply(Operator, Vec<Expr<P>>),
    Linked(P::Linked, Vec<Expr<P>>),
    List(Vec<Argument<P>>),
    Call(Box<Call<P>>),
    Recur(Vec<Argument<P>>, P::Rebinding),
    Function(Box<Function<P>>),
    Schema(Name, Vec<Parameter<P>>),
    /// Has the value of its last part. Unlike a block, it is not a scope.
    Sequence(Vec<Expr<P>>),
    Block(Block<P>),
    /// Conditions with their branches, and what to do if none is true.
    If(Vec<(Expr<P>, Expr<P>)>, Box<Expr<P>>),
    Match(Box<Match<P>>),
    /// A body, and the handler in which [`Operator::Caught`] is its error.
    Try(Box<Expr<P>>, Box<Expr<P>>),
    /// A limit or `nil`, and a body.
    Nursery(Box<Expr<P>>, Block<P>),
    Return(Box<Expr<P>>),
}

/// An operation whose operands are plain expressions, evaluated from the left.
#[derive(Clone)]
pub(crate) enum Operator {
    Primitive(Primitive),
    /// Two or more binary operations that group to the left, each with the source up to its end.
    Chain(Rc<[(Primitive, Span)]>),
    /// `a +: b +: list`
    Prepend,
    And,
    Or,
    /// Keys and values take turns.
    Map,
    Interpolate,
    /// The schema, then a value for each field.
    Construct(Rc<[Ident]>),
    /// The struct, then a value for each field.
    Copy(Rc<[Ident]>),
    /// The operands of every case. Gives `[index of the chosen case, its value]`.
    Select(Rc<[Wait]>),
    Throw,
    /// The value that the nearest handler was given.
    Caught,
    /// Passes the error of the nearest handler on.
    Rethrow,
    NotImplemented,
    /// The end of a `match` with no subject and no true condition.
    NoCondition,
}

/// What a case of `select` waits for.
#[derive(Clone, Copy)]
pub(crate) enum Wait {
    Receive,
    Send,
    Await,
    After,
    Default,
}

pub(crate) struct Argument<P: Phase> {
    pub kind: ArgKind,
    pub value: Expr<P>,
}

pub(crate) struct Call<P: Phase> {
    pub callee: Expr<P>,
    pub arguments: Vec<Argument<P>>,
    pub site: P::Site,
}

pub(crate) struct Declaration<P: Phase> {
    pub keyword: Keyword,
    pub target: Target<P>,
    pub value: Expr<P>,
    pub doc: Option<Name>,
    pub tags: Vec<Tag<P>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keyword {
    Val,
    Var,
    /// Like `var`, for the names of a parameter, an arm or a caught error, which nobody has to use.
    Given,
}

pub(crate) enum Target<P: Phase> {
    Name(P::Binder),
    Pattern(P::Pattern, P::Decision),
}

pub(crate) struct Tag<P: Phase> {
    pub name: Name,
    pub span: Span,
    /// Gives the list of arguments, if there are any.
    pub arguments: Option<Function<P>>,
    pub argument_spans: Vec<Span>,
}

pub(crate) struct Function<P: Phase> {
    pub role: Role,
    pub name: Option<Name>,
    pub span: Span,
    pub parameters: Vec<Parameter<P>>,
    /// One for each parameter, unless the function is foreign.
    pub binders: Vec<P::Binder>,
    pub variadic: bool,
    /// The limit, or `nil`, of the nursery that each call opens.
    pub nursery: Option<Expr<P>>,
    /// `None` if the function is foreign.
    pub body: Option<Block<P>>,
    pub frame: P::Frame,
}

/// Why a function exists. Only a literal is one to the programmer, and so to `recur`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Literal,
    Module,
    /// The body of a `spawn`.
    Task,
    /// A default or the arguments of a tag, which see the top level only.
    Detached,
}

/// A parameter of a function, or a field of a struct.
pub(crate) struct Parameter<P: Phase> {
    pub name: Option<Name>,
    /// That of the name or the pattern.
    pub span: Span,
    pub types: Vec<TypeTag>,
    pub default: Option<Fallback<P>>,
}

/// The value of a parameter that is left out.
pub(crate) enum Fallback<P: Phase> {
    Constant(Constant),
    Computed(Box<Function<P>>),
}

pub(crate) struct Block<P: Phase> {
    pub scope: P::Scope,
    pub statements: Vec<Statement<P>>,
}

pub(crate) struct Statement<P: Phase> {
    /// Set if the expression is deferred to the end of the block.
    pub defer: Option<When>,
    pub expr: Expr<P>,
}

/// The outcomes of a block for which a `defer` runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    OnSuccess,
    OnError,
}

pub(crate) struct Match<P: Phase> {
    pub subject: Expr<P>,
    pub arms: Vec<Arm<P>>,
    pub decision: P::Decision,
}

pub(crate) struct Arm<P: Phase> {
    pub scope: P::Scope,
    pub pattern: P::Pattern,
    pub guard: Option<Expr<P>>,
    pub body: Expr<P>,
    pub span: Span,
}

impl<P: Phase> Kind<P> {
    pub fn at(self, span: Span) -> Expr<P> {
        Expr { kind: self, span }
    }
}
