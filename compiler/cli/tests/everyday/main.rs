//! The REPL, the language server, `slug doc`, `slug fmt` and the help texts, through the `slug` command.

mod doc;
mod editor;
mod fmt;
mod help;
mod lsp;
#[cfg(unix)]
mod repl;
#[path = "../support/mod.rs"]
mod support;

use support::*;
