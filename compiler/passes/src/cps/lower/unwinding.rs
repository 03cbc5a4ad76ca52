//! Blocks, and what must happen on the way out of them: `defer`, `try` and nurseries.
//!
//! Each deferred body is emitted once, as a continuation that takes an [`Outcome`] and a value. Every
//! way out of the block jumps to the last one that was registered, each passes the pair to the one
//! before it, and after the first a switch on the outcome resumes whatever was interrupted.

use slug_syntax::Span;

use super::matching::switch;
use super::{Block, Destination, Expr, Lowering, NIL, number};
use crate::cps::{Atom, Call, Comparison, Exit, Label, Op, Primitive, Test, Var};
use crate::tree::When;

/// Why a block is being left, and so what the value beside it is.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Value,
    /// With the raised error.
    Error,
    Return,
    /// With the list of arguments.
    Recur,
}

impl Outcome {
    pub fn atom(self) -> Atom {
        Atom::Constant(number(self as usize))
    }
}

/// What a block is the body of.
#[derive(Clone, Copy, Default)]
pub(super) struct Owner {
    pub function: bool,
    pub nursery: bool,
}

/// A stretch of code that cannot simply be left.
pub(super) enum Region {
    Guarded(Guard),
    /// The body of a `defer`, which `return` ends.
    Deferred(Destination),
}

pub(super) struct Guard {
    /// Where an outcome goes first.
    cleanup: Label,
    /// Whether it belongs to the whole function, so that `recur` stays inside it.
    lasting: bool,
    returns: bool,
    recurs: bool,
}

/// The labels at which control leaves the code that one `defer` or nursery protects.
#[derive(Clone, Copy)]
struct Exits {
    cleanup: Label,
    handler: Label,
    outer_handler: Option<Label>,
}

