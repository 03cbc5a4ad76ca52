//! A task's continuation: one growable stack of frames, and unchecked access to the top one.
//!
//! ```text
//!        … caller's registers │ link │ closure  parameters  locals │ link │ …
//!                                     ▲ base
//! ```
//!
//! A link holds the return address and the distance back to the caller's frame, so the stack can be
//! moved as it grows. It has the tag of a plain value, so the stack is just a vector of values.
//!
//! The `unsafe` here rests on what `code` guarantees: a routine names only its own registers, jumps
//! only within itself, and never runs off its end. Whoever starts one first makes room for it.

use std::marker::PhantomData;

use crate::code::{Instr, Link, Offset, Operand, Reg, TailSite, Use};
use crate::value::Value;

/// Calls may nest at least this deep. Depth is only counted when the stack must grow.
const DEPTH_LIMIT: usize = 2_000_000;

/// A *native* frame is the machine's own. It has two registers, and may start another such frame.
const NATIVE_LINK: Link = Link { frame: Reg::new(3), to: Reg::new(1) };
pub(super) const NATIVE_ROOM: usize = 5;

const RESUME: &Instr = &Instr::Resume;
const FINISH: &Instr = &Instr::Finish;

#[derive(Clone, Copy)]
#[repr(C)]
struct StoredLink {
    tail_site: TailSite,
    link: Link,
    return_to: *const Instr,
}

pub(crate) struct Stack {
    slots: Vec<Value>,
    base: usize,
    /// The instruction after the one that the top frame is carrying out.
    next: *const Instr,
}

/// One frame, as a trace sees it.
pub(crate) struct Activation {
    /// The address of the instruction that it is carrying out.
    pub(crate) address: usize,
    pub(crate) tail_site: TailSite,
}

impl Stack {
    /// A stack whose top frame is empty, and returns to [`Instr::Finish`].
    pub(crate) fn new() -> Stack {
        let mut stack = Stack { slots: Vec::new(), base: 0, next: FINISH };
        stack.slots.resize(12, Value::NIL);
        stack.push_native(NATIVE_LINK);
        stack
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> Frame<'_> {
        let slots = self.slots.as_mut_ptr_range();
        // SAFETY: the base lies within the stack.
        let base = unsafe { slots.start.add(self.base) };
        Frame { base, limit: slots.end, next: self.next, stack: self }
    }

    /// The first registers of the top frame, after making room for them.
    pub(super) fn registers(&mut self, count: usize) -> &mut [Value] {
        let end = self.base + count;
        if end > self.slots.len() {
            let size = end.max(self.slots.len() + self.slots.len() / 2);
            self.slots.reserve_exact(size - self.slots.len());
            self.slots.resize(size, Value::NIL);
        }
        &mut self.slots[self.base..end]
    }

    /// Whether the stack would have to grow for these registers, and is already too deep for that.
    pub(super) fn would_overflow(&self, registers: usize) -> bool {
        self.base + registers > self.slots.len()
            && self.base > DEPTH_LIMIT
            && self.activations().count() > DEPTH_LIMIT + 1000
    }

    /// Runs from this instruction next, in the top frame.
    pub(super) fn start(&mut self, first: &'static Instr, registers: usize) {
        self.registers(registers);
        self.next = first;
    }

    /// Counts the next instruction as the one being carried out, in order to raise an error there.
    pub(super) fn step_into(&mut self) {
        self.next = self.next.wrapping_add(1);
    }

