//! Continuation-passing form: its definition, the pass that makes it, its dump, and its reader.

mod dump;
mod ir;
mod lower;
pub mod text;
mod walk;
mod words;

pub use ir::*;
pub(crate) use lower::{Purpose, lower};
