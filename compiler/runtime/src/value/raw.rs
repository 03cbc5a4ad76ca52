//! The two words of a value.
//!
//! ```text
//!                      head                             word
//! integer              0                                n << 8, which is also its DEC64 form
//! decimal              tag                              DEC64
//! string of ≤ 14 bytes tag, length, six bytes           eight more bytes
//! string, bytes, list  tag, start: 28, length: 28       the storage that it is a window on
//! struct, schema       tag, layout: 24, serial: 32      the fields
//! function             tag, prototype: 56               the captures, or a serial number
//! ```
//!
//! The window lives in the value, so `[h, ...t]` and `s[i:]` allocate nothing. Each string has one
//! form for its length, so most comparisons and map keys are a matter of two words.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;

use slug_dec64::Dec64;

use super::{List, Map, Struct, block};
use crate::code::Prototype;

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("Slug's values need a little-endian 64-bit target");

#[repr(C)]
pub struct Value {
    head: u64,
    word: u64,
    /// The counts are not atomic.
    single_threaded: PhantomData<*const ()>,
}

/// The low bits of the tag. The order matters: ranges of kinds are tested at once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(u8)]
pub(crate) enum Kind {
    Integer,
    Nil,
    False,
    True,
    /// What a variable holds before its declaration has run. Programs never see it.
    Unset,
    Decimal,
    Symbol,
    ShortString,
    // Up to here, equal values have equal bits.
    String,
    Bytes,
    // From here to `Node`, the storage is a block.
    FlatList,
    TreeList,
    FlatMap,
    TableMap,
    LiveMap,
    Struct,
    Function,
    Overloads,
    Box,
    Node,
    Schema,
    // From here, the storage is an object.
    Task,
    Channel,
    Opaque,
}

/// Set in the tag when the word points to storage that starts with a reference count.
const COUNTED: u64 = 0x80;
const WINDOW_BITS: u32 = 28;
const SHORT_CAPACITY: usize = 14;

impl Value {
    pub const NIL: Value = Value::plain(Kind::Nil as u64, 0);
    pub(crate) const UNSET: Value = Value::plain(Kind::Unset as u64, 0);

    /// The most bytes in a string or bytes value, and the most items in a list.
    pub const MAX_LENGTH: usize = (1 << WINDOW_BITS) - 1;

    #[inline(always)]
    const fn plain(head: u64, word: u64) -> Value {
        Value { head, word, single_threaded: PhantomData }
    }

    /// A value with no storage. Symbols, short strings and functions have their own constructors.
    #[inline(always)]
    pub(super) const fn immediate(kind: Kind, extra: u64, word: u64) -> Value {
        Value::plain(kind as u64 | extra << 8, word)
    }

    /// # Safety
    /// `storage` is live, is of the sort that `kind` calls for, and gives up one count to the value.
    #[inline(always)]
    pub(super) unsafe fn counted<T>(kind: Kind, extra: u64, storage: *mut T) -> Value {
        Value::plain(kind as u64 | COUNTED | extra << 8, storage.expose_provenance() as u64)
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> Kind {
        // SAFETY: every constructor takes the low seven bits from a `Kind`.
        unsafe { std::mem::transmute(self.head as u8 & !(COUNTED as u8)) }
    }

    #[inline(always)]
    pub(crate) fn is_counted(&self) -> bool {
        self.head & COUNTED != 0
    }

    /// Whether it is of this kind and has storage, in one comparison.
    #[inline(always)]
    pub(crate) fn is_stored(&self, kind: Kind) -> bool {
        self.head as u8 == kind as u8 | COUNTED as u8
    }

    /// Whether it equals only values with the same bits.
    #[inline(always)]
    pub(crate) fn is_simple(&self) -> bool {
        self.head as u8 <= Kind::ShortString as u8
    }

    #[inline(always)]
    pub(crate) fn is_identical(&self, other: &Value) -> bool {
        self.word == other.word && self.head == other.head
    }

    #[inline(always)]
    pub(crate) fn head(&self) -> u64 {
        self.head
    }

    #[inline(always)]
    pub(crate) fn word(&self) -> u64 {
        self.word
    }

    #[inline(always)]
    pub(super) fn extra(&self) -> u64 {
        self.head >> 8
    }

    #[inline(always)]
    pub(super) fn storage<T>(&self) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.word as usize)
    }

    #[inline(always)]
    pub(super) fn is_unique(&self) -> bool {
        // SAFETY: counted storage is live and starts with its count.
        self.is_counted() && unsafe { *self.storage::<u32>() } == 1
    }

    /// Names a value's storage, and its window on that if it has one; `None` without storage.
    pub fn allocation(&self) -> Option<String> {
        self.is_counted().then(|| match (Kind::String..=Kind::TreeList).contains(&self.kind()) {
            true => format!("{:#x}[{}:{}]", self.word, self.start(), self.start() + self.length()),
            false => format!("{:#x}", self.word),
        })
    }

    #[inline(always)]
    pub(crate) fn is_truthy(&self) -> bool {
        self.head.wrapping_sub(Kind::Nil as u64) > 1
    }

    #[inline(always)]
    pub fn is_nil(&self) -> bool {
        self.head == Kind::Nil as u64
    }

    #[inline(always)]
    pub(crate) fn is_unset(&self) -> bool {
        self.head == Kind::Unset as u64
    }

    /// Moves the value out, leaving `nil`.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Value {
        std::mem::replace(self, Value::NIL)
    }

    /// Moves the value out of a place that will not be read again, with one store.
    #[inline(always)]
    pub(crate) fn vacate(&mut self) -> Value {
        let moved = Value::plain(self.head, self.word);
        self.head = Kind::Nil as u64;
        moved
    }

    /// Like `*self = value`, but drops last, so that the common case has nothing to save for a call.
    #[inline(always)]
    pub(crate) fn assign(&mut self, value: Value) {
        let value = ManuallyDrop::new(value);
        if self.is_counted() {
            let old = Value::plain(self.head, self.word);
            (self.head, self.word) = (value.head, value.word);
            drop(old);
        } else {
            (self.head, self.word) = (value.head, value.word);
        }
    }
}

