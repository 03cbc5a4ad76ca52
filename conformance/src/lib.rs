//! The Slug conformance suite and its runner.
//!
//! A `suite` of files is parsed into `case`s. The `judge` puts each to an `implementation`, always
//! as a `process`, so this crate depends on no part of the compiler. [`run`] does that for
//! `slug conformance` and makes a `report`; [`harness`] does it for `cargo test`.

mod args;
mod case;
mod consistency;
mod diagnostics;
mod files;
mod harness;
mod implementation;
mod judge;
mod process;
mod report;
mod rules;
mod runner;
mod suite;

pub use args::Args;
pub use harness::harness;
pub use runner::run;
