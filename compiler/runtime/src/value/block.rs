//! Blocks: the one kind of storage for everything that holds other values.
//!
//! Lists, maps, structs, closures, boxes and trie nodes are all a header and a row of slots, so one
//! routine frees them all and one traces them all. Slots `low..high` are initialised. The spare
//! ones on either side let a list grow at both ends.

use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::ptr;

use super::raw::checked_length;
use super::{Kind, Value, buffer, cycles, object};

#[repr(C)]
pub(super) struct Block {
    pub(super) count: u32,
    low: u32,
    high: u32,
    /// The number of slots, and the flags below.
    capacity: u32,
}

/// The cycle collector knows of this block.
pub(super) const SUSPECT: u32 = 1 << 31;
/// A list has been copied out of this block to grow.
const OUTGROWN: u32 = 1 << 30;
/// The collection under way has reached this block, and has not found it to be in use.
pub(super) const ON_TRIAL: u32 = 1 << 29;

/// Blocks with fewer slots are recycled. A debug build frees all, so that valgrind sees each misuse.
const POOLED: usize = if cfg!(debug_assertions) { 0 } else { 33 };
/// How far `free_block` recurses before it queues the rest.
const FREE_DEPTH: u32 = 64;

thread_local! {
    static POOLS: [Cell<*mut Block>; POOLED] = const { [const { Cell::new(ptr::null_mut()) }; POOLED] };
    static UNFREED: ManuallyDrop<RefCell<Vec<(Kind, *mut ())>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static DRAINING: Cell<bool> = const { Cell::new(false) };
}

fn layout(capacity: usize) -> Layout {
    Layout::array::<Value>(capacity + 1).expect("capacities are limited to 28 bits")
}

#[inline(always)]
fn allocate(capacity: usize, low: usize) -> *mut Block {
    let recycled = POOLS.with(|pools| {
        let pool = pools.get(capacity).filter(|pool| !pool.get().is_null())?;
        // SAFETY: a pooled block is unused, and starts with the address of the next.
        Some(pool.replace(unsafe { *pool.get().cast() }))
    });
    let block = recycled.unwrap_or_else(|| allocate_fresh(layout(checked_length(capacity))).cast());
    let header = Block { count: 1, low: low as u32, high: low as u32, capacity: capacity as u32 };
    // SAFETY: the allocation has room for a header.
    unsafe { block.write(header) };
    block
}

#[inline(never)]
pub(super) fn allocate_fresh(layout: Layout) -> *mut u8 {
    cycles::note_allocation(layout.size());
    // SAFETY: every layout here includes a header, so it is not empty.
    let memory = unsafe { alloc::alloc(layout) };
    if memory.is_null() {
        crate::output::abort("out of memory");
    }
    memory
}

impl Block {
    /// # Safety
    /// The block is live, and `index` is at most its capacity.
    #[inline(always)]
    unsafe fn slot(block: *mut Block, index: usize) -> *mut Value {
        // SAFETY: the slots follow the header, which is the size of one.
        unsafe { block.add(1).cast::<Value>().add(index) }
    }

    /// # Safety
    /// The block is live.
    #[inline(always)]
    pub(super) unsafe fn slots(block: *mut Block) -> *mut [Value] {
        // SAFETY: `low..high` lies within the capacity.
        unsafe {
            let Block { low, high, .. } = *block;
            ptr::slice_from_raw_parts_mut(Block::slot(block, low as usize), (high - low) as usize)
        }
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.capacity as usize & Value::MAX_LENGTH
    }

    /// Sets a flag, and tells whether it was clear.
    pub(super) fn raise(&mut self, flag: u32) -> bool {
        let was_clear = self.capacity & flag == 0;
        self.capacity |= flag;
        was_clear
    }

    /// Clears a flag, and tells whether it was set.
    pub(super) fn lower(&mut self, flag: u32) -> bool {
        let was_set = self.capacity & flag != 0;
        self.capacity &= !flag;
        was_set
    }
}

/// Frees storage whose count has reached zero, and whatever only it held.
///
/// # Safety
/// `storage` is of the sort that `kind` calls for, and nothing points to it.
#[inline(never)]
pub(super) unsafe fn destroy(kind: Kind, storage: *mut ()) {
    // SAFETY: passed on from the caller.
    if unsafe { free(kind, storage, 0) } {
        drain();
    }
}

/// Tells whether anything was left in the queue.
#[inline(always)]
unsafe fn free(kind: Kind, storage: *mut (), depth: u32) -> bool {
    // SAFETY: the kind tells the sort of storage, and it has no owner.
    unsafe {
        match kind {
            Kind::String | Kind::Bytes => buffer::free(storage.cast()),
            _ if kind <= Kind::Node && depth < FREE_DEPTH => {
                return free_block(storage.cast(), depth);
            }
            _ => return postpone(kind, storage),
        }
    }
    false
}

