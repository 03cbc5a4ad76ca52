//! The instructions whose work is too long, or too rare, for the dispatch loop.

use slug_passes::cps::Primitive;

use super::frame::Registers;
use super::{Machine, arguments};
use crate::Fault;
use crate::code::{Home, Link, Loan, Operand, Operation, OperationKind, Reg, Selection, Update};
use crate::ops::{self, arithmetic, index, sequences, structs};
use crate::raised::Raised;
use crate::value::{Kind, Value};

#[inline(never)]
pub(super) fn interpolate(mut registers: Registers, parts: &[Operand]) -> Value {
    let mut text = Value::from("");
    for (index, part) in parts.iter().enumerate() {
        let part = registers.operand(part);
        if index == 0 && part.as_str().is_some() {
            text = part;
        } else {
            text.push_display(&part);
        }
    }
    text
}

#[inline(never)]
pub(super) fn slice(mut registers: Registers, operands: &[Operand; 4]) -> Result<Value, Fault> {
    let [sequence, start, end, step] = operands;
    let (sequence, start) = (registers.operand(sequence), registers.operand(start));
    let (end, step) = (registers.operand(end), registers.operand(step));
    ops::slice::slice(sequence, &start, &end, &step)
}

#[inline(never)]
pub(super) fn copy(
    mut original: Value,
    mut registers: Registers,
    site: &Update,
) -> Result<Value, Fault> {
    for (field, operand) in &site.fields {
        let value = registers.operand(operand);
        let position = match field.cached_for_update(&original, &value) {
            Some(position) => position,
            None => structs::position_for_update(&original, field, &value)?,
        };
        if let Some(instance) = original.as_struct_mut() {
            instance.fields_mut()[position].assign(value);
        }
    }
    structs::expect_struct(&original)?;
    Ok(original)
}

#[inline(never)]
pub(super) fn select(
    machine: &Machine,
    mut registers: Registers,
    selection: &Selection,
) -> Result<Option<Value>, Fault> {
    let mut operands = machine.select_operands.borrow_mut();
    selection.operands.iter().for_each(|operand| operands.push(registers.operand(operand)));
    let result = machine.tasks.select(selection.cases, &operands);
    operands.clear();
    result
}

/// Empties the variable while the update runs, so that the argument is the value's only owner.
#[inline(never)]
pub(super) fn call_on_loan(
    machine: &Machine,
    mut registers: Registers,
    link: Link,
    loan: &Loan,
) -> Result<Value, Fault> {
    let holder = match loan.home {
        Home::Box(reg) => Some(registers.get(reg).clone()),
        Home::CapturedBox(index) => {
            registers.get(Reg::CLOSURE).slot_of(Kind::Function, index as usize).cloned()
        }
        Home::Cell(_) => None,
    };
    let exchange = |expected: &Value, new: Value| match (&loan.home, &holder) {
        (Home::Cell(cell), _) => cell.exchange(expected, new),
        (_, Some(holder))
            if let Some(content) = holder.slot_of(Kind::Box, 0)
                && content.is_identical(expected) =>
        {
            holder.set_content(new);
            true
        }
        _ => false,
    };
    let arguments = registers.arguments(link.frame, loan.prototype.parameters.len());
    arguments::check_types(loan.prototype, arguments)?;
    let is_lent = arguments.first().is_some_and(|first| exchange(first, Value::NIL));
    let result = machine.run_immediate(loan.prototype, arguments);
    if result.is_err() && is_lent {
        exchange(&Value::NIL, arguments[0].take());
    }
    result
}

