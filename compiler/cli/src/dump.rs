//! `slug dump`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use slug_passes::Compiler;
use slug_runtime::Project;

use crate::{files, terminal};

/// Print what one pass of the compiler makes of a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug dump ast hello.slug
  echo '1 /> f' | slug dump desugar -")]
pub(crate) struct Args {
    pass: Pass,
    /// A file, or - for standard input
    file: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Pass {
    Tokens,
    Ast,
    Desugar,
    Resolve,
    Tail,
    Patterns,
    Cps,
}

pub(crate) fn run(args: Args, root: Option<&Path>) -> ExitCode {
    let project = Rc::new(Project::new(root, Some(&args.file)));
    let source = match files::read(&project, &args.file) {
        Ok(source) => source,
        Err(problem) => return terminal::wrong_usage(&problem),
    };
    let pass = match args.pass {
        Pass::Tokens => slug_passes::Pass::Tokens,
        Pass::Ast => slug_passes::Pass::Ast,
        Pass::Desugar => slug_passes::Pass::Desugar,
        Pass::Resolve => slug_passes::Pass::Resolve,
        Pass::Tail => slug_passes::Pass::Tail,
        Pass::Patterns => slug_passes::Pass::Patterns,
        Pass::Cps => slug_passes::Pass::Cps,
    };
    match Compiler::new(project).dump(pass, &source) {
        Ok(dump) => {
            terminal::print(dump);
            ExitCode::SUCCESS
        }
        Err(diagnostics) => {
            terminal::report(&source, &diagnostics);
            ExitCode::FAILURE
        }
    }
}
