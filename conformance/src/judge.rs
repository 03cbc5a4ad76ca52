//! Decides whether an implementation passes one case.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use similar::TextDiff;

use crate::case::{Case, Ending};
use crate::diagnostics::{self, Diagnostic, Severity};
use crate::implementation::{Implementation, Template};
use crate::process::{Limits, Output};

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    Passed,
    Failed(String),
    Skipped(String),
}

pub(crate) struct Judge {
    pub implementation: Implementation,
    pub limits: Limits,
    /// A copy of the suite that may be written to.
    pub root: PathBuf,
}

type Step = Result<(), String>;

impl Judge {
    pub fn verdict(&self, case: &Case) -> Verdict {
        if let Some(mistake) = &case.mistake {
            return Verdict::Failed(format!("malformed case: {mistake}"));
        }
        if case.expects_nothing() {
            return Verdict::Failed("malformed case: it expects nothing".into());
        }
        let (folder, stem) = case.name.rsplit_once('/').unwrap_or(("", &case.name));
        let trial = Trial { judge: self, case, folder: &self.root.join(folder), stem };
        if let Err(why) = trial.pad() {
            return Verdict::Failed(why);
        }
        let steps = trial.steps();
        if steps.is_empty() {
            return Verdict::Skipped("needs --check, --dump or --fmt".into());
        }
        let failures: Vec<_> = steps
            .into_iter()
            .filter_map(|(label, step)| Some(format!("{label}: {}", step.err()?.trim_end())))
            .collect();
        if failures.is_empty() { Verdict::Passed } else { Verdict::Failed(failures.join("\n")) }
    }
}

struct Trial<'a> {
    judge: &'a Judge,
    case: &'a Case,
    folder: &'a Path,
    stem: &'a str,
}

impl Trial<'_> {
    fn pad(&self) -> Step {
        let Some(size) = self.case.padded_size else { return Ok(()) };
        let mut source = self.case.source.clone();
        source.resize(source.len().max(size as usize), b' ');
        self.write(&self.file(), &source)
    }

    /// Takes each step that the case asks for and the implementation has a command for.
    fn steps(&self) -> Vec<(&'static str, Step)> {
        let Implementation { check, dump, format, .. } = &self.judge.implementation;
        let mut steps = Vec::new();
        match &self.case.ending {
            Some(Ending::Exits(status)) => steps.push(("run", self.exits(&self.file(), *status))),
            Some(Ending::Fails(text)) => steps.push(("run", self.fails(text))),
            Some(Ending::Rejected(lines)) => {
                steps.push(("run", self.is_rejected()));
                steps.push(("run without the rejected lines", self.control_runs(lines)));
            }
            None => {}
        }
        if let (Some(check), Some(expected)) = (check, &self.case.diagnostics) {
            steps.push(("check", self.reports(check, expected)));
        }
        if let Some(dump) = dump {
            for (pass, expected) in &self.case.dumps {
                steps.push((*pass, self.prints(dump.command(&self.file(), pass), &[], expected)));
            }
        }
        if let (Some(format), Some(expected)) = (format, &self.case.formatted) {
            let formats = |source| self.prints(format.command(&self.file(), ""), source, expected);
            steps.push(("fmt", formats(&self.case.source)));
            steps.push(("fmt of the formatted text", formats(expected)));
        }
        steps
    }

    fn exits(&self, file: &str, status: u8) -> Step {
        expect(&self.run(file)?, status, self.case.stdout.as_bytes())
    }

    fn fails(&self, text: &str) -> Step {
        let implementation = &self.judge.implementation;
        let expected = self.case.stdout.as_bytes();
        let mut output = self.run(&self.file())?;
        if implementation.merge_stderr && output.stdout.starts_with(expected) {
            output.stderr = output.stdout.split_off(expected.len());
        }
        expect(&output, 1, expected)?;
        // The report quotes source lines, which may include the directive itself.
        let report = String::from_utf8_lossy(&output.stderr).replace(&format!("fails: {text}"), "");
        if implementation.is_ours && !report.contains(text) {
            return Err(format!("the error is not `{text}`{}", stderr(&output)));
        }
        Ok(())
    }

    fn is_rejected(&self) -> Step {
        let mut output = self.run(&self.file())?;
        let first_line = self.case.stdout.split_inclusive('\n').next().unwrap_or_default();
        let started = output.stdout.starts_with(first_line.as_bytes());
        if self.judge.implementation.merge_stderr && !started {
            output.stderr = std::mem::take(&mut output.stdout);
        }
        expect(&output, 1, b"")
    }

    /// Shows that the marked lines are what was rejected, and not everything.
    fn control_runs(&self, rejected: &BTreeSet<usize>) -> Step {
        let file = format!("{}_control.slug", self.stem);
        self.write(&file, &self.case.control(rejected))?;
        self.exits(&file, 0)
    }

    fn reports(&self, check: &Template, expected: &[Diagnostic]) -> Step {
        let output = self.execute(check.command(&self.file(), ""), &[], false)?;
        let has_errors = expected.iter().any(|report| report.severity == Severity::Error);
        let found =
            output.status.clone().and_then(|_| diagnostics::parse(&output.stdout, &self.file()));
        diagnostics::compare(expected, found.map_err(|why| why + &stderr(&output))?)?;
        expect(&output, has_errors.into(), &output.stdout)
    }

    fn prints(&self, command: Command, input: &[u8], expected: &[u8]) -> Step {
        expect(&self.execute(command, input, false)?, 0, expected)
    }

    fn file(&self) -> String {
        format!("{}.slug", self.stem)
    }

    fn write(&self, file: &str, source: &[u8]) -> Step {
        fs::write(self.folder.join(file), source)
            .map_err(|error| format!("cannot write {file}: {error}"))
    }

    fn run(&self, file: &str) -> Result<Output, String> {
        let mut command = self.judge.implementation.run.command(file, "");
        command.args(&self.case.args);
        self.execute(command, &[], self.judge.implementation.merge_stderr)
    }

    fn execute(&self, mut command: Command, input: &[u8], merge: bool) -> Result<Output, String> {
        // The user's own configuration must not reach `cfg`. Another implementation may need
        // SLUG_HOME to find its library.
        for (name, _) in env::vars_os() {
            let is_setting = name.as_encoded_bytes().starts_with(b"SLUG__");
            if is_setting || (name == "SLUG_HOME" && self.judge.implementation.is_ours) {
                command.env_remove(name);
            }
        }
        command.current_dir(self.folder).envs(self.case.env.iter().cloned());
        let program = command.get_program().display().to_string();
        let output = self.judge.limits.run(command, input, merge);
        output.map_err(|error| format!("cannot run {program}: {error}"))
    }
}

