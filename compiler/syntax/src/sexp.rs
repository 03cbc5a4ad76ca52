//! The S-expressions that every `slug dump` prints.
//!
//! A list that is at most 72 code points long on one line is printed so. In a longer one the
//! leading atoms stay on the first line, and each item after them has a line of its own, two
//! spaces further in. Indentation stops growing at 64 spaces, so output is linear in the tree.

use std::fmt::{self, Write};

const WIDTH: usize = 72;
const MAX_INDENT: usize = 64;

/// An atom or a list. Neither printing nor dropping one recurses, so it may be of any depth.
pub struct Sexp {
    /// The text of an atom; `None` for a list.
    atom: Option<String>,
    items: Vec<Sexp>,
    /// The length on one line.
    width: usize,
}

impl Sexp {
    /// An atom that is printed as it is.
    pub fn atom(text: impl fmt::Display) -> Self {
        let text = text.to_string();
        Self { width: text.chars().count(), atom: Some(text), items: Vec::new() }
    }

    /// An atom in double quotes, with `\\ \" \n \r \t`, and `\u{1b}` for other ASCII controls.
    pub fn string(text: &str) -> Self {
        let mut quoted = String::from('"');
        for character in text.chars() {
            match character {
                '\\' | '"' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
                _ if character.is_ascii_control() => quoted.extend(character.escape_unicode()),
                _ => quoted.push(character),
            }
        }
        Self::atom(quoted + "\"")
    }

    /// `(items…)`
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let items: Vec<Self> = items.into_iter().collect();
        let width = items.iter().map(|item| item.width + 1).sum::<usize>().max(1) + 1;
        Self { atom: None, items, width }
    }

    /// `(head items…)`
    pub fn node(head: &str, items: impl IntoIterator<Item = Self>) -> Self {
        Self::list(std::iter::once(Self::atom(head)).chain(items))
    }

    /// How many items stand on the line of the opening bracket.
    fn first_line(&self) -> usize {
        if self.width <= WIDTH {
            return self.items.len();
        }
        self.items.iter().take_while(|item| item.atom.is_some()).count()
    }
}

/// Prints without a final line break.
impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        let mut next = Some(self);
        loop {
            match next {
                Some(Self { atom: Some(text), .. }) => f.write_str(text)?,
                Some(list) => {
                    f.write_char('(')?;
                    open.push((list.items.iter().enumerate(), list.first_line()));
                }
                None => {
                    f.write_char(')')?;
                    open.pop();
                }
            }
            let indent = (2 * open.len()).min(MAX_INDENT);
            let Some((items, first_line)) = open.last_mut() else { return Ok(()) };
            let item = items.next();
            match item {
                Some((index, _)) if index >= *first_line => write!(f, "\n{:indent$}", "")?,
                Some((1.., _)) => f.write_char(' ')?,
                _ => {}
            }
            next = item.map(|(_, item)| item);
        }
    }
}

impl Drop for Sexp {
    fn drop(&mut self) {
        while let Some(mut item) = self.items.pop() {
            self.items.append(&mut item.items);
        }
    }
}
