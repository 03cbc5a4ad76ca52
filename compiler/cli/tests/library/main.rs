//! The standard library, `slug test` and the examples, through the `slug` command.

mod examples;
mod modules;
#[path = "../support/mod.rs"]
mod support;
mod test_command;

use support::*;
