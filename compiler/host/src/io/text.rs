//! Decoding text as people save it: UTF-8, with or without a byte-order mark, or UTF-16 with one.

use std::io::{self, BufRead, Read};

use slug_runtime::Value;

use crate::support::fitting;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16Little),
    (b"\xFE\xFF", Encoding::Utf16Big),
];

pub(super) struct TextReader<R> {
    source: R,
    /// Unknown until the first read.
    encoding: Option<Encoding>,
    /// How many bytes have been decoded.
    offset: usize,
}

impl<R: BufRead> TextReader<R> {
    pub(super) fn new(source: R) -> TextReader<R> {
        TextReader { source, encoding: None, offset: 0 }
    }

    pub(super) fn source(&self) -> &R {
        &self.source
    }

    pub(super) fn read_all(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.limited().read_to_end(&mut bytes)?;
        self.decode(bytes)
    }

    /// The next line, with its line end.
    pub(super) fn read_line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        while self.limited().read_until(b'\n', &mut bytes)? > 0 && bytes.len() <= Value::MAX_LENGTH
        {
            // In UTF-16 the byte of a line feed may be half of another character.
            let line_feed: &[u8] = match self.encoding.unwrap_or_else(|| marked(&bytes).1) {
                Encoding::Utf8 => break,
                Encoding::Utf16Little => b"\n\0",
                Encoding::Utf16Big => b"\0\n",
            };
            let odd = bytes.len() as u64 % 2;
            self.source.by_ref().take(odd).read_to_end(&mut bytes)?;
            if bytes.ends_with(line_feed) {
                break;
            }
        }
        Ok(Some(self.decode(bytes)?).filter(|line| !line.is_empty()))
    }

    /// An endless source, such as a device, must not use up the memory.
    fn limited(&mut self) -> impl BufRead {
        self.source.by_ref().take(Value::MAX_LENGTH as u64 + 1)
    }

    fn decode(&mut self, mut bytes: Vec<u8>) -> io::Result<String> {
        fitting(bytes.len())?;
        let (mark, encoding) = self.encoding.map_or_else(|| marked(&bytes), |known| (0, known));
        let start = self.offset + mark;
        self.encoding = Some(encoding);
        self.offset += bytes.len();
        bytes.drain(..mark);
        let text = match encoding {
            Encoding::Utf8 => {
                String::from_utf8(bytes).map_err(|bad| bad.utf8_error().valid_up_to())
            }
            Encoding::Utf16Little => from_utf16(&bytes, u16::from_le_bytes),
            Encoding::Utf16Big => from_utf16(&bytes, u16::from_be_bytes),
        };
        let text = text.map_err(|at| {
            let name = if encoding == Encoding::Utf8 { "UTF-8" } else { "UTF-16" };
            io::Error::other(format!(
                "the byte at offset {} is not {name}; save the text as UTF-8, or use `readBytes`",
                start + at
            ))
        })?;
        fitting(text.len())?;
        Ok(text)
    }
}

/// The length of the byte-order mark, and what it means.
fn marked(bytes: &[u8]) -> (usize, Encoding) {
    let found = MARKS.iter().find(|(mark, _)| bytes.starts_with(mark));
    found.map_or((0, Encoding::Utf8), |&(mark, encoding)| (mark.len(), encoding))
}

/// The error is the offset of the first bad byte.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, usize> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let mut offset = 0;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let character = character.map_err(|_| offset)?;
        offset += 2 * character.len_utf16();
        text.push(character);
    }
    if odd.is_empty() { Ok(text) } else { Err(offset) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_character_does_not_end_a_line() {
        let lines = ["\u{10A}\u{A00}\u{100}\u{A0A}\n", "\n", "🐌"];
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("\u{FEFF}{}", lines.concat());
            let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
            let mut reader = TextReader::new(&bytes[..]);
            let read: Vec<_> = std::iter::from_fn(|| reader.read_line().unwrap()).collect();
            assert_eq!(read, lines);
        }
    }

    #[test]
    fn broken_utf16_is_refused_at_its_offset() {
        for bytes in [&b"\xFF\xFEa\0\x00\xD8b\0"[..], b"\xFF\xFEa\0b"] {
            let error = TextReader::new(bytes).read_all().unwrap_err().to_string();
            assert!(error.contains("offset 4 is not UTF-16"), "{error}");
        }
    }
}
