//! `slug run`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use slug_passes::cps;
use slug_runtime::{Failure, Machine, Project};
use slug_syntax::Source;

use crate::{files, terminal};

/// What shells expect of a program that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// Run a script; `run` may be left out
#[derive(clap::Args)]
#[command(
    override_usage = "slug [run] [--root DIR] <SCRIPT> [ARGS]...",
    after_help = "\
Everything after the script is the script's, and it reads that with argv() or argm().

Examples:
  slug run report.slug --year 2026 sales.csv
  slug report                       the same script, or $SLUG_HOME/lib/report.slug
  echo 'println(1 + 1)' | slug -"
)]
pub(crate) struct Args {
    /// A file, with or without its .slug; a compiled .cps file; or - for standard input
    script: PathBuf,
}

impl Args {
    pub(crate) fn stdin() -> Args {
        Args { script: "-".into() }
    }
}

pub(crate) fn run(args: Args, root: Option<&Path>, arguments: Vec<String>) -> ExitCode {
    let Some(path) = locate(&args.script, root) else {
        let hint = if args.script.is_dir() {
            "it is a folder"
        } else {
            "there is no such script; `slug --help` lists the commands"
        };
        return terminal::wrong_usage(&format!("cannot run {}: {hint}", args.script.display()));
    };
    let project = Rc::new(Project::new(root, Some(&path)));
    match files::read(&project, &path) {
        Ok(file) if is_compiled(&file) => match cps::text::read(&file) {
            Ok(modules) => conclude(machine(project, arguments).run_compiled(modules)),
            Err(problem) => terminal::failure(&problem),
        },
        Ok(source) => conclude(machine(project, arguments).run_script(source)),
        Err(problem) => terminal::wrong_usage(&problem),
    }
}

fn is_compiled(file: &Source) -> bool {
    file.path().ends_with(".cps") || cps::text::has_header(file.text())
}

fn locate(script: &Path, root: Option<&Path>) -> Option<PathBuf> {
    let folders =
        [PathBuf::new()].into_iter().chain(root.map(PathBuf::from)).chain(Project::home_library());
    let mut paths = folders
        .flat_map(|folder| [folder.join(script), folder.join(script).with_added_extension("slug")]);
    paths.find(|path| {
        path == Path::new("-") || path.metadata().is_ok_and(|metadata| !metadata.is_dir())
    })
}

/// It is never dropped: the process is about to end, and freeing a large heap takes time.
pub(crate) fn machine(project: Rc<Project>, arguments: Vec<String>) -> &'static Machine {
    slug_runtime::catch_interrupts();
    Box::leak(Box::new(Machine::new(project, arguments, slug_host::lookup)))
}

/// Reports how a run ended, and gives the exit status for that.
pub(crate) fn conclude(outcome: Result<(), Failure>) -> ExitCode {
    match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Exit(status)) => return ExitCode::from(status as u8),
        Err(Failure::Interrupted) => return ExitCode::from(INTERRUPTED),
        Err(Failure::Rejected(source, diagnostics)) => terminal::report(&source, &diagnostics),
        Err(Failure::Uncaught(error)) => terminal::eprint(&error.render(terminal::colour())),
    }
    ExitCode::FAILURE
}
