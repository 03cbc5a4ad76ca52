//! `slug fmt`

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use similar::TextDiff;
use slug_format::{Error, Indentation};
use slug_runtime::Project;
use slug_syntax::Source;

use crate::{files, terminal};

/// After this long, a diff that is not the shortest will do.
const DIFF_TIME: Duration = Duration::from_secs(1);

/// Rewrite files in the standard style
#[derive(clap::Args)]
#[command(after_help = "\
Lines are 100 columns wide, and indented by 4 spaces or as .editorconfig asks.

Examples:
  slug fmt                   format every .slug file under this folder
  slug fmt --check lib       show what would change, and fail if anything would
  slug fmt - < hello.slug    print the formatted text")]
pub(crate) struct Args {
    /// Change nothing: print a diff, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
    /// Files or folders, or - for standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

/// What became of a file, from the best to the worst. Each is its exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Formatted = 0,
    NotFormatted = 1,
    Unreadable = crate::USAGE as isize,
}

pub(crate) fn run(args: Args) -> ExitCode {
    let outcomes = files::expand(&args.paths).into_iter().map(|path| {
        let read = path.and_then(|path| Ok((read(&path)?, path)));
        let (outcome, problem) = match read {
            Ok((source, path)) => match format(&source, &path, args.check) {
                Ok(outcome) => return outcome,
                Err(cause) => {
                    (Outcome::NotFormatted, format!("cannot format {}: {cause}", source.path()))
                }
            },
            Err(problem) => (Outcome::Unreadable, problem),
        };
        terminal::complain(&problem);
        outcome
    });
    ExitCode::from(outcomes.max().unwrap_or(Outcome::Formatted) as u8)
}

fn read(path: &Path) -> Result<Source, String> {
    if path == "-" { files::read_stdin() } else { Project::read_afresh(path) }
}

fn format(source: &Source, path: &Path, check: bool) -> Result<Outcome, String> {
    let is_stdin = path == "-";
    let indentation = Indentation::of_file(if is_stdin { Path::new("-.slug") } else { path })
        .map_err(|error| error.to_string())?;
    let text = slug_format::format(source, indentation).map_err(|error| {
        if let Error::Syntax(diagnostics) = &error {
            terminal::report(source, diagnostics);
        }
        error.to_string()
    })?;
    let is_changed = text != source.text();
    if check && is_changed {
        let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(source.text(), &text);
        terminal::print(diff.unified_diff().header(source.path(), source.path()).to_string());
        return Ok(Outcome::NotFormatted);
    }
    if is_stdin && !check {
        terminal::print(source.encode(&text));
    } else if is_changed {
        replace(path, &source.encode(&text)).map_err(|error| error.to_string())?;
    }
    Ok(Outcome::Formatted)
}

/// Writes a new file beside the old one and renames it, so that a failure leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = path.canonicalize()?;
    let old = target.metadata()?;
    if !old.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    let mut new = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
    new.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; anyone else becomes its owner, as with an editor.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_data()?;
    new.persist(target)?;
    Ok(())
}
