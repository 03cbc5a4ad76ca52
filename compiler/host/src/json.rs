//! `slug.json`. Both functions give `[result]`, or `[msg, data]` for the module to throw as its own error.

use json_event_parser::{JsonEvent, JsonSyntaxError, LowLevelJsonParser};
use slug_runtime::host::Call;
use slug_runtime::host::HostFunction::{self, Plain};
use slug_runtime::{Dec64, List, Map, Value, View};

use crate::support::{
    Arguments, Outcome, Text, TooLong, fitting, line_and_column, without_byte_order_mark,
};

const MAX_DEPTH: usize = 1000;

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(Plain(match name {
        "read" => read,
        "write" => write,
        _ => return None,
    }))
}

fn too_deep() -> String {
    format!("arrays and objects nest more than {MAX_DEPTH} deep")
}

fn read(call: &mut Call) -> Outcome {
    let text = without_byte_order_mark(call.string_or_nil(0)?.unwrap_or_default());
    Ok(match decode(text) {
        Ok(value) => Value::from_iter([value]),
        Err((offset, problem)) => {
            let (line, column) = line_and_column(text, offset);
            let message = format!("decode: line {line}, column {column}: {problem}");
            let place = Value::record([("line", line.into()), ("column", column.into())]);
            Value::from_iter([message.into(), place])
        }
    })
}

/// The error is a byte offset, and what is wrong there.
fn decode(text: &str) -> Result<Value, (usize, String)> {
    let mut parser = LowLevelJsonParser::new();
    let mut offset = 0;
    // The items of all unfinished containers, with each key before its value, and where each one's begin.
    let (mut items, mut starts) = (Vec::<Value>::new(), Vec::new());
    loop {
        let step = parser.parse_next(&text.as_bytes()[offset..], true);
        offset += step.consumed_bytes;
        let Some(event) = step.event else { return Ok(items.pop().into()) };
        let event = event.map_err(|error| explain(text, &error))?;
        let item = match event {
            JsonEvent::Null => Value::NIL,
            JsonEvent::Boolean(truth) => truth.into(),
            JsonEvent::String(text) | JsonEvent::ObjectKey(text) => text.as_ref().into(),
            JsonEvent::Number(digits) => Dec64::parse(&digits)
                .map_err(|bad| (offset - digits.len(), bad.to_string()))?
                .into(),
            JsonEvent::StartArray | JsonEvent::StartObject => {
                if starts.len() == MAX_DEPTH {
                    return Err((offset - 1, too_deep()));
                }
                starts.push(items.len());
                continue;
            }
            JsonEvent::EndArray => items.drain(starts.pop().unwrap_or(0)..).collect(),
            JsonEvent::EndObject => {
                let mut inside = items.drain(starts.pop().unwrap_or(0)..);
                std::iter::from_fn(|| inside.next().zip(inside.next())).collect()
            }
        };
        items.push(item);
    }
}

/// The parser speaks of bytes and brackets, where it is clearer to show the character.
fn explain(text: &str, error: &JsonSyntaxError) -> (usize, String) {
    let (offset, message) = (error.location().start.offset as usize, error.message());
    let is_vague =
        ["Unexpected byte", "Unexpected closing"].iter().any(|start| message.starts_with(start));
    match text.get(offset..).and_then(|rest| rest.chars().next()) {
        Some(character) if is_vague => (offset, format!("unexpected {character:?}")),
        _ => (offset, message.into()),
    }
}

fn write(call: &mut Call) -> Outcome {
    let indent =
        if call.get(1).is_nil() { None } else { Some(" ".repeat(fitting(call.size(1)?)?)) };
    let mut encoder = Encoder { out: Text::default(), indent, quoted: Vec::new() };
    Ok(match encoder.value(call.get(0), 0) {
        Ok(()) => Value::from_iter([Value::from(encoder.out)]),
        Err(Refusal(problem)) => {
            Value::from_iter([format!("encode: {problem}").into(), Value::NIL])
        }
    })
}

struct Encoder {
    out: Text,
    /// `None` for the compact form.
    indent: Option<String>,
    /// Room to escape one string in.
    quoted: Vec<u8>,
}

struct Refusal(String);

impl From<TooLong> for Refusal {
    fn from(too_long: TooLong) -> Refusal {
        Refusal(too_long.to_string())
    }
}

impl Encoder {
    fn value(&mut self, value: &Value, depth: usize) -> Result<(), Refusal> {
        match value.view() {
            View::Nil => Ok(self.out.push("null")?),
            View::Bool(_) | View::Number(_) => Ok(self.out.push_display(value)?),
            View::String(text) | View::Symbol(text) => self.string(text),
            View::List(_) | View::Map(_) if depth == MAX_DEPTH => Err(Refusal(too_deep())),
            View::List(list) => self.array(list, depth),
            View::Map(map) => self.object(map, depth),
            _ => Err(Refusal(format!("JSON has no form for {}", value.describe()))),
        }
    }

    fn string(&mut self, text: &str) -> Result<(), Refusal> {
        self.quoted.clear();
        serde_json::to_writer(&mut self.quoted, text)
            .map_err(|error| Refusal(error.to_string()))?;
        Ok(self.out.push(&String::from_utf8_lossy(&self.quoted))?)
    }

    fn array(&mut self, list: &List, depth: usize) -> Result<(), Refusal> {
        self.out.push("[")?;
        for (index, item) in list.iter().enumerate() {
            self.start_item(index, depth)?;
            self.value(item, depth + 1)?;
        }
        self.close("]", list.len(), depth)
    }

    fn object(&mut self, map: &Map, depth: usize) -> Result<(), Refusal> {
        let entries = map.iter().map(|(key, value)| match key.as_str() {
            Some(key) => Ok((key, value)),
            None => Err(Refusal(format!("a key must be a string, not {}", key.describe()))),
        });
        let mut entries = entries.collect::<Result<Vec<_>, _>>()?;
        entries.sort_unstable_by_key(|&(key, _)| key);
        self.out.push("{")?;
        for (index, (key, value)) in entries.into_iter().enumerate() {
            self.start_item(index, depth)?;
            self.string(key)?;
            self.out.push(if self.indent.is_some() { ": " } else { ":" })?;
            self.value(value, depth + 1)?;
        }
        self.close("}", map.len(), depth)
    }

    fn start_item(&mut self, index: usize, depth: usize) -> Result<(), TooLong> {
        self.out.push(if index == 0 { "" } else { "," })?;
        self.new_line(depth + 1)
    }

    fn close(&mut self, bracket: &str, items: usize, depth: usize) -> Result<(), Refusal> {
        if items > 0 {
            self.new_line(depth)?;
        }
        Ok(self.out.push(bracket)?)
    }

    fn new_line(&mut self, depth: usize) -> Result<(), TooLong> {
        let Some(indent) = &self.indent else { return Ok(()) };
        self.out.push("\n")?;
        (0..depth).try_for_each(|_| self.out.push(indent))
    }
}