/// An outcome and its value.
type Pair = [Var; 2];

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: &Block, owner: Owner, to: Destination, span: Span) {
        self.open_scope(&block.scope, span);
        let mut deferred: Vec<(When, &Expr, Exits)> = Vec::new();
        let innermost = |deferred: &[(_, _, Exits)]| {
            deferred.last().map_or(to, |(.., exits)| Destination::Cleanup(exits.cleanup))
        };
        for (index, statement) in block.statements.iter().enumerate() {
            match statement.defer {
                _ if !self.code.is_reachable() => break,
                Some(when) => {
                    let exits = self.protect(owner, deferred.is_empty(), span);
                    deferred.push((when, &statement.expr, exits));
                }
                None if index + 1 < block.statements.len() => {
                    _ = self.evaluate(&statement.expr, false)
                }
                None => self.deliver(&statement.expr, innermost(&deferred)),
            }
        }
        self.send(NIL, innermost(&deferred), span);
        if deferred.is_empty() {
            return;
        }
        let region = self.context.regions.pop();
        let mut arrival = self.code.label();
        while let Some((when, body, exits)) = deferred.pop() {
            self.catch_into(exits, span);
            let start = if owner.nursery { arrival } else { exits.cleanup };
            if owner.nursery {
                self.settle(exits.cleanup, start, span);
            }
            arrival = match deferred.last() {
                Some((.., earlier)) if !owner.nursery => earlier.cleanup,
                _ => self.code.label(),
            };
            self.run_deferred(when, body, start, arrival);
        }
        if let Some(pair) = self.code.enter(arrival) {
            self.resume(pair, region, to, span);
        }
    }

    /// Makes every way out of the code that follows lead to new labels.
    fn protect(&mut self, owner: Owner, new_region: bool, span: Span) -> Exits {
        let (cleanup, handler) = (self.code.label(), self.code.label());
        match self.context.regions.last_mut() {
            Some(Region::Guarded(guard)) if !new_region => guard.cleanup = cleanup,
            _ => {
                let guard =
                    Guard { cleanup, lasting: owner.function, returns: false, recurs: false };
                self.context.regions.push(Region::Guarded(guard));
            }
        }
        Exits { cleanup, handler, outer_handler: self.code.set_handler(Some(handler), span) }
    }

    /// Ends the protected code, and turns its errors into outcomes.
    fn catch_into(&mut self, exits: Exits, span: Span) {
        self.code.set_handler(exits.outer_handler, span);
        if let Some([raised]) = self.code.enter(exits.handler) {
            self.fail(exits.cleanup, raised, span);
        }
    }

    fn fail(&mut self, next: Label, raised: Var, span: Span) {
        self.code.jump(next, [Outcome::Error.atom(), Atom::Var(raised)], span);
    }

    fn pass(&mut self, next: Label, pair: Pair, span: Span) {
        self.code.jump(next, pair.map(Atom::Var), span);
    }

    /// Goes on if the outcome is an error, or if it is not, and gives the label for the other case.
    fn when_error(&mut self, is_error: bool, outcome: Var, span: Span) -> Label {
        let comparison = if is_error { Comparison::Equal } else { Comparison::NotEqual };
        self.code.when(Test::Compare(comparison, Atom::Var(outcome), Outcome::Error.atom()), span)
    }

    fn run_deferred(&mut self, when: When, body: &Expr, start: Label, next: Label) {
        let Some(pair @ [outcome, value]) = self.code.enter(start) else { return };
        let span = body.span;
        let handles = when == When::OnError;
        let skipped = (when != When::Always).then(|| self.when_error(handles, outcome, span));
        let (done, failed) = (self.code.label(), self.code.label());
        let to = if handles { Destination::Join(done) } else { Destination::Drop(done) };

        let outer_handler = self.code.set_handler(Some(failed), span);
        let outer_caught = std::mem::replace(&mut self.context.caught, handles.then_some(value));
        self.context.regions.push(Region::Deferred(to));
        self.deliver(body, to);
        self.context.regions.pop();
        self.context.caught = outer_caught;
        self.code.set_handler(outer_handler, span);

        if handles {
            let result = self.code.join(done);
            self.keep_cancellation(pair, next, span);
            self.code.jump(next, [Outcome::Value.atom(), result], span);
        } else {
            self.code.place(done);
            self.pass(next, pair, span);
        }
        if let Some([raised]) = self.code.enter(failed) {
            if handles {
                self.keep_cancellation(pair, next, span);
            }
            let first_error = self.when_error(true, outcome, span);
            let operands = vec![Atom::Var(raised), Atom::Var(value)];
            self.code.effect(Op::Primitive(Primitive::SetCause, operands), span);
            self.fail(next, raised, span);
            self.code.place(first_error);
            self.fail(next, raised, span);
        }
        if skipped.is_some_and(|skipped| self.code.place(skipped)) {
            self.pass(next, pair, span);
        }
    }

    /// Whatever a handler does, a cancellation stays the outcome.
    fn keep_cancellation(&mut self, pair: Pair, next: Label, span: Span) {
        let ordinary = self.code.when(Test::IsCancellation(pair[1]), span);
        self.pass(next, pair, span);
        self.code.place(ordinary);
    }

    /// Does what the cleanups of a region interrupted.
    fn resume(
        &mut self,
        [outcome, value]: Pair,
        region: Option<Region>,
        to: Destination,
        span: Span,
    ) {
        let Some(Region::Guarded(Guard { returns, recurs, .. })) = region else { return };
        let possible =
            [(Outcome::Value, true), (Outcome::Return, returns), (Outcome::Recur, recurs)];
        let possible = possible.into_iter().filter(|(_, possible)| *possible);
        let cases: Vec<_> = possible.map(|(outcome, _)| (outcome, self.code.label())).collect();
        let error = self.code.label();
        let labels = cases.iter().map(|(outcome, label)| (number(*outcome as usize), *label));
        self.code.exit(switch(Atom::Var(outcome), labels.collect(), error), span);
        for (outcome, label) in cases.into_iter().chain([(Outcome::Error, error)]) {
            self.code.place(label);
            match outcome {
                Outcome::Value => self.send(Atom::Var(value), to, span),
                Outcome::Error => self.code.exit(Exit::Rethrow(value), span),
                Outcome::Return => self.leave(Atom::Var(value), span),
                Outcome::Recur => {
                    let arguments = self.unpack_round(&Atom::Var(value), span);
                    self.start_round(arguments, span);
                }
            }
        }
    }

    /// Returns a value from the function, or from the body of a `defer`.
    pub(super) fn leave(&mut self, value: Atom, span: Span) {
        match self.context.regions.last_mut() {
            _ if !self.code.is_reachable() => {}
            None => self.code.exit(Exit::Return(value), span),
            Some(&mut Region::Deferred(to)) => self.send(value, to, span),
            Some(Region::Guarded(guard)) => {
                guard.returns = true;
                self.code.jump(guard.cleanup, [Outcome::Return.atom(), value], span);
            }
        }
    }

    /// Starts the function again, after the cleanups of the inner blocks.
    pub(super) fn start_round(&mut self, arguments: Vec<Atom>, span: Span) {
        match (self.context.regions.last_mut(), self.context.loop_head) {
            (Some(Region::Guarded(guard)), _) if !guard.lasting => {
                guard.recurs = true;
                let (cleanup, list) = (guard.cleanup, self.list_of(&arguments, span));
                self.code.jump(cleanup, [Outcome::Recur.atom(), list], span);
            }
            (_, head) => {
                let head = head.expect("a function that holds a `recur` loops");
                self.code.jump(head, arguments, span);
            }
        }
    }

    pub(super) fn attempt(&mut self, body: &Expr, handler: &Expr, to: Destination) {
        let (catch, span) = (self.code.label(), handler.span);
        let outer_handler = self.code.set_handler(Some(catch), span);
        self.deliver(body, to);
        self.code.set_handler(outer_handler, span);
        let Some([raised]) = self.code.enter(catch) else { return };
        let ordinary = self.code.when(Test::IsCancellation(raised), span);
        self.code.exit(Exit::Rethrow(raised), span);
        self.code.place(ordinary);
        let outer_caught = self.context.caught.replace(raised);
        self.deliver(handler, to);
        self.context.caught = outer_caught;
    }

    pub(super) fn nursery_block(
        &mut self,
        limit: &Expr,
        body: &Block,
        to: Destination,
        span: Span,
    ) {
        let (limit, owner) = (self.value(limit), Owner { function: false, nursery: true });
        self.nursery(limit, owner, to, span, |lowering, to| lowering.block(body, owner, to, span));
    }

    pub(super) fn nursery(
        &mut self,
        limit: Atom,
        owner: Owner,
        to: Destination,
        span: Span,
        body: impl FnOnce(&mut Self, Destination),
    ) {
        self.code.effect(Op::Primitive(Primitive::OpenNursery, vec![limit]), span);
        let exits = self.protect(owner, true, span);
        body(self, Destination::Cleanup(exits.cleanup));
        let (region, settled) = (self.context.regions.pop(), self.code.label());
        self.catch_into(exits, span);
        self.settle(exits.cleanup, settled, span);
        if let Some(pair) = self.code.enter(settled) {
            self.code.effect(Op::Primitive(Primitive::CloseNursery, Vec::new()), span);
            self.resume(pair, region, to, span);
        }
    }

    /// Waits for the tasks of the current nursery, which an error cancels first.
    fn settle(&mut self, start: Label, next: Label, span: Span) {
        let Some(pair) = self.code.enter(start) else { return };
        // A report of a deadlock should show the end of the body, which has run.
        let span = Span::at(span.end);
        let after_error = self.when_error(false, pair[0], span);
        let handler = self.code.label();
        let outer_handler = self.code.set_handler(Some(handler), span);
        self.code.call(Call::JoinNursery, span);
        self.pass(next, pair, span);
        self.catch_into(Exits { cleanup: next, handler, outer_handler }, span);
        self.code.place(after_error);
        self.code.call(Call::CancelNursery, span);
        self.pass(next, pair, span);
    }
}
