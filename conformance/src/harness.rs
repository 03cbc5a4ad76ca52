//! The suite under `cargo test`: a test for each case and each example in the documentation, and
//! the [`consistency`] tests.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};

use libtest_mimic::{Arguments, Trial};

use crate::case::{Case, Ending};
use crate::consistency::{self, Pages};
use crate::files;
use crate::implementation::Implementation;
use crate::judge::{Judge, Verdict};
use crate::process::Limits;
use crate::suite::Suite;

/// Generous, since the binary is unoptimised and the machine may be busy.
const TIMEOUT: Duration = Duration::from_secs(120);

/// The `main` of a test target with `harness = false`. It tests the binary `slug`, and reads
/// `spec/` and `README.md` in `repository`.
pub fn harness(slug: &Path, repository: &Path) -> io::Result<ExitCode> {
    let arguments = Arguments::from_args();
    let pages = read_pages(repository)?;
    let mut suite = Suite::embedded();
    let mut cases = suite.cases();
    let mut trials = consistency::trials(&pages, &cases);
    for (path, page) in &pages {
        for (line, source) in examples(page) {
            let name = format!("{path}/line-{line}");
            suite.files.insert(format!("{name}.slug"), source.into_bytes());
            let mut example = Case::new(&name, &suite.files);
            if example.expects_nothing() {
                example.ending = Some(Ending::Exits(0));
            }
            cases.push(example);
        }
    }

    let copy = suite.scratch_copy()?;
    let judge = Arc::new(Judge {
        implementation: Implementation::ours(slug),
        limits: Limits::new(TIMEOUT)?,
        root: copy.path().into(),
    });
    trials.extend(cases.into_iter().map(|case| {
        let judge = Arc::clone(&judge);
        Trial::test(case.name.clone(), move || match judge.verdict(&case) {
            Verdict::Passed => Ok(()),
            Verdict::Failed(why) | Verdict::Skipped(why) => Err(why.into()),
        })
    }));
    Ok(libtest_mimic::run(&arguments, trials).exit_code())
}

fn read_pages(repository: &Path) -> io::Result<Pages> {
    let mut pages: Pages = files::read(&repository.join("spec"))?
        .into_iter()
        .filter(|(path, _)| path.ends_with(".md"))
        .map(|(path, page)| (format!("spec/{path}"), String::from_utf8_lossy(&page).into_owned()))
        .collect();
    let readme = fs::read_to_string(repository.join("README.md"));
    pages.extend(readme.map(|page| ("README.md".to_owned(), page)));
    Ok(pages)
}

/// Each fenced `slug` block, with the line of its fence.
fn examples(page: &str) -> Vec<(usize, String)> {
    let mut examples = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((_, number)) = lines.find(|(line, _)| line.trim() == "```slug") {
        let block = lines.by_ref().take_while(|(line, _)| line.trim() != "```");
        examples.push((number, block.flat_map(|(line, _)| [line, "\n"]).collect()));
    }
    examples
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_only_slug_blocks() {
        let page = "```text\nno\n```\n```slug\na\n\nb\n```\ntext\n```slug\nc\n```";
        assert_eq!(examples(page), [(4, "a\n\nb\n".into()), (10, "c\n".into())]);
    }
}
