//! Gives each variable a register for its whole life, in one pass over the continuations.
//!
//! The aim is to need no moves: a value that becomes an argument, of a call or of a loop, is
//! computed in the register where the argument belongs, if that is free.

use slug_passes::cps::{self, Atom, Continuation, Exit, Label, Op, Var};

use super::known::{Known, Source};
use super::liveness::{Liveness, written};
use super::register_set::RegisterSet;

#[derive(Clone, Copy)]
enum Home {
    Undecided,
    Local(usize),
    /// In the frame of the coming call, as this argument.
    Argument(usize),
}

#[derive(Clone, Copy)]
enum Wish {
    Register(usize),
    /// Wherever this variable is, or wishes to be.
    Like(Var),
}

pub(super) struct Allocation {
    homes: Vec<Home>,
    /// The first register after the locals. It holds a call's link, and the callee's frame follows.
    pub(super) outgoing: usize,
}

impl Allocation {
    pub(super) fn register(&self, var: Var) -> usize {
        match self.homes[var.0 as usize] {
            Home::Local(register) => register,
            Home::Argument(index) => self.argument(index),
            // Only code that cannot be reached reads a variable that nothing wrote.
            Home::Undecided => self.outgoing,
        }
    }

    pub(super) fn argument(&self, index: usize) -> usize {
        self.outgoing + 2 + index
    }
}

struct Allocator<'a> {
    allocation: Allocation,
    known: &'a Known,
    liveness: &'a Liveness,
    wishes: Vec<Option<Wish>>,
    /// By parameter of a continuation: a variable that is passed to it.
    passed: Vec<Option<Var>>,
    /// The closure, and the variables that are assigned: these keep their registers throughout.
    reserved: RegisterSet,
    busy: RegisterSet,
}

pub(super) fn allocate(
    function: &cps::Function,
    body: &[Continuation],
    known: &Known,
    liveness: &Liveness,
) -> Allocation {
    let (variables, parameters) = (function.variables as usize, function.parameters.len());
    let mut homes = vec![Home::Undecided; variables];
    let mut reserved = RegisterSet::from_iter([0]);
    let mut outgoing = parameters + 1;
    for (var, home) in homes.iter_mut().enumerate() {
        if var < parameters {
            *home = Home::Local(var + 1);
            reserved.set(var + 1, known.assigned[var]);
        } else if known.assigned[var] {
            *home = Home::Local(outgoing);
            reserved.set(outgoing, true);
            outgoing += 1;
        }
    }
    let mut allocator = Allocator {
        allocation: Allocation { homes, outgoing },
        known,
        liveness,
        wishes: vec![None; variables],
        passed: vec![None; variables],
        reserved,
        busy: RegisterSet::default(),
    };
    (0..body.len()).for_each(|index| allocator.note_wishes(body, index));
    for (label, continuation) in (0..).zip(body) {
        allocator.place_all(Label(label), continuation);
    }
    allocator.allocation
}

impl Allocator<'_> {
    fn note_wishes(&mut self, body: &[Continuation], index: usize) {
        let continuation = &body[index];
        for step in &continuation.steps {
            if let (Op::Itself, Some(var)) = (&step.op, step.result)
                && !self.known.assigned[var.0 as usize]
            {
                self.allocation.homes[var.0 as usize] = Home::Local(0);
            }
        }
        if let Exit::Jump(target, arguments) = &continuation.exit {
            let parameters = &body[target.0 as usize].parameters;
            for (argument, &parameter) in arguments.iter().zip(parameters) {
                if let Atom::Var(var) = *argument {
                    self.wishes[var.0 as usize] = Some(Wish::Like(parameter));
                    self.passed[parameter.0 as usize].get_or_insert(var);
                }
            }
        }
        let Some(call) = &self.known.calls[index] else { return };
        let label = Label(index as u32);
        for (position, argument) in call.arguments.iter().enumerate() {
            let &Source::Var(var) = argument else { continue };
            let home = &mut self.allocation.homes[var.0 as usize];
            if call.replaces_frame {
                self.wishes[var.0 as usize] = Some(Wish::Register(position + 1));
            } else if matches!(home, Home::Undecided)
                && self.liveness.reads[var.0 as usize] == 1
                && self.liveness.live_in(label).binary_search(&var).is_err()
            {
                *home = Home::Argument(position);
            }
        }
        if call.replaces_frame {
            self.allocation.outgoing = self.allocation.outgoing.max(call.arguments.len() + 1);
        }
    }

    fn local(&self, var: Var) -> Option<usize> {
        match self.allocation.homes[var.0 as usize] {
            Home::Local(register) => Some(register),
            _ => None,
        }
    }

    fn wish(&self, mut var: Var) -> Option<usize> {
        // A value may pass through a few joins on its way to a loop or a tail call.
        for _ in 0..4 {
            match self.wishes[var.0 as usize]? {
                Wish::Register(register) => return Some(register),
                Wish::Like(other) if self.local(other).is_some() => return self.local(other),
                Wish::Like(other) => var = other,
            }
        }
        None
    }

    fn place(&mut self, var: Var, choices: [Option<usize>; 2]) {
        if let Home::Undecided = self.allocation.homes[var.0 as usize] {
            let chosen =
                choices.into_iter().flatten().find(|&register| !self.busy.contains(register));
            let register = chosen.unwrap_or_else(|| self.busy.first_absent());
            self.allocation.homes[var.0 as usize] = Home::Local(register);
            self.allocation.outgoing = self.allocation.outgoing.max(register + 1);
        }
        self.mark(var, true);
    }

    fn mark(&mut self, var: Var, is_busy: bool) {
        if let Some(register) = self.local(var) {
            self.busy.set(register, is_busy || self.reserved.contains(register));
        }
    }

    fn place_all(&mut self, label: Label, continuation: &Continuation) {
        let liveness = self.liveness;
        self.busy = self.reserved.clone();
        liveness.live_in(label).iter().for_each(|&var| self.mark(var, true));
        for &var in &continuation.parameters {
            let passed = self.passed[var.0 as usize].and_then(|passed| self.local(passed));
            self.place(var, [passed, self.wish(var)]);
        }
        liveness.dying(label, 0).for_each(|var| self.mark(var, false));
        for (position, step) in (1..).zip(&continuation.steps) {
            liveness.dying(label, position).for_each(|var| self.mark(var, false));
            if let Some(var) = written(step).filter(|&var| self.known.constant(var).is_none()) {
                let freed =
                    liveness.dying(label, position).filter_map(|dead| self.local(dead)).last();
                self.place(var, [self.wish(var), freed]);
                self.mark(var, !liveness.dying(label, position).any(|dead| dead == var));
            }
        }
    }
}
