//! The programs of the conformance suite.

use std::path::Path;

use slug_syntax::Source;
use walkdir::WalkDir;

use crate::format_soundly;

#[test]
fn every_conformance_program_that_parses_is_formatted_soundly() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../conformance/cases");
    let paths = WalkDir::new(cases).into_iter().map(|entry| entry.unwrap().into_path());
    let programs = paths.filter(|path| path.extension().is_some_and(|ending| ending == "slug"));
    let sources = programs.map(|path| Source::decode("", std::fs::read(path).unwrap()));
    let formatted = sources.filter_map(|source| format_soundly(source.text())).count();
    assert!(formatted > 1500, "only {formatted} programs parse");
}
