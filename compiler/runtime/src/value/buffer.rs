//! Buffers: the storage of bytes and of long strings.
//!
//! A value is a window on a buffer. One whose window ends where the buffer's contents do may write
//! on into the spare room, even when the buffer is shared, since no other window reaches there. That
//! makes `acc + piece` cost only the piece.

use std::alloc::{self, Layout};
use std::cell::RefCell;
use std::ops::Range;

use super::code_points::CodePoints;
use super::raw::checked_length;
use super::{Kind, Value, block};

#[repr(C)]
pub(super) struct Buffer {
    count: u32,
    used: u32,
    capacity: u32,
    is_ascii: bool,
    code_points: RefCell<Option<Box<CodePoints>>>,
}

fn layout(capacity: usize) -> Layout {
    Layout::from_size_align(size_of::<Buffer>() + capacity, align_of::<Buffer>())
        .expect("capacities are limited to 28 bits")
}

/// # Safety
/// The buffer has no owner.
#[inline(never)]
pub(super) unsafe fn free(buffer: *mut Buffer) {
    // SAFETY: it was allocated with this layout.
    unsafe {
        let capacity = (*buffer).capacity as usize;
        buffer.drop_in_place();
        alloc::dealloc(buffer.cast(), layout(capacity));
    }
}

impl Value {
    /// For a string, the caller goes on to fill it with whole characters, past the short length.
    fn new_buffer(kind: Kind, capacity: usize) -> Value {
        let buffer = block::allocate_fresh(layout(checked_length(capacity))).cast::<Buffer>();
        let (capacity, code_points) = (capacity as u32, RefCell::new(None));
        // SAFETY: the allocation has room for the header, and the window is empty.
        unsafe {
            buffer.write(Buffer { count: 1, used: 0, capacity, is_ascii: true, code_points });
            Value::counted(kind, 0, buffer)
        }
    }

    #[inline(always)]
    fn has_buffer(&self) -> bool {
        self.is_stored(Kind::String) || self.is_stored(Kind::Bytes)
    }

    /// # Safety
    /// The value has a buffer, and the range is within its contents.
    #[inline(always)]
    unsafe fn buffer_bytes(&self, start: usize, length: usize) -> &[u8] {
        // SAFETY: the contents follow the header, and change only while there is one owner.
        unsafe {
            let contents = self.storage::<Buffer>().add(1).cast::<u8>();
            std::slice::from_raw_parts(contents.add(start), length)
        }
    }

    #[inline(always)]
    pub fn as_bytes(&self) -> Option<&[u8]> {
        // SAFETY: bytes always have a buffer, and a window within its contents.
        self.is_stored(Kind::Bytes)
            .then(|| unsafe { self.buffer_bytes(self.start(), self.length()) })
    }

    #[inline(always)]
    pub fn as_str(&self) -> Option<&str> {
        if !self.is_stored(Kind::String) {
            return self.short_text();
        }
        // SAFETY: only `str`s are written to a string's buffer, and `substring` cuts between characters.
        Some(unsafe { str::from_utf8_unchecked(self.buffer_bytes(self.start(), self.length())) })
    }

    pub fn bytes(bytes: &[u8]) -> Value {
        let mut value = Value::new_buffer(Kind::Bytes, bytes.len());
        value.write(bytes);
        value
    }

    /// Joins two pieces, with room to grow by half as much again if `growing`.
    pub(super) fn long_string(first: &str, second: &str, growing: bool) -> Value {
        let length = first.len() + second.len();
        let mut value =
            Value::new_buffer(Kind::String, if growing { roomy(length) } else { length });
        value.write(first.as_bytes());
        value.write(second.as_bytes());
        value
    }

    /// Adds to a string.
    #[inline]
    pub(crate) fn push_str(&mut self, more: &str) {
        if self.is_stored(Kind::String) {
            self.write(more.as_bytes());
        } else if let Some(text) = self.short_text() {
            let short = Value::short_string(more).and_then(|more| self.join_short(&more));
            *self = short.unwrap_or_else(|| Value::long_string(text, more, true));
        }
    }

    /// Adds to bytes.
    pub(crate) fn push_bytes(&mut self, more: &[u8]) {
        if self.is_stored(Kind::Bytes) {
            self.write(more);
        }
    }

    /// Keeps only this range of bytes, clamped to them.
    pub(crate) fn keep_bytes(&mut self, range: Range<usize>) {
        if self.is_stored(Kind::Bytes) {
            let end = range.end.min(self.length());
            self.narrow(range.start.min(end), end);
        }
    }

    fn write(&mut self, more: &[u8]) {
        assert!(self.has_buffer());
        let (buffer, start, length) = (self.storage::<Buffer>(), self.start(), self.length());
        let end = start + length;
        // SAFETY: the bytes written are within the capacity, and past every other owner's window, so
        // `more` does not overlap them.
        unsafe {
            if self.is_unique() && end < (*buffer).used as usize {
                (*buffer).used = end as u32;
                if let Some(code_points) = (*buffer).code_points.get_mut() {
                    code_points.truncate(end);
                }
            }
            if end != (*buffer).used as usize || end + more.len() > (*buffer).capacity as usize {
                let mut larger = Value::new_buffer(self.kind(), roomy(length + more.len()));
                larger.write(self.buffer_bytes(start, length));
                larger.write(more);
                *self = larger;
                return;
            }
            buffer.add(1).cast::<u8>().add(end).copy_from_nonoverlapping(more.as_ptr(), more.len());
            (*buffer).used += more.len() as u32;
            (*buffer).is_ascii = (*buffer).is_ascii && more.is_ascii();
            self.set_window(start, length + more.len());
        }
    }

    /// The part of a string between two byte offsets, which lie between characters.
    #[inline]
    pub fn substring(&self, bytes: Range<usize>) -> Option<Value> {
        let part = self.as_str()?.get(bytes.clone())?;
        Some(Value::short_string(part).unwrap_or_else(|| {
            let mut window = self.clone();
            window.narrow(bytes.start, bytes.end);
            window
        }))
    }

    /// The bytes of a string that is known, without looking, to have one for each character.
    #[inline(always)]
    pub(crate) fn known_ascii(&self) -> Option<&[u8]> {
        let is_ascii = if self.is_stored(Kind::String) {
            // SAFETY: the buffer is live.
            unsafe { (*self.storage::<Buffer>()).is_ascii }
        } else {
            self.is_short_ascii()
        };
        self.as_str().filter(|_| is_ascii).map(str::as_bytes)
    }

    /// Asks the index of a long string's buffer, given with the buffer's contents and the window.
    pub(super) fn with_code_points<T>(
        &self,
        ask: impl FnOnce(&mut CodePoints, &[u8], Range<usize>) -> T,
    ) -> Option<T> {
        if !self.is_stored(Kind::String) {
            return None;
        }
        let buffer = self.storage::<Buffer>();
        // SAFETY: the buffer is live, and `used` bytes of it are initialised.
        let (index, contents) =
            unsafe { (&(*buffer).code_points, self.buffer_bytes(0, (*buffer).used as usize)) };
        let window = self.start()..self.start() + self.length();
        Some(ask(index.borrow_mut().get_or_insert_default(), contents, window))
    }
}

fn roomy(length: usize) -> usize {
    (length + length / 2 + 8).min(Value::MAX_LENGTH).max(length)
}
