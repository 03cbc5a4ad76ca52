//! A persistent list: a radix trie of changes, laid over the flat list that it came from.
//!
//! Items have positions on an endless line, where the flat list occupies `0..len`. The list is a
//! window on that line, so a slice moves the window, and adding at either end sets the position just
//! outside it. Where the trie has no leaf, the flat list shows through, so a list becomes a tree in
//! constant time. A change copies the shared nodes on its path, and updates the others in place.

use std::ops::Range;

use super::block::End;
use super::{Kind, List, Value};

const BITS: i64 = 4;
const WIDTH: i64 = 1 << BITS;

// The slots of a tree.
const BASE: usize = 0;
const ROOT: usize = 1;
/// The position that the value's window counts from.
const ORIGIN: usize = 2;
/// The first position that the root covers.
const FIRST: usize = 3;
/// Each child of the root covers `1 << SHIFT` positions.
const SHIFT: usize = 4;
/// The number of changes since the tree was last shared.
const STREAK: usize = 5;

fn number(slot: &Value) -> i64 {
    slot.word() as i64 >> 8
}

fn in_base(base: &Value, position: i64) -> Option<&Value> {
    base.flat_items()?.get(usize::try_from(position).ok()?)
}

#[inline(never)]
pub(super) fn get(tree: &Value, index: usize) -> Option<&Value> {
    let slots: &[Value; 6] = tree.slots().first_chunk()?;
    let position = number(&slots[ORIGIN]) + (tree.start() + index) as i64;
    let offset = (position - number(&slots[FIRST])) as usize;
    let mut shift = number(&slots[SHIFT]);
    let mut node = slots[ROOT].slot_of(Kind::Node, offset >> shift);
    while let (Some(parent), 1..) = (node, shift) {
        shift -= BITS;
        node = parent.slot_of(Kind::Node, (offset >> shift) % WIDTH as usize);
    }
    node.or_else(|| in_base(&slots[BASE], position))
}

/// Whether a tree has had one owner for long enough to pay for flattening it.
pub(super) fn is_better_flat(list: &Value) -> bool {
    let streak = list.slot_of(Kind::TreeList, STREAK).map_or(0, number);
    list.is_unique() && streak as usize > list.length() / 4
}

pub(super) fn set(list: &mut Value, index: usize, item: Value) {
    write(list, index as i64, 0..list.length() as i64, item);
}

pub(super) fn add(list: &mut Value, end: End, item: Value) {
    let length = list.length() as i64;
    match end {
        End::Front => write(list, -1, -1..length, item),
        End::Back => write(list, length, 0..length + 1, item),
    }
}

/// Sets one item and moves the window. Both are given relative to the old window.
fn write(list: &mut Value, index: i64, window: Range<i64>, item: Value) {
    if list.kind() == Kind::FlatList {
        let slots = [list.take(), Value::NIL, 0.into(), index.into(), 0.into(), 0.into()];
        *list = Value::new_block(Kind::TreeList, 0, slots.len(), slots);
    }
    let (start, was_unique) = (list.start() as i64, list.is_unique());
    list.set_tree_length((window.end - window.start) as usize);
    let [base, root, origin, first, shift, streak] = list.slots_mut() else { return };
    let zero = number(origin) + start;
    let (position, window) = (zero + index, zero + window.start..zero + window.end);
    let (mut from, mut bits) = (number(first), number(shift));
    while !(from..from + (WIDTH << bits)).contains(&position) {
        bits += BITS;
        from -= (WIDTH / 2) << bits;
        *root = node((0..WIDTH).map(|i| if i == WIDTH / 2 { root.take() } else { Value::NIL }));
    }
    (*origin, *first, *shift) = (window.start.into(), from.into(), bits.into());
    *streak = (if was_unique { number(streak) + 1 } else { 0 }).into();

    if write_below(root, from, bits, position, item, base) {
        prune(root, from, bits, &window);
        if window.end <= 0 || window.start >= base.length() as i64 {
            *base = List::new().into();
        }
    }
}

fn node(children: impl Iterator<Item = Value>) -> Value {
    Value::new_block(Kind::Node, 0, WIDTH as usize, children)
}

/// Tells whether it made a new leaf.
fn write_below(
    mut at: &mut Value,
    first: i64,
    mut shift: i64,
    position: i64,
    item: Value,
    base: &Value,
) -> bool {
    let offset = position - first;
    while shift > 0 {
        if at.is_nil() {
            *at = node(std::iter::repeat(Value::NIL));
        }
        at = &mut at.slots_mut()[((offset >> shift) % WIDTH) as usize];
        shift -= BITS;
    }
    let is_new = at.is_nil();
    if is_new {
        let positions = position - offset % WIDTH..;
        *at =
            node(positions.map(|position| in_base(base, position).cloned().unwrap_or(Value::NIL)));
    }
    at.slots_mut()[(offset % WIDTH) as usize] = item;
    is_new
}

/// Drops the nodes outside the window, so that a queue does not keep all that passed through it.
fn prune(at: &mut Value, first: i64, shift: i64, window: &Range<i64>) {
    if shift == 0 || at.is_nil() {
        return;
    }
    for (i, child) in (0..).zip(at.slots_mut()) {
        let (from, to) = (first + (i << shift), first + ((i + 1) << shift));
        if to <= window.start || from >= window.end {
            *child = Value::NIL;
        } else if from < window.start || to > window.end {
            prune(child, from, shift - BITS, window);
        }
    }
}
