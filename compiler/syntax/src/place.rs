//! A position in the tokens, from which the parser looks around without consuming anything.

use crate::Span;
use crate::token::{Kind, Token};

/// What the construct around an expression changes about how far that expression reaches.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// A line break can end it. Not so directly inside brackets.
    pub lines: bool,
    /// `Name {` builds a struct. Not so where a `{` is awaited, as after the subject of `match`.
    pub structs: bool,
    /// `/>` belongs to it. Not so in the head of a `select` case.
    pub trails: bool,
    /// A line such as `-1 =>` starts an arm, and is no subtraction.
    pub arms: bool,
}

impl Context {
    pub const BLOCK: Self = Self { lines: true, structs: true, trails: true, arms: false };
    pub const BRACKETS: Self = Self { lines: false, ..Self::BLOCK };
    pub const ARMS: Self = Self { arms: true, ..Self::BLOCK };
}

#[derive(Clone, Copy)]
pub(crate) struct Place<'t> {
    pub source: &'t str,
    pub tokens: &'t [Token],
    pub index: usize,
    pub context: Context,
}

impl<'t> Place<'t> {
    pub fn token(self) -> &'t Token {
        &self.tokens[self.index]
    }

    pub fn kind(self) -> Kind {
        self.token().kind
    }

    pub fn span(self) -> Span {
        self.token().span
    }

    pub fn text(self) -> &'t str {
        &self.source[self.span().range()]
    }

    pub fn is(self, kind: Kind) -> bool {
        self.kind() == kind
    }

    /// Whether this is the name `word`, which is a keyword in some places.
    pub fn is_name(self, word: &str) -> bool {
        self.is(Kind::Name) && self.text() == word
    }

    /// The end of the file is its own successor.
    pub fn next(self) -> Self {
        Self { index: (self.index + 1).min(self.tokens.len() - 1), ..self }
    }

    /// The first token is its own predecessor.
    pub fn previous(self) -> Self {
        Self { index: self.index.saturating_sub(1), ..self }
    }

    /// The next token at this depth: from an opening bracket, the one after its partner.
    pub fn over(self) -> Self {
        match self.kind().closer() {
            Some(_) => Self { index: self.token().link as usize, ..self }.next(),
            None => self.next(),
        }
    }

    /// This token and the later ones at its depth, up to the closing bracket.
    pub fn siblings(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |place| Some(place.over()))
            .take_while(|place| !place.is_last())
    }

    /// Whether this is a closing bracket or the end of the file.
    pub fn is_last(self) -> bool {
        self.kind().is_closer() || self.is(Kind::End)
    }

    /// Whether no line break that counts comes before this token.
    pub fn on_same_line(self) -> bool {
        !(self.token().starts_line && self.context.lines)
    }

    /// Whether this is a `kind` with no line break that counts before it.
    pub fn follows(self, kind: Kind) -> bool {
        self.is(kind) && self.on_same_line()
    }

    /// Whether nothing at all stands between this token and the one before.
    pub fn touches_previous(self) -> bool {
        self.previous().span().end == self.span().start
    }
}
