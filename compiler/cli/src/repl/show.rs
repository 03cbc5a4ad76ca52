//! Lays a value out to fit the terminal, with its strings quoted.

use std::fmt::{self, Write};

use slug_runtime::{Value, View};

/// Past this many lines, what is left of each collection is only counted.
const MOST_LINES: usize = 200;
const INDENT: usize = 2;

pub(super) fn wrapped(value: &Value, width: usize) -> String {
    let mut page = Page { text: String::new(), width, column: 0, lines: 1 };
    page.value(value, 0);
    page.text
}

struct Page {
    text: String,
    width: usize,
    column: usize,
    lines: usize,
}

/// The quoted form, if it has at most so many characters. It gives up early on a large value.
fn flat(value: &Value, room: usize) -> Option<String> {
    struct Line(String, usize);
    impl Write for Line {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.1 = self.1.checked_sub(more.chars().count()).ok_or(fmt::Error)?;
            self.0.write_str(more)
        }
    }
    let mut line = Line(String::new(), room);
    write!(line, "{value:?}").ok().map(|()| line.0)
}

fn is_collection(value: &Value) -> bool {
    matches!(value.view(), View::List(_) | View::Map(_) | View::Struct(_))
}

impl Page {
    fn put(&mut self, text: &str) {
        self.text += text;
        self.column += text.chars().count();
    }

    fn new_line(&mut self, indent: usize) {
        self.text += &format!("\n{:indent$}", "");
        (self.column, self.lines) = (indent, self.lines + 1);
    }

    /// What is left of the line, less a place for a comma.
    fn room(&self) -> usize {
        self.width.saturating_sub(self.column + 1)
    }

    fn value(&mut self, value: &Value, indent: usize) {
        if let Some(text) = flat(value, self.room()) {
            return self.put(&text);
        }
        match value.view() {
            _ if is_collection(value) && indent > self.width / 2 => self.put(&value.preview()),
            View::List(list) => {
                let items = list.iter().map(|item| (String::new(), item));
                self.collection(["[", "]"], items, indent);
            }
            View::Map(map) => {
                let entries = map.iter().map(|(key, value)| (key.preview() + ": ", value));
                self.collection(["{", "}"], entries, indent);
            }
            View::Struct(instance) => {
                let label = |name: &Value| format!("{}: ", name.as_symbol().unwrap_or_default());
                let fields = instance.iter().map(|(name, value)| (label(name), value));
                self.collection([&format!("{} {{", instance.name()), "}"], fields, indent);
            }
            _ => self.put(&format!("{value:?}")),
        }
    }

    /// Each part has a line, except that the plain items of a list fill theirs.
    fn collection<'a>(
        &mut self,
        [open, close]: [&str; 2],
        mut parts: impl Iterator<Item = (String, &'a Value)>,
        indent: usize,
    ) {
        self.put(open);
        let mut follows_plain = false;
        while let Some((label, value)) = parts.next() {
            let is_plain = label.is_empty() && !is_collection(value);
            if is_plain && follows_plain && flat(value, self.room().saturating_sub(1)).is_some() {
                self.put(" ");
            } else {
                self.new_line(indent + INDENT);
            }
            if self.lines > MOST_LINES {
                self.put(&format!("… {} more", parts.count() + 1));
                break;
            }
            self.put(&label);
            self.value(value, indent + INDENT);
            self.put(",");
            follows_plain = is_plain;
        }
        self.new_line(indent);
        self.put(close);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(count: usize) -> Value {
        (0..count).map(Value::from).collect()
    }

    #[test]
    fn only_what_is_too_wide_is_broken() {
        let map: Value =
            [("a".into(), numbers(2)), (Value::symbol("b"), numbers(9))].into_iter().collect();
        assert_eq!(wrapped(&map, 80), r#"{"a": [0, 1], :b: [0, 1, 2, 3, 4, 5, 6, 7, 8]}"#);
        let narrow = "{\n  \"a\": [0, 1],\n  :b: [\n    0, 1, 2, 3, 4,\n    5, 6, 7, 8,\n  ],\n}";
        assert_eq!(wrapped(&map, 20), narrow);
    }

    #[test]
    fn long_and_deep_values_are_cut_short() {
        let long = wrapped(&numbers(100_000), 80);
        assert!(long.lines().count() == MOST_LINES + 2 && long.ends_with(" more\n]"));
        let deep = (0..100_000).fold(Value::NIL, |inner, _| [inner].into_iter().collect());
        assert!(wrapped(&deep, 80).lines().count() < 50);
    }
}
