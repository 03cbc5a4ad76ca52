//! The relative links in the repository's Markdown pages.

use std::fs;
use std::path::Path;

use crate::in_repository;

/// The lines that are not in a fenced block.
fn prose(page: &str) -> impl Iterator<Item = &str> {
    let mut is_fenced = false;
    page.lines().filter(move |line| {
        is_fenced ^= line.trim_start().starts_with("```");
        !is_fenced
    })
}

fn targets(line: &str) -> Vec<String> {
    let outside_code: String = line.split('`').step_by(2).collect();
    let targets = outside_code.split("](").skip(1).filter_map(|rest| rest.split_once(')'));
    targets.map(|(target, _)| target.to_owned()).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(line: &str) -> Option<String> {
    let heading = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    Some(heading.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""))
}

fn resolves(page: &Path, target: &str) -> bool {
    let (path, wanted) = target.split_once('#').unwrap_or((target, ""));
    let file = if path.is_empty() { page.into() } else { page.with_file_name(path) };
    let has_anchor = |text: String| prose(&text).filter_map(anchor).any(|it| it == wanted);
    if wanted.is_empty() { file.exists() } else { fs::read_to_string(file).is_ok_and(has_anchor) }
}

#[test]
fn every_relative_link_resolves() {
    let walk = ignore::WalkBuilder::new(in_repository("")).require_git(false).build();
    let paths = walk.map(|entry| entry.unwrap().into_path());
    let (mut count, mut dead) = (0, Vec::new());
    for page in paths.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        for target in prose(&text).flat_map(targets).filter(|target| !target.contains(':')) {
            count += 1;
            if !resolves(&page, &target) {
                dead.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(count > 100, "only {count} links were found");
    assert!(dead.is_empty(), "these lead nowhere:\n{}", dead.join("\n"));
}
