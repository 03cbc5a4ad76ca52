//! The passes from Slug's syntax tree to continuation-passing form.
//!
//! Each of `desugar`, `resolve`, `tail`, `patterns` and `cps` is a function from one typed tree to
//! the next. Nothing here does I/O: other modules come through a [`Loader`].

mod check;
pub mod codes;
mod compiler;
pub mod cps;
mod desugar;
mod modules;
pub mod navigate;
mod patterns;
mod resolve;
mod signature;
mod tail;
mod tree;
pub mod wording;

pub use check::Report;
pub use compiler::{Compiler, Pass};
pub use modules::Loader;
pub use resolve::Inherited;
