//! Slug's values: two words each, reference-counted, and updated in place when they have one owner.
//!
//! `raw`, `block`, `buffer`, `object` and `cycles` own the memory, and hold the `unsafe` code. The
//! other modules build the language's data types on them.

#[allow(unsafe_code)]
mod block;
#[allow(unsafe_code)]
mod buffer;
mod code_points;
#[allow(unsafe_code)]
mod cycles;
mod display;
mod equality;
mod function;
mod hash;
mod list;
mod map;
#[allow(unsafe_code)]
mod object;
#[allow(unsafe_code)]
mod raw;
mod string;
mod structs;
mod symbol;
mod table;
#[cfg(test)]
mod tests;
mod trie;
mod view;

pub use list::List;
pub use map::Map;
pub(crate) use raw::Kind;
pub use raw::Value;
pub use structs::Struct;
pub(crate) use structs::{Layout, Schema};
pub use view::View;
