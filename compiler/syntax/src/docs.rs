//! Attaches doc comments to the module and to its top-level declarations.

use crate::ast::{Comment, CommentKind, Doc, Expr, ExprKind, Module, Stmt};
use crate::lexer::doc_text;

pub(crate) fn attach(text: &str, comments: &[Comment], module: &mut Module) {
    let doc = |comment: &Comment| Doc {
        text: doc_text(&text[comment.span.range()]).into(),
        span: comment.span,
    };
    let mut docs = comments.iter().filter(|comment| comment.kind == CommentKind::Doc).peekable();
    module.doc = docs.next_if(|comment| heads_file(text, comment)).map(doc);
    let mut previous_end = 0;
    for statement in &mut module.statements {
        if let Stmt::Expr(Expr { kind: ExprKind::Declaration(declaration), .. }) = statement {
            let keyword = declaration.keyword;
            let above = std::iter::from_fn(|| docs.next_if(|comment| comment.span < keyword));
            declaration.doc =
                above.last().filter(|comment| comment.span.start >= previous_end).map(doc);
        }
        previous_end = statement.span().end;
    }
}

/// Whether nothing but a `#!` line comes before the comment, and a blank line follows it.
fn heads_file(text: &str, comment: &Comment) -> bool {
    let before =
        text[..comment.span.start as usize].lines().skip(usize::from(text.starts_with("#!")));
    let after = text[comment.span.end as usize..].split('\n').take(2);
    before.chain(after).all(|line| line.trim().is_empty())
}
