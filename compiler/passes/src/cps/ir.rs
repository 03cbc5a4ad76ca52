//! First-order continuation-passing form: what the last pass makes, and the machine runs.
//!
//! A function is a flat list of continuations, so a long program is never a deep tree. The machine
//! relies on these rules:
//!
//! - Continuation 0 is the entry. It has no parameters; those of the function are already bound.
//! - Control only moves to later continuations, except that `recur` jumps back to a loop head.
//! - A variable is bound once, by a parameter or a step that comes before all its uses on every path.
//!   Only [`Op::Assign`] changes it afterwards.
//! - A continuation with parameters is reached by jumps, or is the `then` of one call, or is a
//!   handler: never a mix. The `then` of a call and a handler each have exactly one parameter.
//! - The targets of a branch or a switch have no parameters.

use slug_dec64::Dec64;
use slug_syntax::{Name, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub doc: Option<Name>,
    pub cells: Vec<Cell>,
    pub layouts: Vec<Layout>,
    /// Every function, however deeply it was nested. The first is the module's body.
    pub functions: Vec<Function>,
}

/// A variable that lives as long as the module: a top-level name, an imported name, or a name that
/// is bound nowhere. It is empty until a declaration or an import fills it.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub name: Name,
    pub origin: Origin,
    pub exported: bool,
    /// Whether the module has an assignment to it.
    pub assigned: bool,
    /// Its top-level declarations in source order; overloads have several.
    pub declarations: Vec<Declaration>,
}

/// Starts the name of the variable that holds the map of a `{*}`, which no program can write.
pub(crate) const OPENED_MAP: &str = "{*}";

