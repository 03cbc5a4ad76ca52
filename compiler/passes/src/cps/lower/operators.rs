//! Operators and literals.

use slug_syntax::ast::{ArgKind, Ident};
use slug_syntax::{Name, Span};

use super::variables::Place;
use super::{Destination, Expr, Lowering, NIL};
use crate::cps::{self, Atom, Call, Constant, Exit, Op, Primitive, SelectCase};
use crate::patterns::Decided;
use crate::resolve::Reference;
use crate::tree::{Argument, Operator, Wait};

/// A literal is built from pieces of at most this many items, so that few values are live at once.
const CHUNK: usize = 64;

const EMPTY_LIST: Atom = Atom::Constant(Constant::EmptyList);

impl Lowering<'_> {
    pub(super) fn apply(&mut self, operator: &Operator, operands: &[Expr], span: Span) -> Atom {
        let fault = |kind: &str, message: &str| Exit::Fault(kind.into(), message.into());
        match operator {
            Operator::Primitive(primitive) => {
                let operands = self.values(operands);
                self.code.primitive(*primitive, operands, span)
            }
            Operator::Chain(links) => {
                let first = self.value(&operands[0]);
                links.iter().zip(&operands[1..]).fold(first, |left, ((link, span), right)| {
                    let right = self.value(right);
                    self.code.primitive(*link, [left, right], *span)
                })
            }
            Operator::Prepend => {
                let values = self.values(operands).into_iter().rev();
                let prepend =
                    |list, item| self.code.primitive(Primitive::Prepend, [item, list], span);
                values.reduce(prepend).unwrap_or(NIL)
            }
            Operator::And | Operator::Or => {
                let after = self.code.label();
                self.truth(operator, operands, Destination::Join(after), span);
                self.code.join(after)
            }
            Operator::Map => self.map(operands, span),
            Operator::Interpolate => self.interpolate(operands, span),
            Operator::Construct(names) => {
                let (schema, fields) = self.fields(names, operands);
                self.code.call(Call::Construct(schema, fields), span)
            }
            Operator::Copy(names) => {
                let (original, fields) = self.fields(names, operands);
                self.code.value(Op::Copy(original, fields), span)
            }
            Operator::Select(waits) => self.select(waits, operands, span),
            Operator::Caught => {
                let raised = self.context.caught.map_or(NIL, Atom::Var);
                self.code.primitive(Primitive::ErrorValue, [raised], span)
            }
            Operator::Throw => {
                let value = self.value(&operands[0]);
                self.stop(Exit::Throw { value, cause: self.context.caught }, span)
            }
            Operator::Rethrow => {
                let raised = self.context.caught.expect("only a handler passes an error on");
                self.stop(Exit::Rethrow(raised), span)
            }
            Operator::NotImplemented => {
                self.stop(fault("NotImplementedError", "this is not implemented yet"), span)
            }
            Operator::NoCondition => self.stop(fault("MatchError", "no condition is true"), span),
        }
    }

    /// Leaves for good, where an expression was expected to give a value.
    fn stop(&mut self, exit: Exit, span: Span) -> Atom {
        self.code.exit(exit, span);
        NIL
    }

    fn fields(&mut self, names: &[Ident], operands: &[Expr]) -> (Atom, Vec<(Name, Atom)>) {
        let first = self.value(&operands[0]);
        let names = names.iter().map(|name| name.name.clone());
        (first, names.zip(self.values(&operands[1..])).collect())
    }

    fn select(&mut self, waits: &[Wait], operands: &[Expr], span: Span) -> Atom {
        let mut operands = self.values(operands).into_iter();
        let mut next = || operands.next().unwrap_or(NIL);
        let case = |wait: &Wait| match wait {
            Wait::Receive => SelectCase::Receive(next()),
            Wait::Send => SelectCase::Send(next(), next()),
            Wait::Await => SelectCase::Await(next()),
            Wait::After => SelectCase::After(next()),
            Wait::Default => SelectCase::Default,
        };
        self.code.call(Call::Select(waits.iter().map(case).collect()), span)
    }

    pub(super) fn list(&mut self, items: &[Argument<Decided>], span: Span) -> Atom {
        let spreads = |item: &Argument<Decided>| matches!(item.kind, ArgKind::Spread);
        let runs = items.chunk_by(|left, right| !spreads(left) && !spreads(right));
        runs.flat_map(|run| run.chunks(CHUNK)).fold(EMPTY_LIST, |list, piece| {
            let values: Vec<_> = piece.iter().map(|item| self.value(&item.value)).collect();
            match piece {
                [only] if spreads(only) => {
                    let operands = [list, values[0].clone()];
                    self.code.primitive(Primitive::Spread, operands, only.value.span)
                }
                _ => self.extend(list, values, span),
            }
        })
    }

    pub(super) fn list_of(&mut self, values: &[Atom], span: Span) -> Atom {
        values.chunks(CHUNK).fold(EMPTY_LIST, |list, piece| self.extend(list, piece.to_vec(), span))
    }

    fn extend(&mut self, list: Atom, values: Vec<Atom>, span: Span) -> Atom {
        match &values[..] {
            _ if list == EMPTY_LIST => self.code.value(Op::List(values), span),
            [only] => self.code.primitive(Primitive::Append, [list, only.clone()], span),
            _ => {
                let more = self.code.value(Op::List(values), span);
                self.code.primitive(Primitive::Spread, [list, more], span)
            }
        }
    }

    fn map(&mut self, operands: &[Expr], span: Span) -> Atom {
        let (first, rest) = operands.split_at(operands.len().min(2 * CHUNK));
        let entries = first.chunks(2).map(|it| (self.value(&it[0]), self.value(&it[1]))).collect();
        let map = self.code.value(Op::Map(entries), span);
        rest.chunks(2).fold(map, |map, entry| {
            let operands = [map, self.value(&entry[0]), self.value(&entry[1])];
            self.code.primitive(Primitive::Put, operands, span)
        })
    }

    fn interpolate(&mut self, parts: &[Expr], span: Span) -> Atom {
        let text = parts.chunks(CHUNK).fold(None, |before, piece| {
            let values = self.values(piece);
            let text = self.code.value(Op::Interpolate(values), span);
            Some(match before {
                Some(before) => self.code.primitive(Primitive::Add, [before, text], span),
                None => text,
            })
        });
        text.unwrap_or(NIL)
    }

    /// `Name` or `Name(…)` after `throw`: an error map, unless a run-time `{*}` has bound the name.
    pub(super) fn error_map(
        &mut self,
        name: &Reference,
        called: bool,
        operands: &[Expr],
        span: Span,
    ) -> Atom {
        let details = self.values(operands);
        self.locate(name, |lowering, place| match place {
            Place::Binding(unbound) => {
                let kind =
                    Atom::Constant(Constant::String(lowering.bindings[unbound].name.clone()));
                let details = details.first().cloned().unwrap_or(NIL);
                lowering.code.primitive(Primitive::ErrorMap, [kind, details], span)
            }
            Place::Entry(_, entry) => {
                let value = lowering.code.primitive(Primitive::Index, entry, span);
                let arguments = details.iter().cloned().map(cps::Argument::Positional).collect();
                if called {
                    lowering.code.call(Call::Function(value, arguments), span)
                } else {
                    value
                }
            }
        })
    }
}
