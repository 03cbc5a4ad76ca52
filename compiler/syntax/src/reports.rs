//! The syntax errors of one file, as they are found.

use crate::Diagnostic;

/// A file with more errors than this is probably not Slug, and more reports would not help.
const MAX_REPORTS: usize = 100;

#[derive(Default)]
pub(crate) struct Reports(Vec<Diagnostic>);

impl Reports {
    pub fn add(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MAX_REPORTS
    }

    /// In source order, and only the first that was found at each place.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|error| error.span.start);
        self.0.dedup_by_key(|error| error.span.start);
        self.0
    }
}

/// Source text in backticks for a message, cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    let shown: String = text.chars().take_while(|c| !c.is_control()).take(32).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}
