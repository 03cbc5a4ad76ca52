//! What all the closures of one function literal share: its signature, and its code.

use std::cell::{Cell, OnceCell};
use std::fmt;

use slug_passes::cps::{self, Constant, DefaultValue, FunctionId, TypeTag};
use slug_passes::wording::described;
use slug_syntax::Span;

use super::{Instr, Routine, forever};
use crate::host::HostFunction;
use crate::modules::{Declaration, Module};
use crate::value::{Kind, List, Map, Value};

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

/// A parameter of a function, or a field of a struct.
pub(crate) struct Parameter {
    /// A symbol, or `nil`.
    pub(crate) name: Value,
    pub(crate) types: &'static [TypeTag],
    /// A bit for each [`Kind`].
    pub(crate) accepts: u32,
    pub(crate) default: Option<Fallback>,
}

pub(crate) enum Fallback {
    Constant(Value),
    /// `settled` is its value, once that is known to be the same each time.
    Computed {
        module: &'static Module,
        function: FunctionId,
        settled: OnceCell<Option<&'static Value>>,
    },
}

pub(crate) fn constant(constant: &Constant) -> Value {
    match constant {
        Constant::Nil => Value::NIL,
        Constant::Bool(truth) => (*truth).into(),
        Constant::Number(number) => (*number).into(),
        Constant::String(text) => (**text).into(),
        Constant::Symbol(name) => Value::symbol(name),
        Constant::Bytes(bytes) => Value::bytes(bytes),
        Constant::EmptyList => List::new().into(),
        Constant::EmptyMap => Map::new().into(),
    }
}

/// The kinds of value that a tag stands for.
fn kinds(tag: TypeTag) -> &'static [Kind] {
    match tag {
        TypeTag::Num => &[Kind::Integer, Kind::Decimal],
        TypeTag::Str => &[Kind::ShortString, Kind::String],
        TypeTag::Bool => &[Kind::False, Kind::True],
        TypeTag::Sym => &[Kind::Symbol],
        TypeTag::Bytes => &[Kind::Bytes],
        TypeTag::List => &[Kind::FlatList, Kind::TreeList],
        TypeTag::Map => &[Kind::FlatMap, Kind::TableMap, Kind::LiveMap],
        TypeTag::Fn => &[Kind::Function, Kind::Overloads],
        TypeTag::Task => &[Kind::Task],
        TypeTag::Chan => &[Kind::Channel],
    }
}

impl Parameter {
    pub(crate) fn new(declared: &'static cps::Parameter, module: &'static Module) -> Parameter {
        let kinds = declared.types.iter().flat_map(|&tag| kinds(tag));
        let accepts =
            kinds.fold(0, |accepts, &kind| accepts | 1 << kind as u32 | 1 << Kind::Nil as u32);
        Parameter {
            name: declared.name.as_deref().map_or(Value::NIL, Value::symbol),
            types: &declared.types,
            accepts: if accepts == 0 { u32::MAX } else { accepts },
            default: declared.default.as_ref().map(|default| match default {
                DefaultValue::Constant(value) => Fallback::Constant(constant(value)),
                DefaultValue::Computed(function) => {
                    Fallback::Computed { module, function: *function, settled: OnceCell::new() }
                }
            }),
        }
    }

    pub(crate) fn untagged(name: &str, default: Option<Value>) -> Parameter {
        let default = default.map(Fallback::Constant);
        Parameter { name: Value::symbol(name), types: &[], accepts: u32::MAX, default }
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, value: &Value) -> bool {
        self.accepts >> value.kind() as u32 & 1 != 0
    }

    pub(crate) fn constant_default(&self) -> Option<&Value> {
        match self.default.as_ref()? {
            Fallback::Constant(value) => Some(value),
            Fallback::Computed { module, function, settled } => {
                *settled.get_or_init(|| super::known::constant_result(module, *function))
            }
        }
    }

    pub(crate) fn label(&self) -> &'static str {
        self.name.as_symbol().unwrap_or("_")
    }

    /// What it accepts, as in `a number or a string`.
    pub(crate) fn expectation(&self) -> String {
        let words = |&tag| if tag == TypeTag::Bytes { "bytes" } else { described(tag) };
        self.types.iter().map(words).collect::<Vec<_>>().join(" or ")
    }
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
        let prototype = forever(Prototype {
            entry: Cell::new((&Instr::Finish, 0)),
            plain_count: if variadic { usize::MAX } else { parameters.len() },
            required: fixed
                .iter()
                .rposition(|parameter| parameter.default.is_none())
                .map_or(0, |i| i + 1),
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
