//! Tests of the front end through its public interface. The grammar's own cases are in `conformance/`.

mod encodings;
mod limits;
mod mutation;
mod recovery;
mod reports;

use slug_syntax::{Parsed, Source, dump};

fn parse(text: &str) -> Parsed {
    slug_syntax::parse(&Source::new("test.slug", text))
}

fn codes(text: &str) -> Vec<&'static str> {
    parse(text).diagnostics.iter().map(|error| error.code.name).collect()
}

/// The `ast` dump on one line.
fn tree(parsed: &Parsed) -> String {
    dump::ast(&parsed.module).to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}
