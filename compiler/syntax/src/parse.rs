//! From a source file to its tree.

use crate::ast::{Comment, Module};
use crate::brackets::{self, Balance};
use crate::{Diagnostic, Source, Span, codes, docs, lexer, parser};

/// The largest source text that is parsed.
pub const MAX_SOURCE_BYTES: usize = 32 << 20;

/// How deep brackets and operands may lie within each other.
pub const MAX_NESTING: usize = 1000;

/// Each string that has lost its closing quote costs another reading of the file.
const MAX_RUNAWAY_STRINGS: usize = 4;

/// What parsing a file gives. There is always a tree: what could not be read is an `Error` node,
/// or an identifier with an empty name.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed {
    pub module: Module,
    /// Every comment, doc comments included, in source order.
    pub comments: Vec<Comment>,
    /// The syntax errors, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the text stops inside a bracket, string or comment, or in mid-statement, so that a
    /// REPL should read another line before it reports anything.
    pub incomplete: bool,
}

/// Parses a whole file.
pub fn parse(source: &Source) -> Parsed {
    if let Some(error) = refusal(source) {
        let module = Module { doc: None, statements: Vec::new(), span: Span::default() };
        return Parsed {
            module,
            comments: Vec::new(),
            diagnostics: vec![error],
            incomplete: false,
        };
    }
    // Strings may span lines, so one without its closing quote turns the rest of the file inside
    // out. If there are errors and the lexer suspects a string, it is cut off at the end of its line.
    let mut unclosed = Vec::new();
    let (mut parsed, mut runaway) = read(source.text(), &unclosed);
    let incomplete = parsed.incomplete;
    while let Some(start) = runaway
        && !parsed.diagnostics.is_empty()
        && unclosed.len() < MAX_RUNAWAY_STRINGS
    {
        unclosed.push(start);
        (parsed, runaway) = read(source.text(), &unclosed);
    }
    Parsed { incomplete, ..parsed }
}

fn read(text: &str, unclosed: &[u32]) -> (Parsed, Option<u32>) {
    let mut lexed = lexer::lex(text, unclosed);
    let balance = brackets::pair(text, &mut lexed.tokens, &mut lexed.reports);
    let (statements, ends_early) = parser::parse(text, &mut lexed);
    let mut module = Module { doc: None, statements, span: Span::from(0..text.len()) };
    docs::attach(text, &lexed.comments, &mut module);
    let incomplete = match balance {
        Balance::Paired => lexed.ends_early || ends_early,
        Balance::LeftOpen => true,
        Balance::Mismatched => false,
    };
    let diagnostics = lexed.reports.finish();
    (Parsed { module, comments: lexed.comments, diagnostics, incomplete }, lexed.runaway)
}

/// Why a source is not read at all.
pub(crate) fn refusal(source: &Source) -> Option<Diagnostic> {
    if source.text().len() <= MAX_SOURCE_BYTES {
        return source.flaw().cloned();
    }
    let message = format!("this file is larger than {} MiB", MAX_SOURCE_BYTES >> 20);
    let error = Diagnostic::error(&codes::TOO_LARGE, Span::default(), message)
        .with_label("none of it was read")
        .with_help("split it into modules, or keep data in a file that the program reads");
    Some(error)
}
