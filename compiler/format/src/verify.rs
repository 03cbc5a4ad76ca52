//! The check that formatting has changed nothing but the layout.

use slug_syntax::ast::{Comment, Module, Stmt};
use slug_syntax::{Parsed, Source, Span, dump, parse};

/// The first top-level statement or comment of a source that `formatted` does not hold alike.
pub(crate) fn first_difference(source: &Source, old: Parsed, formatted: &str) -> Option<Span> {
    let formatted = Source::decode(source.path(), source.encode(formatted));
    let new = parse(&formatted);
    let whole = old.module.span;
    let doc = |module: &Module| module.doc.as_ref().map(|doc| doc.text.clone());
    let is_sound = new.diagnostics.is_empty()
        && doc(&old.module) == doc(&new.module)
        && old.module.statements.len() == new.module.statements.len()
        && old.comments.len() == new.comments.len();

    let mut statements = old.module.statements.into_iter().zip(new.module.statements);
    let mut comments = old.comments.iter().zip(&new.comments);
    statements
        .find_map(|(old, new)| Some(old.span()).filter(|_| tree(old) != tree(new)))
        .or_else(|| {
            let changed = comments.find(|(old, new)| lines(source, old).ne(lines(&formatted, new)));
            changed.map(|(old, _)| old.span)
        })
        .or((!is_sound).then_some(whole))
}

/// A statement without its spans.
fn tree(statement: Stmt) -> String {
    dump::ast(&Module { doc: None, statements: vec![statement], span: Span::default() }).to_string()
}

/// A comment without its indentation.
fn lines<'a>(source: &'a Source, comment: &Comment) -> impl Iterator<Item = &'a str> + use<'a> {
    source.slice(comment.span).split('\n').map(str::trim)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn difference(old: &str, new: &str) -> Option<String> {
        let source = Source::new("test.slug", old);
        first_difference(&source, parse(&source), new).map(|span| source.slice(span).to_owned())
    }

    #[test]
    fn layout_is_no_difference() {
        assert_eq!(difference("f(1,2);g() /* a\n   * b */", "f(1, 2)\ng() /* a\n * b */\n"), None);
    }

    #[test]
    fn any_other_change_is_found() {
        for (old, new, place) in [
            ("a\nb; -c", "a\nb\n-c", "b"),
            ("a\n(b)", "a\nb", "(b)"),
            ("a // one\nb // two", "a // one\nb // too", "// two"),
            ("a // one", "a", "a // one"),
            ("a; b", "a", "a; b"),
            ("'\r\n'", "'\r\n'", "'\r\n'"),
            ("a", "a\nb", "a"),
            ("f(a)", "f(a", "f(a)"),
            ("/** m */\n\na", "/** m */\na", "/** m */\n\na"),
        ] {
            assert_eq!(difference(old, new).as_deref(), Some(place), "{old:?} to {new:?}");
        }
    }
}
