//! Parts of a text, and places in it.

use std::ops::Range;

use slug_runtime::Value;

/// The part of a string between two byte offsets, which shares its memory.
pub(crate) fn part(string: &Value, bytes: Range<usize>) -> Value {
    string.substring(bytes).into()
}

/// The parts of a string before, between and after the gaps.
pub(crate) fn parts_around(string: &Value, gaps: impl Iterator<Item = Range<usize>>) -> Value {
    let end = string.as_str().map_or(0, str::len);
    let mut start = 0;
    gaps.chain(std::iter::once(end..end))
        .map(|gap| part(string, std::mem::replace(&mut start, gap.end)..gap.start))
        .collect()
}

/// The line and column of a byte offset, from 1. Columns count code points.
pub(crate) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let breaks = before.matches(['\r', '\n']).count() - before.matches("\r\n").count();
    let last_line = before.rsplit(['\r', '\n']).next().unwrap_or_default();
    (breaks + 1, last_line.chars().count() + 1)
}

pub(crate) fn without_byte_order_mark(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}')
}
