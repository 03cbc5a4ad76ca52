//! Comma lists in brackets. One that does not fit on its line is spread, unless an item hugs:
//!
//! ```text
//! f(a, [1, 2])     f(              f(a, [
//!                      a,              1, 2,
//!                      [1, 2],     ])
//!                  )
//! ```

use slug_syntax::Span;
use slug_syntax::ast::{Arg, ArgKind, Body, Expr, ExprKind, PrefixOp, SuffixKind};

use super::Printer;
use crate::layout::Gap;

/// The most characters in a token that does not deserve a line to itself.
const SHORT: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Brackets {
    open: &'static str,
    close: &'static str,
    /// Just inside them.
    padding: Gap,
    /// Whether a line break after the opener keeps them spread. Those that do can hug.
    keep_spread: bool,
}

const fn brackets(open: &'static str, close: &'static str, padding: Gap) -> Brackets {
    Brackets { open, close, padding, keep_spread: true }
}

pub(super) const PARENS: Brackets =
    Brackets { keep_spread: false, ..brackets("(", ")", Gap::TightOrBreak) };
pub(super) const SQUARE: Brackets = brackets("[", "]", Gap::TightOrBreak);
pub(super) const BRACES: Brackets = brackets("{", "}", Gap::TightOrBreak);
/// Of blocks and structs.
pub(super) const PADDED_BRACES: Brackets = brackets("{", "}", Gap::SpaceOrBreak);
/// Inside the braces of an exact map pattern.
pub(super) const BARS: Brackets = brackets("|", "|", Gap::TightOrBreak);
const TABLE: Brackets = brackets("(", ")", Gap::TightOrBreak);

impl Brackets {
    /// The same, but never on one line.
    pub(super) fn spread(self) -> Self {
        Self { padding: Gap::Break, ..self }
    }
}

