//! Structural equality and order. Nested values wait in a list, so depth costs no Rust stack.

use std::cell::RefCell;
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
    compare_pair(left, right, &mut pending) && all_equal(pending)
}

fn all_equal(mut pending: Pending) -> bool {
    while let Some((left, right)) = pending.pop() {
        if !compare_pair(left, right, &mut pending) {
            return false;
        }
    }
    true
}

fn compare_pair<'a>(left: &'a Value, right: &'a Value, pending: &mut Pending<'a>) -> bool {
    if left.kind() == Kind::LiveMap || right.kind() == Kind::LiveMap {
        return equal_despite_cycles(left, right);
    }
    equal_at_top(left, right, pending)
}

/// A live map may hold itself, so a pair that comes up again is taken to be equal.
#[cold]
fn equal_despite_cycles(left: &Value, right: &Value) -> bool {
    thread_local! {
        static ASSUMED: RefCell<Vec<[Value; 2]>> = const { RefCell::new(Vec::new()) };
    }
    let is_this_pair = |[a, b]: &[Value; 2]| a.is_identical(left) && b.is_identical(right);
    if ASSUMED.with_borrow(|assumed| assumed.iter().any(is_this_pair)) {
        return true;
    }
    let earlier = ASSUMED.with_borrow(Vec::len);
    ASSUMED.with_borrow_mut(|assumed| assumed.push([left.clone(), right.clone()]));
    let mut pending = Vec::new();
    let is_equal =
        with_more_stack(|| equal_at_top(left, right, &mut pending) && all_equal(pending));
    if !is_equal || earlier == 0 {
        ASSUMED.with_borrow_mut(|assumed| assumed.truncate(earlier));
    }
    is_equal
}

fn with_more_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(32 << 10, 1 << 20, work)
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
        (View::Map(left), View::Map(right)) => {
            // Finding a key compares keys, which may be maps in turn.
            let find = |key: &Value| with_more_stack(|| right.get(key));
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
