//! Strings by code point. ASCII takes arithmetic alone; other text takes its buffer's index.

use std::fmt::Write;

use super::Value;

impl From<&str> for Value {
    #[inline]
    fn from(text: &str) -> Value {
        Value::short_string(text).unwrap_or_else(|| Value::long_string(text, "", false))
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        text.as_str().into()
    }
}

/// Each of these treats a value that is not a string as empty.
impl Value {
    #[inline]
    pub fn character_count(&self) -> usize {
        self.characters_before(self.as_str().map_or(0, str::len))
    }

    /// The number of characters before a byte offset.
    #[inline]
    pub fn characters_before(&self, offset: usize) -> usize {
        let text = self.as_str().unwrap_or_default();
        let offset = offset.min(text.len());
        if self.known_ascii().is_some() {
            return offset;
        }
        self.with_code_points(|index, all, window| {
            index.before(all, window.start + offset) - index.before(all, window.start)
        })
        .unwrap_or_else(|| text.char_indices().take_while(|&(at, _)| at < offset).count())
    }

    /// The byte offset of a character; the end of the string if there is none.
    #[inline]
    pub fn offset_of_character(&self, character: usize) -> usize {
        let text = self.as_str().unwrap_or_default();
        if self.known_ascii().is_some() || character >= text.len() {
            return character.min(text.len());
        }
        self.with_code_points(|index, all, window| {
            let first = index.before(all, window.start);
            index.offset_of(all, first + character).min(window.end) - window.start
        })
        .unwrap_or_else(|| text.char_indices().nth(character).map_or(text.len(), |(at, _)| at))
    }

    /// The length of a list, of bytes or of ASCII text.
    #[inline(always)]
    pub(crate) fn quick_length(&self) -> Option<usize> {
        self.sequence_length().or_else(|| self.known_ascii().map(<[u8]>::len))
    }

    /// The quick case of [`Value::character`].
    #[inline(always)]
    pub(crate) fn ascii_at(&self, index: usize) -> Option<Value> {
        self.known_ascii()?.get(index).map(|&byte| Value::ascii_character(byte))
    }

    pub(crate) fn character(&self, index: usize) -> Option<Value> {
        let rest = self.as_str()?.get(self.offset_of_character(index)..)?;
        Some(rest[..rest.chars().next()?.len_utf8()].into())
    }

    /// Adds the display form of a value to a string.
    #[inline]
    pub(crate) fn push_display(&mut self, value: &Value) {
        if let Some(text) = value.as_str() {
            self.push_str(text);
        } else if let Some(scaled) = value.as_scaled() {
            self.push_str(itoa::Buffer::new().format(scaled >> 8));
        } else {
            let _ = write!(Appender(self), "{value}");
        }
    }
}

struct Appender<'a>(&'a mut Value);

impl Write for Appender<'_> {
    fn write_str(&mut self, more: &str) -> std::fmt::Result {
        self.0.push_str(more);
        Ok(())
    }
}
