//! The text of a value. `Display` is what `print` shows; `Debug` quotes strings, as messages do.

use std::fmt::{self, Write};

use slug_syntax::is_word_character;

use super::{Kind, Value, View};

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_value(f, self, false)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_value(f, self, true)
    }
}

impl Value {
    /// The quoted form, cut short if it is too long for a message.
    pub fn preview(&self) -> String {
        let mut preview = Limited { text: String::new(), room: 100 };
        if write_value(&mut preview, self, true).is_err() {
            preview.text.push('…');
        }
        preview.text
    }

    /// Its type and preview, as in `the number 5`.
    pub fn describe(&self) -> String {
        match self.view() {
            View::Nil | View::Bool(_) => self.preview(),
            View::Schema => format!("the schema {}", self.preview()),
            _ => format!("the {} {}", self.type_name(), self.preview()),
        }
    }
}

struct Limited {
    text: String,
    room: usize,
}

impl Write for Limited {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        for character in more.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(character);
        }
        Ok(())
    }
}

/// What remains of a collection: each part with the text that goes before it.
struct Open<'a> {
    parts: Box<dyn Iterator<Item = (&'static str, Part<'a>)> + 'a>,
    close: &'static str,
    /// Set for a live map, which may hold itself.
    live: Option<&'a Value>,
}

enum Part<'a> {
    Value(&'a Value),
    Field(&'a Value),
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}

fn entries<'a>(
    pairs: impl Iterator<Item = (&'a Value, &'a Value)> + 'a,
    key_part: fn(&'a Value) -> Part<'a>,
) -> Open<'a> {
    let parts = pairs.enumerate().flat_map(move |(i, (key, value))| {
        [(separator(i), key_part(key)), (": ", Part::Value(value))]
    });
    Open { parts: Box::new(parts), close: "}", live: None }
}

fn write_value(out: &mut impl Write, value: &Value, quoted: bool) -> fmt::Result {
    let mut open = Vec::new();
    begin(out, value, quoted, &mut open)?;
    while let Some(innermost) = open.last_mut() {
        let Some((before, part)) = innermost.parts.next() else {
            out.write_str(innermost.close)?;
            open.pop();
            continue;
        };
        out.write_str(before)?;
        match part {
            Part::Value(value) => begin(out, value, quoted, &mut open)?,
            Part::Field(name) => out.write_str(name.as_symbol().unwrap_or_default())?,
        }
    }
    Ok(())
}

/// Writes all of a plain value, or the opening of a collection.
fn begin<'a>(
    out: &mut impl Write,
    value: &'a Value,
    quoted: bool,
    open: &mut Vec<Open<'a>>,
) -> fmt::Result {
    match value.view() {
        View::Nil => out.write_str("nil"),
        View::Bool(truth) => write!(out, "{truth}"),
        View::Number(number) => write!(out, "{number}"),
        View::String(text) if quoted => write_quoted(out, text),
        View::String(text) => out.write_str(text),
        View::Symbol(name) if is_word(name) => write!(out, ":{name}"),
        View::Symbol(name) => out.write_char(':').and_then(|()| write_quoted(out, name)),
        View::Bytes(bytes) => {
            out.write_str("0x\"")?;
            bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))?;
            out.write_char('"')
        }
        View::List(list) => {
            let parts = list.iter().enumerate().map(|(i, item)| (separator(i), Part::Value(item)));
            open.push(Open { parts: Box::new(parts), close: "]", live: None });
            out.write_char('[')
        }
        View::Map(map) => {
            let live = (value.kind() == Kind::LiveMap).then_some(value);
            if live.is_some() && open.iter().any(|outer| outer.live == live) {
                return out.write_str("{...}");
            }
            open.push(Open { live, ..entries(map.iter(), Part::Value) });
            out.write_char('{')
        }
        View::Struct(instance) => {
            open.push(entries(instance.iter(), Part::Field));
            write!(out, "{} {{", instance.name())
        }
        View::Schema => out.write_str(value.as_schema().map_or("", |schema| &schema.layout().name)),
        View::Function => {
            let mut signatures = value.prototypes().enumerate();
            signatures.try_for_each(|(i, prototype)| {
                write!(out, "{}fn {prototype}", if i == 0 { "" } else { " | " })
            })
        }
        View::Task => out.write_str("<task>"),
        View::Channel => out.write_str("<channel>"),
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(is_word_character)
}

fn write_quoted(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' | '\\' => write!(out, "\\{character}"),
            '{' if characters.peek() == Some(&'{') => out.write_str("\\{"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            _ if character.is_control() => write!(out, "\\u{{{:x}}}", u32::from(character)),
            _ => out.write_char(character),
        }?;
    }
    out.write_char('"')
}
