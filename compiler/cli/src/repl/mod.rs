//! `slug` alone, at a terminal: reads, evaluates and prints.

mod complete;
mod describe;
mod hint;
mod input;
mod show;

use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

use slug_runtime::{Failure, Machine, Project, Value};
use slug_syntax::Source;
use slug_syntax::ast::{ExprKind, Stmt};

use self::input::Input;
use crate::{run, terminal};

const HELP: &str = "\
Type Slug, and its value is shown. An input that is not complete goes on in the next line.

  :doc NAME     the signature and doc comment of a name, or the exports of a module
  :load FILE    run a file here, and keep what it declares
  :help         this text
  :quit         leave, as Ctrl-D does

Tab completes a name. Up and Ctrl-R search the history. Ctrl-C drops an input, or stops it running.
";

/// What the prompt, the completer and the commands all look at.
#[derive(Clone)]
struct Session {
    machine: &'static Machine,
    project: Rc<Project>,
}

impl Session {
    fn evaluate(&self, source: Rc<Source>) -> Result<Value, Failure> {
        let outcome = self.machine.evaluate(source);
        slug_runtime::end_output_line();
        outcome
    }
}

/// An input that is not Slug. Any other that starts with a colon is a symbol.
enum Command<'a> {
    Doc(&'a str),
    Load(&'a str),
    Help,
    Quit,
}

impl<'a> Command<'a> {
    const NAMES: [&'static str; 4] = [":doc", ":help", ":load", ":quit"];

    fn parse(text: &'a str) -> Option<Self> {
        let (name, argument) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        match (name, argument.trim_start()) {
            (":doc", name) => Some(Self::Doc(name)),
            (":load", path) => Some(Self::Load(path)),
            (":help", "") => Some(Self::Help),
            (":quit", "") => Some(Self::Quit),
            _ => None,
        }
    }
}

pub(crate) fn run(root: Option<&Path>) -> ExitCode {
    let project = Rc::new(Project::new(root, None));
    let session = Session { machine: run::machine(project.clone(), Vec::new()), project };
    terminal::print(concat!("Slug ", env!("CARGO_PKG_VERSION"), ". :help helps, Ctrl-D leaves.\n"));
    let ended = converse(&session);
    ended.unwrap_or_else(|error| terminal::failure(&format!("cannot read the terminal: {error}")))
}

fn converse(session: &Session) -> rustyline::Result<ExitCode> {
    let (mut input, mut count) = (Input::new(session.clone())?, 0);
    while let Some(text) = input.read()? {
        let outcome = match Command::parse(&text) {
            Some(Command::Quit) => break,
            Some(Command::Help) => tell(Ok(HELP.into())),
            Some(Command::Doc(name)) => tell(session.describe(name)),
            Some(Command::Load(path)) => match load(path) {
                Ok(source) => session.evaluate(Rc::new(source)).map(drop),
                Err(problem) => tell(Err(problem)),
            },
            None => {
                count += 1;
                let source = Rc::new(Source::new(format!("<input {count}>"), text));
                session.evaluate(source.clone()).map(|value| {
                    if ends_in_expression(&source) {
                        terminal::print(show::wrapped(&value, input.width()) + "\n");
                    }
                })
            }
        };
        match outcome {
            Err(Failure::Exit(_)) => return Ok(run::conclude(outcome)),
            Err(Failure::Interrupted) => terminal::eprint("\nInterrupted.\n"),
            Err(Failure::Uncaught(ref error)) => {
                let hint = error.unknown_name().and_then(|name| session.hint(name));
                run::conclude(outcome);
                hint.inspect(|hint| terminal::eprint(&format!("help: {hint}\n")));
            }
            _ => _ = run::conclude(outcome),
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Shows a command's answer. No command's failure is one of the program.
fn tell(answer: Result<String, String>) -> Result<(), Failure> {
    answer.map_or_else(|problem| terminal::complain(&problem), terminal::print);
    Ok(())
}

/// Reads the file afresh each time, unlike an import.
fn load(written: &str) -> Result<Source, String> {
    if written.is_empty() {
        return Err("`:load` needs a file, as in `:load shapes.slug`".into());
    }
    let path = Path::new(written.trim_matches(['"', '\'']));
    let with_extension = path.with_added_extension("slug");
    let path = if !path.is_file() && with_extension.is_file() { &with_extension } else { path };
    Project::read_afresh(path)
}

/// The value of a declaration or an import is not worth showing.
fn ends_in_expression(source: &Source) -> bool {
    matches!(slug_syntax::parse(source).module.statements.last(),
        Some(Stmt::Expr(last)) if !matches!(last.kind, ExprKind::Declaration(_)))
}
