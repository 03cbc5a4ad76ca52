//! Function values: closures, and sets of overloads.

use super::{Kind, Value};
use crate::code::Prototype;

impl Value {
    /// A closure with no captures needs no storage, only a serial number to tell it from its twins.
    #[inline(always)]
    pub(crate) fn closure(
        prototype: &'static Prototype,
        captures: impl ExactSizeIterator<Item = Value>,
    ) -> Value {
        let bits = Value::prototype_bits(prototype);
        match captures.len() {
            0 => Value::immediate(Kind::Function, bits, prototype.next_serial()),
            count => Value::new_block(Kind::Function, bits, count, captures),
        }
    }

    /// The closures that a call chooses from, earliest first; none if this is not a function.
    #[inline]
    pub(crate) fn overloads(&self) -> &[Value] {
        match self.kind() {
            Kind::Function => std::slice::from_ref(self),
            Kind::Overloads => self.slots(),
            _ => &[],
        }
    }

    pub(crate) fn prototypes(&self) -> impl Iterator<Item = &'static Prototype> {
        self.overloads().iter().filter_map(Value::prototype)
    }

    /// What a name holds when `newer` is declared over it.
    pub(crate) fn overloaded_with(&self, newer: Value) -> Value {
        self.merged(&newer, true).unwrap_or(newer)
    }

    /// What a name holds when it is also imported from a later module.
    pub(crate) fn imported_before(self, later: &Value) -> Value {
        if self.is_unset() { later.clone() } else { self.merged(later, false).unwrap_or(self) }
    }

    fn merged(&self, other: &Value, other_wins: bool) -> Option<Value> {
        if self.overloads().is_empty() || other.overloads().is_empty() {
            return None;
        }
        let mut all = self.overloads().to_vec();
        for (closure, prototype) in other.overloads().iter().zip(other.prototypes()) {
            let is_twin = |old: &&mut Value| {
                old.prototype().is_some_and(|old| old.has_signature_of(prototype))
            };
            match all.iter_mut().find(is_twin) {
                Some(old) if other_wins => *old = closure.clone(),
                Some(_) => {}
                None => all.push(closure.clone()),
            }
        }
        if all.len() == 1 {
            all.pop()
        } else {
            Some(Value::new_block(Kind::Overloads, 0, all.len(), all))
        }
    }
}
