//! Rewrites a pattern from RE2's syntax, which Go Slug's programs use, to that of the `regex` crate.
//!
//! ```text
//! {\d+}[^[]      becomes      \{[0-9]+}[^\[]
//! ```
//!
//! RE2 reads as plain text much that the crate refuses or gives a meaning to: a `{` that opens no
//! count, `\<`, and `[`, `&&`, `~~` and `--` in a class. Its `\d`, `\w`, `\s` and `\b` are ASCII.
//! A mistake is copied as it stands, for the crate to report.

pub(super) fn from_re2(pattern: &str) -> String {
    let mut rewriter = Rewriter { rest: pattern, out: String::new() };
    while !rewriter.rest.is_empty() {
        rewriter.item();
    }
    rewriter.out
}

const ASCII_CLASSES: [(&str, &str); 6] = [
    (r"\d", "[0-9]"),
    (r"\D", "[^0-9]"),
    (r"\w", "[0-9A-Za-z_]"),
    (r"\W", "[^0-9A-Za-z_]"),
    (r"\s", r"[\t\n\f\r\x20]"),
    (r"\S", r"[^\t\n\f\r\x20]"),
];

struct Rewriter<'a> {
    rest: &'a str,
    out: String,
}

impl<'a> Rewriter<'a> {
    fn item(&mut self) {
        if let Some(quoted) = self.rest.strip_prefix(r"\Q") {
            let (text, rest) = quoted.split_once(r"\E").unwrap_or((quoted, ""));
            self.rest = rest;
            self.out += &regex::escape(text);
        } else if self.replace("[", "[") {
            self.class();
        } else if self.rest.starts_with('{') && !starts_with_count(self.rest) {
            self.character();
        } else if !self.rest.starts_with('\\') {
            self.copy_one();
        } else if !(self.replace(r"\b", r"(?-u:\b)")
            || self.replace(r"\B", r"(?-u:\B)")
            || self.named_class())
        {
            self.character();
        }
    }

    /// What follows a `[`. A `]` that comes first is a member.
    fn class(&mut self) {
        self.replace("^", "^");
        loop {
            if !(self.posix_class() || self.named_class()) {
                self.character();
                if !self.rest.starts_with("-]") && self.replace("-", "-") {
                    self.character();
                }
            }
            if self.rest.is_empty() || self.replace("]", "]") {
                return;
            }
        }
    }

    /// `[:alpha:]`
    fn posix_class(&mut self) -> bool {
        let is_in_name = |c: char| c == '^' || c.is_ascii_lowercase();
        let after_name = self.rest.strip_prefix("[:").map(|it| it.trim_start_matches(is_in_name));
        let found = after_name.is_some_and(|rest| rest.starts_with(":]"));
        if found {
            self.copy_through(']');
        }
        found
    }

    /// `\d`, `\pL` or `\p{Greek}`
    fn named_class(&mut self) -> bool {
        let mut braced =
            [(r"\p{^", r"\P{"), (r"\P{^", r"\p{"), (r"\p{", r"\p{"), (r"\P{", r"\P{")].into_iter();
        if braced.any(|(old, new)| self.replace(old, new)) {
            self.copy_through('}');
        } else if self.replace(r"\p", r"\p") || self.replace(r"\P", r"\P") {
            self.copy_one();
        } else {
            return ASCII_CLASSES.iter().any(|(old, new)| self.replace(old, new));
        }
        true
    }

    /// One character that stands for itself, or one escape.
    fn character(&mut self) {
        let Some(escaped) = self.rest.strip_prefix('\\') else {
            let character = regex::escape(self.take_one());
            return self.out.push_str(&character);
        };
        let octal = escaped.bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
        // A single digit other than 0 would be a back-reference.
        if octal > 1 || escaped.starts_with('0') {
            let code = self.take(1 + octal)[1..]
                .bytes()
                .fold(0, |code, digit| code * 8 + u32::from(digit - b'0'));
            self.out += &format!(r"\x{{{code:x}}}");
        } else if self.replace(r"\x{", r"\x{") {
            self.copy_through('}');
        } else if !(self.replace(r"\<", "<") || self.replace(r"\>", ">")) {
            let length = if escaped.starts_with('x') { r"\x00".len() } else { r"\n".len() };
            (0..length).for_each(|_| self.copy_one());
        }
    }

    fn replace(&mut self, old: &str, new: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(old) else { return false };
        self.rest = rest;
        self.out += new;
        true
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    fn take_one(&mut self) -> &'a str {
        self.take(self.rest.chars().next().map_or(0, char::len_utf8))
    }

    fn copy_one(&mut self) {
        let character = self.take_one();
        self.out += character;
    }

    fn copy_through(&mut self, end: char) {
        let text = self.take(self.rest.find(end).map_or(self.rest.len(), |at| at + 1));
        self.out += text;
    }
}

/// `{2}`, `{2,}` or `{2,5}`
fn starts_with_count(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let rest = text[1..].trim_start_matches(is_digit);
    let rest = rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(is_digit);
    text[1..].starts_with(is_digit) && rest.starts_with('}')
}