/// Numbers.
impl Value {
    /// An integer times 256. Scaled so, a sum overflows the word just when it overflows DEC64's
    /// coefficient.
    #[inline(always)]
    pub(crate) fn from_scaled(scaled: i64) -> Value {
        Value::plain(Kind::Integer as u64, scaled as u64)
    }

    #[inline(always)]
    pub(crate) fn as_scaled(&self) -> Option<i64> {
        (self.head == Kind::Integer as u64).then_some(self.word as i64)
    }

    #[inline(always)]
    pub(crate) fn both_scaled(&self, other: &Value) -> Option<(i64, i64)> {
        (self.head | other.head == 0).then_some((self.word as i64, other.word as i64))
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<Dec64> {
        let is_number = self.head == Kind::Integer as u64 || self.head == Kind::Decimal as u64;
        is_number.then_some(Dec64::from_bits(self.word as i64))
    }
}

/// Windows.
impl Value {
    #[inline(always)]
    pub(super) fn window(start: usize, length: usize) -> u64 {
        start as u64 | (length as u64) << WINDOW_BITS
    }

    #[inline(always)]
    pub(super) fn start(&self) -> usize {
        self.extra() as usize & Value::MAX_LENGTH
    }

    #[inline(always)]
    pub(super) fn length(&self) -> usize {
        (self.head >> (8 + WINDOW_BITS)) as usize
    }

    /// The length of a list or bytes.
    #[inline(always)]
    pub(crate) fn sequence_length(&self) -> Option<usize> {
        (Kind::Bytes..=Kind::TreeList).contains(&self.kind()).then_some(self.length())
    }

    /// # Safety
    /// The value has a window, and the new one lies within the initialised part of its storage.
    #[inline(always)]
    pub(super) unsafe fn set_window(&mut self, start: usize, length: usize) {
        self.head = self.head & 0xff | Value::window(start, length) << 8;
    }

    /// Shrinks a window to a part of itself.
    #[inline(always)]
    pub(super) fn narrow(&mut self, from: usize, to: usize) {
        assert!((Kind::String..=Kind::TreeList).contains(&self.kind()));
        assert!(from <= to && to <= self.length());
        // SAFETY: just checked.
        unsafe { self.set_window(self.start() + from, to - from) }
    }

