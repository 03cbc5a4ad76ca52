//! Pairs up brackets before parsing, so that the parser can look past a group or skip it in one step.
//!
//! Where they do not pair up, the tokens are mended first: a stray closer is dropped and a missing
//! one is invented. Indentation tells which bracket lost its partner:
//!
//! ```text
//! fn f(x) {
//!     if (x) {      <- reported, although counting alone would blame the first line
//!         g(x)
//!     h(x)          <- the missing `}` is put before this line
//! }
//! ```

use crate::reports::Reports;
use crate::token::{Kind, Token};
use crate::{Diagnostic, Span, codes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Balance {
    Paired,
    /// More text could still close them all.
    LeftOpen,
    Mismatched,
}

/// Links each opener to its closer, and says how the brackets were before any mending.
pub(crate) fn pair(text: &str, tokens: &mut Vec<Token>, reports: &mut Reports) -> Balance {
    let balance = link(tokens);
    if balance != Balance::Paired {
        *tokens = Mender::new(text, tokens, reports).mend();
        link(tokens);
    }
    balance
}

fn link(tokens: &mut [Token]) -> Balance {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        if let Some(closer) = kind.closer() {
            open.push((index, closer));
        } else if kind.is_closer() {
            match open.pop() {
                Some((opener, closer)) if closer == kind => tokens[opener].link = index as u32,
                _ => return Balance::Mismatched,
            }
        }
    }
    if open.is_empty() { Balance::Paired } else { Balance::LeftOpen }
}

/// Which of the four sorts of bracket an opener or a closer is.
fn sort(kind: Kind) -> usize {
    match kind.closer().unwrap_or(kind) {
        Kind::CloseParen => 0,
        Kind::CloseSquare => 1,
        Kind::CloseBrace => 2,
        _ => 3,
    }
}

struct Mender<'a> {
    tokens: &'a [Token],
    reports: &'a mut Reports,
    /// For each token, the indentation of its line.
    indents: Vec<u32>,
    /// For each opener, whether counting finds it a closer on a line that is indented like its own.
    trusted: Vec<bool>,
    /// For each sort, how many more openers there are than closers.
    surplus: [i32; 4],
    open: Vec<usize>,
    mended: Vec<Token>,
    /// An unreadable token may hold the bracket that seems to be missing.
    quiet: bool,
}

impl<'a> Mender<'a> {
    fn new(text: &str, tokens: &'a [Token], reports: &'a mut Reports) -> Self {
        let mut indents = Vec::with_capacity(tokens.len());
        let mut trusted = vec![false; tokens.len()];
        let mut open: [Vec<usize>; 4] = Default::default();
        let (mut surplus, mut indent, mut quiet) = ([0; 4], 0, false);
        for (index, token) in tokens.iter().enumerate() {
            if token.starts_line || index == 0 {
                indent = indentation(&text[..token.span.start as usize]);
            }
            indents.push(indent);
            if token.kind.closer().is_some() {
                surplus[sort(token.kind)] += 1;
                open[sort(token.kind)].push(index);
            } else if token.kind.is_closer() {
                surplus[sort(token.kind)] -= 1;
                if let Some(opener) = open[sort(token.kind)].pop() {
                    trusted[opener] = indents[opener] == indent;
                }
            } else if token.kind == Kind::Error {
                quiet |= text[token.span.range()].contains(['(', ')', '[', ']', '{', '}']);
            }
        }
        let (open, mended) = (Vec::new(), Vec::new());
        Self { tokens, reports, indents, trusted, surplus, open, mended, quiet }
    }

    fn mend(mut self) -> Vec<Token> {
        let mut starts_line = false;
        for (index, &token) in self.tokens.iter().enumerate() {
            while self.open.last().is_some_and(|&opener| self.has_left(opener, index)) {
                self.invent_closer(index);
            }
            starts_line |= token.starts_line;
            if token.kind.closer().is_some() {
                self.open.push(index);
            } else if token.kind.is_closer() && !self.close(index) {
                continue;
            }
            self.mended.push(Token { starts_line: std::mem::take(&mut starts_line), ..token });
        }
        self.mended
    }

