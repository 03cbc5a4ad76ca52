//! From the syntax tree to a layout. Every token is written through `token` or `token_until`, in
//! source order, and every gap through `gap`, which writes the comments that stand in it.

mod brackets;
mod chain;
mod control;
mod declaration;
mod expression;
mod gap;
mod pattern;
mod statement;

use pretty::Arena;
use slug_syntax::Parsed;

use crate::Indentation;
use crate::cursor::Cursor;
use crate::layout::{Doc, Gap, Layout, Mark};

pub(crate) fn print(text: &str, parsed: &Parsed, indentation: Indentation) -> String {
    let arena = Arena::new();
    let mut printer = Printer {
        cursor: Cursor::new(text, &parsed.comments),
        out: Layout::new(&arena, indentation),
        opening: None,
    };
    printer.module(&parsed.module);
    printer.out.render()
}

struct Printer<'a> {
    cursor: Cursor<'a>,
    out: Layout<'a>,
    /// If what was just written can hug, the end of the part that must then fit on its first line:
    /// for `fn(x) { … }`, the place after the `{`.
    opening: Option<Mark>,
}

impl<'a> Printer<'a> {
    /// The next token, whose spelling is known.
    fn token(&mut self, spelling: &str) {
        self.gap(Gap::Tight);
        debug_assert!(self.cursor.ahead().rest.starts_with(spelling), "{spelling} is not next");
        self.token_until(self.cursor.offset() + spelling.len() as u32);
    }

    /// The next token, as the author spelled it.
    fn token_until(&mut self, end: u32) {
        self.gap(Gap::Tight);
        let text = self.cursor.take_until(end);
        self.opening = self.verbatim(text);
    }

    /// Text that may span lines. If it does, gives the end of the first.
    fn verbatim(&mut self, text: &'a str) -> Option<Mark> {
        let Some((first, others)) = text.split_once('\n') else {
            self.out.text(text);
            return None;
        };
        self.out.text(first);
        let opening = self.out.mark();
        self.out.verbatim_lines(others);
        Some(opening)
    }

    /// A token, and a space after it.
    fn keyword(&mut self, spelling: &str) {
        self.token(spelling);
        self.gap(Gap::Space);
    }

    /// A token with a space on each side.
    fn infix(&mut self, spelling: &str) {
        self.gap(Gap::Space);
        self.keyword(spelling);
    }

    /// A token that the tree does not record, if the author wrote it.
    fn optional(&mut self, spelling: &str) -> bool {
        let is_next = self.cursor.ahead().rest.starts_with(spelling);
        if is_next {
            self.token(spelling);
        }
        is_next
    }

    /// What `write` writes, kept aside for the caller to place.
    fn capture(&mut self, write: impl FnOnce(&mut Self)) -> Doc<'a> {
        let outer = self.out.begin();
        write(self);
        self.out.end(outer)
    }

    /// The gaps of a group all break, unless it fits on one line.
    fn group(&mut self, write: impl FnOnce(&mut Self)) {
        let doc = self.capture(write);
        self.out.push(self.out.group(doc));
    }

    fn indent(&mut self, write: impl FnOnce(&mut Self)) {
        let doc = self.capture(write);
        self.out.push(self.out.indent(doc));
    }
}
