//! The options of `slug conformance`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use glob::Pattern;

use crate::implementation::Template;

/// Run the conformance suite, on this binary or another implementation
#[derive(clap::Args, Debug)]
#[command(after_help = "\
Examples:
  slug conformance                             test this binary
  slug conformance --rule 'defer.*'            only the cases for some rules
  slug conformance --impl 'my-slug {file}'     test another implementation
  slug conformance --export suite              write the cases into a folder")]
pub struct Args {
    /// Run only cases whose name (FOLDER/NAME) holds this text or matches this glob
    #[arg(value_name = "FILTER", value_parser = name_filter)]
    pub(crate) filters: Vec<Pattern>,

    /// Test the implementation that this command runs, as in 'my-slug {file}'
    #[arg(long = "impl", value_name = "COMMAND", help_heading = "Implementation")]
    pub(crate) implementation: Option<Template>,
    /// Also test its diagnostics: a command that prints those of {file} as JSON
    #[arg(long, value_name = "COMMAND", requires = "implementation")]
    #[arg(help_heading = "Implementation")]
    pub(crate) check: Option<Template>,
    /// Also test its passes: a command that prints {pass} of {file}
    #[arg(long, value_name = "COMMAND", requires = "implementation")]
    #[arg(help_heading = "Implementation")]
    pub(crate) dump: Option<Template>,
    /// Also test its formatter: a command that formats stdin to stdout
    #[arg(long, value_name = "COMMAND", requires = "implementation")]
    #[arg(help_heading = "Implementation")]
    pub(crate) fmt: Option<Template>,
    /// Count what programs print to stderr as their output
    #[arg(long, help_heading = "Implementation")]
    pub(crate) merge_stderr: bool,

    /// Run only cases for this ADR (a number), or for `overview` or `extension`
    #[arg(long, value_parser = origin, value_delimiter = ',', help_heading = "Selection")]
    pub(crate) adr: Vec<String>,
    /// Run only cases for this rule, as in 'defer.*'
    #[arg(long, value_name = "GLOB", value_delimiter = ',', help_heading = "Selection")]
    pub(crate) rule: Vec<Pattern>,
    /// Run only cases that need this feature or library module
    #[arg(long, value_name = "GLOB", value_delimiter = ',', help_heading = "Selection")]
    pub(crate) needs: Vec<Pattern>,
    /// Skip cases that need this feature or library module, as in 'tasks,slug.*'
    #[arg(long, value_name = "GLOB", value_delimiter = ',', help_heading = "Selection")]
    pub(crate) without: Vec<Pattern>,
    /// Skip cases whose name holds this text or matches this glob
    #[arg(long, value_name = "FILTER", value_parser = name_filter, help_heading = "Selection")]
    pub(crate) skip: Vec<Pattern>,
    /// Expect the cases listed in this file to fail, and flag those that pass
    #[arg(long, value_name = "FILE", help_heading = "Selection")]
    pub(crate) known_failures: Option<PathBuf>,
    /// Take the cases from this folder instead of the built-in suite
    #[arg(long, help_heading = "Selection")]
    pub(crate) dir: Option<PathBuf>,

    /// Kill a command, with its children, after this long
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    pub(crate) timeout: Duration,
    /// How many cases to run at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = count)]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    pub(crate) json: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    pub(crate) junit: Option<PathBuf>,
    /// Print the names of the selected cases, and run nothing
    #[arg(long)]
    pub(crate) list: bool,
    /// Write the whole suite to this folder, and run nothing
    #[arg(long, value_name = "DIR")]
    pub(crate) export: Option<PathBuf>,
}

fn name_filter(text: &str) -> Result<Pattern, glob::PatternError> {
    let text = text.strip_suffix(".slug").unwrap_or(text);
    if text.is_empty() {
        Pattern::new("*")
    } else if text.contains(['*', '?', '[']) {
        Pattern::new(text)
    } else {
        Pattern::new(&format!("*{text}*"))
    }
}

fn origin(text: &str) -> Result<String, &'static str> {
    let text = text.to_lowercase();
    match text.trim_start_matches("adr-").parse::<u16>() {
        Ok(number) => Ok(format!("ADR-{number:03}")),
        Err(_) if text == "overview" || text == "extension" => Ok(text),
        Err(_) => Err("expected a number, `overview` or `extension`"),
    }
}

fn count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number above 0")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number above 0")
}