    /// The instruction that will run next.
    pub(super) fn upcoming(&self) -> &'static Instr {
        // SAFETY: this is asked only of a frame that was about to run it, and code is never freed.
        unsafe { &*self.next }
    }

    pub(super) fn address(&self) -> usize {
        self.next.wrapping_sub(1).addr()
    }

    /// Starts an empty frame that belongs to no routine.
    pub(super) fn push_native(&mut self, link: Link) {
        self.registers(link.frame.index() + 2);
        self.top().push(link);
        self.become_native();
    }

    /// Takes the top frame away from its routine. Its registers must have been emptied.
    pub(super) fn become_native(&mut self) {
        self.next = RESUME;
        self.step_into();
    }

    /// Keeps a value in the top frame, which is native, and starts a frame that returns to
    /// [`Instr::Resume`] there.
    pub(super) fn push_waiting(&mut self, kept: Value) {
        self.registers(1)[0] = kept;
        self.next = RESUME;
        self.push_native(NATIVE_LINK);
    }

    /// Drops what a range of the top frame's registers hold.
    pub(super) fn clear(&mut self, registers: std::ops::Range<usize>) {
        let slots = self.slots[self.base..].iter_mut().take(registers.end).skip(registers.start);
        slots.for_each(|slot| *slot = Value::NIL);
    }

    /// Leaves the top frame without a result. `false` if that was the task's first.
    pub(super) fn pop(&mut self) -> bool {
        self.top().pop();
        self.base > 0
    }

    /// The frames, innermost first.
    pub(crate) fn activations(&self) -> impl Iterator<Item = Activation> {
        let (mut base, mut next) = (self.base, self.next);
        std::iter::from_fn(move || {
            // SAFETY: the slot before each frame but the lowest is a link.
            let stored = unsafe {
                self.slots.as_ptr().add(base.checked_sub(1)?).cast::<StoredLink>().read()
            };
            let activation =
                Activation { address: next.wrapping_sub(1).addr(), tail_site: stored.tail_site };
            (base, next) = (base - stored.link.frame.index(), stored.return_to);
            Some(activation)
        })
    }
}

/// The top frame while it runs, kept in the processor's registers. Dropping it saves it.
pub(super) struct Frame<'s> {
    base: *mut Value,
    limit: *mut Value,
    next: *const Instr,
    stack: &'s mut Stack,
}

impl Drop for Frame<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.stack.base =
            (self.base.addr() - self.stack.slots.as_ptr().addr()) / size_of::<Value>();
        self.stack.next = self.next;
    }
}

impl Frame<'_> {
    #[inline(always)]
    pub(super) fn fetch_instr(&mut self) -> &'static Instr {
        // SAFETY: a routine never runs off its end, and code is never freed.
        unsafe {
            let instr = &*self.next;
            self.next = self.next.add(1);
            instr
        }
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, offset: Offset) {
        // SAFETY: jumps stay within the routine.
        self.next = unsafe { self.next.byte_offset(offset.0 as isize) };
    }

    /// Keeps a conditional jump a branch, which the processor can predict. As a conditional move, it
    /// would hold up the next dispatch until the condition is known.
    #[inline(always)]
    pub(super) fn jump_if(&mut self, condition: bool, offset: &Offset) {
        if condition {
            // SAFETY: a reference is valid to read.
            self.jump(unsafe { std::ptr::read_volatile(offset) });
        }
    }

    #[inline(always)]
    pub(super) fn registers(&mut self) -> Registers<'_> {
        Registers { base: self.base, frame: PhantomData }
    }

    #[inline(always)]
    fn link(&mut self) -> *mut StoredLink {
        // SAFETY: a running frame has a link before it.
        unsafe { self.base.sub(1).cast() }
    }

    /// Starts the callee's frame, whose arguments are in place.
    #[inline(always)]
    pub(super) fn push(&mut self, link: Link) {
        // SAFETY: the new frame's link and closure are among the caller's registers, and are unused.
        unsafe {
            self.base = self.base.byte_add(link.frame.bytes());
            self.link().write(StoredLink { tail_site: TailSite::NONE, link, return_to: self.next });
        }
    }

    /// Goes to a routine's entry. If this gives `false`, the stack must grow before anything runs.
    #[inline(always)]
    #[must_use]
    pub(super) fn enter(&mut self, (first, registers): (&'static Instr, usize)) -> bool {
        self.next = first;
        self.has_room(registers)
    }

    #[inline(always)]
    pub(super) fn has_room(&self, registers: usize) -> bool {
        self.base.wrapping_add(registers) <= self.limit
    }

    #[inline(always)]
    pub(super) fn note_tail_call(&mut self, site: TailSite) {
        if site != TailSite::NONE {
            // SAFETY: the link is initialised.
            unsafe { (*self.link()).tail_site = site }
        }
    }

    /// Returns to the caller. The frame's registers must have been emptied.
    #[inline(always)]
    pub(super) fn leave(&mut self, result: Value) {
        let to = self.pop();
        self.registers().set(to, result);
    }

    #[inline(always)]
    fn pop(&mut self) -> Reg {
        // SAFETY: the link was written by `push`, and leads back to the caller's frame.
        unsafe {
            let stored = self.link();
            self.next = (*stored).return_to;
            self.base = self.base.byte_sub((*stored).link.frame.bytes());
            (*stored).link.to
        }
    }
}

