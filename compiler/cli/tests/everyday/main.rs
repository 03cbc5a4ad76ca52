//! The REPL, the language server, `slug doc`, `slug fmt`, the help texts and the manual's links.

mod doc;
mod editor;
mod fmt;
mod help;
mod links;
mod lsp;
#[cfg(unix)]
mod repl;
#[path = "../support/mod.rs"]
mod support;

use support::*;