    /// Moves a tree's window, whose positions are looked up with checks.
    pub(super) fn set_tree_length(&mut self, length: usize) {
        assert!(self.kind() == Kind::TreeList);
        // SAFETY: nothing reads a tree's storage through its window.
        unsafe { self.set_window(0, checked_length(length)) }
    }
}

/// The operators fault before they pass the limit. This stops a host function that did not.
#[inline(always)]
pub(super) fn checked_length(length: usize) -> usize {
    if length > Value::MAX_LENGTH {
        crate::output::abort("a string, bytes or list would be longer than 268,435,455");
    }
    length
}

/// Short strings.
impl Value {
    #[inline(always)]
    pub(super) fn short_string(text: &str) -> Option<Value> {
        let (bytes, length) = (text.as_bytes(), text.len());
        // Overlapping reads from both ends cover any length without a loop.
        let packed = match length {
            0 => 0,
            1..4 => {
                let at = |i: usize| u32::from(bytes[i]) << (8 * i);
                u128::from(at(0) | at(length / 2) | at(length - 1))
            }
            4..8 => {
                let (first, last) = (bytes.first_chunk()?, bytes.last_chunk()?);
                let last = u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4));
                u128::from(u64::from(u32::from_le_bytes(*first)) | last)
            }
            8..=SHORT_CAPACITY => {
                let (first, last) = (bytes.first_chunk()?, bytes.last_chunk()?);
                let last = u128::from(u64::from_le_bytes(*last)) << (8 * (length - 8));
                u128::from(u64::from_le_bytes(*first)) | last
            }
            _ => return None,
        };
        let header = (length as u128) << 8 | Kind::ShortString as u128;
        Some(Value::from_short_bits(packed << 16 | header))
    }

    #[inline(always)]
    pub(super) fn ascii_character(byte: u8) -> Value {
        Value::immediate(Kind::ShortString, 1 | u64::from(byte & 0x7f) << 8, 0)
    }

    #[inline(always)]
    fn from_short_bits(bits: u128) -> Value {
        Value::plain(bits as u64, (bits >> 64) as u64)
    }

    #[inline(always)]
    fn bits(&self) -> u128 {
        u128::from(self.head) | u128::from(self.word) << 64
    }

    /// Two short strings joined, if the result is short too.
    #[inline(always)]
    pub(crate) fn join_short(&self, other: &Value) -> Option<Value> {
        let short = Kind::ShortString as u8;
        let (length, more) = (self.extra() as u8 as usize, other.extra() as u8 as usize);
        if self.head as u8 != short || other.head as u8 != short || length + more > SHORT_CAPACITY {
            return None;
        }
        let appended = (other.bits() & !0xffff) << (8 * length);
        Some(Value::from_short_bits((self.bits() | appended) + ((more as u128) << 8)))
    }

    #[inline(always)]
    pub(super) fn is_short_ascii(&self) -> bool {
        (self.head | self.word) & 0x8080_8080_8080_8080 == 0
    }

    #[inline(always)]
    pub(super) fn short_text(&self) -> Option<&str> {
        (self.head as u8 == Kind::ShortString as u8).then(|| {
            // SAFETY: the constructors above put that many bytes of UTF-8 after the first two.
            unsafe {
                let first = std::ptr::from_ref(self).cast::<u8>().add(2);
                let length = self.extra() as u8 as usize;
                str::from_utf8_unchecked(std::slice::from_raw_parts(first, length))
            }
        })
    }
}

/// Values that point to what is never freed.
impl Value {
    pub(super) fn from_interned(name: &'static &'static str) -> Value {
        Value::immediate(Kind::Symbol, 0, std::ptr::from_ref(name).expose_provenance() as u64)
    }

    #[inline]
    pub fn as_symbol(&self) -> Option<&'static str> {
        // SAFETY: only `from_interned` makes a symbol.
        (self.kind() == Kind::Symbol).then(|| unsafe { *self.storage::<&'static str>() })
    }

    #[inline(always)]
    pub(super) fn prototype_bits(prototype: &'static Prototype) -> u64 {
        std::ptr::from_ref(prototype).expose_provenance() as u64
    }

    #[inline(always)]
    pub(crate) fn prototype(&self) -> Option<&'static Prototype> {
        // SAFETY: a function's extra bits come from `prototype_bits`, and addresses fit 56 bits.
        (self.kind() == Kind::Function)
            .then(|| unsafe { &*std::ptr::with_exposed_provenance(self.extra() as usize) })
    }
}

/// Typed views of a value, by reference.
macro_rules! casts {
    ($($visibility:vis $name:ident, $name_mut:ident: $Type:ident, [$kinds:pat];)*) => {$(
        impl Value {
            #[inline(always)]
            $visibility fn $name(&self) -> Option<&$Type> {
                // SAFETY: the type is a transparent wrapper of `Value`.
                matches!(self.kind(), $kinds).then(|| unsafe { &*std::ptr::from_ref(self).cast() })
            }

            #[inline(always)]
            pub(crate) fn $name_mut(&mut self) -> Option<&mut $Type> {
                // SAFETY: as above.
                matches!(self.kind(), $kinds).then(|| unsafe { &mut *std::ptr::from_mut(self).cast() })
            }
        }

        impl From<$Type> for Value {
            #[inline(always)]
            fn from(typed: $Type) -> Value {
                typed.0
            }
        }
    )*};
}

casts! {
    pub as_list, as_list_mut: List, [Kind::FlatList | Kind::TreeList];
    pub as_map, as_map_mut: Map, [Kind::FlatMap | Kind::TableMap | Kind::LiveMap];
    pub(crate) as_struct, as_struct_mut: Struct, [Kind::Struct];
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if self.is_counted() {
            // SAFETY: counted storage is live and starts with its count. To overflow the count
            // would take 64 GB of values that all point here.
            unsafe { *self.storage::<u32>() += 1 }
        }
        Value::plain(self.head, self.word)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_counted() {
            // SAFETY: this value owns one count, and the storage is freed only with the last.
            unsafe {
                let count = self.storage::<u32>();
                *count -= 1;
                if *count == 0 {
                    block::destroy(self.kind(), count.cast());
                }
            }
        }
    }
}
