//! `// slug: allow(code, …)`, which silences warnings on its own line, or on the next line of code.

use rustc_hash::FxHashSet;
use slug_syntax::{Diagnostic, Source, Span};

use crate::codes;

pub(super) fn apply(source: &Source, comments: &[Span], diagnostics: &mut Vec<Diagnostic>) {
    let (text, mut allowed) = (source.text(), FxHashSet::default());
    // Where the code after each comment starts; found from the end, to skip runs of comments at once.
    let (mut next_comment, mut next_code) = (usize::MAX, text.len());
    for comment in comments.iter().rev() {
        let after = text.len() - text[comment.end as usize..].trim_start().len();
        if after != next_comment {
            next_code = after;
        }
        next_comment = comment.start as usize;
        let Some(list) = directive(source.slice(*comment)) else { continue };
        let own_line = source.line(comment.start);
        let before = &text[source.line_span(own_line).start as usize..comment.start as usize];
        let line = if before.trim().is_empty() { source.line(next_code as u32) } else { own_line };
        for code in list.split(',').map(str::trim) {
            allowed.insert((line, code));
            if !codes::WARNINGS.iter().any(|known| known.name == code) {
                diagnostics.push(unknown(code, *comment));
            }
        }
    }
    diagnostics.retain(|it| {
        it.is_error() || !allowed.contains(&(source.line(it.span.start), it.code.name))
    });
}

/// The codes between the parentheses, if the comment is a directive.
fn directive(comment: &str) -> Option<&str> {
    let rest = comment.trim_start_matches(['/', '#', ' ']).strip_prefix("slug:")?;
    Some(rest.trim_start().strip_prefix("allow(")?.split_once(')')?.0)
}

fn unknown(code: &str, comment: Span) -> Diagnostic {
    let message = format!("`{code}` is not the code of a warning");
    Diagnostic::warning(&codes::UNKNOWN_WARNING, comment, message)
        .with_label("this allows nothing")
        .with_help("a report gives its code in brackets; errors cannot be allowed")
}
