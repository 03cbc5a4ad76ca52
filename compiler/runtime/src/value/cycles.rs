//! Frees the cycles that reference counts cannot.
//!
//! Immutable data has no cycles. One closes only when a shared block is written to: a box is set, as
//! when two local functions call each other, or a list claims a spare slot. Such blocks are
//! *suspects*. From time to time, the references among all that the suspects reach are counted; a
//! block with more owners than that is held from outside, and whatever none of those reach is
//! garbage. This is trial deletion, as in CPython, and needs no knowledge of the roots.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Value;
use super::block::{Block, SUSPECT};

/// Bytes of new memory between collections: at least this, and this much for each slot that the last
/// collection found alive, so that collecting takes a small share of the time.
const MINIMUM_ALLOWANCE: isize = 2 << 20;
const ALLOWANCE_PER_LIVE_SLOT: isize = 64;
/// What a suspect counts for, since a recycled block is not new memory.
const SUSPECT_COST: isize = 64;

thread_local! {
    static SUSPECTS: ManuallyDrop<RefCell<FxHashSet<*mut Block>>> =
        const { ManuallyDrop::new(RefCell::new(FxHashSet::with_hasher(FxBuildHasher))) };
    static ALLOWANCE: Cell<isize> = const { Cell::new(MINIMUM_ALLOWANCE) };
}

pub(super) fn note_allocation(bytes: usize) {
    ALLOWANCE.set(ALLOWANCE.get().saturating_sub_unsigned(bytes));
}

/// # Safety
/// The block is live, and the caller owns a count of it.
#[inline(always)]
pub(super) unsafe fn suspect(block: *mut Block) {
    // SAFETY: the block is live.
    if unsafe { (*block).raise(SUSPECT) } {
        add_suspect(block);
    }
}

#[inline(never)]
fn add_suspect(block: *mut Block) {
    SUSPECTS.with(|suspects| suspects.borrow_mut().insert(block));
    ALLOWANCE.set(ALLOWANCE.get().saturating_sub(SUSPECT_COST));
    if ALLOWANCE.get() < 0 {
        collect();
    }
}

pub(super) fn forget(block: *mut Block) {
    SUSPECTS.with(|suspects| suspects.borrow_mut().remove(&block));
}

/// # Safety
/// The block stays live while the result is used.
unsafe fn children(block: *mut Block) -> impl Iterator<Item = *mut Block> {
    // SAFETY: passed on from the caller.
    unsafe { &*Block::slots(block) }.iter().filter_map(Value::block)
}

pub(super) fn collect() {
    let suspects: Vec<_> = SUSPECTS.with(|suspects| suspects.borrow().iter().copied().collect());
    let mut inner_owners: FxHashMap<_, u32> = suspects.iter().map(|&block| (block, 0)).collect();
    let mut pending = suspects.clone();
    let mut garbage = Vec::new();
    let mut live_slots = 0;
    // SAFETY: a suspect is forgotten when it is freed, so all that is reached here is live. Nothing
    // is dropped until the end, and nobody can be borrowing from a block that has no outside owner.
    unsafe {
        while let Some(block) = pending.pop() {
            for child in children(block) {
                *inner_owners.entry(child).or_insert_with(|| {
                    pending.push(child);
                    0
                }) += 1;
            }
        }
        let held = inner_owners.extract_if(|&block, &mut owners| (*block).count > owners);
        pending.extend(held.map(|(block, _)| block));
        while let Some(block) = pending.pop() {
            live_slots += Block::slots(block).len() as isize + 4;
            pending.extend(children(block).filter(|child| inner_owners.remove(child).is_some()));
        }
        for block in suspects.into_iter().filter(|block| inner_owners.contains_key(block)) {
            garbage.extend((*Block::slots(block)).iter_mut().map(Value::take));
        }
    }
    ALLOWANCE.set(MINIMUM_ALLOWANCE + live_slots * ALLOWANCE_PER_LIVE_SLOT);
    drop(garbage);
}
