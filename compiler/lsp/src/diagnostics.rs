//! What `slug check` reports, and its suggested edits as quick fixes.

use lsp_types::{self as lsp, Uri};
use slug_passes::Compiler;
use slug_syntax::{Diagnostic, Edit, Source};

use crate::positions::Ranges;
use crate::workspace::{Document, Workspace};

/// Nobody reads more, and editors slow down.
const MOST_SHOWN: usize = 500;

fn check(workspace: &Workspace, document: &Document) -> impl Iterator<Item = Diagnostic> {
    Compiler::new(workspace.loader(document)).check(&document.source).into_iter().take(MOST_SHOWN)
}

pub(crate) fn of(workspace: &Workspace, document: &Document, uri: &Uri) -> Vec<lsp::Diagnostic> {
    let ranges = Ranges::new(&document.source);
    check(workspace, document).map(|it| convert(&it, &ranges, uri)).collect()
}

fn convert(diagnostic: &Diagnostic, ranges: &Ranges, uri: &Uri) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().map(|label| lsp::DiagnosticRelatedInformation {
        location: lsp::Location::new(uri.clone(), ranges.of(label.span)),
        message: label.message.clone(),
    });
    let help = diagnostic.help.as_ref().map(|help| format!("\n{help}"));
    lsp::Diagnostic {
        range: ranges.of(diagnostic.span),
        severity: Some(match diagnostic.is_error() {
            true => lsp::DiagnosticSeverity::ERROR,
            false => lsp::DiagnosticSeverity::WARNING,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name.into())),
        source: Some("slug".into()),
        message: diagnostic.message.clone() + &help.unwrap_or_default(),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

/// The fixes for the lines of the request.
pub(crate) fn quick_fixes(
    workspace: &Workspace,
    request: lsp::CodeActionParams,
) -> Option<lsp::CodeActionResponse> {
    let uri = &request.text_document.uri;
    let (document, asked) = (workspace.document(uri)?, request.range);
    let ranges = Ranges::new(&document.source);
    let fix = |diagnostic: Diagnostic| {
        let (edit, shown) = (diagnostic.edit.as_ref()?, convert(&diagnostic, &ranges, uri));
        if shown.range.end.line < asked.start.line || asked.end.line < shown.range.start.line {
            return None;
        }
        let change = lsp::TextEdit::new(ranges.of(edit.span), edit.replacement.clone());
        let action = lsp::CodeAction {
            title: title(edit, &document.source),
            kind: Some(lsp::CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![shown]),
            edit: Some(lsp::WorkspaceEdit::new([(uri.clone(), vec![change])].into())),
            ..Default::default()
        };
        Some(action.into())
    };
    Some(check(workspace, document).filter_map(fix).collect())
}

fn title(edit: &Edit, source: &Source) -> String {
    let [old, new] = [source.slice(edit.span), &edit.replacement]
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    match (&*old, &*new) {
        ("", _) => format!("Insert `{new}`"),
        (_, "") => format!("Remove `{old}`"),
        _ => format!("Change `{old}` to `{new}`"),
    }
}