/// The registers of the running frame.
pub(super) struct Registers<'f> {
    base: *mut Value,
    frame: PhantomData<&'f mut Value>,
}

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn get(&self, reg: Reg) -> &Value {
        // SAFETY: a routine names only its own registers, for which there is room.
        unsafe { &*self.base.byte_add(reg.bytes()) }
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, reg: Reg) -> &mut Value {
        // SAFETY: as above.
        unsafe { &mut *self.base.byte_add(reg.bytes()) }
    }

    /// The registers after `closure`, which a call's instruction says hold its arguments.
    #[inline(always)]
    pub(super) fn arguments(&mut self, closure: Reg, count: usize) -> &mut [Value] {
        // SAFETY: as above.
        unsafe { std::slice::from_raw_parts_mut(self.base.byte_add(closure.bytes()).add(1), count) }
    }

    /// The callee and the arguments of the call that this frame is for.
    #[inline(always)]
    pub(super) fn call(&self, count: usize) -> (&Value, &[Value]) {
        // SAFETY: as above.
        (self.get(Reg::CLOSURE), unsafe { std::slice::from_raw_parts(self.base.add(1), count) })
    }

    #[inline(always)]
    pub(super) fn set(&mut self, reg: Reg, value: Value) {
        self.get_mut(reg).assign(value);
    }

    /// Like `set`, and laid out for a register that holds nothing counted, as is usual for a number's.
    #[inline(always)]
    pub(super) fn set_integer(&mut self, reg: Reg, scaled: i64) {
        if self.get(reg).is_counted() {
            std::hint::cold_path();
            self.set(reg, Value::from_scaled(scaled));
        } else {
            self.initialise(reg, Value::from_scaled(scaled));
        }
    }

    /// Writes to a register that is known to hold nothing counted.
    #[inline(always)]
    pub(super) fn initialise(&mut self, reg: Reg, value: Value) {
        std::mem::forget(std::mem::replace(self.get_mut(reg), value));
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, from: &Use) -> Value {
        let value = self.get_mut(from.reg);
        if value.is_counted() && from.last { value.vacate() } else { value.clone() }
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Register(from) => self.fetch(from),
            Operand::Constant(value) => (*value).clone(),
        }
    }

    /// Ends a use that only looked at the value.
    #[inline(always)]
    pub(super) fn done_with(&mut self, from: &Use) {
        if from.last {
            drop(self.get_mut(from.reg).vacate());
        }
    }

    #[inline(always)]
    pub(super) fn release(&mut self, first: Reg, mut mask: u64) {
        while mask != 0 {
            // SAFETY: a mask, too, names only the routine's registers.
            let value = unsafe {
                &mut *self.base.byte_add(first.bytes()).add(mask.trailing_zeros() as usize)
            };
            drop(value.vacate());
            mask &= mask - 1;
        }
    }
}