impl Printer<'_> {
    /// Brackets around what `write` writes, whose gaps belong to the caller's group.
    pub(super) fn enclosed(&mut self, brackets: Brackets, write: impl FnOnce(&mut Self)) {
        self.token(brackets.open);
        let ahead = self.cursor.ahead();
        let stays_crowded = ahead.has_break() && self.cursor.is_before_block_comment();
        let opening = (brackets.keep_spread && !stays_crowded).then_some(self.out.mark());
        let is_empty = ahead.rest.starts_with(brackets.close);
        let mut padding = match brackets.padding {
            Gap::SpaceOrBreak | Gap::Break if is_empty && ahead.has_comment => Gap::Space,
            _ if is_empty => Gap::Tight,
            _ if brackets.keep_spread && ahead.has_break() => Gap::Break,
            padding => padding,
        };
        self.indent(|printer| {
            if !is_empty {
                printer.gap(padding);
                write(printer);
            }
            padding = printer.last_comments(padding);
        });
        self.out.gap(padding);
        self.token(brackets.close);
        self.opening = opening.filter(|_| !is_empty || padding == Gap::Break);
    }

    pub(super) fn list<T>(
        &mut self,
        brackets: Brackets,
        items: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        self.list_with_gaps(brackets, items, |_| Gap::SpaceOrBreak, write);
    }

    fn list_with_gaps<T>(
        &mut self,
        brackets: Brackets,
        items: impl IntoIterator<Item = T>,
        gap: impl Fn(&Self) -> Gap,
        mut write: impl FnMut(&mut Self, T),
    ) {
        self.gap(Gap::Tight);
        self.group(|printer| {
            printer.enclosed(brackets, |printer| {
                for (index, item) in items.into_iter().enumerate() {
                    if index > 0 {
                        printer.comma(gap(printer));
                    }
                    write(printer, item);
                }
                printer.trailing_comma();
            });
        });
    }

    pub(super) fn comma(&mut self, gap: Gap) {
        self.separator(",");
        self.gap_between_items(gap);
    }

    fn trailing_comma(&mut self) {
        self.attached_comments();
        self.out.text_if_broken(",");
    }

    pub(super) fn list_literal(&mut self, items: &[Arg], span: Span) {
        let is_short = |item: &Arg| self.is_short_literal(&item.value);
        if !items.iter().all(is_short) {
            return self.list(SQUARE, items, Self::argument);
        }
        // The rows may be those of a grid, or what the comments speak of.
        let keeps_rows =
            self.cursor.after("[").has_break() || self.cursor.has_comment_before(span.end);
        let gap = |printer: &Self| match keeps_rows && printer.cursor.ahead().has_break() {
            true => Gap::Break,
            false => Gap::Fill,
        };
        self.list_with_gaps(SQUARE, items, gap, Self::argument);
    }

    fn is_short_literal(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Literal(_) => self.is_short_atom(expr),
            ExprKind::Prefix(PrefixOp::Neg, operand) => self.is_short_literal(operand),
            _ => false,
        }
    }

    fn is_short_atom(&self, expr: &Expr) -> bool {
        let text = self.cursor.slice(expr.span.start, expr.span.end);
        is_atom(expr) && text.chars().nth(SHORT).is_none() && !text.contains('\n')
    }

    /// The arguments of `@testWith`: an input and its result on each line.
    pub(super) fn table(&mut self, args: &[Arg]) {
        let brackets = if args.len() > 2 { TABLE.spread() } else { TABLE };
        self.list(brackets, args.chunks(2), |printer, row| {
            printer.argument(&row[0]);
            if let Some(result) = row.get(1) {
                printer.separator(",");
                match result.kind {
                    ArgKind::Plain => printer.value(&result.value),
                    _ => printer.beside(|printer| printer.argument(result)),
                }
            }
        });
    }

    pub(super) fn arguments(&mut self, args: &[Arg]) {
        if let [Arg { kind: ArgKind::Plain, value, span }] = args
            && self.is_short_atom(value)
            && !self.cursor.after("(").has_comment
            && !self.cursor.gap_at(span.end).has_comment
        {
            return self.wrapped("(", value, ")");
        }
        match self.hugging_argument(args) {
            Some(index) => self.hugging_arguments(&args[..index], &args[index], &args[index + 1..]),
            None => self.list(PARENS, args, Self::argument),
        }
    }

    /// The last, unless its neighbour is of its kind; or the first, if only a short word follows.
    fn hugging_argument(&self, args: &[Arg]) -> Option<usize> {
        let kind = |arg: &Arg| std::mem::discriminant(&arg.value.kind);
        match args {
            [first, second] if self.leads(&first.value, &second.value) => Some(0),
            [.., before, last] if kind(before) == kind(last) && is_bracketed(&last.value) => None,
            [.., last] => can_hug(&last.value, args.len() == 1).then(|| args.len() - 1),
            [] => None,
        }
    }

    fn leads(&self, first: &Expr, second: &Expr) -> bool {
        let is_long_text =
            is_atom(first) && self.cursor.has_break_between(first.span.start, first.span.end);
        (is_long_text || matches!(first.kind, ExprKind::Function(_))) && self.is_short_atom(second)
    }

    /// Both shapes are made of the same parts, so that nothing is written twice.
    fn hugging_arguments(&mut self, before: &[Arg], hugging: &Arg, after: &[Arg]) {
        self.token("(");
        let start = self.out.mark();
        let head = self.capture(|printer| {
            printer.gap(Gap::TightOrBreak);
            for arg in before {
                printer.argument(arg);
                printer.comma(Gap::SpaceOrBreak);
            }
        });
        let body = self.capture(|printer| printer.argument(hugging));
        let (opening, end) = (self.opening, self.out.mark());
        let tail = self.capture(|printer| {
            for arg in after {
                printer.comma(Gap::SpaceOrBreak);
                printer.argument(arg);
            }
        });
        let ends_plainly =
            end.width_until(self.out.mark()).is_some() && !self.cursor.ahead().has_comment;
        let opening = opening.filter(|_| ends_plainly);

        let mut padding = Gap::TightOrBreak;
        let last = self.capture(|printer| {
            printer.trailing_comma();
            padding = printer.last_comments(padding);
        });
        let padding = self.capture(|printer| printer.out.gap(padding));
        let out = &mut self.out;
        let spread =
            out.group(out.concat([out.indent(out.concat([head, body, tail, last])), padding]));
        let hugged = out.concat([out.group(head), body, out.group(tail)]);
        let width = opening.and_then(|opening| start.width_until(opening));
        out.push(width.map_or(spread, |width| out.if_room(width, hugged, spread)));
        self.token(")");
        self.opening = opening;
    }

    pub(super) fn argument(&mut self, arg: &Arg) {
        match &arg.kind {
            ArgKind::Plain => self.expression(&arg.value),
            ArgKind::Spread => {
                self.token("...");
                self.expression(&arg.value);
            }
            ArgKind::Named(name) => {
                self.token_until(name.span.end);
                self.assigned(&arg.value);
            }
        }
    }
}

/// Whether it is a single token, which no line break can shorten.
pub(super) fn is_atom(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Interpolation(_) | ExprKind::Name(_))
}

fn is_bracketed(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Function(_) | ExprKind::List(_) | ExprKind::Map(_))
}

/// Whether an argument is of a kind that may hug. It does only if it leaves an opening.
fn can_hug(expr: &Expr, is_alone: bool) -> bool {
    match &expr.kind {
        ExprKind::Postfix(_, suffixes) => match suffixes.last().map(|suffix| &suffix.kind) {
            Some(SuffixKind::Construct(_) | SuffixKind::Copy(_)) => true,
            _ => is_alone,
        },
        ExprKind::Trail(..) => is_alone,
        ExprKind::Spawn(body) => matches!(**body, Body::Block(_)),
        ExprKind::Match(..)
        | ExprKind::Conditions(_)
        | ExprKind::Select(_)
        | ExprKind::Try(_)
        | ExprKind::Nursery(..) => true,
        _ => is_bracketed(expr) || is_atom(expr),
    }
}
