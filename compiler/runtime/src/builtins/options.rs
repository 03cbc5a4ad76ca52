//! The script's arguments, read as options.

use crate::{List, Map, Value};

#[derive(Default)]
pub(super) struct Options {
    /// By symbol.
    pub(super) named: Map,
    positional: List,
}

/// A negative number is a value, and so is `-`, which by custom stands for standard input.
fn is_option(argument: &str) -> bool {
    let rest = argument.strip_prefix('-');
    rest.is_some_and(|rest| rest.starts_with(|first: char| !first.is_ascii_digit()))
}

impl Options {
    pub(super) fn parse(arguments: &[String]) -> Options {
        let mut options = Options::default();
        let mut arguments = arguments.iter().map(String::as_str).peekable();
        while let Some(argument) = arguments.next() {
            let name =
                argument.strip_prefix("--").or(argument.strip_prefix('-')).unwrap_or(argument);
            if argument == "--" {
                options.positional.extend(arguments.by_ref().map(Value::from));
            } else if !is_option(argument) {
                options.positional.push(argument.into());
            } else if let Some((name, value)) = name.split_once('=') {
                options.add(name, value);
            } else if argument.starts_with("--") || name.chars().count() == 1 {
                options.add(name, arguments.next_if(|next| !is_option(next)).unwrap_or("true"));
            } else {
                name.chars().for_each(|flag| options.add(&flag.to_string(), "true"));
            }
        }
        options
    }

    fn add(&mut self, name: &str, text: &str) {
        let name = Value::symbol(name);
        let value = text.parse::<bool>().map_or_else(|_| text.into(), Value::from);
        let value = match self.named.get(&name) {
            Some(earlier) if let Some(earlier) = earlier.as_list() => {
                earlier.iter().cloned().chain([value]).collect()
            }
            Some(earlier) => [earlier.clone(), value].into_iter().collect(),
            None => value,
        };
        self.named.insert(name, value);
    }
}

impl From<Options> for Value {
    fn from(options: Options) -> Value {
        let Options { named, positional } = options;
        Value::record([("options", named.into()), ("positional", positional.into())])
    }
}
