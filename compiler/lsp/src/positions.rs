//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use lsp_types::{Position, Range};
use slug_syntax::{Source, Span};

pub(crate) fn range(source: &Source, span: Span) -> Range {
    let position = |offset| {
        let line = source.line(offset);
        let before = source.slice(Span::new(source.line_span(line).start, offset));
        Position { line: line - 1, character: before.encode_utf16().count() as u32 }
    };
    Range { start: position(span.start), end: position(span.end) }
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
        assert_eq!(range(&source, Span::new(8, 9)), b);
        let offsets = [(1, 3), (1, 2), (0, 99), (u32::MAX, 0)];
        let offsets = offsets.map(|(line, column)| offset(&source, Position::new(line, column)));
        assert_eq!(offsets, [8, 4, 1, 9]);
    }
}
