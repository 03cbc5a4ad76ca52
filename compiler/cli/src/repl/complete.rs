//! What Tab offers: commands, files, names, modules, and the keys of what a name holds.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper};
use slug_passes::navigate::Navigator;
use slug_runtime::{Value, View};
use slug_syntax::{Source, is_word_character};

use super::{Command, Session};

impl Helper for Session {}
impl rustyline::highlight::Highlighter for Session {}
impl rustyline::validate::Validator for Session {}
impl rustyline::hint::Hinter for Session {
    type Hint = String;
}

impl Completer for Session {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..at];
        if before.starts_with(":load ") {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let (start, names) = match before.strip_prefix(":doc ") {
            Some(name) if name.starts_with("slug.") => {
                (at - name.len(), slug_lib::modules().map(String::from).collect())
            }
            Some(name) => {
                let (start, names) = self.names(name);
                (at - name.len() + start, names)
            }
            None if before.starts_with(':') && !before.contains(' ') => {
                (0, Command::NAMES.map(String::from).into())
            }
            // At the start of a line, Tab indents.
            None if before.trim().is_empty() => (at, ["    ".into()].into()),
            None => self.names(before),
        };
        let fitting = names.into_iter().filter(|name| name.starts_with(&before[start..]));
        Ok((start, fitting.map(|name| Pair { display: name.clone(), replacement: name }).collect()))
    }
}

impl Session {
    /// Where the last name of a text starts, and what could stand there.
    fn names(&self, text: &str) -> (usize, BTreeSet<String>) {
        let source = Rc::new(Source::new("", text));
        let (typed, found) =
            Navigator::new(self.project.clone()).complete(&source, text.len() as _);
        let start = typed.start as usize;
        let wants_variable = found.iter().any(|it| &*it.name == "println");
        let mut names: BTreeSet<_> = found.iter().map(|it| it.name.to_string()).collect();
        if let Some(value) =
            text[..start].strip_suffix('.').and_then(|text| self.value_at_end(text))
        {
            names.extend(fields(&value).into_iter().map(|(name, _)| name));
        } else if wants_variable {
            names.extend(self.machine.session_names().iter().map(|name| name.to_string()));
        }
        (start, names)
    }

    /// The value of the `name.key.key` that a text ends in. Finding it runs no code.
    pub(super) fn value_at_end(&self, text: &str) -> Option<Value> {
        let before = text.trim_end_matches(|it| is_word_character(it) || it == '.');
        let mut path = text[before.len()..].trim_start_matches('.').split('.');
        let (first, _) = self.machine.session_binding(path.next()?)?;
        path.try_fold(first, |value, key| {
            Some(fields(&value).into_iter().find(|it| it.0 == key)?.1)
        })
    }
}

/// What a dot can take from a value.
fn fields(value: &Value) -> Vec<(String, Value)> {
    let named = |(key, value): (&Value, &Value)| Some((key.as_symbol()?.into(), value.clone()));
    match value.view() {
        View::Map(map) => map.iter().filter_map(named).collect(),
        View::Struct(instance) => instance.iter().filter_map(named).collect(),
        _ => Vec::new(),
    }
}
