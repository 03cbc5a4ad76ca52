//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use lsp_types::{Position, Range};
use slug_syntax::{Source, Span};

/// Finds ranges in a source without reading a line again for each, since one may be very long.
pub(crate) struct Ranges<'a> {
    source: &'a Source,
    /// At the end of each character that is not ASCII: its offset in bytes, and in UTF-16 units.
    marks: Vec<(u32, u32)>,
}

impl<'a> Ranges<'a> {
    pub fn new(source: &'a Source) -> Self {
        let ends = source.text().chars().scan((0, 0), |end, character| {
            *end = (end.0 + character.len_utf8() as u32, end.1 + character.len_utf16() as u32);
            Some((!character.is_ascii()).then_some(*end))
        });
        Self { source, marks: ends.flatten().collect() }
    }

    pub fn of(&self, span: Span) -> Range {
        let position = |offset| {
            let line = self.source.line(offset);
            let start = self.source.line_span(line).start;
            Position { line: line - 1, character: self.units(offset) - self.units(start) }
        };
        Range { start: position(span.start), end: position(span.end) }
    }

    fn units(&self, offset: u32) -> u32 {
        let passed = &self.marks[..self.marks.partition_point(|(end, _)| *end <= offset)];
        passed.last().map_or(offset, |(bytes, units)| units + (offset - bytes))
    }
}

/// A position past the end of its line, or of the file, lies at that end.
pub(crate) fn offset(source: &Source, position: Position) -> u32 {
    let (line, mut units) = (source.line_span(position.line.saturating_add(1)), 0);
    let before = source.slice(line).chars().take_while(|character| {
        units += character.len_utf16();
        units <= position.character as usize
    });
    line.start + before.map(char::len_utf8).sum::<usize>() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let source = Source::new("", "a\né🐌b");
        let b = Range::new(Position::new(1, 3), Position::new(1, 4));
        assert_eq!(Ranges::new(&source).of(Span::new(8, 9)), b);
        let offsets = [(1, 3), (1, 2), (0, 99), (u32::MAX, 0)];
        let offsets = offsets.map(|(line, column)| offset(&source, Position::new(line, column)));
        assert_eq!(offsets, [8, 4, 1, 9]);
    }
}
