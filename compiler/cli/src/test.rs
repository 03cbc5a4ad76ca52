//! `slug test`. The runner itself is the library module `slug.test.runner`.
//!
//! Each file or module gets a machine of its own, so none sees another's state, and one that calls
//! `exit` does not stop the rest.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use slug_runtime::{Failure, Project, Value};
use slug_syntax::ast::{Expr, ExprKind, Stmt};

use crate::{files, run, terminal};

/// Run the @test functions and @testWith tables
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug test                         every file with tests under this folder
  slug test tests/parse.slug app.db a file and a module
  slug test --filter parse          only the tests with `parse` in their name")]
pub(crate) struct Args {
    /// Run only the tests whose name contains this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Files, folders or module names [default: .]
    #[arg(value_name = "PATH or MODULE")]
    targets: Vec<String>,
}

#[derive(PartialEq)]
enum Target {
    File(PathBuf),
    Module(String),
}

impl Target {
    fn is_in_library(&self) -> bool {
        matches!(self, Target::Module(name) if slug_lib::modules().any(|module| module == name))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::File(path) => path.display().fmt(f),
            Target::Module(name) => name.fmt(f),
        }
    }
}

pub(crate) fn run(args: Args, root: Option<&Path>) -> ExitCode {
    let targets = match find_targets(&args.targets, root) {
        Ok(targets) => targets,
        Err(problem) => return terminal::wrong_usage(&problem),
    };
    let [mut tests, mut failures, mut errors] = [0; 3];
    for target in &targets {
        let totals = match run_target(target, args.filter.as_deref().unwrap_or_default(), root) {
            Ok(totals) => totals,
            Err(Failure::Interrupted) => return run::conclude(Err(Failure::Interrupted)),
            Err(failure) => {
                let why = match failure {
                    Failure::Exit(status) => format!("it called exit({status})"),
                    _ => "of the error below".into(),
                };
                terminal::print(format!("ERROR {target} did not finish, because {why}\n"));
                run::conclude(Err(failure));
                [1, 0, 1]
            }
        };
        [tests, failures, errors] = [tests + totals[0], failures + totals[1], errors + totals[2]];
    }
    if tests == 0 {
        terminal::print(match args.filter {
            Some(filter) => format!("No test has `{filter}` in its name.\n"),
            None if targets.iter().any(Target::is_in_library) => {
                "The built-in library carries no tests. Its own are in lib/tests of Slug's source: \
                 run `slug test lib/tests` there.\n"
                    .into()
            }
            None => "No tests were found: tag a function with @test or @testWith.\n".into(),
        });
    }
    terminal::print(format!("Tests run: {tests}, Failures: {failures}, Errors: {errors}\n"));
    if tests > 0 && failures + errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn find_targets(words: &[String], root: Option<&Path>) -> Result<Vec<Target>, String> {
    let here = [root.unwrap_or(Path::new(".")).display().to_string()];
    let mut targets = Vec::new();
    for word in if words.is_empty() { &here } else { words } {
        for target in targets_of(word, root)? {
            if !targets.contains(&target) {
                targets.push(target);
            }
        }
    }
    Ok(targets)
}

fn targets_of(word: &str, root: Option<&Path>) -> Result<Vec<Target>, String> {
    let places = [Path::new("")].into_iter().chain(root).map(|folder| folder.join(word));
    let mut paths = places.flat_map(|path| [path.clone(), path.with_added_extension("slug")]);
    match paths.find(|path| path.exists()) {
        Some(folder) if folder.is_dir() => {
            let files = files::expand(&[folder]).into_iter().collect::<Result<Vec<_>, _>>()?;
            Ok(files.into_iter().filter(|path| may_have_tests(path)).map(Target::File).collect())
        }
        Some(file) => Ok(vec![Target::File(file)]),
        None if word.contains(std::path::is_separator) || word.ends_with(".slug") => {
            Err(format!("cannot test {word}: there is no such file or folder"))
        }
        None => Ok(vec![Target::Module(word.into())]),
    }
}

/// Loading a file runs it, so a script without tests must be left alone. One that cannot be read or
/// parsed is loaded, to have that reported.
fn may_have_tests(path: &Path) -> bool {
    let Ok(source) = Project::read_afresh(path) else { return true };
    if !source.text().contains("@test") {
        return false;
    }
    let parsed = slug_syntax::parse(&source);
    let mut tags = parsed.module.statements.iter().flat_map(|statement| match statement {
        Stmt::Expr(Expr { kind: ExprKind::Declaration(declaration), .. }) => &declaration.tags[..],
        _ => &[],
    });
    !parsed.diagnostics.is_empty() || tags.any(|tag| matches!(&*tag.name.name, "test" | "testWith"))
}

/// The numbers of tests, failures and errors.
fn run_target(target: &Target, filter: &str, root: Option<&Path>) -> Result<[i64; 3], Failure> {
    let (kind, script) = match target {
        Target::File(path) => ("file", Some(path.as_path())),
        Target::Module(_) => ("module", None),
    };
    // With every character escaped, no name can be read as code.
    let (name, filter) = (target.to_string(), filter.escape_unicode());
    let name = name.escape_unicode();
    let call = format!(r#"import("slug.test.runner").runTests({{{kind}: "{name}"}}, "{filter}")"#);
    let machine = run::machine(Rc::new(Project::new(root, script)), Vec::new());
    let totals = machine.evaluate(Rc::new(Project::library_source("slug test", &call)));
    slug_runtime::flush_output();
    let totals = totals?;
    let count = |key| totals.as_map()?.get(&Value::symbol(key))?.as_integer();
    Ok(["run", "failures", "errors"].map(|key| count(key).unwrap_or(0)))
}
