//! Building a `pretty` document from left to right, and rendering it.
//!
//! Where a construct has two shapes, `pretty` offers `union`, which tries one and then the other,
//! and so takes exponential time when they nest. Instead, the builder counts widths as it goes, and
//! a shape is chosen from a width and the column alone.

use std::iter::repeat_n;

use pretty::{Arena, DocAllocator, RefDoc, Render, RenderAnnotated};
use unicode_width::UnicodeWidthStr;

use crate::Indentation;

const LINE_WIDTH: usize = 100;

pub(crate) type Doc<'a> = RefDoc<'a, ()>;
type Node<'a> = pretty::Doc<'a, Doc<'a>, ()>;

/// What stands between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gap {
    Tight,
    Space,
    /// A line break if the group around it is broken, and otherwise nothing.
    TightOrBreak,
    /// A line break if the group around it is broken, and otherwise a space.
    SpaceOrBreak,
    /// A line break only if what comes next would not fit.
    Fill,
    Break,
}

/// How much has been written: the width if it were all on one line, and the breaks that are certain.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    width: usize,
    breaks: usize,
}

impl Mark {
    /// The width of what lies between this and a later mark, if that can be one line.
    pub fn width_until(self, later: Self) -> Option<usize> {
        (self.breaks == later.breaks).then(|| later.width - self.width)
    }
}

pub(crate) struct Layout<'a> {
    arena: &'a Arena<'a>,
    indentation: Indentation,
    nil: Doc<'a>,
    /// The innermost part that is being written.
    current: Doc<'a>,
    mark: Mark,
}

impl<'a> Layout<'a> {
    pub fn new(arena: &'a Arena<'a>, indentation: Indentation) -> Self {
        let nil = arena.alloc(Node::Nil);
        Self { arena, indentation, nil, current: nil, mark: Mark::default() }
    }

    pub fn mark(&self) -> Mark {
        self.mark
    }

    /// Starts a part, and gives the one around it.
    pub fn begin(&mut self) -> Doc<'a> {
        std::mem::replace(&mut self.current, self.nil)
    }

    /// Goes back to the outer part, and gives the inner one, which is yet to be pushed.
    pub fn end(&mut self, outer: Doc<'a>) -> Doc<'a> {
        std::mem::replace(&mut self.current, outer)
    }

    pub fn push(&mut self, doc: Doc<'a>) {
        self.current = self.concat([self.current, doc]);
    }

    /// Text without a line break.
    pub fn text(&mut self, text: &'a str) {
        let width = if text.is_ascii() { text.len() } else { text.width() };
        self.text_of_width(text, width);
    }

    pub fn text_of_width(&mut self, text: &'a str, width: usize) {
        let doc = self.arena.alloc(Node::BorrowedText(text));
        let is_plain = width == text.len();
        self.push(if is_plain { doc } else { self.arena.alloc(Node::RenderLen(width, doc)) });
        self.mark.width += width;
    }

    /// A line break, and then lines that keep their own indentation.
    pub fn verbatim_lines(&mut self, lines: &'a str) {
        let outer = self.begin();
        self.gap(Gap::Break);
        self.text_of_width(lines, lines.rsplit('\n').next().unwrap_or(lines).width());
        let inner = self.end(outer);
        self.push(self.arena.alloc(Node::Nest(isize::MIN, inner)));
    }

    pub fn text_if_broken(&mut self, text: &'a str) {
        self.push(self.arena.text(text).flat_alt(self.nil).into_doc());
    }

    pub fn gap(&mut self, gap: Gap) {
        let (doc, width) = match gap {
            Gap::Tight => return,
            Gap::Space => return self.text(" "),
            Gap::TightOrBreak => (self.arena.line_().into_doc(), 0),
            Gap::SpaceOrBreak => (self.arena.line().into_doc(), 1),
            Gap::Fill => (self.arena.softline().into_doc(), 1),
            Gap::Break => (self.line_break(), 0),
        };
        self.push(doc);
        self.mark.width += width;
        self.mark.breaks += usize::from(gap == Gap::Break);
    }

    /// `pretty` indents a new line for whatever comes next, which the `nil` keeps in the same part.
    fn line_break(&self) -> Doc<'a> {
        self.arena.alloc(Node::Append(self.arena.alloc(Node::Hardline), self.nil))
    }

    pub fn concat<const N: usize>(&self, docs: [Doc<'a>; N]) -> Doc<'a> {
        self.arena.concat(docs).into_doc()
    }

    pub fn group(&self, doc: Doc<'a>) -> Doc<'a> {
        self.arena.alloc(Node::Group(doc))
    }

    pub fn indent(&self, doc: Doc<'a>) -> Doc<'a> {
        self.arena.alloc(Node::Nest(self.indentation.columns as isize, doc))
    }

    /// `preferred` where the line has room for `width` more columns, and `otherwise` elsewhere.
    pub fn if_room(&self, width: usize, preferred: Doc<'a>, otherwise: Doc<'a>) -> Doc<'a> {
        let choose = move |column| if column + width <= LINE_WIDTH { preferred } else { otherwise };
        self.arena.column(choose).into_doc()
    }

    /// From the start of a line: `head`, a space, and `tail`. If `tail` does not fit there, but has
    /// a `width` that fits on the next line, it goes there.
    pub fn hang(&self, head: Doc<'a>, tail: Doc<'a>, width: Option<usize>) -> Doc<'a> {
        let beside = self.concat([head, self.arena.space().into_doc(), tail]);
        let Some(width) = width else { return beside };
        let movable = self.group(self.indent(self.concat([self.arena.line().into_doc(), tail])));
        self.if_room(self.indentation.columns + width, self.concat([head, movable]), beside)
    }

    pub fn render(self) -> String {
        let mut page = Page { text: String::new(), indentation: self.indentation, margin: Some(0) };
        let Ok(()) = self.current.render_raw(LINE_WIDTH, &mut page);
        page.text
    }
}

/// Takes what `pretty` writes. It holds a line's indentation back until text follows, so that blank
/// lines are empty and the spaces can become tabs. It drops white space at the start of the file.
struct Page {
    text: String,
    indentation: Indentation,
    /// The columns held back, while a line is still empty.
    margin: Option<usize>,
}

impl Render for Page {
    type Error = std::convert::Infallible;

    fn write_str(&mut self, piece: &str) -> Result<usize, Self::Error> {
        match self.margin {
            _ if self.text.is_empty() && piece.trim_ascii().is_empty() => {}
            _ if piece == "\n" => {
                self.text.push('\n');
                self.margin = Some(0);
            }
            Some(columns) if piece.bytes().all(|byte| byte == b' ') => {
                self.margin = Some(columns + piece.len());
            }
            Some(columns) => {
                let tabs =
                    if self.indentation.is_tab { columns / self.indentation.columns } else { 0 };
                self.text.extend(repeat_n('\t', tabs));
                self.text.extend(repeat_n(' ', columns - tabs * self.indentation.columns));
                self.text.push_str(piece);
                self.margin = None;
            }
            None => self.text.push_str(piece),
        }
        Ok(piece.len())
    }

    fn fail_doc(&self) -> Self::Error {
        unreachable!("no layout holds a failing document")
    }
}

impl RenderAnnotated<'_, ()> for Page {
    fn push_annotation(&mut self, (): &()) -> Result<(), Self::Error> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
