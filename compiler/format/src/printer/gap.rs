//! What stands between tokens: white space, separators and comments.
//!
//! A line break beside a comment is kept, so a comment never changes where a statement ends. The
//! exception is a `/* */` that is attached to the token before it, and goes wherever that goes.

use slug_syntax::ast::CommentKind;
use slug_syntax::is_word_character;

use super::Printer;
use crate::cursor::Spacing;
use crate::layout::Gap;

impl<'a> Printer<'a> {
    /// Writes the gap up to the next token: as `wanted`, unless its comments need more.
    pub(super) fn gap(&mut self, wanted: Gap) {
        let follows_comment = self.attached_comments();
        let ahead = self.cursor.ahead();
        let after_comment = if ahead.is_closer() { Gap::Tight } else { Gap::Space };
        if !ahead.has_comment {
            self.cursor.take_spacing();
            let is_crowded = follows_comment && wanted == Gap::Tight;
            self.out.gap(if is_crowded { after_comment } else { wanted });
        } else if !ahead.has_break() {
            self.comments(wanted);
            self.out.gap(after_comment);
        } else {
            let write = |printer: &mut Self| {
                let spacing = printer.comments(Gap::Space);
                printer.spacing(spacing, Gap::Space);
            };
            let is_aligned = !matches!(wanted, Gap::Tight | Gap::Space)
                || ahead.is_closer()
                || ["{", "else", "catch"].iter().any(|word| starts_with_token(ahead.rest, word));
            if is_aligned { write(self) } else { self.indent(write) }
        }
    }

    /// The gap between two statements or items, where a blank line is kept.
    pub(super) fn gap_between_items(&mut self, wanted: Gap) {
        self.attached_comments();
        let ahead = self.cursor.ahead();
        if ahead.spacing == Spacing::BlankLine && !ahead.has_comment {
            self.cursor.take_spacing();
            self.spacing(Spacing::BlankLine, wanted);
        } else {
            self.gap(wanted);
        }
    }

    /// Writes the comments before a closing bracket or the end of the file, and gives the gap that
    /// is to follow them, which is less indented.
    pub(super) fn last_comments(&mut self, wanted: Gap) -> Gap {
        self.attached_comments();
        let must_break = self.cursor.ahead().has_fixed_break();
        let is_tight = self.cursor.follows_opener() && wanted == Gap::Tight && !must_break;
        self.comments(if is_tight { Gap::Tight } else { Gap::Space });
        if must_break { Gap::Break } else { wanted }
    }

    /// A `,` or `;`, which goes before a comment that ends the line.
    pub(super) fn separator(&mut self, mark: &'a str) {
        self.attached_comments();
        self.out.text(mark);
    }

    /// The `/* */` comments that follow a token on its line, and so stay there.
    pub(super) fn attached_comments(&mut self) -> bool {
        let start = self.cursor.offset();
        if !self.cursor.follows_opener() {
            while let Some((kind, text)) = self.cursor.take_attached_comment() {
                self.out.gap(Gap::Space);
                self.comment(kind, text);
            }
        }
        self.cursor.offset() > start
    }

    /// Writes the comments up to the next token, and gives the spacing after the last.
    /// `lead` goes before the first, unless that starts a line.
    fn comments(&mut self, mut lead: Gap) -> Spacing {
        let widest = match self.cursor.follows_opener() {
            true => Spacing::NewLine,
            false => Spacing::BlankLine,
        };
        let mut spacing = self.cursor.take_spacing().min(widest);
        while let Some((kind, text)) = self.cursor.take_comment() {
            self.spacing(spacing, lead);
            self.comment(kind, text);
            (spacing, lead) = (self.cursor.take_spacing(), Gap::Space);
        }
        spacing
    }

    fn spacing(&mut self, spacing: Spacing, on_same_line: Gap) {
        if spacing == Spacing::BlankLine {
            self.out.gap(Gap::Break);
        }
        self.out.gap(if spacing == Spacing::Inline { on_same_line } else { Gap::Break });
    }

    fn comment(&mut self, kind: CommentKind, text: &'a str) {
        let mut lines = text.split('\n');
        let first = lines.next().unwrap_or_default();
        let is_starred = |line: &str| line.is_empty() || line.starts_with('*');
        if kind == CommentKind::Line {
            // Its length is no reason to break the code before it.
            self.out.text_of_width(text.trim_end(), 0);
        } else if lines.clone().map(str::trim_start).all(is_starred) {
            self.out.text(first);
            for line in lines.map(str::trim_start) {
                self.out.gap(Gap::Break);
                self.out.gap(Gap::Space);
                self.out.text(line);
            }
        } else {
            self.verbatim(text);
        }
    }
}

fn starts_with_token(text: &str, token: &str) -> bool {
    text.strip_prefix(token).is_some_and(|rest| {
        !(token.ends_with(is_word_character) && rest.starts_with(is_word_character))
    })
}
