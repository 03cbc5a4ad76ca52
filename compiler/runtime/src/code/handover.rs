//! Finds updates that can be done in place although the value has a second owner, because that owner
//! is about to be overwritten with the result.
//!
//! ```text
//! state copy { seen: put(state.seen, k, v) }     `state.seen` is taken out of `state`, not shared
//! seen = put(seen, k, v)                          the variable lends its map to `put`
//! ```

use slug_passes::cps::{Atom, CellId, Continuation, Exit, Label, Op, Primitive, Step, Test, Var};

use super::Container;
use super::known::{Callee, Known, Source};
use super::liveness::Liveness;
use crate::host::HostFunction;
use crate::value::{List, Value};

/// How many steps and exits are looked at before giving up.
const LOOKAHEAD: usize = 150;

/// A variable that lends its value to the update whose result it then takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lender {
    Cell(CellId),
    Box(Var),
    CapturedBox(u32),
}

pub(super) struct Handovers<'a> {
    body: &'a [Continuation],
    known: &'a Known,
    liveness: &'a Liveness,
    has_updates: bool,
}

/// What a step or an exit does with one part of a container.
enum Touch {
    Ignores,
    Replaces(Container),
    MayRead,
}

fn is_same(a: Source, b: Source) -> bool {
    match (a, b) {
        (Source::Var(a), Source::Var(b)) => a == b,
        (Source::Constant(a), Source::Constant(b)) => a == b,
        _ => false,
    }
}

/// Numbers never count, since -1 and 2 may be one item of a list.
fn surely_differ(a: Source, b: Source) -> bool {
    matches!((a, b), (Source::Constant(a), Source::Constant(b)) if a != b && a.as_number().is_none())
}

fn times_read(var: Var, for_each_read: impl FnOnce(&mut dyn FnMut(Var))) -> usize {
    let mut times = 0;
    for_each_read(&mut |read| times += usize::from(read == var));
    times
}

impl<'a> Handovers<'a> {
    pub(super) fn new(body: &'a [Continuation], known: &'a Known, liveness: &'a Liveness) -> Self {
        let mut handovers = Handovers { body, known, liveness, has_updates: false };
        handovers.has_updates = (0..).zip(body).any(|(label, continuation)| {
            handovers.update_at(Label(label)).is_some()
                || continuation.steps.iter().any(|step| matches!(step.op, Op::Copy(..)))
        });
        handovers
    }

    /// If this continuation ends by calling a [`HostFunction::Update`]: what that takes, and the
    /// arguments.
    fn update_at(&self, label: Label) -> Option<(Container, &'a [Source])> {
        let call = self.known.calls[label.0 as usize].as_ref()?;
        let Callee::Host(prototype) = call.callee else { return None };
        let HostFunction::Update(_) = prototype.host()? else { return None };
        let takes_list = prototype.parameters.first()?.accepts(&List::new().into());
        Some((if takes_list { Container::List } else { Container::Map }, &call.arguments))
    }

    /// What the update takes, if the step at this position, which reads `container[key]`, is the last
    /// to see that part before an update replaces it.
    pub(super) fn may_take(
        &self,
        label: Label,
        position: usize,
        container: Var,
        key: Source,
    ) -> Option<Container> {
        let is_assigned = |var: Var| self.known.assigned[var.0 as usize];
        let key_changes = matches!(key, Source::Var(key) if is_assigned(key));
        if !self.has_updates || is_assigned(container) || key_changes {
            return None;
        }
        let is_needed_by =
            |label: Label| self.liveness.live_in(label).binary_search(&container).is_ok();
        let (mut pending, mut budget, mut updated) = (vec![(label, position)], LOOKAHEAD, None);
        while let Some((label, after)) = pending.pop() {
            let continuation = &self.body[label.0 as usize];
            let steps = continuation.steps[after..].iter();
            let steps = steps.map(|step| self.step_touch(step, container, key));
            let touches = steps.chain([self.exit_touch(label, container, key)]);
            for (position, touch) in (after + 1..).zip(touches) {
                let is_last_use =
                    || self.liveness.dying(label, position).any(|var| var == container);
                match touch {
                    _ if budget == 0 => return None,
                    Touch::Ignores => {}
                    Touch::Replaces(kind)
                        if is_last_use() && *updated.get_or_insert(kind) == kind => {}
                    _ => return None,
                }
                budget -= 1;
            }
            if continuation.handler.is_some_and(is_needed_by) {
                return None;
            }
            let successors = continuation.exit.successors().filter(|&next| is_needed_by(next));
            pending.extend(successors.map(|next| (next, 0)));
        }
        updated
    }

    fn step_touch(&self, step: &Step, container: Var, key: Source) -> Touch {
        let whole = Atom::Var(container);
        let name = key.constant().and_then(Value::as_symbol);
        match (times_read(container, |mut visit| step.op.for_each_read(&mut visit)), &step.op) {
            (0, _) => Touch::Ignores,
            (1, Op::Primitive(Primitive::Index, operands))
                if operands[0] == whole && surely_differ(key, self.known.source(&operands[1])) =>
            {
                Touch::Ignores
            }
            (1, Op::Copy(original, fields))
                if *original == whole && fields.iter().any(|(field, _)| Some(&**field) == name) =>
            {
                Touch::Replaces(Container::Struct)
            }
            _ => Touch::MayRead,
        }
    }

    fn exit_touch(&self, label: Label, container: Var, key: Source) -> Touch {
        let exit = &self.body[label.0 as usize].exit;
        if let Exit::Branch(Test::IsInstance(..) | Test::IsMap(..) | Test::Length { .. }, ..) = exit
        {
            return Touch::Ignores;
        }
        let reads = times_read(container, |mut visit| exit.for_each_read(&mut visit));
        match (reads, self.update_at(label)) {
            (0, _) => Touch::Ignores,
            (1, Some((kind, &[updated, at, ..])))
                if is_same(updated, Source::Var(container)) && is_same(at, key) =>
            {
                Touch::Replaces(kind)
            }
            _ => Touch::MayRead,
        }
    }

    /// The variable that takes the result of this continuation's update, before anything else happens.
    pub(super) fn lender(&self, label: Label) -> Option<Lender> {
        self.update_at(label)?;
        let Exit::Call { then: Some(then), .. } = self.body[label.0 as usize].exit else {
            return None;
        };
        let then = &self.body[then.0 as usize];
        let is_result = |atom: &Atom| *atom == Atom::Var(then.parameters[0]);
        match (&then.steps.first()?.op, then.steps.get(1).map(|step| &step.op)) {
            (Op::SetCell(cell, value), _) if is_result(value) => Some(Lender::Cell(*cell)),
            (Op::SetBox(home, value), _) if is_result(value) => Some(Lender::Box(*home)),
            (Op::Capture(index), Some(Op::SetBox(home, value)))
                if is_result(value) && then.steps[0].result == Some(*home) =>
            {
                Some(Lender::CapturedBox(*index))
            }
            _ => None,
        }
    }
}