#[cold]
fn postpone(kind: Kind, storage: *mut ()) -> bool {
    UNFREED.with(|queue| queue.borrow_mut().push((kind, storage)));
    true
}

#[cold]
fn drain() {
    if DRAINING.replace(true) {
        return;
    }
    while let Some((kind, storage)) = UNFREED.with(|queue| queue.borrow_mut().pop()) {
        // SAFETY: only ownerless blocks and objects are queued, each once.
        unsafe {
            if kind <= Kind::Node {
                free_block(storage.cast(), 0);
            } else {
                object::free(storage.cast());
            }
        }
    }
    DRAINING.set(false);
}

unsafe fn free_block(block: *mut Block, depth: u32) -> bool {
    let mut postponed = false;
    // SAFETY: the block has no owner, and each initialised slot owns one count.
    unsafe {
        for slot in &*Block::slots(block) {
            if slot.is_counted() {
                let count = slot.storage::<u32>();
                *count -= 1;
                if *count == 0 {
                    postponed |= free(slot.kind(), count.cast(), depth + 1);
                }
            }
        }
        // A flag makes the capacity look too large for a pool.
        POOLS.with(|pools| match pools.get((*block).capacity as usize) {
            Some(pool) => block.cast::<*mut Block>().write(pool.replace(block)),
            None => deallocate(block),
        });
    }
    postponed
}

#[inline(never)]
unsafe fn deallocate(block: *mut Block) {
    // SAFETY: the block has no owner, and was allocated with this layout.
    unsafe {
        if (*block).capacity & SUSPECT != 0 {
            cycles::forget(block);
        }
        alloc::dealloc(block.cast(), layout((*block).capacity()));
    }
}

/// Blocks whose slots start at 0: all but flat lists.
impl Value {
    #[inline(always)]
    pub(super) fn block(&self) -> Option<*mut Block> {
        let first = Kind::FlatList as u8 | 0x80;
        let is_block =
            (self.head() as u8).wrapping_sub(first) <= Kind::Node as u8 - Kind::FlatList as u8;
        is_block.then(|| self.storage())
    }

    /// A block with the items, as many as fit the capacity.
    #[inline(always)]
    pub(super) fn new_block(
        kind: Kind,
        extra: u64,
        capacity: usize,
        items: impl IntoIterator<Item = Value>,
    ) -> Value {
        assert!((Kind::TreeList..=Kind::Node).contains(&kind));
        // SAFETY: the kind is a block's, and one whose window, if any, is not trusted.
        unsafe { Value::counted(kind, extra, filled(capacity, 0, items).0) }
    }

    /// The slots of a block. Those of a box or a live map must not be held while it is set.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Value] {
        // SAFETY: the value keeps the block alive, and other owners only write to spare slots.
        self.block().map_or(&[], |block| unsafe { &*Block::slots(block) })
    }

    /// A slot of a block that is known to be of this kind, with the fewest checks.
    #[inline(always)]
    pub(crate) fn slot_of(&self, kind: Kind, index: usize) -> Option<&Value> {
        assert!((Kind::TreeList..=Kind::Node).contains(&kind));
        let block = self.storage::<Block>();
        // SAFETY: such a block is initialised from slot 0 to `high`.
        unsafe {
            (self.is_stored(kind) && index < (*block).high as usize)
                .then(|| &*Block::slot(block, index))
        }
    }

    /// The slots, after copying the block if it is shared.
    #[inline(always)]
    pub(super) fn slots_mut(&mut self) -> &mut [Value] {
        if !self.is_unique() {
            *self = self.copied(self.slots().len());
        }
        // SAFETY: this is the only owner.
        self.block().map_or(&mut [], |block| unsafe { &mut *Block::slots(block) })
    }

    #[inline(never)]
    fn copied(&self, capacity: usize) -> Value {
        Value::new_block(self.kind(), self.extra(), capacity, self.slots().iter().cloned())
    }

    /// Adds two slots, copying the block if it is shared or full.
    #[inline]
    pub(super) fn push_pair(&mut self, first: Value, second: Value) {
        assert!(self.kind() == Kind::FlatMap);
        let length = self.slots().len();
        // SAFETY: a unique value has storage; after the copy it is unique, and has the room.
        unsafe {
            if !self.is_unique() || length + 2 > (*self.storage::<Block>()).capacity() {
                *self = self.copied((length + 2).next_multiple_of(4));
            }
            let block = self.storage::<Block>();
            Block::slot(block, length).cast::<[Value; 2]>().write([first, second]);
            (*block).high += 2;
        }
    }

    pub(crate) fn new_box(content: Value) -> Value {
        Value::new_block(Kind::Box, 0, 1, [content])
    }

    /// Changes a box or a live map for all its owners.
    #[inline(always)]
    pub(crate) fn set_content(&self, content: Value) {
        if !self.is_stored(Kind::Box) && !self.is_stored(Kind::LiveMap) {
            return;
        }
        let (block, may_close_cycle) = (self.storage::<Block>(), content.block().is_some());
        // SAFETY: both kinds have a first slot, which nobody borrows across a call of this.
        unsafe {
            drop(Block::slot(block, 0).replace(content));
            if may_close_cycle {
                cycles::suspect(block);
            }
        }
    }
}

