//! Moving values between registers: one, or several as if at once.

use super::Emitter;
use crate::code::known::Source;
use crate::code::register_set::RegisterSet;
use crate::code::{Instr, Operand, Reg, Use};

impl Emitter<'_> {
    /// `is_dirty` tells whether a register operand may hold a counted value.
    pub(super) fn assign(&mut self, to: Reg, from: Operand, is_dirty: bool) {
        match from {
            Operand::Constant(value) => {
                self.emit(Instr::Constant { to, value });
                self.dirty.set(to.index(), value.is_counted());
            }
            Operand::Register(from) => {
                if from.reg != to {
                    self.emit_move(to, from);
                }
                self.dirty.set(to.index(), is_dirty);
            }
        }
    }

    pub(super) fn assign_source(&mut self, to: Reg, source: Source) {
        let is_dirty = match source {
            Source::Var(var) => self.dirty.contains(self.allocation.register(var)),
            Source::Constant(_) => false,
        };
        let from = self.operand(source);
        self.assign(to, from, is_dirty);
    }

    fn emit_move(&mut self, to: Reg, from: Use) {
        match self.take_last_move() {
            Some((first_to, first)) => {
                self.emit(Instr::MoveTwo { to: [first_to, to], from: [first, from] })
            }
            None => self.emit(Instr::Move { to, from }),
        }
    }

    /// Takes back the last instruction, if it is a move in this continuation, to fuse it with the next.
    pub(super) fn take_last_move(&mut self) -> Option<(Reg, Use)> {
        let start = *self.starts.last()?;
        let &Instr::Move { to, from } = self.code[start..].last()? else { return None };
        self.code.pop();
        self.places.pop();
        Some((to, from))
    }

    /// Puts each source in its register. `kept` has those registers, and the others that stay live.
    pub(super) fn assign_all(
        &mut self,
        assignments: impl Iterator<Item = (usize, Source)>,
        kept: &RegisterSet,
    ) {
        let mut survivors = kept.clone();
        let (mut moves, mut constants) = (Vec::new(), Vec::new());
        for (to, source) in assignments {
            match source {
                Source::Var(var) if self.allocation.register(var) == to => continue,
                Source::Var(var) => moves.push((to, self.allocation.register(var))),
                Source::Constant(value) => constants.push((to, value)),
            }
            survivors.set(to, false);
        }
        while let Some(&(blocked, _)) = moves.first() {
            let is_read = |moves: &[(usize, usize)], register| {
                moves.iter().any(|&(_, from)| from == register)
            };
            let (to, from) = match moves.iter().position(|&(to, _)| !is_read(&moves, to)) {
                Some(ready) => moves.remove(ready),
                None => {
                    // Every move waits for another, in a cycle: set one value aside.
                    let aside = self.scratch(0).index();
                    for (_, from) in moves.iter_mut().filter(|(_, from)| *from == blocked) {
                        *from = aside;
                    }
                    (aside, blocked)
                }
            };
            let last = !survivors.contains(from) && !is_read(&moves, from);
            let is_dirty = self.dirty.contains(from);
            self.dirty.set(from, is_dirty && !last);
            let from = Operand::Register(Use { reg: Reg::new(from), last });
            self.assign(Reg::new(to), from, is_dirty);
        }
        for (to, value) in constants {
            self.assign(Reg::new(to), Operand::Constant(value), false);
        }
    }
}
