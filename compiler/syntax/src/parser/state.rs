//! The types that all rules share, and the state that they run in.

use chumsky::input::{InputRef, MapExtra};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use chumsky::primitive::Custom;

use crate::ast::{Expr, ExprKind, Literal};
use crate::place::{Context, Place};
use crate::reports::Reports;
use crate::token::Token;
use crate::{Diagnostic, Span};

pub(super) type Tokens<'t> = &'t [Token];
/// Chumsky's own error is empty, so that an absent option costs nothing. Reports go to the state.
pub(super) type Extra<'t> = extra::Full<EmptyErr, SimpleState<State<'t>>, ()>;
pub(super) type Input<'t, 'p> = InputRef<'t, 'p, Tokens<'t>, Extra<'t>>;
pub(super) type Outcome<T> = Result<T, EmptyErr>;

/// Any parser of tokens.
pub(super) trait Parses<'t, T>: Parser<'t, Tokens<'t>, T, Extra<'t>> + Clone {}

impl<'t, T, P: Parser<'t, Tokens<'t>, T, Extra<'t>> + Clone> Parses<'t, T> for P {}

/// A named rule of the grammar. Like a boxed parser it hides the type of its combinators, which
/// keeps compilation quick. Unlike one it costs nothing to make, and rules can name each other freely.
pub(super) type Rule<'t, T> = Custom<Body<'t, T>, Tokens<'t>, T, Extra<'t>>;
type Body<'t, T> = fn(&mut Input<'t, '_>) -> Outcome<T>;

pub(super) fn rule<'t, T>(body: Body<'t, T>) -> Rule<'t, T> {
    custom(body)
}

pub(super) struct State<'t> {
    source: &'t str,
    tokens: Tokens<'t>,
    pub literals: &'t [Literal],
    pub reports: Reports,
    pub context: Context,
    /// Whether an error has been met and not yet recovered from.
    pub stuck: bool,
    /// The index of the token at the first error, and at the latest.
    pub first_stuck_at: Option<usize>,
    pub last_stuck_at: Option<usize>,
    /// The index of the first token of the innermost statement, arm or list item.
    pub item_start: usize,
    /// The index of the token that ends the innermost brackets.
    pub closer: usize,
    /// Whether a bracket around this place, with no block in between, has lost its closer. What it
    /// has swallowed need not make sense.
    pub in_unclosed: bool,
    pub depth: usize,
    pub too_deep: bool,
}

impl<'t> State<'t> {
    pub fn new(
        source: &'t str,
        tokens: Tokens<'t>,
        literals: &'t [Literal],
        reports: Reports,
    ) -> Self {
        Self {
            source,
            tokens,
            literals,
            reports,
            context: Context::BLOCK,
            stuck: false,
            first_stuck_at: None,
            last_stuck_at: None,
            item_start: 0,
            closer: tokens.len() - 1,
            in_unclosed: false,
            depth: 0,
            too_deep: false,
        }
    }

    pub fn place(&self, index: usize) -> Place<'t> {
        Place { source: self.source, tokens: self.tokens, index, context: self.context }
    }

    /// The text of the tokens from `start` up to `end`. No tokens lie right after the one before.
    fn span(&self, start: usize, end: usize) -> Span {
        let last = end.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        Span::new(self.tokens[start].span.start.min(last), last)
    }
}

pub(super) fn index(input: &Input) -> usize {
    *input.cursor().inner()
}

/// The next token; the end of the file while the parser is stuck.
pub(super) fn here<'t>(input: &mut Input<'t, '_>) -> Place<'t> {
    let index = index(input);
    let state = input.state();
    state.place(if state.stuck { state.tokens.len() - 1 } else { index })
}

/// Reports an error after which parsing can simply go on.
pub(super) fn complain(input: &mut Input, error: Diagnostic) {
    if !input.state().stuck {
        input.state().reports.add(error);
    }
}

/// The span of what a parser has consumed, inside `map_with`.
pub(super) fn span<'t>(extra: &mut MapExtra<'t, '_, Tokens<'t>, Extra<'t>>) -> Span {
    let tokens = extra.span();
    extra.state().span(tokens.start, tokens.end)
}

/// The span of what has been consumed since the token at `start`.
pub(super) fn since(input: &mut Input, start: usize) -> Span {
    let end = index(input);
    input.state().span(start, end)
}

pub(super) fn expr<'t>(kind: impl Parses<'t, ExprKind>) -> impl Parses<'t, Expr> {
    kind.map_with(|kind, extra| Expr { kind, span: span(extra) })
}

/// Runs a parser in a changed context.
pub(super) fn within<'t, T>(
    change: fn(Context) -> Context,
    parser: impl Parses<'t, T>,
) -> impl Parses<'t, T> {
    custom(move |input: &mut Input<'t, '_>| {
        let outer = input.state().context;
        input.state().context = change(outer);
        let output = input.parse(&parser);
        input.state().context = outer;
        output
    })
}

/// Like `repeated().collect()`, but most lists have one or two items, and room for the four that a
/// `Vec` starts with would make the tree nearly twice as large.
pub(super) fn many<'t, T>(item: impl Parses<'t, T>) -> impl Parses<'t, Vec<T>> {
    empty().map(|()| Vec::new()).foldl(item.repeated(), |mut items, item| {
        if items.len() < 2 {
            items.reserve_exact(1);
        }
        items.push(item);
        items
    })
}
