//! The `slug` command. Each subcommand has a file, with its options and a `run`.

mod check;
mod command_line;
mod completions;
mod doc;
mod dump;
mod explain;
mod files;
mod fmt;
mod lsp;
mod repl;
mod run;
mod terminal;
mod test;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A debug build keeps the system's allocator, which valgrind can follow.
#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status for wrong usage. That for errors in a program is 1.
const USAGE: u8 = 2;

/// Slug, a small functional scripting language
#[derive(Parser)]
#[command(
    name = "slug",
    version,
    after_help = "\
Examples:
  slug hello.slug one two    run a script, with two arguments
  slug                       start the REPL
  slug check src             find mistakes without running anything
  slug fmt                   format every .slug file under this folder
  slug test                  run the tests under this folder"
)]
struct Cli {
    /// Look for modules and slug.toml here [default: the current folder, then the script's]
    #[arg(long, global = true, value_name = "DIR", value_parser = files::existing_folder)]
    root: Option<PathBuf>,
    /// Accepted for scripts written for Go Slug; it has no effect
    #[arg(long, global = true, hide = true)]
    log_level: Option<String>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Explain(explain::Args),
    Fmt(fmt::Args),
    Test(test::Args),
    Doc(doc::Args),
    Lsp(lsp::Args),
    Completions(completions::Args),
    Dump(dump::Args),
    Conformance(Box<slug_conformance::Args>),
}

fn main() -> ExitCode {
    let (own, script_arguments) = command_line::split(std::env::args_os(), Command::has_subcommand);
    let cli = Cli::parse_from(own);
    let root = cli.root.as_deref();
    match cli.command {
        None if std::io::stdin().is_terminal() => repl::run(root),
        None => run::run(run::Args::stdin(), root, Vec::new()),
        Some(Command::Run(args)) => run::run(args, root, script_arguments),
        Some(Command::Fmt(args)) => fmt::run(args),
        Some(Command::Test(args)) => test::run(args, root),
        Some(Command::Check(args)) => check::run(args, root),
        Some(Command::Explain(args)) => explain::run(args),
        Some(Command::Doc(args)) => doc::run(args, root),
        Some(Command::Lsp(_)) => lsp::run(root),
        Some(Command::Completions(args)) => completions::run(args, Cli::command()),
        Some(Command::Dump(args)) => dump::run(args, root),
        Some(Command::Conformance(args)) => slug_conformance::run(*args),
    }
}
