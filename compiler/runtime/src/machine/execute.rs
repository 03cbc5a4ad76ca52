//! The dispatch loop. Each instruction does its common case here, and calls out for the rest.

use std::hint::cold_path;

use slug_passes::cps::Comparison;

use super::frame::{Frame, Stack};
use super::{Machine, arguments, operations};
use crate::Fault;
use crate::code::{Instr, Link, Prototype, Reg, Request};
use crate::host::HostFunction;
use crate::ops::{self, arithmetic};
use crate::value::{Kind, List, Map, Value};

/// Why the loop gave up control.
pub(super) enum Stop {
    Fault(Fault),
    /// The top frame has a callee and this many arguments, which need more than moving into place.
    Enter(usize),
    Request(Link, &'static Request),
    /// The top frame has the arguments of a host function that may wait or call back.
    Host(&'static Prototype),
    Resume,
    /// In a `select`, whose result is to be returned as if from a call.
    Waiting(Link),
    /// The routine that is about to start does not fit on the stack.
    OutOfRoom,
    SliceOver,
    Finished,
}

pub(super) fn execute(machine: &Machine, stack: &mut Stack) -> Stop {
    let mut frame = stack.top();
    let mut fuel = machine.fuel.get();

    let stop = 'run: loop {
        /// The running frame's registers.
        macro_rules! r {
            () => {
                frame.registers()
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(fault) => {
                        cold_path();
                        break 'run Stop::Fault(fault);
                    }
                }
            };
        }
        macro_rules! set {
            ($to:expr, $value:expr) => {{
                let value = $value;
                r!().set(*$to, value)
            }};
        }
        macro_rules! tick {
            () => {{
                fuel -= 1;
                if fuel == 0 {
                    cold_path();
                    break 'run Stop::SliceOver;
                }
            }};
        }
        macro_rules! enter {
            ($entry:expr) => {{
                if !frame.enter($entry) {
                    cold_path();
                    break 'run Stop::OutOfRoom;
                }
                tick!()
            }};
        }
        /// Enters whatever is in register 0.
        macro_rules! call {
            ($count:expr) => {
                match r!().get(Reg::CLOSURE).prototype() {
                    Some(prototype) if prototype.plain_count == $count => {
                        enter!(prototype.entry.get())
                    }
                    _ => {
                        cold_path();
                        match adapt(machine, &mut frame, $count) {
                            Some(entry) => enter!(entry),
                            None => break 'run Stop::Enter($count),
                        }
                    }
                }
            };
        }
        /// An instruction's integer operand, as a value.
        macro_rules! scaled {
            ($operand:expr) => {
                Value::from_scaled(*$operand)
            };
        }
        /// Keeps a call out of the way, so that the quick case runs on without a taken branch.
        macro_rules! otherwise {
            ($result:expr) => {{
                cold_path();
                attempt!($result)
            }};
        }
        /// Two integers take `$quick`, unless it overflows.
        macro_rules! arithmetic {
            ($operator:ident, $quick:path, $to:expr, $integers:expr, $left:expr, $right:expr) => {
                match $integers.and_then(|(left, right)| $quick(left, right)) {
                    Some(result) => r!().set_integer(*$to, result),
                    None => set!($to, otherwise!(arithmetic::$operator($left, $right))),
                }
            };
        }
        macro_rules! on_registers {
            ($operator:ident, $quick:path, $to:expr, $left:expr, $right:expr) => {{
                let integers = {
                    let r = r!();
                    r.get($left.reg).both_scaled(r.get($right.reg))
                };
                arithmetic!($operator, $quick, $to, integers, r!().fetch($left), r!().fetch($right))
            }};
        }
        macro_rules! on_integer {
            ($operator:ident, $quick:path, $to:expr, $left:expr, $right:expr) => {{
                let integers = r!().get($left.reg).as_scaled().map(|left| (left, *$right));
                arithmetic!($operator, $quick, $to, integers, r!().fetch($left), scaled!($right))
            }};
        }
        macro_rules! integer_on {
            ($operator:ident, $quick:path, $to:expr, $left:expr, $right:expr) => {{
                let integers = r!().get($right.reg).as_scaled().map(|right| (*$left, right));
                arithmetic!($operator, $quick, $to, integers, scaled!($left), r!().fetch($right))
            }};
        }
        macro_rules! jump_if {
            (|$r:ident| $condition:expr, $offset:expr) => {{
                let $r = r!();
                let condition = $condition;
                frame.jump_if(condition, $offset)
            }};
        }
        macro_rules! jump_if_ordered {
            ($left:ident $test:tt $right:ident, $comparison:ident, $offset:expr) => {
                jump_if!(|r| match r.get(*$left).both_scaled(r.get(*$right)) {
                    Some((left, right)) => left $test right,
                    None => otherwise!(arithmetic::compare(Comparison::$comparison, r.get(*$left), r.get(*$right))),
                }, $offset)
            };
            ($left:ident $test:tt #$right:ident, $comparison:ident, $offset:expr) => {
                jump_if!(|r| match r.get(*$left).as_scaled() {
                    Some(left) => left $test *$right,
                    None => otherwise!(arithmetic::compare(Comparison::$comparison, r.get(*$left), &scaled!($right))),
                }, $offset)
            };
        }
        /// Reads from a value, which is dropped if this was its last use.
        macro_rules! read {
            ($to:expr, $of:ident, $quick:expr, $general:expr) => {{
                let registers = r!();
                let found = {
                    let $of = registers.get($of.reg);
                    match $quick {
                        Some(found) => found,
                        None => otherwise!($general),
                    }
                };
                r!().done_with($of);
                set!($to, found)
            }};
        }

        match frame.fetch_instr() {
            Instr::Move { to, from } => set!(to, r!().fetch(from)),
            Instr::MoveTwo { to, from } => {
                set!(&to[0], r!().fetch(&from[0]));
                set!(&to[1], r!().fetch(&from[1]));
            }
            Instr::Constant { to, value } => set!(to, (*value).clone()),
            Instr::Release { first, mask } => r!().release(*first, *mask),
            Instr::GetCell { to, cell } => set!(to, attempt!(cell.get(machine))),
            Instr::SetCell { from, cell } => attempt!(cell.assign(r!().fetch(from), machine)),
            Instr::Capture { to, index } => {
                let captured =
                    r!().get(Reg::CLOSURE).slot_of(Kind::Function, *index as usize).cloned();
                set!(to, captured.unwrap_or(Value::NIL));
            }
            Instr::GetBox { to, home, name } => read!(
                to,
                home,
                home.slot_of(Kind::Box, 0).filter(|content| !content.is_unset()).cloned(),
                Err(Fault::used_too_early(name))
            ),
            Instr::SetBox { home, from } => {
                let (home, content) = (r!().fetch(home), r!().fetch(from));
                // CPS text may name any value here, and the content of a live map must stay a map.
                if home.kind() == Kind::Box {
                    home.set_content(content);
                }
            }

            Instr::Add { to, left, right } => {
                let registers = r!();
                let (first, second) = (registers.get(left.reg), registers.get(right.reg));
                if let Some(sum) = first.both_scaled(second).and_then(|(a, b)| a.checked_add(b)) {
                    r!().set_integer(*to, sum);
                } else {
                    cold_path();
                    match first.join_short(second) {
                        Some(joined) => set!(to, joined),
                        None => {
                            set!(to, attempt!(arithmetic::add(r!().fetch(left), r!().fetch(right))))
                        }
                    }
                }
            }
            Instr::AddInteger { to, left, right } => {
                on_integer!(add, i64::checked_add, to, left, right)
            }
            Instr::AddToInteger { to, left, right } => {
                integer_on!(add, i64::checked_add, to, left, right)
            }
            Instr::Subtract { to, left, right } => {
                on_registers!(subtract, i64::checked_sub, to, left, right)
            }
            Instr::SubtractInteger { to, left, right } => {
                on_integer!(subtract, i64::checked_sub, to, left, right)
            }
            Instr::Multiply { to, left, right } => {
                on_registers!(multiply, arithmetic::scaled_product, to, left, right)
            }
            Instr::MultiplyInteger { to, left, right } => {
                on_integer!(multiply, arithmetic::scaled_product, to, left, right)
            }
            Instr::MultiplyIntegerBy { to, left, right } => {
                integer_on!(multiply, arithmetic::scaled_product, to, left, right)
            }
            Instr::Remainder { to, left, right } => {
                on_registers!(remainder, i64::checked_rem, to, left, right)
            }
            Instr::RemainderInteger { to, left, right } => {
                on_integer!(remainder, i64::checked_rem, to, left, right)
            }
            Instr::Binary { operator, to, left, right } => {
                let registers = r!();
                let (first, second) = (registers.get(left.reg), registers.get(right.reg));
                match arithmetic::on_integers(*operator, first, second) {
                    Some(result) => set!(to, result),
                    None => {
                        let (left, right) = (r!().fetch(left), r!().fetch(right));
                        set!(to, attempt!(arithmetic::binary(*operator, left, right)))
                    }
                }
            }
            Instr::BinaryConstant { operator, to, left, right } => {
                match arithmetic::on_integers(*operator, r!().get(left.reg), right) {
                    Some(result) => set!(to, result),
                    None => {
                        let (left, right) = (r!().fetch(left), (*right).clone());
                        set!(to, attempt!(arithmetic::binary(*operator, left, right)))
                    }
                }
            }

            Instr::Length { to, of } => read!(
                to,
                of,
                of.quick_length().map(|length| Value::from_scaled((length as i64) << 8)),
                ops::index::length(of)
            ),
            Instr::Index { to, of, key } => {
                let registers = r!();
                let (container, index) = (registers.get(of.reg), registers.get(key.reg));
                let item = |scaled: i64| ops::index::quick(container, (scaled >> 8) as usize);
                let found = match index.as_scaled().and_then(item) {
                    Some(found) => found,
                    None => {
                        let found = otherwise!(ops::index::index(container, index, machine));
                        r!().done_with(key);
                        found
                    }
                };
                r!().done_with(of);
                set!(to, found);
            }
            Instr::Item { to, of, index } => read!(
                to,
                of,
                ops::index::quick(of, *index as usize),
                ops::index::index(of, &i64::from(*index).into(), machine)
            ),
            Instr::Rest { to, of, from } => {
                let mut sequence = r!().fetch(of);
                match sequence.as_list_mut() {
                    Some(list) => list.keep(*from as usize..usize::MAX),
                    None => sequence = otherwise!(ops::slice::rest(sequence, *from as usize)),
                }
                set!(to, sequence);
            }
            Instr::Slice { to, operands } => set!(to, attempt!(operations::slice(r!(), operands))),
            Instr::Field { to, of, site } => {
                read!(to, of, site.cached(of).cloned(), ops::index::field(of, site, machine))
            }
            Instr::Take { container, to, of, key } => {
                let key = r!().fetch(key);
                set!(to, attempt!(ops::index::take(r!().get_mut(*of), *container, &key, machine)));
            }
            Instr::TakeField { container, to, of, site } => {
                let plain =
                    site.cached(r!().get(of.reg)).filter(|part| !part.is_counted()).cloned();
                match plain {
                    Some(part) => set!(to, part),
                    None => set!(
                        to,
                        attempt!(ops::index::take_field(
                            r!().get_mut(of.reg),
                            *container,
                            site,
                            machine
                        ))
                    ),
                }
            }
            Instr::Append { to, list, item } => {
                let (mut sequence, item) = (r!().fetch(list), r!().fetch(item));
                match sequence.try_push_back(item) {
                    Ok(()) => set!(to, sequence),
                    Err(item) => set!(to, otherwise!(ops::sequences::append(sequence, item))),
                }
            }
            Instr::Prepend { to, item, list } => {
                let (item, mut sequence) = (r!().fetch(item), r!().fetch(list));
                match sequence.try_push_front(item) {
                    Ok(()) => set!(to, sequence),
                    Err(item) => set!(to, otherwise!(ops::sequences::prepend(item, sequence))),
                }
            }
            Instr::List { to, items } => {
                set!(to, List::exactly(items.iter().map(|item| r!().operand(item))).into())
            }
            Instr::Record { to, slots } => {
                set!(to, Map::of_distinct(slots.iter().map(|slot| r!().operand(slot))).into())
            }
            Instr::Interpolate { to, parts } => set!(to, operations::interpolate(r!(), parts)),
            Instr::Construct { to, site } => {
                let instance =
                    site.schema.instance(site.fields.iter().map(|field| r!().operand(field)));
                let accepts = |&(field, accepts): &(usize, u32)| {
                    let value = instance.slot_of(Kind::Struct, field);
                    value.is_some_and(|value| accepts >> value.kind() as u32 & 1 != 0)
                };
                if !site.tagged.iter().all(accepts) {
                    attempt!(ops::structs::check(&instance));
                }
                set!(to, instance);
            }
            Instr::Copy { to, original, site } => {
                set!(to, attempt!(operations::copy(r!().fetch(original), r!(), site)))
            }
            Instr::Operate { to, operation } => {
                set!(to, attempt!(operations::operate(machine, r!(), operation)))
            }

            Instr::Jump { offset } => frame.jump(*offset),
            Instr::JumpIfTruthy { value, offset } => {
                jump_if!(|r| r.get(*value).is_truthy(), offset)
            }
            Instr::JumpIfFalsy { value, offset } => {
                jump_if!(|r| !r.get(*value).is_truthy(), offset)
            }
            Instr::JumpIfEqual { left, right, offset } => {
                jump_if!(|r| r.get(*left) == r.get(*right), offset)
            }
            Instr::JumpIfNotEqual { left, right, offset } => {
                jump_if!(|r| r.get(*left) != r.get(*right), offset)
            }
            Instr::JumpIfIs { left, right, offset } => {
                jump_if!(|r| r.get(*left).is_identical(right), offset)
            }
            Instr::JumpIfIsNot { left, right, offset } => {
                jump_if!(|r| !r.get(*left).is_identical(right), offset)
            }
            Instr::JumpIfLess { left, right, offset } => {
                jump_if_ordered!(left < right, Less, offset)
            }
            Instr::JumpIfLessOrEqual { left, right, offset } => {
                jump_if_ordered!(left <= right, LessOrEqual, offset)
            }
            Instr::JumpIfGreater { left, right, offset } => {
                jump_if_ordered!(left > right, Greater, offset)
            }
            Instr::JumpIfGreaterOrEqual { left, right, offset } => {
                jump_if_ordered!(left >= right, GreaterOrEqual, offset)
            }
            Instr::JumpIfLessInteger { left, right, offset } => {
                jump_if_ordered!(left < #right, Less, offset)
            }
            Instr::JumpIfLessOrEqualInteger { left, right, offset } => {
                jump_if_ordered!(left <= #right, LessOrEqual, offset)
            }
            Instr::JumpIfGreaterInteger { left, right, offset } => {
                jump_if_ordered!(left > #right, Greater, offset)
            }
            Instr::JumpIfGreaterOrEqualInteger { left, right, offset } => {
                jump_if_ordered!(left >= #right, GreaterOrEqual, offset)
            }
            Instr::JumpUnlessLength { of, least, slack, offset } => {
                let is_outside = |length: usize| (length as u32).wrapping_sub(*least) > *slack;
                jump_if!(|r| r.get(*of).sequence_length().is_none_or(is_outside), offset)
            }
            Instr::JumpUnlessMap { value, offset } => {
                jump_if!(|r| r.get(*value).as_map().is_none(), offset)
            }
            Instr::JumpUnlessKey { map, site, offset } => {
                jump_if!(|r| !ops::index::has_key(r.get(*map), site), offset)
            }
            Instr::JumpUnlessInstance { value, head, offset } => {
                jump_if!(|r| r.get(*value).head() != *head, offset)
            }
            Instr::Switch { value, table } => {
                let offset = table.offset(r!().get(*value));
                frame.jump(offset);
            }
            Instr::Loop { offset } => {
                frame.jump(*offset);
                tick!();
            }
            Instr::MoveAndLoop { to, from, offset } => {
                set!(to, r!().fetch(from));
                frame.jump(*offset);
                tick!();
            }

            Instr::Call { link, callee, count } => {
                let callee = r!().fetch(callee);
                frame.push(*link);
                r!().initialise(Reg::CLOSURE, callee);
                call!(usize::from(*count));
            }
            Instr::CallKnown { link, prototype } => {
                frame.push(*link);
                enter!(prototype.entry.get());
            }
            Instr::CallHost { link, prototype } => {
                let mut registers = r!();
                let arguments = registers.arguments(link.frame, prototype.parameters.len());
                attempt!(arguments::check_types(prototype, arguments));
                set!(&link.to, attempt!(machine.run_immediate(prototype, arguments)));
            }
            Instr::CallHostOnLoan { link, loan } => {
                set!(&link.to, attempt!(operations::call_on_loan(machine, r!(), *link, loan)))
            }
            Instr::TailCall { site, count } => {
                frame.note_tail_call(*site);
                call!(usize::from(*count));
            }
            Instr::TailCallKnown { site, prototype } => {
                frame.note_tail_call(*site);
                enter!(prototype.entry.get());
            }
            Instr::Return { value, release } => {
                let result = r!().get_mut(*value).vacate();
                r!().release(Reg::CLOSURE, *release);
                frame.leave(result);
            }
            Instr::Select { link, selection } => {
                match attempt!(operations::select(machine, r!(), selection)) {
                    Some(result) => set!(&link.to, result),
                    None => break Stop::Waiting(*link),
                }
            }
            Instr::Request { link, request } => break Stop::Request(*link, request),

            Instr::CheckTypes { prototype } => {
                let count = prototype.parameters.len();
                attempt!(arguments::check_types(prototype, r!().arguments(Reg::CLOSURE, count)));
            }
            Instr::RunHost { prototype } => {
                let mut registers = r!();
                let arguments = registers.arguments(Reg::CLOSURE, prototype.parameters.len());
                if let Some(HostFunction::Control(_)) = prototype.host() {
                    break Stop::Host(prototype);
                }
                set!(&Reg::CLOSURE, attempt!(machine.run_immediate(prototype, arguments)));
            }
            Instr::Compile { prototype } => {
                machine.program.routine(prototype);
                enter!(prototype.entry.get());
            }
            Instr::Resume => break Stop::Resume,
            Instr::Finish => break Stop::Finished,
        }
    };
    machine.fuel.set(fuel);
    stop
}

/// Chooses an overload, fills in constant defaults and gathers a variadic list, if that is all that a
/// call needs.
#[inline(always)]
fn adapt(machine: &Machine, frame: &mut Frame, count: usize) -> Option<(&'static Instr, usize)> {
    let registers = frame.registers();
    let (callee, given) = registers.call(count);
    let (closure, prototype) = arguments::choose_simply(callee, given)?;
    let routine = machine.program.routine(prototype);
    if !frame.has_room(routine.registers) {
        return None;
    }
    let mut registers = frame.registers();
    registers.set(Reg::CLOSURE, closure);
    if count != prototype.plain_count {
        let room = count.max(prototype.parameters.len());
        arguments::complete(prototype, registers.arguments(Reg::CLOSURE, room), count);
    }
    Some((routine.body(), routine.registers))
}