    /// Whether the layout shows that the token at `index` is no longer inside `opener`.
    fn has_left(&self, opener: usize, index: usize) -> bool {
        let Token { kind, starts_line, .. } = self.tokens[index];
        let (outer, inner) = (self.indents[opener], self.indents[index]);
        let outdented =
            inner < outer || inner == outer && !kind.is_closer() && !kind.continues_line();
        let suspect = !self.trusted[opener] && self.surplus[sort(self.tokens[opener].kind)] > 0;
        kind == Kind::End || starts_line && outdented && suspect
    }

    /// Finds the opener of the closer at `index`, and says whether the closer is to be kept.
    fn close(&mut self, index: usize) -> bool {
        let closer = self.tokens[index];
        while let Some(&innermost) = self.open.last() {
            let opener = self.tokens[innermost];
            if opener.kind.closer() == Some(closer.kind) {
                let too_far_in =
                    closer.starts_line && self.indents[index] > self.indents[innermost];
                if too_far_in && self.surplus[sort(closer.kind)] < 0 {
                    break;
                }
                self.open.pop();
                return true;
            }
            if self.surplus[sort(closer.kind)] < 0 {
                if self.surplus[sort(opener.kind)] <= 0 {
                    break;
                }
                self.surplus[sort(closer.kind)] += 1;
                self.report(|| wrong_closer(opener, closer));
                self.invent_closer(index);
                return false;
            }
            self.invent_closer(index);
        }
        self.surplus[sort(closer.kind)] += 1;
        self.report(|| stray(closer));
        false
    }

    /// Closes the innermost open bracket before the token at `index`.
    fn invent_closer(&mut self, index: usize) {
        let (Some(opener), Some(&last)) = (self.open.pop(), self.mended.last()) else { return };
        let (opener, next) = (self.tokens[opener], self.tokens[index]);
        // Brackets that are all left open at one place are one mistake.
        if !last.invented {
            self.report(|| unclosed(opener, last, next));
        }
        self.surplus[sort(opener.kind)] -= 1;
        let closer =
            Token::new(opener.kind.closer().unwrap_or(Kind::Error), Span::at(last.span.end));
        self.mended.push(Token { invented: true, ..closer });
    }

    fn report(&mut self, error: impl FnOnce() -> Diagnostic) {
        if !self.quiet && !self.reports.is_full() {
            self.reports.add(error());
        }
    }
}

/// The width of the white space that starts the last line of `text`.
fn indentation(text: &str) -> u32 {
    let line = text.rsplit('\n').next().unwrap_or_default();
    let widths = line.bytes().map_while(|byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(4),
        _ => None,
    });
    widths.sum()
}

fn closer_of(opener: Token) -> &'static str {
    opener.kind.closer().map_or("", Kind::text)
}

fn never_closed(opener: Token) -> Diagnostic {
    let message = format!("this `{}` is never closed", opener.kind.text());
    Diagnostic::error(&codes::UNCLOSED_BRACKET, opener.span, message).with_label("it opens here")
}

fn unclosed(opener: Token, last: Token, next: Token) -> Diagnostic {
    let closer = closer_of(opener);
    let error = never_closed(opener).with_help(format!("add the missing `{closer}`"));
    if next.kind.is_closer() && !next.starts_line {
        error.with_related(next.span, format!("`{closer}` must come before this"))
    } else if last.span == opener.span {
        error
    } else {
        error.with_related(last.span, "it is still open after this")
    }
}

fn wrong_closer(opener: Token, closer: Token) -> Diagnostic {
    let wanted = closer_of(opener);
    never_closed(opener)
        .with_related(closer.span, format!("`{}` does not close it", closer.kind.text()))
        .with_help(format!("close it with `{wanted}`"))
        .with_edit(closer.span, wanted)
}

fn stray(closer: Token) -> Diagnostic {
    let message = format!("this `{}` closes nothing", closer.kind.text());
    Diagnostic::error(&codes::UNEXPECTED_TOKEN, closer.span, message)
        .with_help("delete it, or add the bracket that it should close")
        .with_edit(closer.span, "")
}
