//! `slug check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use serde_json::{Value, json};
use slug_passes::Compiler;
use slug_passes::wording::quantity;
use slug_runtime::Project;
use slug_syntax::{Diagnostic, Source, Span};

use crate::{USAGE, files, terminal};

/// Find mistakes without running anything
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slug check                          every .slug file under this folder
  slug check --deny-warnings src      fail on warnings too, as in CI
  slug check --format json main.slug
  slug explain unknown-name           what a report's code means")]
pub(crate) struct Args {
    /// How to report: for people on standard error, or as one JSON array on standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Exit with 1 if there are warnings
    #[arg(long)]
    deny_warnings: bool,
    /// Files and folders, or - for standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// What was found in each file that was checked.
type Findings = Vec<(Rc<Source>, Vec<Diagnostic>)>;

pub(crate) fn run(args: Args, root: Option<&Path>) -> ExitCode {
    let (findings, unreadable) = check(&args.paths, root);
    unreadable.iter().for_each(|problem| terminal::complain(problem));
    let all =
        || findings.iter().flat_map(|(source, found)| found.iter().map(move |it| (source, it)));
    let errors = all().filter(|(_, diagnostic)| diagnostic.is_error()).count();
    let warnings = all().count() - errors;
    if args.format == Format::Json {
        let objects = all().map(|(source, diagnostic)| describe(source, diagnostic));
        terminal::print(format!("{}\n", objects.collect::<Value>()));
    } else {
        findings.iter().for_each(|(source, found)| terminal::report(source, found));
        if errors + warnings > 0 || findings.is_empty() && unreadable.is_empty() {
            let counts = [(errors, "error"), (warnings, "warning"), (findings.len(), "file")];
            let [errors, warnings, files] = counts.map(|(count, noun)| quantity(count, noun));
            terminal::eprint(&format!("{errors} and {warnings} in {files}\n"));
        }
    }
    match errors > 0 || (args.deny_warnings && warnings > 0) {
        _ if !unreadable.is_empty() => ExitCode::from(USAGE),
        true => ExitCode::FAILURE,
        false => ExitCode::SUCCESS,
    }
}

/// Checks the named files, and then for errors only whatever they import. Also gives a message for
/// each path that cannot be read.
fn check(paths: &[PathBuf], root: Option<&Path>) -> (Findings, Vec<String>) {
    let (mut findings, mut unreadable) = (Findings::new(), Vec::new());
    let (mut seen, mut imported) = (HashSet::new(), Vec::new());
    let identity = |source: &Source| Path::new(source.path()).canonicalize().ok();
    let mut current: Option<(PathBuf, Rc<Project>, Rc<Compiler>)> = None;
    for path in files::expand(paths) {
        let checked = path.and_then(|path| {
            // A file's own folder is searched for modules, so only its neighbours can share a project.
            let folder = path.parent().map(PathBuf::from).unwrap_or_default();
            current.take_if(|(known, ..)| *known != folder && root.is_none());
            let (_, project, compiler) = current.get_or_insert_with(|| {
                let project = Rc::new(Project::around(root, &path, paths));
                (folder, project.clone(), Rc::new(Compiler::new(project)))
            });
            Ok((files::read(project, &path)?, compiler.clone()))
        });
        match checked {
            Ok((source, compiler)) => {
                let report = compiler.report(&source);
                seen.insert(identity(&source));
                imported.extend(report.imports.into_iter().map(|it| (it, compiler.clone())));
                findings.push((source, report.diagnostics));
            }
            Err(problem) => unreadable.push(problem),
        }
    }
    while let Some((source, compiler)) = imported.pop() {
        if identity(&source).is_some_and(|file| seen.insert(Some(file))) {
            let report = compiler.report(&source);
            imported.extend(report.imports.into_iter().map(|it| (it, compiler.clone())));
            let errors = report.diagnostics.into_iter().filter(Diagnostic::is_error);
            findings.push((source, errors.collect()));
        }
    }
    (findings, unreadable)
}

fn describe(source: &Source, diagnostic: &Diagnostic) -> Value {
    let range = |span: Span| {
        let [start, end] = [span.start, span.end].map(|offset| {
            let position = source.position(offset);
            json!({"line": position.line, "column": position.column})
        });
        json!({"start": start, "end": end})
    };
    let edit = diagnostic.edit.as_ref();
    json!({
        "file": source.path(),
        "range": range(diagnostic.span),
        "severity": diagnostic.severity.to_string(),
        "code": diagnostic.code.name,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "edit": edit.map(|edit| json!({"range": range(edit.span), "replacement": edit.replacement})),
    })
}
