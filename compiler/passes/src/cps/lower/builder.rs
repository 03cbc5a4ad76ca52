//! Writes the continuations of one function, in order.
//!
//! A label is made first and placed later. A label that nothing leads to is never placed, and
//! whatever is written until the next one is placed is dropped, so dead code needs no special care.

use slug_syntax::Span;

use crate::cps::{Atom, Call, Constant, Continuation, Exit, Label, Op, Primitive, Step, Test, Var};

pub(super) const NIL: Atom = Atom::Constant(Constant::Nil);

#[derive(Default)]
pub(super) struct Builder {
    finished: Vec<Continuation>,
    /// The parameters and steps of the continuation being written, if this place can be reached.
    open: Option<(Vec<Var>, Vec<Step>)>,
    /// The handler of the open continuation, and of those that are placed next.
    handler: Option<Label>,
    labels: Vec<Placement>,
    variables: u32,
}

#[derive(Clone, Copy, Default)]
struct Placement {
    uses: u32,
    position: u32,
}

impl Builder {
    pub fn new(parameters: usize) -> Self {
        Self { open: Some(Default::default()), variables: parameters as u32, ..Self::default() }
    }

    pub fn is_reachable(&self) -> bool {
        self.open.is_some()
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(Placement::default());
        Label(self.labels.len() as u32 - 1)
    }

    fn variable(&mut self) -> Var {
        self.variables += u32::from(self.is_reachable());
        Var(self.variables.saturating_sub(1))
    }

    pub fn define(&mut self, op: Op, span: Span) -> Var {
        let result = self.variable();
        self.push(Step { result: Some(result), op, span });
        result
    }

    pub fn value(&mut self, op: Op, span: Span) -> Atom {
        Atom::Var(self.define(op, span))
    }

    pub fn primitive(&mut self, op: Primitive, operands: impl Into<Vec<Atom>>, span: Span) -> Atom {
        self.value(Op::Primitive(op, operands.into()), span)
    }

    pub fn effect(&mut self, op: Op, span: Span) {
        self.push(Step { result: None, op, span });
    }

    fn push(&mut self, step: Step) {
        if let Some((_, steps)) = &mut self.open {
            steps.push(step);
        }
    }

    pub fn exit(&mut self, mut exit: Exit, span: Span) {
        let Some((parameters, steps)) = self.open.take() else { return };
        let harmless = steps.is_empty() && matches!(exit, Exit::Jump(..) | Exit::Return(_));
        let handler = self.handler.filter(|_| !harmless);
        each_label(&mut exit, |label| self.labels[label.0 as usize].uses += 1);
        handler.into_iter().for_each(|handler| self.labels[handler.0 as usize].uses += 1);
        self.finished.push(Continuation { parameters, handler, steps, exit, span });
    }

    pub fn jump(&mut self, label: Label, arguments: impl Into<Vec<Atom>>, span: Span) {
        self.exit(Exit::Jump(label, arguments.into()), span);
    }

    pub fn fault(&mut self, kind: &str, message: &str, span: Span) {
        self.exit(Exit::Fault(kind.into(), message.into()), span);
    }

    /// Goes on where the test passes, and gives the label to place for when it fails.
    pub fn when(&mut self, test: Test, span: Span) -> Label {
        let (passed, failed) = (self.label(), self.label());
        self.exit(Exit::Branch(test, passed, failed), span);
        self.place(passed);
        failed
    }

    /// Makes a call that is not a tail call, and goes on with its result.
    pub fn call(&mut self, call: Call, span: Span) -> Atom {
        let then = self.label();
        self.exit(Exit::Call { call, then: Some(then) }, span);
        self.enter(then).map_or(NIL, |[result]| Atom::Var(result))
    }

    /// Starts a continuation with so many parameters, if anything leads to it.
    pub fn enter_with(&mut self, label: Label, count: usize) -> Option<Vec<Var>> {
        debug_assert!(self.open.is_none(), "control would fall into a label");
        let placement = &mut self.labels[label.0 as usize];
        if placement.uses == 0 {
            return None;
        }
        placement.position = self.finished.len() as u32;
        let parameters: Vec<_> = (self.variables..).take(count).map(Var).collect();
        self.variables += count as u32;
        self.open = Some((parameters.clone(), Vec::new()));
        Some(parameters)
    }

    pub fn enter<const N: usize>(&mut self, label: Label) -> Option<[Var; N]> {
        self.enter_with(label, N)?.try_into().ok()
    }

    /// Goes on at a label with no parameters, and tells whether it can be reached.
    pub fn place(&mut self, label: Label) -> bool {
        self.take_back_jump(label).is_some() || self.enter_with(label, 0).is_some()
    }

    /// Goes on at a label with one parameter, and gives its value.
    pub fn join(&mut self, label: Label) -> Atom {
        match self.take_back_jump(label) {
            Some(mut arguments) => arguments.pop().unwrap_or(NIL),
            None => self.enter(label).map_or(NIL, |[value]| Atom::Var(value)),
        }
    }

    /// If the jump just written is the only way to a label, reopens its continuation instead.
    fn take_back_jump(&mut self, label: Label) -> Option<Vec<Atom>> {
        let only = self.labels[label.0 as usize].uses == 1;
        let Continuation { parameters, steps, exit, .. } = self.finished.pop_if(|last| {
            only && matches!(last.exit, Exit::Jump(target, _) if target == label)
                && (last.handler == self.handler || last.steps.is_empty())
        })?;
        self.open = Some((parameters, steps));
        match exit {
            Exit::Jump(_, arguments) => Some(arguments),
            _ => None,
        }
    }

    /// Sends the errors of what is written next to another handler, and gives the one before.
    pub fn set_handler(&mut self, handler: Option<Label>, span: Span) -> Option<Label> {
        if self.open.as_ref().is_some_and(|(_, steps)| !steps.is_empty()) {
            let next = self.label();
            self.jump(next, [], span);
            self.enter_with(next, 0);
        }
        std::mem::replace(&mut self.handler, handler)
    }

    /// The continuations, with each label now its position, and the number of variables.
    pub fn finish(mut self) -> (Vec<Continuation>, u32) {
        let renumber = |label: &mut Label| label.0 = self.labels[label.0 as usize].position;
        for continuation in &mut self.finished {
            continuation.handler.iter_mut().for_each(renumber);
            each_label(&mut continuation.exit, renumber);
        }
        (self.finished, self.variables)
    }
}

fn each_label(exit: &mut Exit, visit: impl FnMut(&mut Label)) {
    match exit {
        Exit::Jump(label, _) | Exit::Call { then: Some(label), .. } => {
            [label].into_iter().for_each(visit);
        }
        Exit::Branch(_, passed, failed) => [passed, failed].into_iter().for_each(visit),
        Exit::Switch(_, cases, otherwise) => {
            cases.iter_mut().map(|(_, label)| label).chain([otherwise]).for_each(visit);
        }
        Exit::Call { then: None, .. } | Exit::Return(_) | Exit::Throw { .. } => {}
        Exit::Rethrow(_) | Exit::NoMatch(_) | Exit::Fault(..) => {}
    }
}
