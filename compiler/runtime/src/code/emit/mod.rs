//! Writes the instructions, and keeps track of which registers may hold counted values.
//!
//! A dead value is not dropped at once, which would cost an instruction each time. It is left until
//! its register is written again, or until it matters: before a call or the next round of a loop,
//! where it could keep something shared that might be updated in place, and on return.

mod branches;
mod calls;
mod moves;
mod steps;

use slug_passes::cps::{self, Atom, Continuation, Label, Var};
use slug_syntax::Span;

use super::allocate::{Allocation, allocate};
use super::handover::Handovers;
use super::known::{Known, Source, uses_closure};
use super::liveness::Liveness;
use super::program::Place;
use super::register_set::RegisterSet;
use super::{
    Body, Instr, Offset, Operand, Operation, OperationKind, Program, Prototype, Reg, Routine,
    SwitchTable, Use, forever,
};
use crate::modules::Module;
use crate::value::Value;

pub(super) fn routine(program: &Program, prototype: &'static Prototype) -> Routine {
    let (Body::Code(function, body), Some(module)) = (prototype.body, prototype.module) else {
        return without_source(prototype, Instr::RunHost { prototype });
    };
    let known = Known::new(module, function, body);
    let Some(liveness) = Liveness::new(&known, body) else {
        return too_large(prototype, "thousands of values across thousands of calls and branches");
    };
    let allocation = allocate(function, body, &known, &liveness);
    let most_arguments = known.calls.iter().flatten().map(|call| call.arguments.len()).max();
    let registers = allocation.argument(most_arguments.unwrap_or(0));
    if registers >= Reg::LIMIT {
        return too_large(prototype, &format!("more than {} values at once", Reg::LIMIT));
    }
    let mut emitter = Emitter {
        program,
        prototype,
        module,
        body,
        known: &known,
        liveness: &liveness,
        allocation: &allocation,
        handovers: Handovers::new(body, &known, &liveness),
        keeps_closure: uses_closure(function, body),
        code: Vec::new(),
        places: Vec::new(),
        starts: Vec::new(),
        jumps: Vec::new(),
        switches: Vec::new(),
        dirty_at: vec![RegisterSet::default(); body.len()],
        label: Label(0),
        span: Span::default(),
        dirty: RegisterSet::default(),
        live: RegisterSet::default(),
        dying: Vec::new(),
    };
    emitter.function(function);
    let (code, places) = emitter.finish();
    Routine { prototype, code, places, registers, outgoing: allocation.outgoing }
}

/// Code that faults, for a function that the machine has no room for.
fn too_large(prototype: &'static Prototype, excess: &str) -> Routine {
    let message = format!("{} keeps {excess}; split it, or hold them in a list", prototype.title());
    let kind = OperationKind::Fault("StackOverflow".into(), message.into());
    let operation = forever(Operation { kind, operands: &[] });
    without_source(prototype, Instr::Operate { to: Reg::CLOSURE, operation })
}

fn without_source(prototype: &'static Prototype, body: Instr) -> Routine {
    let check = prototype.is_tagged.then_some(Instr::CheckTypes { prototype });
    let leave = Instr::Return { value: Reg::CLOSURE, release: 0 };
    let code: Box<[_]> = check.into_iter().chain([body, leave]).collect();
    let places = vec![Place::default(); code.len()].into();
    let registers = prototype.parameters.len() + 1;
    Routine { prototype, code, places, registers, outgoing: registers }
}

type Cases = Vec<(Value, Label)>;

struct Emitter<'a> {
    program: &'a Program,
    prototype: &'static Prototype,
    module: &'static Module,
    body: &'static [Continuation],
    known: &'a Known,
    liveness: &'a Liveness,
    allocation: &'a Allocation,
    handovers: Handovers<'a>,
    keeps_closure: bool,

    code: Vec<Instr>,
    /// The span and the handler of each instruction.
    places: Vec<(Span, Option<Label>)>,
    /// By continuation: its first instruction.
    starts: Vec<usize>,
    jumps: Vec<(usize, Label)>,
    switches: Vec<(usize, Reg, Cases)>,
    /// By continuation: what may be dirty on any way into it.
    dirty_at: Vec<RegisterSet>,

    label: Label,
    span: Span,
    /// The registers that may hold a counted value.
    dirty: RegisterSet,
    live: RegisterSet,
    /// The variables that die in this step, with how many of its reads of each are yet to come.
    dying: Vec<(Var, u32)>,
}

