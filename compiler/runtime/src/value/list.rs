//! Lists: a flat row of items while that is cheap, and a trie over it when it is not.
//!
//! A flat list grows into the spare slots of its block, whoever else holds the block. Only a long
//! list that is changed while shared, in a way that the other owners would see, becomes a tree.

use std::ops::Range;

use super::block::End;
use super::{Kind, Value, trie};

/// Up to this length, copying is quicker than any sharing.
const SHORT: usize = 24;

#[derive(Clone)]
#[repr(transparent)]
pub struct List(pub(super) Value);

impl Default for List {
    fn default() -> List {
        List::new()
    }
}

impl List {
    pub const fn new() -> List {
        List(Value::immediate(Kind::FlatList, 0, 0))
    }

    /// Like `collect`, for items that know their number.
    #[inline(always)]
    pub(crate) fn exactly(items: impl ExactSizeIterator<Item = Value>) -> List {
        if items.len() == 0 { List::new() } else { List(Value::new_flat(items.len(), 0, items)) }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.length()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&Value> {
        match self.0.flat_items() {
            Some(items) => items.get(index),
            None if index < self.len() => trie::get(&self.0, index),
            None => None,
        }
    }

    pub(crate) fn get_if_unique(&mut self, index: usize) -> Option<&mut Value> {
        self.0.flat_items_if_unique()?.get_mut(index)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.get(index).expect("the index is within the list"))
    }

    /// Keeps only this range, clamped to the list.
    #[inline(always)]
    pub(crate) fn keep(&mut self, range: Range<usize>) {
        let end = range.end.min(self.len());
        if range.start < end {
            self.0.narrow(range.start, end);
        } else {
            *self = List::new();
        }
    }

    /// Replaces an item; does nothing if there is none.
    #[inline]
    pub fn set(&mut self, index: usize, item: Value) {
        if index >= self.len() {
            return;
        }
        if let Some(items) = self.0.flat_items_if_unique() {
            items[index].assign(item);
        } else {
            self.set_shared(index, item);
        }
    }

    #[inline(never)]
    fn set_shared(&mut self, index: usize, item: Value) {
        if self.len() > SHORT && !trie::is_better_flat(&self.0) {
            return trie::set(&mut self.0, index, item);
        }
        self.reallocate(0, 0);
        self.set(index, item);
    }

    #[inline(always)]
    pub fn push(&mut self, item: Value) {
        self.add(End::Back, item);
    }

    #[inline(always)]
    pub(crate) fn push_front(&mut self, item: Value) {
        self.add(End::Front, item);
    }

    #[inline(always)]
    fn add(&mut self, end: End, item: Value) {
        if let Err(item) = self.0.try_add(end, item) {
            self.make_room_and_add(end, item);
        }
    }

    #[inline(never)]
    fn make_room_and_add(&mut self, end: End, item: Value) {
        let length = self.len();
        let is_own = self.0.flat_items_if_unique().is_some();
        self.0.trim_if_unique();
        if !is_own || self.0.room(end) == 0 {
            let extra = if is_own || length == 0 {
                length.max(4)
            } else if length <= SHORT {
                4 - length % 4
            } else if trie::is_better_flat(&self.0)
                || self.0.reaches(end) && self.0.first_outgrowth()
            {
                length
            } else {
                return trie::add(&mut self.0, end, item);
            };
            // Keeping the room at the other end keeps a double-ended queue linear.
            let kept =
                |other: End| if length > SHORT { self.0.room(other).min(length / 2) } else { 0 };
            match end {
                End::Front => self.reallocate(extra, kept(End::Back)),
                End::Back => self.reallocate(kept(End::Front), extra),
            }
        }
        self.0.claim(end, item);
    }

    /// Moves to a flat block of its own, with about this much room at each end.
    fn reallocate(&mut self, front: usize, back: usize) {
        let share = ((Value::MAX_LENGTH - self.len()) / 2).max(1);
        let (front, back) = (front.min(share), back.min(share));
        let capacity = front + self.len() + back;
        self.0 = if let Some(items) = self.0.flat_items_if_unique() {
            Value::new_flat(capacity, front, items.iter_mut().map(Value::vacate))
        } else if let Some(items) = self.0.flat_items() {
            Value::new_flat(capacity, front, items.iter().cloned())
        } else {
            Value::new_flat(capacity, front, self.iter().cloned())
        };
    }

    /// Joins another list on, in time proportional to the shorter.
    pub(crate) fn append(&mut self, mut other: List) {
        let (length, more) = (self.len(), other.len());
        if length == 0 {
            *self = other;
        } else if let Some((first, second)) = self.0.flat_items().zip(other.0.flat_items())
            && length + more <= SHORT
            && self.0.room(End::Back) < more
        {
            self.0 = Value::new_flat(length + more, 0, first.iter().chain(second).cloned());
        } else if length >= more {
            self.extend(other.iter().cloned());
        } else {
            self.iter().rev().for_each(|item| other.push_front(item.clone()));
            *self = other;
        }
    }
}

/// The quick case of adding to a list. Each gives the item back if there is more to do.
impl Value {
    #[inline(always)]
    pub(crate) fn try_push_back(&mut self, item: Value) -> Result<(), Value> {
        self.try_add(End::Back, item)
    }

    #[inline(always)]
    pub(crate) fn try_push_front(&mut self, item: Value) -> Result<(), Value> {
        self.try_add(End::Front, item)
    }

    #[inline(always)]
    fn try_add(&mut self, end: End, item: Value) -> Result<(), Value> {
        // A short list is copied sooner than give the cycle collector one more block to watch.
        let is_harmless = || self.is_unique() || item.block().is_none() || self.length() > SHORT;
        if self.reaches(end) && self.room(end) > 0 && is_harmless() {
            self.claim(end, item);
            return Ok(());
        }
        Err(item)
    }
}

impl Extend<Value> for List {
    fn extend<Items: IntoIterator<Item = Value>>(&mut self, items: Items) {
        items.into_iter().for_each(|item| self.push(item));
    }
}

impl FromIterator<Value> for List {
    #[inline]
    fn from_iter<Items: IntoIterator<Item = Value>>(items: Items) -> List {
        let mut items = items.into_iter();
        let mut list = match items.size_hint().0 {
            0 => List::new(),
            promised => List(Value::new_flat(promised, 0, items.by_ref())),
        };
        list.extend(items);
        list
    }
}
