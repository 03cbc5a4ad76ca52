//! `slug conformance`: selects cases, runs them in parallel and reports.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;
use std::{env, fs, thread};

use glob::Pattern;
use indicatif::ProgressBar;

use crate::args::Args;
use crate::case::Case;
use crate::implementation::{Implementation, Template};
use crate::judge::{Judge, Verdict};
use crate::process::Limits;
use crate::report::{Outcome, Report};
use crate::rules::Rules;
use crate::suite::Suite;

const WRONG_USAGE: u8 = 2;
const INTERRUPTED: u8 = 130;

/// Runs the suite. Without `--impl` it tests the current executable, which must be `slug`.
pub fn run(args: Args) -> ExitCode {
    let (text, status) = execute(&args).unwrap_or_else(|message| {
        eprintln!("error: {message}");
        (String::new(), WRONG_USAGE)
    });
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: cannot print the report: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::from(status),
    }
}

/// Gives the text for stdout and the exit status.
fn execute(args: &Args) -> Result<(String, u8), String> {
    let suite = match &args.dir {
        Some(folder) => {
            Suite::read(folder).map_err(|error| format!("cannot read cases: {error}"))?
        }
        None => Suite::embedded(),
    };
    let mut cases = suite.cases();
    if let Some(folder) = &args.export {
        suite.write(folder).map_err(cannot("export to", folder))?;
        return Ok((format!("{} cases written to {}\n", cases.len(), folder.display()), 0));
    }
    let known = args.known_failures.as_deref().map(|file| known_failures(file, &cases));
    let known = known.transpose()?.unwrap_or_default();
    let rules = Rules::embedded();
    cases.retain(|case| is_selected(args, case, &rules));
    if cases.is_empty() {
        return Err("no case is selected; `--list` alone names them all".into());
    }
    if args.list {
        return Ok((cases.iter().map(|case| format!("{}\n", case.name)).collect(), 0));
    }
    // Find out now, and not after the whole run, that a report has nowhere to go.
    for file in args.json.iter().chain(&args.junit) {
        fs::File::options().append(true).create(true).open(file).map_err(cannot("write", file))?;
    }

    let copy = suite.scratch_copy().map_err(cannot("unpack the suite in", &env::temp_dir()))?;
    let limits = Limits::new(args.timeout).map_err(|error| format!("cannot start: {error}"))?;
    let judge = Judge { implementation: implementation(args)?, limits, root: copy.path().into() };
    let outcomes = run_all(args, &judge, &cases, &known);
    if judge.limits.is_interrupted() {
        return Ok((String::new(), INTERRUPTED));
    }

    let report = Report { outcomes, rules };
    if let Some(file) = &args.json {
        fs::write(file, report.json()).map_err(cannot("write", file))?;
    }
    if let Some(file) = &args.junit {
        fs::write(file, report.junit()).map_err(cannot("write", file))?;
    }
    Ok((report.text(), report.has_failures().into()))
}

fn cannot(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> String {
    move |error| format!("cannot {verb} {}: {error}", path.display())
}

fn implementation(args: &Args) -> Result<Implementation, String> {
    let merge_stderr = args.merge_stderr;
    let Some(run) = args.implementation.as_ref().map(Template::with_file) else {
        let slug = env::current_exe().map_err(|error| format!("cannot find slug: {error}"))?;
        return Ok(Implementation { merge_stderr, ..Implementation::ours(&slug) });
    };
    let [check, dump] = [&args.check, &args.dump].map(|it| it.as_ref().map(Template::with_file));
    let format = args.fmt.clone();
    Ok(Implementation { run, check, dump, format, is_ours: false, merge_stderr })
}

fn matches(patterns: &[Pattern], text: &str) -> bool {
    patterns.iter().any(|pattern| pattern.matches(text))
}

fn is_selected(args: &Args, case: &Case, rules: &Rules) -> bool {
    let admits = |patterns: &[Pattern], texts: &[String]| {
        patterns.is_empty() || texts.iter().any(|text| matches(patterns, text))
    };
    let origins = rules.origins_of(case);
    admits(&args.filters, std::slice::from_ref(&case.name))
        && admits(&args.rule, &case.rules)
        && admits(&args.needs, &case.needs)
        && (args.adr.is_empty() || args.adr.iter().any(|adr| origins.contains(adr.as_str())))
}

/// One name or glob to a line. An entry that names no case would hide nothing, so it is a mistake.
fn known_failures(file: &Path, cases: &[Case]) -> Result<Vec<Pattern>, String> {
    let text = fs::read_to_string(file).map_err(cannot("read", file))?;
    let entries = text.trim_start_matches('\u{feff}').lines().zip(1..);
    entries
        .map(|(line, number)| (line.split('#').next().unwrap_or_default().trim(), number))
        .filter(|(entry, _)| !entry.is_empty())
        .map(|(entry, number)| {
            let pattern = Pattern::new(entry.strip_suffix(".slug").unwrap_or(entry)).ok();
            pattern
                .filter(|pattern| cases.iter().any(|case| pattern.matches(&case.name)))
                .ok_or_else(|| format!("{}:{number}: `{entry}` names no case", file.display()))
        })
        .collect()
}

fn verdict(args: &Args, judge: &Judge, case: &Case, known: &[Pattern]) -> Verdict {
    if matches(&args.skip, &case.name) {
        return Verdict::Skipped("--skip".into());
    }
    if let Some(need) = case.needs.iter().find(|need| matches(&args.without, need)) {
        return Verdict::Skipped(format!("needs {need}"));
    }
    match (judge.verdict(case), matches(known, &case.name)) {
        (Verdict::Failed(_), true) => Verdict::Skipped("known failure".into()),
        (Verdict::Passed, true) => Verdict::Failed("passes, but is a known failure".into()),
        (verdict, _) => verdict,
    }
}

fn run_all<'a>(
    args: &Args,
    judge: &Judge,
    cases: &'a [Case],
    known: &[Pattern],
) -> Vec<Outcome<'a>> {
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    // It draws on stderr, and only if that is a terminal.
    let progress = ProgressBar::new(cases.len() as u64);
    let outcomes: Vec<_> = cases.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        while !judge.limits.is_interrupted() {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = cases.get(at) else { break };
            let start = Instant::now();
            let verdict = verdict(args, judge, case, known);
            outcomes[at].get_or_init(|| Outcome { case, verdict, time: start.elapsed() });
            progress.inc(1);
        }
    };
    thread::scope(|scope| (0..jobs.min(cases.len())).for_each(|_| _ = scope.spawn(work)));
    progress.finish_and_clear();
    outcomes.into_iter().filter_map(OnceLock::into_inner).collect()
}

#[cfg(test)]
mod tests;
