//! `slug lsp`

use std::path::Path;
use std::process::ExitCode;

use crate::terminal;

/// Serve an editor, with the Language Server Protocol on standard input and output
#[derive(clap::Args)]
#[command(after_help = "\
An editor starts this command itself.

Examples:
  slug lsp               look for modules in the editor's workspace, then beside each file
  slug lsp --root src    look for them in src")]
pub(crate) struct Args {
    /// Some editors always pass this; it has no effect
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(crate) fn run(root: Option<&Path>) -> ExitCode {
    match slug_lsp::serve(root) {
        Ok(()) => ExitCode::SUCCESS,
        Err(problem) => terminal::failure(&problem.to_string()),
    }
}
