//! Source files: decoding them as people save them, and finding lines and columns.

use std::sync::OnceLock;

use crate::{Diagnostic, Span, codes};

/// The text of one file, as UTF-8 with `\n` line ends, however it was saved.
#[derive(Clone, Debug)]
pub struct Source {
    path: String,
    text: String,
    encoding: Encoding,
    crlf: bool,
    /// Why the bytes were not text, which parsing reports.
    flaw: Option<Diagnostic>,
    /// Found on first use, since a program that runs without an error never asks.
    line_starts: OnceLock<Vec<u32>>,
}

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf8WithBom,
    Utf16Le,
    Utf16Be,
}

/// A line and a column, both counted from 1; the column counts code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    /// Takes the text exactly as it is. `path` is only for display.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            text: text.into(),
            encoding: Encoding::Utf8,
            crlf: false,
            flaw: None,
            line_starts: OnceLock::new(),
        }
    }

    /// Reads the bytes of a file: UTF-8 or, after a byte order mark, UTF-16, with LF or CRLF.
    /// Other bytes still give a source, and [`parse`](crate::parse) reports what is wrong with it.
    pub fn decode(path: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let bytes = bytes.as_ref();
        let (encoding, (text, invalid)) = match bytes {
            [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8WithBom, from_utf8(rest)),
            [0xFF, 0xFE, rest @ ..] => (Encoding::Utf16Le, from_utf16(rest, u16::from_le_bytes)),
            [0xFE, 0xFF, rest @ ..] => (Encoding::Utf16Be, from_utf16(rest, u16::from_be_bytes)),
            _ => (Encoding::Utf8, from_utf8(bytes)),
        };
        let flaw = encoding_flaw(bytes, &text, invalid);
        let crlf = text.find('\n').is_some_and(|end| text[..end].ends_with('\r'));
        let text = if text.contains('\r') { text.replace("\r\n", "\n") } else { text };
        Self { encoding, crlf, flaw, ..Self::new(path, text) }
    }

    /// The bytes that save `text` with the encoding and the line ends that this file had.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
        let utf16 = || "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf8WithBom => format!("\u{FEFF}{text}").into_bytes(),
            Encoding::Utf16Le => utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text that a span covers.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Where a byte offset lies. An offset past the end lies at the end.
    pub fn position(&self, offset: u32) -> Position {
        let line = self.line(offset);
        let end = self.text.floor_char_boundary(offset as usize);
        let before = &self.text[self.line_span(line).start as usize..end];
        Position { line, column: before.chars().count() as u32 + 1 }
    }

    /// The number, from 1, of the line that holds a byte offset.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset) as u32
    }

    /// A line, counted from 1, without its line break. A line past the last is empty, at the end.
    pub fn line_span(&self, line: u32) -> Span {
        let (starts, index) = (self.line_starts(), line.max(1) as usize);
        let end = self.text.len() as u32;
        Span::new(
            starts.get(index - 1).copied().unwrap_or(end),
            starts.get(index).map_or(end, |next| next - 1),
        )
    }

    pub fn flaw(&self) -> Option<&Diagnostic> {
        self.flaw.as_ref()
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
            std::iter::once(0).chain(breaks).collect()
        })
    }
}

/// The text with U+FFFD for what is not valid, and the offset of the first such place.
type Decoded = (String, Option<usize>);

fn from_utf8(bytes: &[u8]) -> Decoded {
    match str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), None),
        Err(error) => (String::from_utf8_lossy(bytes).into_owned(), Some(error.valid_up_to())),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    const LONE_SURROGATE: u16 = 0xD800;
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(LONE_SURROGATE, unit));
    let (mut text, mut invalid) = (String::new(), None);
    for decoded in char::decode_utf16(units) {
        if decoded.is_err() {
            invalid.get_or_insert(text.len());
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, invalid)
}

fn encoding_flaw(bytes: &[u8], text: &str, invalid: Option<usize>) -> Option<Diagnostic> {
    let (offset, message) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => (0, "this file is saved as UTF-32"),
        [1..0x80, 0, _, 0, ..] | [0, 1..0x80, 0, _, ..] => {
            (0, "this file seems to be UTF-16 without a byte order mark")
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => (invalid?, "this file is not valid UTF-16"),
        _ if invalid.is_some() && bytes.contains(&0) => (invalid?, "this file is not text"),
        [.., b'\r'] if !bytes.contains(&b'\n') => {
            (text.find('\r')?, "the lines of this file end in CR alone")
        }
        _ => (invalid?, "this file is not UTF-8; it may be Latin-1 or Windows-1252"),
    };
    let start = offset - text[..offset].matches("\r\n").count();
    let width = text[offset..].chars().next().map_or(0, char::len_utf8);
    let error = Diagnostic::error(&codes::BAD_ENCODING, Span::from(start..start + width), message);
    let help = "save the file as UTF-8, with LF or CRLF line ends";
    Some(error.with_label("this cannot be read").with_help(help))
}
