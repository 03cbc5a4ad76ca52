//! What a parameter accepts, and what it is when it is left out.

use std::cell::OnceCell;

use slug_passes::cps::{self, DefaultValue, FunctionId, TypeTag};
use slug_passes::wording::described;

use super::known::{constant, constant_result};
use crate::modules::Module;
use crate::value::{Kind, Value};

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
                *settled.get_or_init(|| constant_result(module, *function))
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
