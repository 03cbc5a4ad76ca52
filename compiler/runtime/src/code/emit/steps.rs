//! Chooses the instruction for each step.

use slug_passes::cps::{Atom, Constant, Op, Primitive, Step};
use slug_syntax::Name;

use super::Emitter;
use crate::code::known::Source;
use crate::code::liveness::written;
use crate::code::{FieldSite, Instr, OperationKind, Reg, Update, Use, forever};
use crate::ops;
use crate::value::{Map, Value};

/// Whether the result may be a counted value.
fn may_be_counted(op: &Op) -> bool {
    use Primitive::*;
    match op {
        Op::Primitive(primitive, _) => !matches!(
            primitive,
            Subtract
                | Divide
                | Remainder
                | ShiftLeft
                | ShiftRight
                | Negate
                | Not
                | Truth
                | Compare(_)
                | Length
                | HasField
                | SetCause
                | OpenNursery
                | CloseNursery
        ),
        Op::Closure(_, captures) => !captures.is_empty(),
        Op::SetCell(..)
        | Op::DeclareCell(..)
        | Op::ImportCell(..)
        | Op::ImportAll(_)
        | Op::SetBox(..)
        | Op::NoteScope(..) => false,
        _ => true,
    }
}

/// A cache for a key, if it is a constant that can be found by its bits, and is not an index.
pub(super) fn field_site(key: Source) -> Option<&'static FieldSite> {
    let key = key.constant()?;
    (key.is_simple() && key.as_number().is_none()).then(|| forever(FieldSite::new(key.clone())))
}

