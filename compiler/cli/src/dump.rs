//! `slug dump`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use slug_passes::{Compiler, Pass};
use slug_runtime::Project;

use crate::{files, terminal};

/// Print what one pass of the compiler makes of a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug dump ast hello.slug
  echo '1 /> f' | slug dump desugar -")]
pub(crate) struct Args {
    #[arg(value_parser = pass_parser())]
    pass: Pass,
    /// A file, or - for standard input
    file: PathBuf,
}

fn pass_parser() -> impl TypedValueParser<Value = Pass> {
    PossibleValuesParser::new(Pass::ALL.map(|(name, _)| name)).try_map(|chosen| {
        let found = Pass::ALL.iter().find(|(name, _)| *name == chosen);
        found.map(|(_, pass)| *pass).ok_or("there is no such pass")
    })
}

pub(crate) fn run(args: Args, root: Option<&Path>) -> ExitCode {
    let project = Rc::new(Project::new(root, Some(&args.file)));
    let source = match files::read(&project, &args.file) {
        Ok(source) => source,
        Err(problem) => return terminal::wrong_usage(&problem),
    };
    match Compiler::new(project).dump(args.pass, &source) {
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
