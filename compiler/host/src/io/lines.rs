//! Reading text from a source that may block.
//!
//! Another thread only reads ahead, and the task takes from what it has read. So most lines cost no
//! change of thread, and a task that is cancelled while it waits loses no input.

use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex};

use slug_runtime::Value;
use slug_runtime::host::Step;

use super::text::TextReader;
use super::{failure, lock};
use crate::support::{Outcome, text_value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Amount {
    Line,
    LineWithoutEnd,
    All,
}

pub(super) struct Lines {
    name: String,
    reader: Mutex<TextReader<BufReader<Box<dyn Read + Send>>>>,
    ahead: Mutex<Ahead>,
}

#[derive(Default)]
struct Ahead {
    text: String,
    /// How many bytes of `text` have been handed out.
    taken: usize,
    /// What comes after `text`, if it is the end of the source or an error.
    end: Option<io::Result<()>>,
}

impl Ahead {
    /// The length of the amount, if all of it is here.
    fn length_of(&self, amount: Amount) -> Option<usize> {
        let rest = &self.text[self.taken..];
        let line_feed = if amount == Amount::All { None } else { rest.find('\n') };
        line_feed.map(|at| at + 1).or(self.end.is_some().then_some(rest.len()))
    }
}

impl Lines {
    pub(super) fn new(name: &str, source: impl Read + Send + 'static) -> Arc<Lines> {
        let reader = TextReader::new(BufReader::with_capacity(64 << 10, Box::new(source) as _));
        Arc::new(Lines { name: name.into(), reader: reader.into(), ahead: Mutex::default() })
    }

    pub(super) fn read(self: Arc<Self>, amount: Amount) -> Outcome<Step> {
        if let Some(value) = self.take(amount)? {
            return Ok(Step::done(value));
        }
        let lines = self.clone();
        Ok(Step::blocking(move || lines.read_ahead(amount), move |_, ()| self.read(amount)))
    }

    fn take(&self, amount: Amount) -> Outcome<Option<Value>> {
        let mut ahead = lock(&self.ahead);
        let Some(length) = ahead.length_of(amount) else { return Ok(None) };
        if length == 0 || amount == Amount::All {
            ahead.end.take().transpose().map_err(|error| failure(&self.name, error))?;
        }
        ahead.taken += length;
        let text = &ahead.text[ahead.taken - length..ahead.taken];
        Ok(Some(match amount {
            Amount::All => text_value(text)?,
            _ if text.is_empty() => Value::NIL,
            Amount::Line => text.into(),
            Amount::LineWithoutEnd => text.lines().next().into(),
        }))
    }

    fn read_ahead(&self, amount: Amount) {
        let mut reader = lock(&self.reader);
        // The work of a cancelled task may have finished meanwhile.
        if lock(&self.ahead).length_of(amount).is_some() {
            return;
        }
        let mut text = String::new();
        let end = match amount {
            Amount::All => Some(reader.read_all().map(|all| text = all)),
            _ => loop {
                match reader.read_line() {
                    Ok(Some(line)) if line.ends_with('\n') => text += &line,
                    last => break Some(last.map(|line| text.extend(line))),
                }
                if !reader.source().buffer().contains(&b'\n') {
                    break None;
                }
            },
        };
        let mut ahead = lock(&self.ahead);
        text.insert_str(0, &ahead.text[ahead.taken..]);
        *ahead = Ahead { text, taken: 0, end };
    }
}
