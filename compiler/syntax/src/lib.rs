//! The front end of Slug: source text, diagnostics, tokens and the syntax tree.

pub mod ast;
pub mod codes;
mod diagnostic;
mod render;
mod sexp;
mod source;
mod span;

pub use diagnostic::{Code, Diagnostic, Edit, Label, Severity};
pub use sexp::Sexp;
pub use source::{Position, Source};
pub use span::Span;

/// An identifier or other text that is cheap to clone.
pub type Name = std::rc::Rc<str>;

/// What parsing a file gives. There is always a tree: what could not be read is an `Error` node.
#[derive(Debug)]
pub struct Parsed {
    pub module: ast::Module,
    /// Every comment, doc comments included, in source order.
    pub comments: Vec<ast::Comment>,
    /// The syntax errors, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses a whole file.
pub fn parse(source: &Source) -> Parsed {
    let span = Span::from(0..source.text().len());
    let error = Diagnostic::error(&codes::UNEXPECTED_TOKEN, span, "there is no parser yet");
    let error = source.flaw().cloned().unwrap_or(error);
    let module = ast::Module { doc: None, statements: Vec::new(), span };
    Parsed { module, comments: Vec::new(), diagnostics: vec![error] }
}
