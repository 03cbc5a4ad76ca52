//! Frees the cycles that reference counts cannot.
//!
//! Immutable data has no cycles. One closes only when a shared block is written to: a box is set, as
//! when two local functions call each other, or a list claims a spare slot. Such blocks are
//! *suspects*. From time to time, the references among all that the suspects reach are counted; a
//! block with more owners than that is held from outside, and whatever none of those reach is
//! garbage. This is trial deletion, as in CPython, and needs no knowledge of the roots.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Value;
use super::block::{Block, ON_TRIAL, SUSPECT};

/// Bytes of new memory between collections: at least this, and this much for each slot that the last
/// collection found alive, so that collecting takes a small share of the time.
const MINIMUM_ALLOWANCE: isize = 256 << 10;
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
    let mut reached: Vec<_> = SUSPECTS.with(|suspects| suspects.borrow().iter().copied().collect());
    let suspects = reached.len();
    let mut garbage = Vec::new();
    // SAFETY: a suspect is forgotten when it is freed, so all that is reached here is live. Every count
    // is put back before anything is dropped, and nobody borrows from a block with no outside owner.
    let live_slots = unsafe {
        discount_inner_owners(&mut reached);
        let live_slots = acquit_what_is_held(&reached);
        for (index, &block) in reached.iter().enumerate() {
            if (*block).lower(ON_TRIAL) {
                children(block).for_each(|child| (*child).count += 1);
                if index < suspects {
                    garbage.extend((*Block::slots(block)).iter_mut().map(Value::take));
                }
            }
        }
        live_slots
    };
    ALLOWANCE.set(MINIMUM_ALLOWANCE + live_slots * ALLOWANCE_PER_LIVE_SLOT);
    drop(garbage);
}

/// Adds all that the blocks reach, and leaves each with only its owners from outside.
///
/// # Safety
/// The blocks are live, and differ.
unsafe fn discount_inner_owners(reached: &mut Vec<*mut Block>) {
    // SAFETY: what a live block holds is live.
    unsafe {
        for &block in &*reached {
            (*block).raise(ON_TRIAL);
        }
        let mut next = 0;
        while let Some(&block) = reached.get(next) {
            for child in children(block) {
                (*child).count -= 1;
                if (*child).raise(ON_TRIAL) {
                    reached.push(child);
                }
            }
            next += 1;
        }
    }
}

/// Ends the trial of the blocks that are held from outside and of all that they reach, and counts them
/// as owners again. Gives their size.
///
/// # Safety
/// The blocks are as [`discount_inner_owners`] left them.
unsafe fn acquit_what_is_held(reached: &[*mut Block]) -> isize {
    let mut live_slots = 0;
    // SAFETY: nothing has been freed since.
    unsafe {
        let is_held = |&block: &*mut Block| (*block).count > 0 && (*block).lower(ON_TRIAL);
        let mut pending: Vec<_> = reached.iter().copied().filter(is_held).collect();
        while let Some(block) = pending.pop() {
            live_slots += Block::slots(block).len() as isize + 4;
            for child in children(block) {
                (*child).count += 1;
                if (*child).lower(ON_TRIAL) {
                    pending.push(child);
                }
            }
        }
    }
    live_slots
}
