//! Keeping results within the length that a value can have.

use std::fmt::{self, Write};
use std::io::{self, Read};

use slug_runtime::{Fault, List, Value};

use super::Outcome;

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

impl From<TooLong> for io::Error {
    fn from(too_long: TooLong) -> Self {
        Self::other(too_long.to_string())
    }
}

/// Passes a length that a string, bytes or a list can have.
pub(crate) fn fitting(length: usize) -> Result<usize, TooLong> {
    if length > Value::MAX_LENGTH { Err(TooLong) } else { Ok(length) }
}

/// All that a source holds. One without end is refused, not read for ever.
pub(crate) fn read_fitting(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fitting(source.take(Value::MAX_LENGTH as u64 + 1).read_to_end(&mut bytes)?)?;
    Ok(bytes)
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
