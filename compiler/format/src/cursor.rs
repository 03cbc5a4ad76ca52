//! A place in the source, from which the gap up to the next token can be read.
//!
//! Commas and semicolons are part of a gap, like white space: the printer writes its own.

use slug_syntax::ast::{Comment, CommentKind};

/// What parts two neighbours, tokens or comments, in the source.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spacing {
    #[default]
    Inline,
    NewLine,
    BlankLine,
}

/// A gap, as seen from its start.
pub(crate) struct Ahead<'a> {
    /// The widest spacing in it.
    pub spacing: Spacing,
    pub has_comment: bool,
    /// The source from the next token on.
    pub rest: &'a str,
}

impl Ahead<'_> {
    pub fn has_break(&self) -> bool {
        self.spacing > Spacing::Inline
    }

    /// Whether the next token cannot move up to the line of the one before.
    pub fn has_fixed_break(&self) -> bool {
        self.has_comment && self.has_break()
    }

    pub fn is_closer(&self) -> bool {
        self.rest.starts_with([')', ']', '}'])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    /// Those that are still ahead.
    comments: &'a [Comment],
    offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, comments: &'a [Comment]) -> Self {
        Self { text, comments, offset: 0 }
    }

    pub fn offset(&self) -> u32 {
        self.offset as u32
    }

    /// Whether only the start of the file or an opening bracket is behind.
    pub fn follows_opener(&self) -> bool {
        matches!(self.text.as_bytes()[..self.offset], [] | [.., b'(' | b'[' | b'{'])
    }

    /// Moves on to the end of a token, past any comments in its `{{ }}`, and gives its text.
    pub fn take_until(&mut self, end: u32) -> &'a str {
        while self.comments.first().is_some_and(|comment| comment.span.start < end) {
            self.comments = &self.comments[1..];
        }
        let start = std::mem::replace(&mut self.offset, end as usize);
        &self.text[start..self.offset]
    }

    /// Moves on to the next comment or token.
    pub fn take_spacing(&mut self) -> Spacing {
        let (mut spacing, mut is_blank) = (Spacing::Inline, false);
        loop {
            match self.text.as_bytes().get(self.offset) {
                Some(b' ' | b'\t' | b'\r') => {}
                Some(b',' | b';') => is_blank = false,
                Some(b'\n') if is_blank => spacing = Spacing::BlankLine,
                Some(b'\n') => (spacing, is_blank) = (spacing.max(Spacing::NewLine), true),
                _ => return spacing,
            }
            self.offset += 1;
        }
    }

    /// The comment that starts right here.
    pub fn take_comment(&mut self) -> Option<(CommentKind, &'a str)> {
        let comment = self.comments.first().filter(|next| next.span.start == self.offset())?;
        Some((comment.kind, self.take_until(comment.span.end)))
    }

    /// The `/* */` comment that comes next on this line, before any comma or semicolon.
    pub fn take_attached_comment(&mut self) -> Option<(CommentKind, &'a str)> {
        let next = self.comments.first().filter(|next| next.kind != CommentKind::Line)?;
        let between = &self.text.as_bytes()[self.offset..next.span.start as usize];
        if !between.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r')) {
            return None;
        }
        self.take_spacing();
        self.take_comment()
    }

    pub fn ahead(mut self) -> Ahead<'a> {
        let (mut spacing, mut has_comment) = (self.take_spacing(), false);
        while self.take_comment().is_some() {
            (spacing, has_comment) = (spacing.max(self.take_spacing()), true);
        }
        Ahead { spacing, has_comment, rest: &self.text[self.offset..] }
    }

    /// The gap after the next token, which is `token`.
    pub fn after(self, token: &str) -> Ahead<'a> {
        self.gap_at((self.text.len() - self.ahead().rest.len() + token.len()) as u32)
    }

    /// The gap after a later token, which ends at `end`.
    pub fn gap_at(mut self, end: u32) -> Ahead<'a> {
        self.take_until(end);
        self.ahead()
    }

    /// Whether the next thing on this line is a `/* */` comment.
    pub fn is_before_block_comment(mut self) -> bool {
        self.take_spacing() == Spacing::Inline
            && self.take_comment().is_some_and(|(kind, _)| kind != CommentKind::Line)
    }

    /// Whether this gap holds a semicolon.
    pub fn has_semicolon(mut self) -> bool {
        loop {
            let start = self.offset;
            self.take_spacing();
            if self.text[start..self.offset].contains(';') {
                return true;
            }
            if self.take_comment().is_none() {
                return false;
            }
        }
    }

    pub fn has_comment_before(&self, end: u32) -> bool {
        self.comments.first().is_some_and(|comment| comment.span.start < end)
    }

    pub fn slice(&self, start: u32, end: u32) -> &'a str {
        &self.text[start as usize..end as usize]
    }

    pub fn has_break_between(&self, start: u32, end: u32) -> bool {
        self.slice(start, end).contains('\n')
    }
}
