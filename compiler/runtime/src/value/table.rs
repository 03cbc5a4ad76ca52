//! A large map: a list of keys and values in insertion order, and an index from hashes into it.
//!
//! The list is already persistent. The index need not be, because it is only a hint: each version
//! of the map checks a position against its own list. So all versions share one mutable hash table,
//! and the newest adds to it. A version that branches off, and a key whose hash is taken, use a
//! persistent overflow index instead.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasherDefault, Hasher};

use super::{Kind, List, Value};

// The slots of a table.
const ENTRIES: usize = 0;
const INDEX: usize = 1;
const OVERFLOW: usize = 2;
const LENGTH: usize = 3;

struct Index {
    positions: RefCell<HashMap<u64, u32, AlreadyHashed>>,
    /// The length of the newest version's list.
    newest: Cell<usize>,
}

/// Probed linearly from the hash.
type Overflow = im::HashMap<u64, u32, AlreadyHashed>;

type AlreadyHashed = BuildHasherDefault<Passthrough>;

#[derive(Default)]
struct Passthrough(u64);

impl Hasher for Passthrough {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.first_chunk().map_or(0, |&hash| u64::from_ne_bytes(hash));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub(super) fn from_entries<'a>(entries: impl Iterator<Item = (&'a Value, &'a Value)>) -> Value {
    let positions = RefCell::new(HashMap::with_capacity_and_hasher(28, AlreadyHashed::default()));
    let index = Value::new_object(Kind::Opaque, Index { positions, newest: Cell::new(0) });
    let mut table =
        Value::new_block(Kind::TableMap, 0, 4, [List::new().into(), index, Value::NIL, 0.into()]);
    entries.for_each(|(key, value)| insert(&mut table, key.clone(), value.clone()));
    table
}

#[inline(always)]
fn parts(table: &Value) -> (&List, &Index, &Value) {
    let slots = table.slots();
    let parts = slots[ENTRIES].as_list().zip(slots[INDEX].object());
    let (entries, index) = parts.expect("a table has a list and an index");
    (entries, index, &slots[OVERFLOW])
}

pub(super) fn len(table: &Value) -> usize {
    (table.slots()[LENGTH].word() >> 8) as usize
}

/// The position of a key in the list.
#[inline(always)]
fn find(table: &Value, key: &Value, hash: u64) -> Option<usize> {
    let (entries, index, overflow) = parts(table);
    let holds_key = |&position: &usize| entries.get(position).is_some_and(|other| other == key);
    let hinted = index.positions.borrow().get(&hash).map(|&position| position as usize);
    hinted.filter(holds_key).or_else(|| {
        let overflow = overflow.object::<Overflow>()?;
        let probes = (0..).map_while(|step| overflow.get(&hash.wrapping_add(step)));
        probes.map(|&position| position as usize).find(holds_key)
    })
}

pub(super) fn get<'a>(table: &'a Value, key: &Value) -> Option<&'a Value> {
    parts(table).0.get(find(table, key, key.hash_code())? + 1)
}

pub(super) fn get_if_unique<'a>(table: &'a mut Value, key: &Value) -> Option<&'a mut Value> {
    let position = find(table, key, key.hash_code())?;
    entries_mut(table).get_if_unique(position + 1)
}

pub(super) fn iter(table: &Value) -> impl DoubleEndedIterator<Item = (&Value, &Value)> {
    let entries = parts(table).0;
    (0..entries.len() / 2)
        .filter_map(|entry| entries.get(entry * 2).zip(entries.get(entry * 2 + 1)))
        .filter(|(key, _)| !key.is_unset())
}

#[inline(always)]
fn entries_mut(table: &mut Value) -> &mut List {
    table.slots_mut()[ENTRIES].as_list_mut().expect("a table has a list")
}

pub(super) fn insert(table: &mut Value, key: Value, value: Value) {
    let hash = key.hash_code();
    if let Some(position) = find(table, &key, hash) {
        return entries_mut(table).set(position + 1, value);
    }
    let length = len(table) + 1;
    table.slots_mut()[LENGTH] = length.into();
    if let Some(overflow) = record_next_position(table, hash) {
        table.slots_mut()[OVERFLOW] = Value::new_object(Kind::Opaque, overflow);
    }
    entries_mut(table).extend([key, value]);
}

/// Gives a new overflow index if the shared one would not do.
fn record_next_position(table: &Value, hash: u64) -> Option<Overflow> {
    let (entries, index, overflow) = parts(table);
    let position = entries.len();
    let is_stale = |&position: &u32| entries.get(position as usize).is_none_or(Value::is_unset);
    let is_only_version = table.slots()[INDEX].is_unique();
    if is_only_version || index.newest.get() == position {
        index.newest.set(position + 2);
        match index.positions.borrow_mut().entry(hash) {
            Entry::Occupied(taken) if !(is_only_version && is_stale(taken.get())) => {}
            free => {
                free.insert_entry(position as u32);
                return None;
            }
        }
    }
    let overflow = overflow.object::<Overflow>().cloned().unwrap_or_default();
    let mut probes = (0..).map(|step| hash.wrapping_add(step));
    let free = probes.find(|probe| overflow.get(probe).is_none_or(is_stale))?;
    Some(overflow.update(free, position as u32))
}

/// Leaves a gap in the list, and tells whether the gaps now make it worth rebuilding.
pub(super) fn remove(table: &mut Value, key: &Value) -> bool {
    let Some(position) = find(table, key, key.hash_code()) else { return false };
    let length = len(table) - 1;
    table.slots_mut()[LENGTH] = length.into();
    let entries = entries_mut(table);
    entries.set(position, Value::UNSET);
    entries.set(position + 1, Value::NIL);
    length * 6 < entries.len()
}
