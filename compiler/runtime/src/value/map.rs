//! Maps, in insertion order: a row of keys and values while small, and a [`table`] when large.
//!
//! A *live* map is what `import` gives: a holder of an ordinary map, which is replaced whenever an
//! export changes. Changing one gives an ordinary map.

use super::{Kind, Value, table};

/// Up to this many entries, looking at each key is quicker than hashing.
pub(super) const SMALL: usize = 12;

#[derive(Clone)]
#[repr(transparent)]
pub struct Map(pub(super) Value);

impl Default for Map {
    fn default() -> Map {
        Map::new()
    }
}

#[inline(always)]
fn position(slots: &[Value], key: &Value) -> Option<usize> {
    let mut keys = slots.as_chunks::<2>().0.iter().map(|[key, _]| key);
    let entry = if key.is_simple() {
        keys.position(|other| key.is_identical(other))
    } else {
        keys.position(|other| key == other)
    };
    entry.map(|entry| entry * 2)
}

impl Map {
    pub const fn new() -> Map {
        Map(Value::immediate(Kind::FlatMap, 0, 0))
    }

    /// Keys and values in turn, where the keys are known to differ.
    #[inline(always)]
    pub(crate) fn of_distinct(slots: impl ExactSizeIterator<Item = Value>) -> Map {
        Map(Value::new_block(Kind::FlatMap, 0, slots.len(), slots))
    }

    pub(crate) fn is_small(entries: usize) -> bool {
        (1..=SMALL).contains(&entries)
    }

    /// `origin` is whatever keeps it up to date.
    pub(crate) fn live(content: Map, origin: Value) -> Map {
        Map(Value::new_block(Kind::LiveMap, 0, 2, [content.0, origin]))
    }

    #[inline(always)]
    fn content(&self) -> &Value {
        self.0.slot_of(Kind::LiveMap, 0).unwrap_or(&self.0)
    }

    #[inline]
    pub fn len(&self) -> usize {
        let map = self.content();
        if map.kind() == Kind::TableMap { table::len(map) } else { map.slots().len() / 2 }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        let map = self.content();
        if map.kind() == Kind::TableMap {
            return table::get(map, key);
        }
        map.slots().get(position(map.slots(), key)? + 1)
    }

    pub(crate) fn get_if_unique(&mut self, key: &Value) -> Option<&mut Value> {
        match self.0.kind() {
            _ if !self.0.is_unique() => None,
            Kind::TableMap => table::get_if_unique(&mut self.0, key),
            _ => self.slot_of_key(key).map(|slot| &mut self.0.slots_mut()[slot + 1]),
        }
    }

    /// Where a small map keeps this key, for inline caches. The value is in the next slot.
    pub(crate) fn slot_of_key(&self, key: &Value) -> Option<usize> {
        position(self.0.slots(), key).filter(|_| self.0.kind() == Kind::FlatMap)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> {
        let map = self.content();
        let (small, large) = match map.kind() {
            Kind::TableMap => (&[][..], Some(table::iter(map))),
            _ => (map.slots(), None),
        };
        let small = small.as_chunks().0.iter().map(|[key, value]| (key, value));
        small.chain(large.into_iter().flatten())
    }

    #[inline(always)]
    fn detach(&mut self) {
        if self.0.kind() == Kind::LiveMap {
            self.0 = self.content().clone();
        }
    }

    #[inline]
    pub fn insert(&mut self, key: Value, value: Value) {
        self.detach();
        if self.0.kind() == Kind::TableMap {
            table::insert(&mut self.0, key, value);
        } else if let Some(slot) = position(self.0.slots(), &key) {
            self.0.slots_mut()[slot + 1].assign(value);
        } else if self.len() < SMALL {
            self.0.push_pair(key, value);
        } else {
            self.0 = table::from_entries(self.iter().chain([(&key, &value)]));
        }
    }

    pub fn remove(&mut self, key: &Value) {
        self.detach();
        if self.0.kind() == Kind::TableMap {
            if table::remove(&mut self.0, key) {
                *self = self.iter().map(|(key, value)| (key.clone(), value.clone())).collect();
            }
        } else if let Some(slot) = position(self.0.slots(), key) {
            let (before, after) = (&self.0.slots()[..slot], &self.0.slots()[slot + 2..]);
            let kept = before.iter().chain(after).cloned();
            self.0 = Value::new_block(Kind::FlatMap, 0, before.len() + after.len(), kept);
        }
    }
}

impl FromIterator<(Value, Value)> for Map {
    fn from_iter<Entries: IntoIterator<Item = (Value, Value)>>(entries: Entries) -> Map {
        let entries = entries.into_iter();
        let mut map = match entries.size_hint().0 {
            0 => Map::new(),
            promised => Map(Value::new_block(Kind::FlatMap, 0, promised.min(SMALL) * 2, [])),
        };
        entries.for_each(|(key, value)| map.insert(key, value));
        map
    }
}
