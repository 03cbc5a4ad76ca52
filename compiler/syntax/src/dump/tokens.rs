//! The `tokens` dump.

use super::literal;
use crate::lexer::lex;
use crate::parse::refusal;
use crate::token::Kind;
use crate::{Diagnostic, Sexp, Source, parse};

/// The tokens of a file, which need not form a program, or its errors if it has no clean tokens.
pub fn tokens(source: &Source) -> Result<Sexp, Vec<Diagnostic>> {
    if let Some(error) = refusal(source) {
        return Err(vec![error]);
    }
    let lexed = lex(source.text(), &[]);
    if !lexed.reports.finish().is_empty() {
        return Err(parse(source).diagnostics);
    }
    let (mut line, mut column, mut counted) = (1, 1, 0);
    let tokens = lexed.tokens.iter().filter(|token| token.kind != Kind::End).map(|token| {
        for character in source.text()[counted..token.span.start as usize].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        counted = token.span.start as usize;
        let text = source.slice(token.span);
        let value = || literal(&lexed.literals[token.link as usize]);
        let (kind, shown) = match token.kind {
            Kind::Name => ("name", Sexp::atom(text)),
            Kind::Number => ("number", Sexp::atom(text)),
            Kind::Bytes => ("bytes", Sexp::string(&text[3..text.len() - 1].to_ascii_lowercase())),
            Kind::String => ("string", value()),
            Kind::StringPiece => ("piece", value()),
            kind if kind.is_word() => ("keyword", Sexp::atom(text)),
            _ => ("mark", Sexp::string(text)),
        };
        Sexp::node(kind, [Sexp::atom(format_args!("{line}:{column}")), shown])
    });
    Ok(Sexp::node("tokens", tokens))
}