#[inline(never)]
pub(super) fn operate(
    machine: &Machine,
    mut registers: Registers,
    operation: &'static Operation,
) -> Result<Value, Fault> {
    let mut operands = operation.operands.iter().map(|operand| registers.operand(operand));
    let mut next = || operands.next().unwrap_or(Value::NIL);
    Ok(match operation.kind {
        OperationKind::Primitive(which) => return primitive(machine, which, operands),
        OperationKind::Closure(prototype) => Value::closure(prototype, operands),
        OperationKind::NewBox => Value::new_box(operands.next().unwrap_or(Value::UNSET)),
        OperationKind::Overload => next().overloaded_with(next()),
        OperationKind::Map => (0..operation.operands.len() / 2).map(|_| (next(), next())).collect(),
        OperationKind::Schema(layout) => layout.new_schema().into(),
        OperationKind::DeclareCell(module, cell, declaration) => {
            cell.declare(next(), module, declaration);
            Value::NIL
        }
        OperationKind::ImportCell(module, cell, from, name) => {
            cell.import(machine.find(from, Some(module))?.export(name)?);
            Value::NIL
        }
        OperationKind::ImportAll(module, from) => {
            module.note_star_import(machine.find(from, Some(module))?);
            Value::NIL
        }
        OperationKind::NoteScope(names) => {
            machine.noted_scope.set(Some((names, operands.collect())));
            Value::NIL
        }
        OperationKind::HasSize(size) => {
            next().as_map().is_some_and(|map| map.len() == size as usize).into()
        }
        OperationKind::HasKey => {
            let (map, key) = (next(), next());
            map.as_map().is_some_and(|map| map.get(&key).is_some()).into()
        }
        OperationKind::IsInstance => structs::is_instance(&next(), &next())?.into(),
        OperationKind::IsCancellation => {
            Raised::of(&next()).is_some_and(|raised| raised.is_cancellation).into()
        }
        OperationKind::IsFilled => {
            next().slot_of(Kind::Box, 0).is_some_and(|content| !content.is_unset()).into()
        }
        OperationKind::Throw => return Err(Fault::thrown_while_handling(next(), next())),
        OperationKind::Rethrow => return Err(Fault::again(next())),
        OperationKind::NoMatch(body) => return Err(ops::mismatch::no_match(&next(), body)),
        OperationKind::Fault(ref kind, ref message) => return Err(Fault::new(kind, &**message)),
    })
}

fn primitive(
    machine: &Machine,
    which: Primitive,
    mut operands: impl Iterator<Item = Value>,
) -> Result<Value, Fault> {
    let mut next = || operands.next().unwrap_or(Value::NIL);
    Ok(match which {
        Primitive::Negate => arithmetic::negate(&next())?,
        Primitive::Complement => ops::bits::complement(&next())?,
        Primitive::Not => (!next().is_truthy()).into(),
        Primitive::Truth => next().is_truthy().into(),
        Primitive::Spread => sequences::spread(next(), next())?,
        Primitive::IndexOrNil => index::index_or_nil(&next(), &next(), machine)?,
        Primitive::HasField => index::has_field(&next(), &next()).into(),
        Primitive::Put => {
            let mut map = next();
            if let Some(map) = map.as_map_mut() {
                map.insert(next(), next());
            }
            map
        }
        Primitive::Without => {
            let mut map = next();
            if let Some(map) = map.as_map_mut() {
                operands.for_each(|key| map.remove(&key));
            }
            map
        }
        Primitive::ScopeKey => index::scope_key(&next(), next()).into(),
        Primitive::ErrorMap => crate::fault::error_map(next(), &next())?,
        Primitive::ErrorValue => Raised::of(&next()).map(|raised| raised.value.clone()).into(),
        Primitive::SetCause => {
            Raised::set_cause(&next(), next());
            Value::NIL
        }
        Primitive::Spawn | Primitive::SpawnValue => {
            machine.tasks.spawn(next(), which == Primitive::SpawnValue)
        }
        Primitive::OpenNursery => {
            machine.tasks.open_nursery(&next())?;
            Value::NIL
        }
        Primitive::CloseNursery => {
            machine.tasks.close_nursery();
            Value::NIL
        }
        _ => arithmetic::binary(which, next(), next())?,
    })
}
