//! Continuation-passing form: its definition, the pass that makes it, and its dump.

mod dump;
mod ir;
mod lower;
mod walk;
mod words;

pub use ir::*;
pub(crate) use lower::{Purpose, lower};
