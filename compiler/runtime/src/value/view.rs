//! Looking at a value by its type, and making one from Rust's.

use slug_dec64::Dec64;

use super::{Kind, List, Map, Struct, Value};

#[derive(Clone, Copy)]
pub enum View<'a> {
    Nil,
    Bool(bool),
    Number(Dec64),
    String(&'a str),
    Symbol(&'a str),
    Bytes(&'a [u8]),
    List(&'a List),
    Map(&'a Map),
    Struct(&'a Struct),
    Schema,
    Function,
    Task,
    Channel,
}

impl Value {
    #[inline]
    pub fn view(&self) -> View<'_> {
        let view = match self.kind() {
            Kind::False => Some(View::Bool(false)),
            Kind::True => Some(View::Bool(true)),
            Kind::Integer | Kind::Decimal => self.as_number().map(View::Number),
            Kind::ShortString | Kind::String => self.as_str().map(View::String),
            Kind::Symbol => self.as_symbol().map(View::Symbol),
            Kind::Bytes => self.as_bytes().map(View::Bytes),
            Kind::FlatList | Kind::TreeList => self.as_list().map(View::List),
            Kind::FlatMap | Kind::TableMap | Kind::LiveMap => self.as_map().map(View::Map),
            Kind::Struct => self.as_struct().map(View::Struct),
            Kind::Schema => Some(View::Schema),
            Kind::Function | Kind::Overloads => Some(View::Function),
            Kind::Task => Some(View::Task),
            Kind::Channel => Some(View::Channel),
            Kind::Nil | Kind::Unset | Kind::Box | Kind::Node | Kind::Opaque => None,
        };
        view.unwrap_or(View::Nil)
    }

    /// The name of its type, as in `:number`. Structs and schemas are both `struct`.
    pub fn type_name(&self) -> &'static str {
        match self.view() {
            View::Nil => "nil",
            View::Bool(_) => "bool",
            View::Number(_) => "number",
            View::String(_) => "string",
            View::Symbol(_) => "symbol",
            View::Bytes(_) => "bytes",
            View::List(_) => "list",
            View::Map(_) => "map",
            View::Struct(_) | View::Schema => "struct",
            View::Function => "function",
            View::Task => "task",
            View::Channel => "channel",
        }
    }

    /// What `type` gives: a struct's schema, or else a symbol.
    #[inline]
    pub fn type_of(&self) -> Value {
        thread_local! {
            static BY_KIND: [std::cell::OnceCell<Value>; Kind::Opaque as usize + 1] = Default::default();
        }
        match self.as_struct() {
            Some(instance) => instance.schema(),
            None => BY_KIND.with(|types| {
                types[self.kind() as usize].get_or_init(|| Value::symbol(self.type_name())).clone()
            }),
        }
    }

    /// A map with symbol keys.
    pub fn record<const N: usize>(fields: [(&str, Value); N]) -> Value {
        fields.into_iter().map(|(name, value)| (Value::symbol(name), value)).collect()
    }

    /// `None` unless it is a whole number that fits.
    #[inline(always)]
    pub fn as_integer(&self) -> Option<i64> {
        self.as_scaled().map(|scaled| scaled >> 8).or_else(|| self.as_number()?.to_i64())
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::immediate(if truth { Kind::True } else { Kind::False }, 0, 0)
    }
}

impl From<Dec64> for Value {
    #[inline(always)]
    fn from(number: Dec64) -> Value {
        let kind = if number.exponent() == 0 { Kind::Integer } else { Kind::Decimal };
        Value::immediate(kind, 0, number.to_bits() as u64)
    }
}

impl From<i64> for Value {
    #[inline(always)]
    fn from(n: i64) -> Value {
        n.checked_mul(256).map_or_else(|| Dec64::from(n).into(), Value::from_scaled)
    }
}

impl From<i32> for Value {
    #[inline(always)]
    fn from(n: i32) -> Value {
        i64::from(n).into()
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(n: usize) -> Value {
        (n as i64).into()
    }
}

/// `None` is `nil`.
impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(optional: Option<T>) -> Value {
        optional.map_or(Value::NIL, Into::into)
    }
}

/// Collects into a list.
impl FromIterator<Value> for Value {
    fn from_iter<Items: IntoIterator<Item = Value>>(items: Items) -> Value {
        List::from_iter(items).into()
    }
}

/// Collects into a map.
impl FromIterator<(Value, Value)> for Value {
    fn from_iter<Entries: IntoIterator<Item = (Value, Value)>>(entries: Entries) -> Value {
        Map::from_iter(entries).into()
    }
}
