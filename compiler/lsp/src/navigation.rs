//! Hover, go to definition, the outline and completion: the navigator's answers in the protocol's terms.

use std::rc::Rc;

use lsp_types::{self as lsp, CompletionItemKind, SymbolKind};
use slug_passes::navigate::{Definition, DefinitionKind, Navigator, Suggestion};
use slug_syntax::Source;

use crate::positions::{Ranges, offset};
use crate::workspace::Workspace;

fn locate<'w>(
    workspace: &'w Workspace,
    place: &lsp::TextDocumentPositionParams,
) -> Option<(Navigator, &'w Rc<Source>, u32)> {
    let document = workspace.document(&place.text_document.uri)?;
    let source = &document.source;
    Some((Navigator::new(workspace.loader(document)), source, offset(source, place.position)))
}

fn kinds(definition: &Definition) -> (SymbolKind, CompletionItemKind) {
    match definition.kind {
        DefinitionKind::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        DefinitionKind::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        DefinitionKind::Schema => (SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        DefinitionKind::Constant => (SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        DefinitionKind::Variable => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
    }
}

fn markdown(definitions: &[Definition]) -> lsp::MarkupContent {
    let parts = definitions.iter().flat_map(|definition| {
        let signature = format!("```slug\n{}\n```", definition.signature);
        [signature].into_iter().chain(definition.doc.as_deref().map(String::from))
    });
    let value = parts.collect::<Vec<_>>().join("\n\n");
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

pub(crate) fn hover(workspace: &Workspace, request: lsp::HoverParams) -> Option<lsp::Hover> {
    let (navigator, source, offset) = locate(workspace, &request.text_document_position_params)?;
    let (span, definitions) = navigator.definitions(source, offset)?;
    let contents = lsp::HoverContents::Markup(markdown(&definitions));
    Some(lsp::Hover { contents, range: Some(Ranges::new(source).of(span)) })
}

pub(crate) fn definition(
    workspace: &Workspace,
    request: lsp::GotoDefinitionParams,
) -> Option<lsp::GotoDefinitionResponse> {
    let (navigator, source, offset) = locate(workspace, &request.text_document_position_params)?;
    let location = |definition: Definition| {
        let source = definition.source?;
        Some(lsp::Location::new(workspace.uri(&source)?, Ranges::new(&source).of(definition.span)))
    };
    let (_, definitions) = navigator.definitions(source, offset)?;
    Some(definitions.into_iter().filter_map(location).collect::<Vec<_>>().into())
}

pub(crate) fn symbols(
    workspace: &Workspace,
    request: lsp::DocumentSymbolParams,
) -> Option<lsp::DocumentSymbolResponse> {
    let document = workspace.document(&request.text_document.uri)?;
    let ranges = Ranges::new(&document.source);
    #[expect(deprecated, reason = "the struct has the field, and no constructor")]
    let symbol = |definition: Definition| lsp::DocumentSymbol {
        name: definition.name.to_string(),
        kind: kinds(&definition).0,
        range: ranges.of(definition.extent.to(definition.span)),
        selection_range: ranges.of(definition.span),
        detail: Some(definition.signature),
        tags: None,
        deprecated: None,
        children: None,
    };
    let declarations = Navigator::new(workspace.loader(document)).declarations(&document.source);
    Some(declarations.into_iter().map(symbol).collect::<Vec<_>>().into())
}

pub(crate) fn completion(
    workspace: &Workspace,
    request: lsp::CompletionParams,
) -> Option<lsp::CompletionResponse> {
    let (navigator, source, offset) = locate(workspace, &request.text_document_position)?;
    let (typed, suggestions) = navigator.complete(source, offset);
    let typed = Ranges::new(source).of(typed);
    let item = |Suggestion { name, definitions, .. }: Suggestion| {
        let first = definitions.first();
        lsp::CompletionItem {
            label: name.to_string(),
            kind: Some(first.map_or(CompletionItemKind::KEYWORD, |first| kinds(first).1)),
            detail: first.map(|first| first.signature.clone()),
            documentation: first.map(|_| lsp::Documentation::MarkupContent(markdown(&definitions))),
            text_edit: Some(lsp::TextEdit::new(typed, name.to_string()).into()),
            ..Default::default()
        }
    };
    Some(suggestions.into_iter().map(item).collect::<Vec<_>>().into())
}
