//! Formatting, as by `slug fmt`.

use std::path::Path;

use lsp_types::{DocumentFormattingParams, TextEdit};
use slug_format::Indentation;
use slug_syntax::Span;

use crate::positions::Ranges;
use crate::workspace::Workspace;

/// Gives nothing for a file with syntax errors, which the editor already shows.
pub(crate) fn edits(
    workspace: &Workspace,
    request: DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    let source = &workspace.document(&request.text_document.uri)?.source;
    // As for `slug fmt`, .editorconfig sets the indentation, and not the editor's own options.
    let indentation = Indentation::of_file(Path::new(source.path())).unwrap_or_default();
    let formatted = slug_format::format(source, indentation).ok()?;
    let range = Ranges::new(source).of(Span::from(0..source.text().len()));
    let new_text = String::from_utf8(source.encode(&formatted)).ok()?;
    Some(Vec::from_iter((formatted != source.text()).then_some(TextEdit { range, new_text })))
}
