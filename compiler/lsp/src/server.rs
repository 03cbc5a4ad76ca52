//! The conversation with the editor.

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{self as lsp, OneOf};

use crate::workspace::Workspace;
use crate::{diagnostics, formatting, navigation, uris};

/// Files are checked once the editor has been quiet for this long.
const PAUSE: Duration = Duration::from_millis(40);

type Outcome = Result<(), Box<dyn Error>>;

/// Serves one editor on standard input and output, until that says to exit.
///
/// Modules are looked for in `root`. Without one they are looked for as by `slug check` in the editor's
/// workspace, which becomes the current directory.
pub fn serve(root: Option<&Path>) -> Outcome {
    let root = root.map(std::path::absolute).transpose()?;
    let (connection, threads) = Connection::stdio();
    let parameters = connection.initialize(serde_json::to_value(capabilities())?)?;
    let folder =
        parameters["workspaceFolders"][0]["uri"].as_str().or(parameters["rootUri"].as_str());
    let folder = folder.and_then(|uri| uris::path(&uri.parse().ok()?));
    if let Some(folder) = &folder {
        // If it is not there, the modules beside each file are still found.
        let _ = std::env::set_current_dir(folder);
    }
    let was_shut_down = converse(connection, Workspace::new(root, folder))?;
    threads.join()?;
    if was_shut_down { Ok(()) } else { Err("the editor left without a shutdown request".into()) }
}

fn capabilities() -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        text_document_sync: Some(sync.into()),
        code_action_provider: Some(true.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: Some(vec![".".into()]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        ..Default::default()
    }
}

/// Tells whether the editor asked for the end.
fn converse(connection: Connection, mut workspace: Workspace) -> Result<bool, Box<dyn Error>> {
    let publish = |uri, version, diagnostics| {
        let parameters = lsp::PublishDiagnosticsParams { uri, diagnostics, version };
        connection
            .sender
            .send(Notification::new(told::PublishDiagnostics::METHOD.into(), parameters).into())
    };
    let mut is_stale = false;
    loop {
        let message = match is_stale {
            true => connection.receiver.recv_timeout(PAUSE).ok(),
            false => connection.receiver.recv().ok(),
        };
        match message {
            // A change to one file may bear on any that imports it.
            None if std::mem::take(&mut is_stale) => {
                for (uri, document) in workspace.documents() {
                    let found = diagnostics::of(&workspace, document, uri);
                    publish(uri.clone(), Some(document.version), found)?;
                }
            }
            None => return Ok(false),
            Some(Message::Request(request)) if connection.handle_shutdown(&request)? => {
                return Ok(true);
            }
            Some(Message::Request(request)) => {
                connection.sender.send(answer(&workspace, request).into())?
            }
            Some(Message::Notification(notification)) => {
                is_stale |= notification.method.contains("/did");
                match note(&mut workspace, notification) {
                    Ok(Some(closed)) => publish(closed, None, Vec::new())?,
                    Ok(None) => {}
                    Err(error) => eprintln!("a notification was ignored: {error}"),
                }
            }
            Some(Message::Response(_)) => {}
        }
    }
}

/// Gives the file that the notification closes, if it does.
fn note(
    workspace: &mut Workspace,
    Notification { method, params }: Notification,
) -> serde_json::Result<Option<lsp::Uri>> {
    match &*method {
        told::DidOpenTextDocument::METHOD => {
            let opened =
                serde_json::from_value::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
            workspace.open(opened.uri, opened.version, &opened.text);
        }
        told::DidChangeTextDocument::METHOD => {
            let lsp::DidChangeTextDocumentParams { text_document: changed, content_changes } =
                serde_json::from_value(params)?;
            if let Some(latest) = content_changes.last() {
                workspace.open(changed.uri, changed.version, &latest.text);
            }
        }
        told::DidCloseTextDocument::METHOD => {
            let closed =
                serde_json::from_value::<lsp::DidCloseTextDocumentParams>(params)?.text_document;
            workspace.close(&closed.uri);
            return Ok(Some(closed.uri));
        }
        _ => {}
    }
    Ok(None)
}

fn answer(workspace: &Workspace, request: Request) -> Response {
    macro_rules! route {
        ($($kind:ident => $handler:path,)*) => {
            match &*request.method {
                $(asked::$kind::METHOD => respond::<asked::$kind>(workspace, request, $handler),)*
                other => {
                    let problem = format!("`{other}` is not supported");
                    Response::new_err(request.id, ErrorCode::MethodNotFound as i32, problem)
                }
            }
        };
    }
    route! {
        CodeActionRequest => diagnostics::quick_fixes,
        Completion => navigation::completion,
        DocumentSymbolRequest => navigation::symbols,
        Formatting => formatting::edits,
        GotoDefinition => navigation::definition,
        HoverRequest => navigation::hover,
    }
}

fn respond<R: asked::Request>(
    workspace: &Workspace,
    Request { id, params, .. }: Request,
    handler: fn(&Workspace, R::Params) -> R::Result,
) -> Response {
    match serde_json::from_value(params) {
        Ok(parameters) => Response::new_ok(id, handler(workspace, parameters)),
        Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}