impl Emitter<'_> {
    pub(super) fn step(&mut self, step: &'static Step, position: usize) {
        let var = written(step);
        let to = var.map_or(self.scratch(0), |var| Reg::new(self.allocation.register(var)));
        match &step.op {
            Op::Atom(atom) | Op::Assign(_, atom) => self.assign_source(to, self.known.source(atom)),
            Op::Itself if to == Reg::CLOSURE => {}
            Op::Primitive(Primitive::Index, operands)
                if let Some(instr) = self.take(to, operands, position) =>
            {
                self.emit(instr);
                self.dirty.set(to.index(), true);
            }
            op => {
                self.operation(to, op);
                let is_written = !matches!(op, Op::SetCell(..) | Op::SetBox(..));
                let stays_dirty = !is_written && self.dirty.contains(to.index());
                self.dirty.set(to.index(), may_be_counted(op) || stays_dirty);
            }
        }
        self.bury(position);
        if let Some(var) = var {
            let is_unused = self.liveness.dying(self.label, position).any(|dead| dead == var);
            let is_reserved = to == Reg::CLOSURE || matches!(step.op, Op::Assign(..));
            self.live.set(to.index(), !is_unused || is_reserved);
        }
    }

    fn operation(&mut self, to: Reg, op: &'static Op) {
        let module = self.module;
        let instr = match op {
            Op::Atom(_) | Op::Assign(..) => unreachable!("a move is not an operation"),
            Op::Itself => Instr::Move { to, from: Use { reg: Reg::CLOSURE, last: false } },
            Op::GetCell(cell) => Instr::GetCell { to, cell: module.cell(*cell) },
            Op::SetCell(cell, value) => {
                Instr::SetCell { from: self.read(value, 0), cell: module.cell(*cell) }
            }
            Op::Capture(index) => Instr::Capture { to, index: *index },
            Op::GetBox(home, name) => Instr::GetBox {
                to,
                home: self.read(&Atom::Var(*home), 0),
                name: forever(Value::symbol(name)),
            },
            Op::SetBox(home, value) => {
                Instr::SetBox { home: self.read(&Atom::Var(*home), 0), from: self.read(value, 1) }
            }
            Op::List(items) => Instr::List { to, items: forever(self.operands(items)) },
            Op::Interpolate(parts) => {
                Instr::Interpolate { to, parts: forever(self.operands(parts)) }
            }
            Op::Map(entries) => return self.map(to, entries),
            Op::Copy(original, fields) => return self.copy(to, original, fields),
            Op::Primitive(primitive, operands) => return self.primitive(to, *primitive, operands),
            Op::Builtin(name) => match crate::builtins::function(name) {
                Some(function) => Instr::Constant { to, value: forever(function) },
                None => {
                    return self.fault(to, "NameError", format!("there is no built-in `{name}`"));
                }
            },
            Op::Closure(function, captures) => match module.prototype(*function) {
                Ok(prototype) => {
                    return self.operate(to, OperationKind::Closure(prototype), captures);
                }
                Err(message) => return self.fault(to, "error", message),
            },
            Op::NewBox(content) => return self.operate(to, OperationKind::NewBox, content),
            Op::Overload(old, new) => return self.operate(to, OperationKind::Overload, [old, new]),
            Op::Schema(layout) => match module.channel_schema(*layout) {
                Some(schema) => Instr::Constant { to, value: forever(schema.into()) },
                None => return self.operate(to, OperationKind::Schema(module.layout(*layout)), []),
            },
            Op::NoteScope(names, maps) => {
                return self.operate(to, OperationKind::NoteScope(names), maps);
            }
            Op::DeclareCell(cell, index, value) => {
                let declaration = &module.code.cells[cell.0 as usize].declarations[*index as usize];
                let kind = OperationKind::DeclareCell(module, module.cell(*cell), declaration);
                return self.operate(to, kind, [value]);
            }
            Op::ImportCell(cell, from, name) => {
                let kind = OperationKind::ImportCell(module, module.cell(*cell), from, name);
                return self.operate(to, kind, []);
            }
            Op::ImportAll(from) => {
                return self.operate(to, OperationKind::ImportAll(module, from), []);
            }
        };
        self.emit(instr);
    }

    fn read(&mut self, atom: &Atom, scratch: usize) -> Use {
        self.consumed(self.known.source(atom), scratch)
    }

    pub(super) fn fault(&mut self, to: Reg, kind: &str, message: String) {
        self.operate(to, OperationKind::Fault(kind.into(), message.into()), []);
    }

    fn map(&mut self, to: Reg, entries: &[(Atom, Atom)]) {
        let constant_key = |(key, _): &(Atom, Atom)| match self.known.source(key) {
            Source::Constant(key) => Some((key.clone(), Value::NIL)),
            Source::Var(_) => None,
        };
        let distinct_keys = entries.iter().filter_map(constant_key).collect::<Map>().len();
        let slots = entries.iter().flat_map(|(key, value)| [key, value]);
        if Map::is_small(entries.len()) && distinct_keys == entries.len() {
            let slots = forever(self.operands(slots));
            self.emit(Instr::Record { to, slots });
        } else {
            self.operate(to, OperationKind::Map, slots);
        }
    }

    fn copy(&mut self, to: Reg, original: &Atom, fields: &[(Name, Atom)]) {
        let names: Vec<_> = fields.iter().map(|(name, _)| Value::symbol(name)).collect();
        if let Some(message) = ops::structs::repeated_field(&names) {
            return self.fault(to, "FieldError", message);
        }
        self.release_all_but(&self.live.clone());
        let original = self.read(original, 0);
        let values = self.operands(fields.iter().map(|(_, value)| value));
        let fields = names.into_iter().map(FieldSite::new).zip(values.iter().copied()).collect();
        self.emit(Instr::Copy { to, original, site: forever(Update { fields }) });
    }

    fn primitive(&mut self, to: Reg, primitive: Primitive, operands: &[Atom]) {
        use Primitive::*;
        let instr = match (primitive, operands) {
            (Length, [of]) => Instr::Length { to, of: self.read(of, 0) },
            (Append, [list, item]) => {
                Instr::Append { to, list: self.read(list, 0), item: self.read(item, 1) }
            }
            (Prepend, [item, list]) => {
                Instr::Prepend { to, item: self.read(item, 0), list: self.read(list, 1) }
            }
            (Index | Item | Rest, [of, key]) => self.access(to, primitive, of, key),
            (Slice, [of, start, Atom::Constant(Constant::Nil), Atom::Constant(Constant::Nil)])
                if self.small_index(start).is_some() =>
            {
                self.access(to, Rest, of, start)
            }
            (Slice, _) if let Ok(operands) = self.operands(operands).try_into() => {
                Instr::Slice { to, operands }
            }
            (
                Add | Subtract | Multiply | Divide | Remainder | BitAnd | BitOr | BitXor
                | ShiftLeft | ShiftRight | Compare(_),
                [left, right],
            ) => self.binary(to, primitive, left, right),
            _ => return self.operate(to, OperationKind::Primitive(primitive), operands),
        };
        self.emit(instr);
    }

    fn take(&mut self, to: Reg, operands: &[Atom], position: usize) -> Option<Instr> {
        let [of, key] = operands else { return None };
        let (Source::Var(container), key) = (self.known.source(of), self.known.source(key)) else {
            return None;
        };
        let container = self.handovers.may_take(self.label, position, container, key)?;
        let of = self.read(of, 0);
        Some(match field_site(key) {
            Some(site) => Instr::TakeField { container, to, of, site },
            None => Instr::Take { container, to, of: of.reg, key: self.consumed(key, 1) },
        })
    }

    fn small_index(&self, atom: &Atom) -> Option<u32> {
        u32::try_from(self.known.source(atom).constant()?.as_integer()?).ok()
    }

    fn access(&mut self, to: Reg, primitive: Primitive, of: &Atom, key: &Atom) -> Instr {
        let of = self.read(of, 0);
        match (primitive, self.small_index(key), self.known.source(key)) {
            (Primitive::Rest, from, _) => Instr::Rest { to, of, from: from.unwrap_or(u32::MAX) },
            (_, Some(index), _) => Instr::Item { to, of, index },
            (_, _, key) if let Some(site) = field_site(key) => Instr::Field { to, of, site },
            (_, _, key) => Instr::Index { to, of, key: self.consumed(key, 1) },
        }
    }

    fn binary(&mut self, to: Reg, operator: Primitive, left: &Atom, right: &Atom) -> Instr {
        let (left, right) = (self.known.source(left), self.known.source(right));
        let integer = |source: Source| source.constant()?.as_scaled();
        if let (Primitive::Add | Primitive::Multiply, Some(left), Source::Var(_)) =
            (operator, integer(left), right)
        {
            let right = self.consumed(right, 0);
            return match operator {
                Primitive::Add => Instr::AddToInteger { to, left, right },
                _ => Instr::MultiplyIntegerBy { to, left, right },
            };
        }
        let left = self.consumed(left, 0);
        match (operator, integer(right), right) {
            (Primitive::Add, Some(right), _) => Instr::AddInteger { to, left, right },
            (Primitive::Subtract, Some(right), _) => Instr::SubtractInteger { to, left, right },
            (Primitive::Multiply, Some(right), _) => Instr::MultiplyInteger { to, left, right },
            (Primitive::Remainder, Some(right), _) => Instr::RemainderInteger { to, left, right },
            (_, _, Source::Constant(right)) => Instr::BinaryConstant { operator, to, left, right },
            (Primitive::Add, ..) => Instr::Add { to, left, right: self.consumed(right, 1) },
            (Primitive::Subtract, ..) => {
                Instr::Subtract { to, left, right: self.consumed(right, 1) }
            }
            (Primitive::Multiply, ..) => {
                Instr::Multiply { to, left, right: self.consumed(right, 1) }
            }
            (Primitive::Remainder, ..) => {
                Instr::Remainder { to, left, right: self.consumed(right, 1) }
            }
            _ => Instr::Binary { operator, to, left, right: self.consumed(right, 1) },
        }
    }
}