impl Cell {
    /// Whether it holds the map of a `{*}` whose names are only known at run time.
    pub fn is_opened_map(&self) -> bool {
        self.name.starts_with(OPENED_MAP)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Declared at the top level, and perhaps imported there too.
    Declared,
    /// Only imported, at the top level.
    Imported,
    /// Imported in an inner block, and so not one of the module's own names.
    Inner,
    Unbound,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub span: Span,
    pub doc: Option<Name>,
    pub tags: Vec<Tag>,
    /// Whether it is a `val` in an input to the REPL, which later inputs may replace but not assign.
    pub is_session_val: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tag {
    /// Without its `@`.
    pub name: Name,
    pub span: Span,
    /// A function with no parameters or captures that gives the list of arguments, if there are any.
    pub arguments: Option<FunctionId>,
    pub argument_spans: Vec<Span>,
}

/// The fields of a `struct { … }` expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub name: Name,
    pub fields: Vec<Parameter>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// The name that it was declared under, for traces and messages.
    pub name: Option<Name>,
    pub span: Span,
    /// Parameter `i` is variable `i`.
    pub parameters: Vec<Parameter>,
    /// Whether the last parameter collects the remaining arguments.
    pub variadic: bool,
    pub captures: u32,
    /// One more than the highest variable.
    pub variables: u32,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    Code(Vec<Continuation>),
    /// The host function `module.name`.
    Foreign,
}

/// A parameter of a function, or a field of a struct.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// `None` for a pattern or `_`.
    pub name: Option<Name>,
    /// A value must be `nil` or have one of these types. With none, any value will do.
    pub types: Vec<TypeTag>,
    pub default: Option<DefaultValue>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeTag {
    Num,
    Str,
    Bool,
    Sym,
    Bytes,
    List,
    Map,
    Fn,
    Task,
    Chan,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DefaultValue {
    Constant(Constant),
    /// A function with no parameters or captures.
    Computed(FunctionId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Continuation {
    pub parameters: Vec<Var>,
    /// Where an error in a step or in the exit goes; with `None`, to the caller's handler. A handler
    /// receives a *raised error*: an opaque record of the thrown value, its trace and its cause.
    pub handler: Option<Label>,
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// The source of the exit.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// `None` when the result is not wanted.
    pub result: Option<Var>,
    pub op: Op,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// An index into the function's continuations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CellId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayoutId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Var(Var),
    Constant(Constant),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Nil,
    Bool(bool),
    Number(Dec64),
    String(Name),
    Symbol(Name),
    Bytes(Vec<u8>),
    EmptyList,
    EmptyMap,
}

/// An operation that runs no Slug code and never waits. It may fault.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Atom(Atom),
    /// Changes a variable that no closure captures.
    Assign(Var, Atom),
    /// Faults if the cell is empty.
    GetCell(CellId),
    /// Assignment: replaces everything in the cell, and ends its imports. Faults if it is empty.
    SetCell(CellId, Atom),
    /// Fills the cell, or adds an overload to it. The number picks one of [`Cell::declarations`].
    DeclareCell(CellId, u32, Atom),
    /// Makes the cell follow an export (the second name) of a module (the first) that is already
    /// loaded or loading. Doing so again changes nothing.
    ImportCell(CellId, Name, Name),
    /// Notes a top-level `{*}` import of a module, for `isDefined`. The names in use also get an
    /// [`Op::ImportCell`] each; the rest need no cell.
    ImportAll(Name),
    /// A home for a captured variable that changes, or that is captured before it is declared.
    NewBox(Option<Atom>),
    /// Faults with the variable's name if the box is empty.
    GetBox(Var, Name),
    SetBox(Var, Atom),
    /// What a local name holds after it is declared again: the second value, or if both are
    /// functions, their overloads.
    Overload(Atom, Atom),
    /// Faults if the function is foreign and there is no such host function.
    Closure(FunctionId, Vec<Atom>),
    Capture(u32),
    /// The running closure, so that a local function can name itself without a cycle.
    Itself,
    /// One of the built-in functions.
    Builtin(Name),
    Schema(LayoutId),
    List(Vec<Atom>),
    Map(Vec<(Atom, Atom)>),
    /// Joins display forms.
    Interpolate(Vec<Atom>),
    /// `value copy { … }`.
    Copy(Atom, Vec<(Name, Atom)>),
    /// Tells the next `isDefined` which local names are in scope, and which maps `{*}` has opened.
    NoteScope(Vec<Name>, Vec<Atom>),
    Primitive(Primitive, Vec<Atom>),
}

/// Each comment gives the operands, where there is more to say than the name does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Negate,
    Complement,
    Not,
    /// `false` for `nil` and `false`, otherwise `true`.
    Truth,
    Compare(Comparison),
    /// `list, item`
    Append,
    /// `item, list`
    Prepend,
    /// `list, more`: joins two lists, and faults as `...more` should.
    Spread,
    /// `map, key, value`
    Put,
    /// The built-in `len`.
    Length,
    /// `value, key`
    Index,
    /// `value, key`: gives `nil` for a `nil` value or a missing field, as on the left of `??`.
    IndexOrNil,
    /// `value, symbol`: `value.?name`.
    HasField,
    /// `value, start, end, step`, with `nil` for a part left out.
    Slice,
    /// `sequence, constant number`: an item that a [`Test::Length`] has shown to be there.
    Item,
    /// `sequence, constant number`: all but that many first items.
    Rest,
    /// `map, keys…`
    Without,
    /// `map, symbol`: the key, symbol or string, under which `{*}` finds that name, or `nil`.
    ScopeKey,
    /// `type string, map or nil`: what `throw Name(map)` throws.
    ErrorMap,
    /// `raised`: the value that was thrown.
    ErrorValue,
    /// `raised, earlier raised`: records the second as the cause of the first, unless it is the same
    /// error or there is a cause already.
    SetCause,
    /// `function`: starts a task that calls it.
    Spawn,
    /// `function`: like `Spawn`, and then calls the result too if that takes no parameters.
    SpawnValue,
    /// `limit or nil`: opens a nursery and makes it current.
    OpenNursery,
    /// Leaves the current nursery, which has been waited for.
    CloseNursery,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    Return(Atom),
    Jump(Label, Vec<Atom>),
    Branch(Test, Label, Label),
    /// Goes to the case equal to the value, or else to the last label.
    Switch(Atom, Vec<(Constant, Label)>, Label),
    /// `then` receives the result. With `None` this is a tail call, and there is no handler.
    Call {
        call: Call,
        then: Option<Label>,
    },
    /// `cause` is the raised error being handled here. Throwing its own value keeps its trace.
    Throw {
        value: Atom,
        cause: Option<Var>,
    },
    /// Passes a raised error on unchanged.
    Rethrow(Var),
    /// A `MatchError` that shows the value.
    NoMatch(Atom),
    /// A fault known at compile time: its type and its message.
    Fault(Name, Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Truthy(Atom),
    Compare(Comparison, Atom, Atom),
    /// A list or bytes with exactly, or at least, this many items.
    Length {
        of: Atom,
        length: u32,
        exact: bool,
    },
    /// A map, with exactly this many entries if a size is given.
    IsMap(Atom, Option<u32>),
    /// A map that has this key.
    HasKey(Atom, Atom),
    /// A struct of this schema. Faults if the second is not a schema.
    IsInstance(Atom, Atom),
    /// A raised error that is a cancellation, which no handler may stop.
    IsCancellation(Var),
    /// A box that has been given a value.
    IsFilled(Var),
}

/// Whatever may run Slug code, or wait.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    Function(Atom, Vec<Argument>),
    /// `schema { … }`, which may evaluate defaults. Never a tail call, like all below.
    Construct(Atom, Vec<(Name, Atom)>),
    /// Fits arguments to the running function's parameters, without checking tags, and gives one
    /// item for each parameter as a list. It serves a `recur` that has a spread.
    Rebind(Vec<Argument>),
    /// Loads each module that is not loaded or loading. Gives `nil`; [`Op::ImportCell`] does the rest.
    Load(Vec<Name>),
    /// Waits for the current nursery's tasks, then throws the first failure that is left, only once.
    JoinNursery,
    /// Cancels the current nursery's tasks and waits for them. Never throws.
    CancelNursery,
    /// Gives `[index of the chosen case, its value]`.
    Select(Vec<SelectCase>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Positional(Atom),
    Spread(Atom),
    Named(Name, Atom),
}

#[derive(Clone, Debug, PartialEq)]
pub enum SelectCase {
    Receive(Atom),
    /// The channel and the value.
    Send(Atom, Atom),
    Await(Atom),
    After(Atom),
    Default,
}
