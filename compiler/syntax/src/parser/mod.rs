//! Tokens to the syntax tree, by the grammar of `spec/grammar.md`.
//!
//! ```text
//! xs /> f(1) + 2    becomes    (binary (trail xs (postfix f (call 1))) + 2)
//! ```
//!
//! Two conventions keep it linear and its reports few.
//!
//! **No rule backtracks.** The next tokens choose the rule ([`lookahead`]). A parser fails only
//! before it has consumed anything, to say that an optional part is absent.
//!
//! **An error makes the parser stuck.** Where something is required, a mismatch is reported and a
//! placeholder given. From then on every parser sees the end of the file, so the rules finish with
//! what they have, silently, until [`recovery`] finds the next statement, arm, list item or
//! closing bracket.

mod control;
mod declaration;
mod expression;
mod function;
mod lookahead;
mod mismatch;
mod pattern;
mod postfix;
mod primary;
mod recovery;
mod state;
mod statement;
mod terminal;

use chumsky::Parser;
use chumsky::inspector::SimpleState;

use crate::ast::Stmt;
use crate::lexer::Lexed;
use state::State;

/// The statements of a file whose brackets have been paired, and whether its first error is that it
/// ends too soon. The errors are added to those of the lexer.
pub(crate) fn parse(source: &str, lexed: &mut Lexed) -> (Vec<Stmt>, bool) {
    let tokens = lexed.tokens.as_slice();
    let reports = std::mem::take(&mut lexed.reports);
    let mut state = SimpleState(State::new(source, tokens, &lexed.literals, reports));
    let statements = statement::statements().lazy().parse_with_state(tokens, &mut state);
    let ends_early = state.first_stuck_at == Some(tokens.len() - 1);
    let statements = statements.into_output().unwrap_or_default();
    lexed.reports = state.0.reports;
    (statements, ends_early)
}
