//! What the tools have to say about a program, apart from how it is shown.

use std::fmt;

use crate::Span;

/// A kind of diagnostic. Each crate keeps a catalogue of its own, made with [`codes!`](crate::codes!).
#[derive(PartialEq, Eq)]
pub struct Code {
    /// The stable name, in kebab case.
    pub name: &'static str,
    /// Markdown for `slug explain`. Its first `slug` block is wrong and its last is right.
    pub explanation: &'static str,
}

impl Code {
    /// The wrong and the right example of the explanation.
    pub fn examples(&self) -> Option<(&'static str, &'static str)> {
        let blocks = self.explanation.split("```slug\n").skip(1);
        let mut programs = blocks.filter_map(|block| Some(block.split_once("```")?.0));
        Some((programs.next()?, programs.last()?))
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Declares a static [`Code`] for each `NAME = "name",` and the list `ALL`.
/// The explanations are the files `codes/name.md` beside the crate's `Cargo.toml`.
#[macro_export]
macro_rules! codes {
    ($($visibility:vis $constant:ident = $name:literal,)*) => {
        $($visibility static $constant: $crate::Code = $crate::Code {
            name: $name,
            explanation: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/codes/", $name, ".md")),
        };)*

        /// Every code that this crate reports.
        pub static ALL: &[&$crate::Code] = &[$(&$constant),*];
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A remark about one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

/// A change to the source that would mend the problem. An empty span inserts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// One problem in one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static Code,
    pub message: String,
    /// Where the problem is.
    pub span: Span,
    /// What to write under `span`; may be empty.
    pub label: String,
    /// Other places that bear on it.
    pub related: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
    pub edit: Option<Edit>,
}

impl Diagnostic {
    pub fn error(code: &'static Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            help: None,
            edit: None,
        }
    }

    pub fn warning(code: &'static Code, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Label { span, message: message.into() });
        self
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn with_edit(self, span: Span, replacement: impl Into<String>) -> Self {
        Self { edit: Some(Edit { span, replacement: replacement.into() }), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
