//! Turns lines and columns into spans of a unit's source.

use slug_syntax::{Position, Span};

/// `3:5`, or `3:5-3:9`.
pub(super) struct Range(Position, Option<Position>);

impl Range {
    pub fn parse(word: &str) -> Option<Range> {
        let position = |text: &str| {
            let (line, column) = text.split_once(':')?;
            Some(Position { line: line.parse().ok()?, column: column.parse().ok()? })
        };
        if !word.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        match word.split_once('-') {
            Some((start, end)) => Some(Range(position(start)?, Some(position(end)?))),
            None => Some(Range(position(word)?, None)),
        }
    }
}

pub(super) struct Places {
    /// The offset of each code point, and that of the end.
    offsets: Vec<u32>,
    /// The first code point of each line, and one more than the last offset's.
    lines: Vec<usize>,
}

impl Places {
    pub fn new(text: &str) -> Places {
        let offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
        let offsets: Vec<_> = offsets.map(|offset| offset as u32).collect();
        let starts = (1..).zip(text.chars()).filter(|&(_, it)| it == '\n').map(|(next, _)| next);
        Places { lines: [0].into_iter().chain(starts).chain([offsets.len()]).collect(), offsets }
    }

    /// It covers at least one character, if there is any left.
    pub fn span(&self, Range(start, end): &Range) -> Span {
        let start = self.code_point(*start);
        let end = end.map_or(0, |end| self.code_point(end)).max(start + 1);
        Span::new(self.offsets[start], self.offsets[end.min(self.offsets.len() - 1)])
    }

    fn code_point(&self, Position { line, column }: Position) -> usize {
        let line = (line as usize).clamp(1, self.lines.len() - 1);
        (self.lines[line - 1] + column.saturating_sub(1) as usize).min(self.lines[line] - 1)
    }
}
