//! The check that formatting has changed nothing but the layout.

use std::hash::{Hash, Hasher};

use slug_syntax::ast::Comment;
use slug_syntax::{Parsed, Source, Span, parse};

/// The first top-level statement or comment of a source that `formatted`, once saved and read
/// again, does not hold alike.
pub(crate) fn first_difference(source: &Source, old: &Parsed, formatted: &str) -> Option<Span> {
    let formatted = Source::decode(source.path(), source.encode(formatted));
    let new = parse(&formatted);
    let is_sound = new.diagnostics.is_empty()
        && Shape::of(&old.module.doc) == Shape::of(&new.module.doc)
        && old.module.statements.len() == new.module.statements.len()
        && old.comments.len() == new.comments.len();

    let mut statements = old.module.statements.iter().zip(&new.module.statements);
    let mut comments = old.comments.iter().zip(&new.comments);
    let statement = statements.find(|(old, new)| Shape::of(old) != Shape::of(new));
    let comment = comments.find(|(old, new)| lines(source, old).ne(lines(&formatted, new)));
    (statement.map(|(old, _)| old.span()))
        .or(comment.map(|(old, _)| old.span))
        .or((!is_sound).then_some(old.module.span))
}

/// Every byte that a tree feeds to a hasher, but for its spans. Nothing is hashed, so no two trees
/// collide. Comparing their dumps instead would take as long as all the rest of formatting.
#[derive(PartialEq)]
struct Shape(Vec<u8>);

impl Shape {
    fn of(tree: &impl Hash) -> Self {
        let mut shape = Self(Vec::new());
        tree.hash(&mut shape);
        shape
    }
}

impl Hasher for Shape {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// The ends of spans are the only `u32`s in a tree.
    fn write_u32(&mut self, _: u32) {}

    fn finish(&self) -> u64 {
        unreachable!("a shape is compared whole")
    }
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
        first_difference(&source, &parse(&source), new).map(|span| source.slice(span).to_owned())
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
            ("f(1, x)", "f(2, x)", "f(1, x)"),
            ("f(1, x)", "f(1, y)", "f(1, x)"),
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
