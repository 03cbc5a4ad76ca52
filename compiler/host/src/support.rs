//! Reading arguments and building results, in the ways that several modules share.

use std::fmt::{self, Write};
use std::ops::Range;
use std::rc::Rc;
use std::time::Duration;

use slug_runtime::host::{Call, Handles};
use slug_runtime::{Fault, List, Value};

pub(crate) type Outcome<T = Value> = Result<T, Fault>;

/// Every tag lets `nil` through, so each function must say what it means.
pub(crate) trait Arguments {
    fn string_or_nil(&self, index: usize) -> Outcome<Option<&str>>;
    /// A count or a position, less any fraction; `nil` or a negative one is 0.
    fn size(&self, index: usize) -> Outcome<usize>;
    fn take_list_or_empty(&mut self, index: usize) -> Outcome<List>;
    /// Milliseconds; `None` for `nil`, 0 or less.
    fn duration(&self, index: usize) -> Outcome<Option<Duration>>;
    /// What an open handle stands for. `expected` reads like `an open file`.
    fn resource<T: 'static>(&self, index: usize, expected: &str) -> Outcome<Rc<T>>;
}

impl Arguments for Call<'_> {
    fn string_or_nil(&self, index: usize) -> Outcome<Option<&str>> {
        if self.get(index).is_nil() { Ok(None) } else { self.string(index).map(Some) }
    }

    fn size(&self, index: usize) -> Outcome<usize> {
        let size = match self.get(index).as_integer() {
            Some(size) => size,
            None if self.get(index).is_nil() => 0,
            None => self.number(index)?.to_f64() as i64,
        };
        Ok(size.max(0).try_into().unwrap_or(usize::MAX))
    }

    fn take_list_or_empty(&mut self, index: usize) -> Outcome<List> {
        if self.get(index).is_nil() { Ok(List::new()) } else { self.take_list(index) }
    }

    fn duration(&self, index: usize) -> Outcome<Option<Duration>> {
        // As good as for ever, and still safe to add to an `Instant`.
        const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;
        if self.get(index).is_nil() {
            return Ok(None);
        }
        let seconds = self.number(index)?.to_f64() / 1000.0;
        Ok((seconds > 0.0).then(|| Duration::from_secs_f64(seconds.min(CENTURY))))
    }

    fn resource<T: 'static>(&self, index: usize, expected: &str) -> Outcome<Rc<T>> {
        let resource = self.state::<Handles>().get(self.integer(index)?);
        resource.ok_or_else(|| self.wrong_value(index, &format!("the handle of {expected}")))
    }
}

/// Converts the first argument, a string, and keeps `nil`.
pub(crate) fn map_string<T: Into<Value>>(
    call: &Call,
    f: impl FnOnce(&str) -> Outcome<T>,
) -> Outcome {
    Ok(call.string_or_nil(0)?.map(f).transpose()?.into())
}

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

#[derive(Debug)]
pub(crate) struct TooLong;

impl fmt::Display for TooLong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the result would be longer than the limit of {}", Value::MAX_LENGTH)
    }
}

impl From<TooLong> for Fault {
    fn from(too_long: TooLong) -> Fault {
        Fault::host(too_long)
    }
}

impl From<TooLong> for std::io::Error {
    fn from(too_long: TooLong) -> Self {
        Self::other(too_long.to_string())
    }
}

/// Passes a length that a string, bytes or a list can have.
pub(crate) fn fitting(length: usize) -> Result<usize, TooLong> {
    if length > Value::MAX_LENGTH { Err(TooLong) } else { Ok(length) }
}

pub(crate) fn text_value(text: &str) -> Outcome {
    fitting(text.len())?;
    Ok(text.into())
}

/// A string in the making, which refuses to outgrow a value.
#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    pub(crate) fn push(&mut self, more: &str) -> Result<(), TooLong> {
        fitting(self.0.len() + more.len())?;
        self.0.push_str(more);
        Ok(())
    }

    pub(crate) fn push_display(&mut self, value: &Value) -> Result<(), TooLong> {
        match value.as_str() {
            Some(text) => self.push(text),
            None => write!(self, "{value}").map_err(|_| TooLong),
        }
    }

    pub(crate) fn joined(items: &List, delimiter: &str) -> Result<Text, TooLong> {
        let mut text = Text::default();
        for (index, item) in items.iter().enumerate() {
            text.push(if index == 0 { "" } else { delimiter })?;
            text.push_display(item)?;
        }
        Ok(text)
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}

impl Write for Text {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.push(more).map_err(|_| fmt::Error)
    }
}

impl From<Text> for Value {
    fn from(text: Text) -> Value {
        text.0.into()
    }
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
