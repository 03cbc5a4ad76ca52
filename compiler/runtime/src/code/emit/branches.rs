//! Chooses the instructions for each exit but a call.

use slug_passes::cps::{Atom, Comparison, Constant, Exit, Label, Test};

use super::Emitter;
use super::steps::field_site;
use crate::code::known::Source;
use crate::code::register_set::RegisterSet;
use crate::code::{Instr, Offset, OperationKind, Reg, constant, forever};
use crate::value::Value;

/// Filled in by `finish`.
const LATER: Offset = Offset(0);

fn negated(comparison: Comparison) -> Comparison {
    use Comparison::*;
    match comparison {
        Equal => NotEqual,
        NotEqual => Equal,
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        GreaterOrEqual => Less,
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    use Comparison::*;
    match comparison {
        Equal | NotEqual => comparison,
        Less => Greater,
        LessOrEqual => GreaterOrEqual,
        Greater => Less,
        GreaterOrEqual => LessOrEqual,
    }
}

impl Emitter<'_> {
    pub(super) fn exit(&mut self, exit: &'static Exit) {
        let nowhere = self.scratch(0);
        match exit {
            Exit::Return(value) => {
                let value = self.inspected(self.known.source(value), 0);
                self.leave(value);
            }
            Exit::Jump(target, arguments) => self.jump(*target, arguments),
            Exit::Branch(test, yes, no) => self.branch(test, *yes, *no),
            Exit::Switch(value, cases, otherwise) => self.switch(value, cases, *otherwise),
            Exit::Call { call, then } => self.call(call, *then),
            Exit::Throw { value, cause } => {
                let cause = cause.map(Atom::Var);
                self.operate(nowhere, OperationKind::Throw, [value].into_iter().chain(&cause));
            }
            Exit::Rethrow(raised) => {
                self.operate(nowhere, OperationKind::Rethrow, [&Atom::Var(*raised)])
            }
            Exit::NoMatch(value) => {
                self.operate(nowhere, OperationKind::NoMatch(self.body), [value])
            }
            Exit::Fault(kind, message) => self.fault(nowhere, kind, message.to_string()),
        }
    }

    pub(super) fn leave(&mut self, value: Reg) {
        let release = self.release_high(&RegisterSet::from_iter([value.index()]));
        self.emit(Instr::Return { value, release });
    }

    fn jump(&mut self, target: Label, arguments: &[Atom]) {
        let kept = self.live_at(target);
        let (known, allocation) = (self.known, self.allocation);
        let parameters =
            self.body[target.0 as usize].parameters.iter().map(|&var| allocation.register(var));
        let assignments: Vec<_> =
            parameters.zip(arguments.iter().map(|atom| known.source(atom))).collect();
        if target > self.label {
            self.assign_all(assignments.into_iter(), &kept);
            return self.go_to(target);
        }
        self.release_before_assigning(&assignments, &kept);
        self.assign_all(assignments.into_iter(), &kept);
        let instr = match self.take_last_move() {
            Some((to, from)) => Instr::MoveAndLoop { to, from, offset: LATER },
            None => Instr::Loop { offset: LATER },
        };
        self.emit_jump(instr, target);
    }

    /// Releases whatever is neither kept nor about to be moved.
    pub(super) fn release_before_assigning(
        &mut self,
        assignments: &[(usize, Source)],
        kept: &RegisterSet,
    ) {
        let mut needed = kept.clone();
        for &(_, source) in assignments {
            if let Source::Var(var) = source {
                needed.set(self.allocation.register(var), true);
            }
        }
        self.release_all_but(&needed);
    }

    fn is_next(&self, label: Label) -> bool {
        label.0 == self.label.0 + 1
    }

    pub(super) fn go_to(&mut self, target: Label) {
        if self.is_next(target) {
            self.dirty_at[target.0 as usize].add_all(&self.dirty);
        } else {
            self.emit_jump(Instr::Jump { offset: LATER }, target);
        }
    }

    fn emit_jump(&mut self, instr: Instr, target: Label) {
        self.dirty_at[target.0 as usize].add_all(&self.dirty);
        self.jumps.push((self.code.len(), target));
        self.emit(instr);
    }

    fn branch(&mut self, test: &Test, yes: Label, no: Label) {
        let offset = LATER;
        let known = self.known;
        let source = |atom| known.source(atom);
        let jump_unless = match test {
            Test::Truthy(value) => {
                let value = self.inspected(source(value), 0);
                return self.branch_on_truth(value, yes, no);
            }
            Test::Compare(comparison, left, right) => {
                return self.compare(*comparison, source(left), source(right), yes, no);
            }
            &Test::Length { ref of, length, exact } => {
                let slack = if exact { 0 } else { u32::MAX - length };
                let of = self.inspected(source(of), 0);
                Instr::JumpUnlessLength { of, least: length, slack, offset }
            }
            Test::IsMap(value, None) => {
                Instr::JumpUnlessMap { value: self.inspected(source(value), 0), offset }
            }
            Test::IsMap(value, Some(size)) => {
                return self.test(OperationKind::HasSize(*size), &[value], yes, no);
            }
            Test::HasKey(map, key) => match field_site(source(key)) {
                Some(site) => {
                    Instr::JumpUnlessKey { map: self.inspected(source(map), 0), site, offset }
                }
                None => return self.test(OperationKind::HasKey, &[map, key], yes, no),
            },
            Test::IsInstance(value, schema) => match source(schema) {
                Source::Constant(schema) if let Some(schema) = schema.as_schema() => {
                    let (head, value) = (schema.instance_head(), self.inspected(source(value), 0));
                    Instr::JumpUnlessInstance { value, head, offset }
                }
                _ => return self.test(OperationKind::IsInstance, &[value, schema], yes, no),
            },
            Test::IsCancellation(var) => {
                return self.test(OperationKind::IsCancellation, &[&Atom::Var(*var)], yes, no);
            }
            Test::IsFilled(var) => {
                return self.test(OperationKind::IsFilled, &[&Atom::Var(*var)], yes, no);
            }
        };
        self.emit_jump(jump_unless, no);
        self.go_to(yes);
    }

    fn test(&mut self, kind: OperationKind, atoms: &[&Atom], yes: Label, no: Label) {
        let result = self.scratch(0);
        self.operate(result, kind, atoms.iter().copied());
        self.branch_on_truth(result, yes, no);
    }

    fn branch_on_truth(&mut self, value: Reg, yes: Label, no: Label) {
        let was_dirty = self.dirty.contains(value.index());
        if self.is_next(no) {
            self.emit_jump(Instr::JumpIfTruthy { value, offset: LATER }, yes);
            self.dirty.set(value.index(), false);
            return self.go_to(no);
        }
        self.dirty.set(value.index(), false);
        self.emit_jump(Instr::JumpIfFalsy { value, offset: LATER }, no);
        self.dirty.set(value.index(), was_dirty);
        self.go_to(yes);
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        left: Source,
        right: Source,
        yes: Label,
        no: Label,
    ) {
        if let (Source::Constant(_), Source::Var(_)) = (left, right) {
            return self.compare(mirrored(comparison), right, left, yes, no);
        }
        let (comparison, taken, otherwise) =
            if self.is_next(yes) { (negated(comparison), no, yes) } else { (comparison, yes, no) };
        let left = self.inspected(left, 0);
        self.jump_if(comparison, left, right, taken);
        self.go_to(otherwise);
    }

    /// A value that equals a plain constant, or has been ordered against a number, is not counted.
    fn jump_if(&mut self, comparison: Comparison, left: Reg, right: Source, target: Label) {
        use Comparison::*;
        let offset = LATER;
        let plain = right.constant().filter(|value| value.is_simple());
        let instr = match (comparison, plain, plain.and_then(Value::as_scaled)) {
            (Equal, Some(right), _) => Instr::JumpIfIs { left, right, offset },
            (NotEqual, Some(right), _) => Instr::JumpIfIsNot { left, right, offset },
            (Less, _, Some(right)) => Instr::JumpIfLessInteger { left, right, offset },
            (LessOrEqual, _, Some(right)) => {
                Instr::JumpIfLessOrEqualInteger { left, right, offset }
            }
            (Greater, _, Some(right)) => Instr::JumpIfGreaterInteger { left, right, offset },
            (GreaterOrEqual, _, Some(right)) => {
                Instr::JumpIfGreaterOrEqualInteger { left, right, offset }
            }
            _ => {
                let right = self.inspected(right, 1);
                let instr = match comparison {
                    Equal => Instr::JumpIfEqual { left, right, offset },
                    NotEqual => Instr::JumpIfNotEqual { left, right, offset },
                    Less => Instr::JumpIfLess { left, right, offset },
                    LessOrEqual => Instr::JumpIfLessOrEqual { left, right, offset },
                    Greater => Instr::JumpIfGreater { left, right, offset },
                    GreaterOrEqual => Instr::JumpIfGreaterOrEqual { left, right, offset },
                };
                return self.emit_jump(instr, target);
            }
        };
        let (plain_if_taken, plain_if_not) = (comparison != NotEqual, comparison != Equal);
        let was_dirty = self.dirty.contains(left.index());
        self.dirty.set(left.index(), was_dirty && !plain_if_taken);
        self.emit_jump(instr, target);
        self.dirty.set(left.index(), was_dirty && !plain_if_not);
    }

    fn switch(&mut self, value: &Atom, cases: &[(Constant, Label)], otherwise: Label) {
        let register = self.inspected(self.known.source(value), 0);
        if cases.len() <= 2 {
            for (key, label) in cases {
                let key = Source::Constant(forever(constant(key)));
                if self.is_next(*label) && cases.len() == 1 {
                    self.jump_if(Comparison::NotEqual, register, key, otherwise);
                    return self.go_to(*label);
                }
                self.jump_if(Comparison::Equal, register, key, *label);
            }
            return self.go_to(otherwise);
        }
        let cases: Vec<_> = cases.iter().map(|(key, label)| (constant(key), *label)).collect();
        let was_dirty = self.dirty.contains(register.index());
        for (key, label) in &cases {
            self.dirty.set(register.index(), was_dirty && !key.is_simple());
            self.dirty_at[label.0 as usize].add_all(&self.dirty);
        }
        self.dirty.set(register.index(), was_dirty);
        self.switches.push((self.code.len(), register, cases));
        self.emit(Instr::Finish);
        self.go_to(otherwise);
    }
}