impl Emitter<'_> {
    fn function(&mut self, function: &cps::Function) {
        if self.prototype.is_tagged {
            self.code.push(Instr::CheckTypes { prototype: self.prototype });
            self.places.push((Span::default(), None));
        }
        self.dirty_at[0] = (1..=function.parameters.len()).collect();
        self.dirty_at[0].set(0, function.captures > 0);
        let anything: RegisterSet = (0..self.allocation.outgoing).collect();
        for (index, continuation) in (0..).zip(self.body) {
            if let Some(handler) = continuation.handler {
                let received = self.live_at(handler);
                self.dirty_at[handler.0 as usize].add_all(&anything);
                self.dirty_at[handler.0 as usize].add_all(&received);
            }
            let is_loop_head = |target: &Label| target.0 <= index;
            for head in continuation.exit.successors().filter(is_loop_head) {
                let carried = self.live_at(head);
                self.dirty_at[head.0 as usize].add_all(&carried);
                self.dirty_at[head.0 as usize].set(0, function.captures > 0);
            }
        }
        for (index, continuation) in (0..).zip(self.body) {
            self.continuation(Label(index), continuation);
        }
    }

    /// The registers that matter on entering a continuation.
    fn live_at(&self, label: Label) -> RegisterSet {
        let parameters = &self.body[label.0 as usize].parameters;
        let vars = self.liveness.live_in(label).iter().chain(parameters);
        let closure = self.keeps_closure.then_some(0);
        vars.map(|&var| self.allocation.register(var)).chain(closure).collect()
    }

    fn continuation(&mut self, label: Label, continuation: &'static Continuation) {
        self.label = label;
        self.starts.push(self.code.len());
        self.dirty = std::mem::take(&mut self.dirty_at[label.0 as usize]);
        self.live = self.live_at(label);
        self.bury(0);
        for (position, step) in (1..).zip(&continuation.steps) {
            if step.result.is_none_or(|var| self.known.constant(var).is_none()) {
                self.span = step.span;
                self.count_last_reads(position, |mut visit| step.op.for_each_read(&mut visit));
                self.step(step, position);
            }
        }
        self.span = continuation.span;
        let position = continuation.steps.len() + 1;
        self.count_last_reads(position, |mut visit| continuation.exit.for_each_read(&mut visit));
        self.exit(&continuation.exit);
    }

    fn count_last_reads(
        &mut self,
        position: usize,
        for_each_read: impl FnOnce(&mut dyn FnMut(Var)),
    ) {
        let dying = self.liveness.dying(self.label, position);
        self.dying =
            dying.filter(|&var| self.allocation.register(var) != 0).map(|var| (var, 0)).collect();
        self.dying.sort();
        for_each_read(&mut |var| self.reads_left(var).into_iter().for_each(|left| *left += 1));
    }

    fn reads_left(&mut self, var: Var) -> Option<&mut u32> {
        let index = self.dying.binary_search_by_key(&var, |&(var, _)| var).ok()?;
        Some(&mut self.dying[index].1)
    }

    /// Marks the variables that die at a position as no longer live.
    fn bury(&mut self, position: usize) {
        for var in self.liveness.dying(self.label, position) {
            let register = self.allocation.register(var);
            self.live.set(register, register == 0);
        }
    }

    fn emit(&mut self, instr: Instr) {
        self.code.push(instr);
        self.places.push((self.span, self.body[self.label.0 as usize].handler));
    }

    /// An operand that the instruction fetches, in the order of these calls: it moves on its last use.
    fn operand(&mut self, source: Source) -> Operand {
        match source {
            Source::Constant(value) => Operand::Constant(value),
            Source::Var(var) => {
                let register = self.allocation.register(var);
                let last = self.reads_left(var).is_some_and(|left| {
                    *left = left.saturating_sub(1);
                    *left == 0
                });
                self.dirty.set(register, self.dirty.contains(register) && !last);
                Operand::Register(Use { reg: Reg::new(register), last })
            }
        }
    }

    fn operands<'s>(&mut self, atoms: impl IntoIterator<Item = &'s Atom>) -> &'static [Operand] {
        let operands = atoms.into_iter().map(|atom| self.operand(self.known.source(atom)));
        operands.collect::<Vec<_>>().leak()
    }

    /// Between calls, the link and the closure of the next frame are free for other uses.
    fn scratch(&self, which: usize) -> Reg {
        Reg::new(self.allocation.outgoing + which)
    }

    /// Like `operand`, for an instruction that wants a register.
    fn consumed(&mut self, source: Source, scratch: usize) -> Use {
        match self.operand(source) {
            Operand::Register(from) => from,
            Operand::Constant(value) => {
                self.emit(Instr::Constant { to: self.scratch(scratch), value });
                Use { reg: self.scratch(scratch), last: true }
            }
        }
    }

    /// A register that the instruction only looks at.
    fn inspected(&mut self, source: Source, scratch: usize) -> Reg {
        match source {
            Source::Var(var) => Reg::new(self.allocation.register(var)),
            Source::Constant(value) => {
                self.assign(self.scratch(scratch), Operand::Constant(value), false);
                self.scratch(scratch)
            }
        }
    }

    fn operate<'s>(
        &mut self,
        to: Reg,
        kind: OperationKind,
        atoms: impl IntoIterator<Item = &'s Atom>,
    ) {
        let operands = self.operands(atoms);
        self.emit(Instr::Operate { to, operation: forever(Operation { kind, operands }) });
    }

    /// Releases every dirty register but those kept. Gives the mask of the first 64, to be emitted.
    fn release_high(&mut self, kept: &RegisterSet) -> u64 {
        let masks = self.dirty.retain(kept);
        for (index, &mask) in masks.iter().enumerate().skip(1).filter(|&(_, &mask)| mask != 0) {
            self.emit(Instr::Release { first: Reg::new(index * 64), mask });
        }
        masks.first().copied().unwrap_or(0)
    }

    fn release_all_but(&mut self, kept: &RegisterSet) {
        let mask = self.release_high(kept);
        if mask != 0 {
            self.emit(Instr::Release { first: Reg::new(0), mask });
        }
    }

    /// Fills in the jumps, now that every continuation has its place.
    fn finish(mut self) -> (Box<[Instr]>, Box<[Place]>) {
        let mut targets: Vec<_> = self.code.iter().map(|_| None).collect();
        for &(at, label) in &self.jumps {
            targets[at] = Some(self.starts[label.0 as usize]);
        }
        // Backwards, so that a jump to a forward jump finds that one's final target.
        for at in (0..self.code.len()).rev() {
            if let Some(target) = targets[at].filter(|&target| target > at)
                && let Instr::Jump { .. } = self.code[target]
            {
                targets[at] = targets[target];
            }
        }
        let offset = |from: usize, to: usize| {
            Offset((to as i32 - from as i32 - 1) * size_of::<Instr>() as i32)
        };
        for (at, &target) in targets.iter().enumerate() {
            let Some(mut target) = target else { continue };
            let mut instr = self.code[at];
            if let Instr::Jump { .. } = instr
                && let Instr::Return { .. } | Instr::Loop { .. } | Instr::MoveAndLoop { .. } =
                    self.code[target]
            {
                (instr, self.places[at]) = (self.code[target], self.places[target]);
                target = targets[target].unwrap_or(target);
            }
            instr.offset_mut().into_iter().for_each(|slot| *slot = offset(at, target));
            self.code[at] = instr;
        }
        for (at, value, cases) in self.switches {
            let case = |(key, label): (_, Label)| (key, offset(at, self.starts[label.0 as usize]));
            let table = forever(SwitchTable::new(cases.into_iter().map(case).collect()));
            self.code[at] = Instr::Switch { value, table };
        }
        let handler = |label: Label| {
            let parameter = self.body[label.0 as usize].parameters[0];
            (self.starts[label.0 as usize] as u32, Reg::new(self.allocation.register(parameter)))
        };
        let places =
            self.places.iter().map(|&(span, label)| Place { span, handler: label.map(handler) });
        (self.code.into(), places.collect())
    }
}
