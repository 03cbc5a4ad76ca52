//! Structural equality and order. Nested values wait in a list, so depth costs no Rust stack.

use std::cmp::Ordering;

use super::{Kind, Value, View};

type Pending<'a> = Vec<(&'a Value, &'a Value)>;

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Value) -> bool {
        self.is_identical(other)
            || !self.is_simple() && !other.is_simple() && deeply_equal(self, other)
    }
}

impl Eq for Value {}

#[inline(never)]
fn deeply_equal(left: &Value, right: &Value) -> bool {
    let mut pending = Vec::new();
    let mut next = Some((left, right));
    while let Some((left, right)) = next {
        if !equal_at_top(left, right, &mut pending) {
            return false;
        }
        next = pending.pop();
    }
    true
}

fn equal_at_top<'a>(left: &'a Value, right: &'a Value, pending: &mut Pending<'a>) -> bool {
    let mut may_be_equal = |(left, right): (&'a Value, &'a Value)| {
        left.is_identical(right) || {
            let both_compound = !left.is_simple() && !right.is_simple();
            pending.extend(both_compound.then_some((left, right)));
            both_compound
        }
    };
    match (left.view(), right.view()) {
        (View::String(left), View::String(right)) => left == right,
        (View::Bytes(left), View::Bytes(right)) => left == right,
        (View::List(left), View::List(right)) => {
            left.len() == right.len() && left.iter().zip(right.iter()).all(may_be_equal)
        }
        (View::Struct(_), View::Struct(_)) => {
            left.head() == right.head() && left.slots().iter().zip(right.slots()).all(may_be_equal)
        }
        // Modules can export each other, and comparing their contents might never end.
        _ if left.kind() == Kind::LiveMap && right.kind() == Kind::LiveMap => false,
        (View::Map(left), View::Map(right)) => {
            // Finding a key compares keys, which may be maps in turn.
            let find = |key: &Value| stacker::maybe_grow(32 << 10, 1 << 20, || right.get(key));
            let is_matched = |(key, value)| find(key).is_some_and(|it| may_be_equal((value, it)));
            left.len() == right.len() && left.iter().all(is_matched)
        }
        _ => false,
    }
}

impl Value {
    /// The order of two numbers, two strings or two symbols.
    #[inline(always)]
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        if let Some((left, right)) = self.both_scaled(other) {
            return Some(left.cmp(&right));
        }
        if self.kind() == Kind::ShortString && other.kind() == Kind::ShortString {
            let key = |text: &Value| {
                ((text.head() >> 16).swap_bytes(), text.word().swap_bytes(), text.extra() as u8)
            };
            return Some(key(self).cmp(&key(other)));
        }
        if let Some((left, right)) = self.as_number().zip(other.as_number()) {
            return Some(left.cmp(&right));
        }
        let texts =
            self.as_str().zip(other.as_str()).or_else(|| self.as_symbol().zip(other.as_symbol()));
        texts.map(|(left, right)| left.cmp(right))
    }
}
