//! The operands that do not fit in an instruction, and the caches that go with them.

use std::cell::Cell;

use slug_passes::cps::{self, Primitive};
use slug_syntax::Name;

use super::{Offset, Operand, Prototype, Reg, TailSite};
use crate::modules::{self, Module};
use crate::value::{Kind, Layout, Schema, Value};

/// A constant key, with where it was found last time.
pub(crate) struct FieldSite {
    pub(crate) key: Value,
    /// The head of the last struct seen here.
    head: Cell<u64>,
    /// The field in that struct, or the key's slot in the last small map.
    slot: Cell<usize>,
    /// The kinds that the struct's field accepts.
    accepts: Cell<u32>,
}

impl FieldSite {
    pub(super) fn new(key: Value) -> FieldSite {
        FieldSite { key, head: Cell::new(u64::MAX), slot: Cell::new(0), accepts: Cell::new(0) }
    }

    #[inline(always)]
    pub(crate) fn cached<'a>(&self, of: &'a Value) -> Option<&'a Value> {
        let slot = self.slot.get();
        if of.head() == self.head.get() {
            return of.slot_of(Kind::Struct, slot);
        }
        let value = of.slot_of(Kind::FlatMap, slot | 1)?;
        of.slot_of(Kind::FlatMap, slot & !1)?.is_identical(&self.key).then_some(value)
    }

    #[inline(always)]
    pub(crate) fn find<'a>(&self, of: &'a Value) -> Option<&'a Value> {
        self.cached(of).or_else(|| self.search(of))
    }

    /// The field of a struct that `value` may be stored in, if the cache knows.
    #[inline(always)]
    pub(crate) fn cached_for_update(&self, of: &Value, value: &Value) -> Option<usize> {
        (of.head() == self.head.get() && self.accepts.get() >> value.kind() as u32 & 1 != 0)
            .then(|| self.slot.get())
    }

    /// Looks the key up in a struct or a map, and remembers where it was.
    #[inline(never)]
    pub(crate) fn search<'a>(&self, of: &'a Value) -> Option<&'a Value> {
        if let Some(instance) = of.as_struct() {
            let layout = instance.schema_id().layout();
            let position = layout.position(&self.key)?;
            self.head.set(of.head());
            self.slot.set(position);
            self.accepts.set(layout.fields[position].accepts);
            return of.slot_of(Kind::Struct, position);
        }
        let map = of.as_map()?;
        let Some(slot) = map.slot_of_key(&self.key) else { return map.get(&self.key) };
        self.head.set(u64::MAX);
        self.slot.set(slot);
        of.slot_of(Kind::FlatMap, slot + 1)
    }
}

/// A struct of a known schema, with an operand for each field in order.
pub(crate) struct Construction {
    pub(crate) schema: Schema,
    pub(crate) fields: &'static [Operand],
    /// The fields whose types must be checked.
    pub(crate) tagged: Box<[(usize, u32)]>,
}

/// The fields of a `copy`, which all differ.
pub(crate) struct Update {
    pub(crate) fields: Box<[(FieldSite, Operand)]>,
}

/// An open-addressed table from constants to jumps, at most a quarter full.
pub(crate) struct SwitchTable {
    slots: Box<[(Value, Offset)]>,
}

impl SwitchTable {
    pub(super) fn new(cases: Vec<(Value, Offset)>) -> SwitchTable {
        let size = (cases.len() * 4).next_power_of_two();
        let mut table = SwitchTable { slots: vec![(Value::UNSET, Offset(0)); size].into() };
        for (key, offset) in cases {
            let slot = &mut table.slots[table.probe(&key)];
            if slot.0.is_unset() {
                *slot = (key, offset);
            }
        }
        table
    }

    #[inline(always)]
    fn probe(&self, value: &Value) -> usize {
        let hash = match value.kind() {
            _ if value.is_simple() => {
                (value.head() ^ value.word()).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44
            }
            Kind::String | Kind::Bytes => value.hash_code(),
            _ => 0,
        };
        let mut slot = hash as usize;
        loop {
            slot &= self.slots.len() - 1;
            let key = &self.slots[slot].0;
            if key == value || key.is_unset() {
                return slot;
            }
            slot += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn offset(&self, value: &Value) -> Offset {
        self.slots[self.probe(value)].1
    }
}

pub(crate) struct Operation {
    pub(crate) kind: OperationKind,
    pub(crate) operands: &'static [Operand],
}

/// The steps, tests and exits of the continuation-passing form that have no instruction.
pub(crate) enum OperationKind {
    Primitive(Primitive),
    Closure(&'static Prototype),
    NewBox,
    Overload,
    Map,
    Schema(&'static Layout),
    DeclareCell(&'static Module, &'static modules::Cell, &'static cps::Declaration),
    ImportCell(&'static Module, &'static modules::Cell, &'static Name, &'static Name),
    ImportAll(&'static Module, &'static Name),
    NoteScope(&'static [Name]),
    HasSize(u32),
    HasKey,
    IsInstance,
    IsCancellation,
    IsFilled,
    Throw,
    Rethrow,
    /// With the function's code, for a hint.
    NoMatch(&'static [cps::Continuation]),
    Fault(Name, Name),
}

/// A call of an updating host function, whose result goes back where its first argument came from.
pub(crate) struct Loan {
    pub(crate) prototype: &'static Prototype,
    pub(crate) home: Home,
}

pub(crate) enum Home {
    Cell(&'static modules::Cell),
    Box(Reg),
    CapturedBox(u32),
}

pub(crate) struct Selection {
    pub(crate) cases: &'static [cps::SelectCase],
    pub(crate) operands: &'static [Operand],
}

/// A call of the continuation-passing form, in full generality.
pub(crate) struct Request {
    pub(crate) call: &'static cps::Call,
    /// One for each of [`cps::Call::atoms`].
    pub(crate) operands: &'static [Operand],
    /// The symbols of the named arguments or fields.
    pub(crate) names: Box<[Value]>,
    pub(crate) caller: &'static Prototype,
    pub(crate) tail: Option<TailSite>,
}