fn expect(output: &Output, status: u8, stdout: &[u8]) -> Step {
    let mut problems = Vec::new();
    match &output.status {
        Ok(found) if *found == i32::from(status) => {}
        Ok(found) => problems.push(format!("exit status {found}, expected {status}")),
        Err(why) => problems.push(why.clone()),
    }
    if output.stdout != stdout {
        problems.push(format!("wrong output\n{}", diff(stdout, &output.stdout)));
    }
    if problems.is_empty() { Ok(()) } else { Err(problems.join("; ") + &stderr(output)) }
}

fn diff(expected: &[u8], actual: &[u8]) -> String {
    // Of a flood, only the start is worth comparing.
    let actual = &actual[..actual.len().min(expected.len() + 4096)];
    let (expected, actual) = (String::from_utf8_lossy(expected), String::from_utf8_lossy(actual));
    let lines =
        TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&*expected, &*actual);
    excerpt(&lines.unified_diff().header("expected", "actual").to_string())
}

fn stderr(output: &Output) -> String {
    match &*output.stderr {
        [] => String::new(),
        bytes => format!("\nstderr:\n{}", excerpt(&String::from_utf8_lossy(bytes))),
    }
}

/// The start of a text, with control characters spelled out: a stray `\r` is otherwise invisible.
fn excerpt(text: &str) -> String {
    const LINES: usize = 40;
    const COLUMNS: usize = 200;
    let visible = |c: char| match c {
        '\t' => c.to_string(),
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    let shorten = |line: &str| {
        let cut = line.chars().nth(COLUMNS).map(|_| "…".to_owned());
        line.chars().take(COLUMNS).map(visible).chain(cut).collect::<String>()
    };
    let mut lines = text.split_terminator('\n');
    let mut shown: Vec<_> = lines.by_ref().take(LINES).map(shorten).collect();
    shown.extend(lines.next().map(|_| "…".to_owned()));
    shown.join("\n")
}

#[cfg(test)]
mod tests;