#[inline(always)]
fn filled(
    capacity: usize,
    low: usize,
    items: impl IntoIterator<Item = Value>,
) -> (*mut Block, usize) {
    assert!(low <= capacity);
    let block = allocate(capacity, low);
    let mut high = low;
    for item in items.into_iter().take(capacity - low) {
        // SAFETY: `high` is below the capacity.
        unsafe { Block::slot(block, high).write(item) };
        high += 1;
    }
    // SAFETY: the block is live, and those slots are now initialised.
    unsafe { (*block).high = high as u32 };
    (block, high - low)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Front,
    Back,
}

/// Flat lists: a window on a block.
impl Value {
    /// A list of the items, as many as fit, with `front` spare slots before them.
    #[inline(always)]
    pub(super) fn new_flat(
        capacity: usize,
        front: usize,
        items: impl IntoIterator<Item = Value>,
    ) -> Value {
        let (block, length) = filled(capacity, front, items);
        // SAFETY: the window is exactly the initialised slots.
        unsafe { Value::counted(Kind::FlatList, Value::window(front, length), block) }
    }

    #[inline(always)]
    pub(crate) fn flat_items(&self) -> Option<&[Value]> {
        // SAFETY: the window is initialised, and other owners only write to spare slots.
        self.is_stored(Kind::FlatList).then(|| unsafe {
            std::slice::from_raw_parts(Block::slot(self.storage(), self.start()), self.length())
        })
    }

    #[inline(always)]
    pub(super) fn flat_items_if_unique(&mut self) -> Option<&mut [Value]> {
        // SAFETY: the window is initialised, and this is the only owner.
        (self.is_stored(Kind::FlatList) && self.is_unique()).then(|| unsafe {
            std::slice::from_raw_parts_mut(Block::slot(self.storage(), self.start()), self.length())
        })
    }

    #[inline(always)]
    fn header(&self) -> Option<&Block> {
        // SAFETY: the block is live, and callers let go of the header before anything writes to it.
        self.is_stored(Kind::FlatList).then(|| unsafe { &*self.storage::<Block>() })
    }

    /// Whether no longer list has taken the slot next to the window.
    #[inline(always)]
    pub(super) fn reaches(&self, end: End) -> bool {
        self.header().is_some_and(|block| match end {
            End::Front => self.start() == block.low as usize,
            End::Back => self.start() + self.length() == block.high as usize,
        })
    }

    /// The spare slots at one end of the block.
    #[inline(always)]
    pub(super) fn room(&self, end: End) -> usize {
        self.header().map_or(0, |block| match end {
            End::Front => block.low as usize,
            End::Back => block.capacity() - block.high as usize,
        })
    }

    /// Widens the window over a spare slot. Other owners cannot tell, as their windows stay put.
    #[inline(always)]
    pub(super) fn claim(&mut self, end: End, item: Value) {
        assert!(self.reaches(end) && self.room(end) > 0);
        let (block, start, length) = (self.storage::<Block>(), self.start(), self.length());
        let may_close_cycle = !self.is_unique() && item.block().is_some();
        // SAFETY: the slot is spare and within the capacity, so nobody borrows it.
        unsafe {
            if end == End::Front {
                Block::slot(block, start - 1).write(item);
                (*block).low -= 1;
                self.set_window(start - 1, length + 1);
            } else {
                Block::slot(block, start + length).write(item);
                (*block).high += 1;
                self.set_window(start, length + 1);
            }
            if may_close_cycle {
                cycles::suspect(block);
            }
        }
    }

    /// Drops what lies outside the window, if no other owner can see it.
    pub(super) fn trim_if_unique(&mut self) {
        if self.flat_items_if_unique().is_none() {
            return;
        }
        let (block, start, end) =
            (self.storage::<Block>(), self.start(), self.start() + self.length());
        // SAFETY: this is the only owner, and the dropped slots are marked spare first.
        unsafe {
            let Block { low, high, .. } = *block;
            ((*block).low, (*block).high) = (start as u32, end as u32);
            for outside in (low as usize..start).chain(end..high as usize) {
                Block::slot(block, outside).drop_in_place();
            }
        }
    }

    /// True only the first time that it is asked of a block.
    pub(super) fn first_outgrowth(&self) -> bool {
        // SAFETY: the block is live, and its header is not borrowed.
        self.block().is_some_and(|block| unsafe { (*block).raise(OUTGROWN) })
    }
}
