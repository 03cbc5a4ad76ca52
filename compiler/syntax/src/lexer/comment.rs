//! Comments, and the text of doc comments.

use chumsky::prelude::*;

use super::{Input, Outcome, offset, rest, since, skip_while};
use crate::ast::{Comment, CommentKind};
use crate::{Diagnostic, Span, codes};

pub(super) fn line(input: &mut Input) {
    let start = offset(input);
    skip_while(input, |c| c != '\n');
    let span = since(input, start);
    input.state().output.comments.push(Comment { kind: CommentKind::Line, span });
}

pub(super) fn block(input: &mut Input) -> Outcome {
    let (start, text) = (offset(input), rest(input));
    let is_doc = text.starts_with("/**") && !text.starts_with("/**/");
    input.parse(just("/*"))?;
    let opens = just("/*").filter(|_| !is_doc);
    let step = choice((just("*/").to(-1), opens.to(1), any().to(0)));
    let mut depth = 1;
    while let (1.., Some(_)) = (depth, input.peek()) {
        depth += input.parse(step)?;
    }

    let span = since(input, start);
    let lexer = input.state();
    let text = &lexer.text[span.range()];
    lexer.new_line |= text.contains('\n');
    let kind = if is_doc && depth == 0 { CommentKind::Doc } else { CommentKind::Block };
    lexer.output.comments.push(Comment { kind, span });
    if depth > 0 {
        lexer.output.ends_early = true;
        lexer.output.reports.add(unclosed(start, text.contains("*/")));
        lexer.push(crate::token::Kind::Error, span);
    } else if is_doc && let Some(error) = missing_star(start, text) {
        lexer.output.reports.add(error);
    }
    Ok(())
}

fn unclosed(start: u32, nests: bool) -> Diagnostic {
    let opener = Span::new(start, start + 2);
    Diagnostic::error(&codes::UNCLOSED_COMMENT, opener, "this comment is never closed")
        .with_label("it starts here")
        .with_help(match nests {
            true => "comments nest, so each `/*` inside this one needs a `*/` of its own",
            false => "end it with `*/`",
        })
}

/// The first inner line of a doc comment that does not start with `*`.
fn missing_star(start: u32, comment: &str) -> Option<Diagnostic> {
    let mut end = start as usize;
    for (index, line) in comment.split_inclusive('\n').enumerate() {
        end += line.len();
        let text = line.trim_start();
        if index > 0 && text.ends_with('\n') && !text.starts_with('*') {
            let span = Span::from(end - text.len()..end - 1);
            let message = "each line of a doc comment must start with `*`";
            let error = Diagnostic::error(&codes::BAD_DOC_COMMENT, span, message)
                .with_label("this one does not")
                .with_help("add the `*`, or open the comment with `/*` if it is not documentation");
            return Some(error.with_edit(Span::at(span.start), "* "));
        }
    }
    None
}

/// What a whole doc comment says, without its opening and closing lines and its leading stars.
pub(crate) fn doc_text(comment: &str) -> String {
    let body = &comment["/**".len()..comment.len() - "*/".len()];
    let lines: Vec<&str> = body.split('\n').collect();
    let [_, inner @ .., _] = &lines[..] else { return body.trim().to_owned() };
    let texts = inner.iter().map(|line| line.trim_start().strip_prefix('*').unwrap_or_default());
    texts.map(|text| text.strip_prefix(' ').unwrap_or(text)).collect::<Vec<_>>().join("\n")
}
