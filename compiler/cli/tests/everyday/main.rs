//! The REPL, the language server, `slug doc` and the help texts, through the `slug` command.

mod doc;
#[path = "../support/mod.rs"]
mod support;

use support::*;
