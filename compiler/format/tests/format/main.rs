//! What holds for every program. The style itself has its cases in `conformance/cases/format`.

mod comments;
mod corpus;
mod generated;
mod limits;

use slug_format::{Error, Indentation};
use slug_syntax::{Source, dump, parse};

/// `None` if the text has syntax errors.
fn format(text: &str) -> Option<String> {
    match slug_format::format(&Source::new("test.slug", text), Indentation::default()) {
        Ok(formatted) => Some(formatted),
        Err(Error::Syntax(_)) => None,
        Err(error) => panic!("{error}:\n{text}"),
    }
}

/// Formats a text that parses, and checks the result without trusting the formatter's own check.
fn format_soundly(text: &str) -> Option<String> {
    let formatted = format(text)?;
    let report = format!("\n--- from\n{text}\n--- to\n{formatted}");
    assert!(reading(text) == reading(&formatted), "the tree or a comment changed{report}");
    assert!(ink(text).eq(ink(&formatted)), "a comment moved or a token changed{report}");
    let again = format(&formatted).unwrap();
    assert!(again == formatted, "a second run changed it{report}--- and then to\n{again}");
    Some(formatted)
}

/// The tree, and the words of each comment.
fn reading(text: &str) -> (String, Vec<Vec<&str>>) {
    let parsed = parse(&Source::new("test.slug", text));
    let comments = parsed.comments.iter().map(|comment| &text[comment.span.range()]);
    let words = comments.map(|comment| comment.split_whitespace().collect()).collect();
    (dump::ast(&parsed.module).to_string(), words)
}

/// All but white space and separators. If this is the same, each comment is between the same tokens.
fn ink(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !character.is_whitespace() && !",;".contains(character))
}
