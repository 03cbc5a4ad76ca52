//! The front end of Slug: source text, diagnostics, tokens and the syntax tree.
//!
//! ```text
//! Source ─ lexer ─► tokens ─ brackets ─► paired tokens ─ parser ─ docs ─► ast::Module
//! ```

pub mod ast;
mod brackets;
pub mod codes;
mod diagnostic;
mod docs;
pub mod dump;
mod habits;
mod lexer;
mod parse;
mod parser;
mod place;
mod render;
mod reports;
mod sexp;
mod source;
mod span;
mod token;

pub use diagnostic::{Code, Diagnostic, Edit, Label, Severity};
pub use lexer::is_word_character;
pub use parse::{MAX_NESTING, MAX_SOURCE_BYTES, Parsed, parse};
pub use sexp::Sexp;
pub use source::{Position, Source};
pub use span::Span;

/// An identifier or other text that is cheap to clone.
pub type Name = std::rc::Rc<str>;
