//! Runs one task: goes back and forth between the dispatch loop and all that it leaves undone.
//!
//! A host function that calls back into Slug, or waits, leaves what is to happen next as a closure
//! in a frame of its own. So nothing here recurses, and a suspended task is just its stack.

use std::cell::Cell;

use super::arguments::Arguments;
use super::execute::{Stop, execute};
use super::frame::{NATIVE_ROOM, Stack};
use super::{Machine, requests};
use crate::Fault;
use crate::code::{Instr, Link, Prototype, Request};
use crate::host::{Action, Call, HostFunction, Step, Then};
use crate::tasks::Wake;
use crate::value::{Kind, Value};

/// Why a task is no longer running.
pub(super) enum Pause {
    /// With its result, or the raised error that nothing handled.
    Ended(Result<Value, Value>),
    Waiting,
    SliceOver,
    Exit(i32),
}

/// What a host function left to be done with a result.
struct Pending {
    then: Cell<Option<Then>>,
    host: Option<&'static Prototype>,
}

/// `None` to go on running.
type Progress = Result<Option<Pause>, Fault>;

impl Machine {
    pub(super) fn drive(&self, stack: &mut Stack, wake: Wake) -> Pause {
        let mut progress = match wake {
            Wake::Start(step) => self.take_step(stack, *step, None),
            Wake::Continue => Ok(None),
            Wake::Return(value) => {
                stack.top().leave(value);
                Ok(None)
            }
            Wake::Raise(fault) => Err(fault),
        };
        loop {
            progress = match progress {
                Ok(Some(pause)) => return pause,
                Ok(None) => {
                    let stop = execute(self, stack);
                    self.attend_to(stack, stop)
                }
                Err(fault) => Ok(self.unwind(stack, fault)),
            }
        }
    }

    fn attend_to(&self, stack: &mut Stack, stop: Stop) -> Progress {
        match stop {
            Stop::Fault(fault) => Err(fault),
            Stop::Enter(count) => {
                let (callee, arguments) =
                    (stack.registers(1)[0].take(), take_arguments(stack, count));
                self.take_step(stack, Step::call(callee, arguments), None)
            }
            Stop::Request(link, request) => self.serve(stack, link, request),
            Stop::Host(prototype) => {
                let Some(HostFunction::Control(function)) = prototype.host() else {
                    return Ok(None);
                };
                let mut arguments = take_arguments(stack, prototype.parameters.len());
                let step =
                    function(&mut Call::new(self, Some(prototype), &mut arguments).on(stack));
                let step = step.map_err(|fault| fault.in_host(prototype))?;
                self.take_step(stack, step, Some(prototype))
            }
            Stop::Resume => {
                let [pending, result] = stack.registers(2) else { return Ok(None) };
                let (pending, result) = (pending.take(), result.take());
                let Some(Pending { then, host }) = pending.object() else { return Ok(None) };
                let Some(then) = then.take() else { return Ok(None) };
                let step = then(&mut Call::new(self, *host, &mut []).on(stack), result);
                let step =
                    step.map_err(|fault| host.iter().copied().fold(fault, Fault::in_host))?;
                self.take_step(stack, step, *host)
            }
            Stop::Waiting(link) => {
                stack.push_native(link);
                Ok(Some(Pause::Waiting))
            }
            Stop::OutOfRoom => self.make_room(stack).map(|()| None),
            Stop::SliceOver => {
                self.make_room(stack)?;
                let cancellation = self.tasks.take_cancellation();
                cancellation.map_or(Ok(Some(Pause::SliceOver)), |fault| {
                    stack.step_into();
                    Err(fault)
                })
            }
            Stop::Finished => Ok(Some(Pause::Ended(Ok(stack.registers(2)[1].take())))),
        }
    }

    /// Makes the routine that the top frame is about to run ready to run.
    fn make_room(&self, stack: &mut Stack) -> Result<(), Fault> {
        let mut next = stack.upcoming();
        if let Instr::Compile { prototype } = next {
            self.program.routine(prototype);
            next = prototype.entry.get().0;
        }
        let routine = self.program.routine_at(std::ptr::from_ref(next).addr());
        let registers = routine.map_or(0, |routine| routine.registers);
        if stack.would_overflow(registers) {
            stack.clear(0..registers);
            stack.become_native();
            return Err(overflow());
        }
        stack.start(next, registers);
        Ok(())
    }

    fn serve(&self, stack: &mut Stack, link: Link, request: &'static Request) -> Progress {
        let mut frame = stack.top();
        let operands =
            request.operands.iter().map(|operand| frame.registers().operand(operand)).collect();
        drop(frame);
        let step = requests::begin(self, request, operands)?;
        if let Some(site) = request.tail {
            stack.top().note_tail_call(site);
            stack.clear(0..link.frame.index());
            stack.become_native();
        } else {
            if stack.would_overflow(link.frame.index() + NATIVE_ROOM) {
                return Err(overflow());
            }
            stack.push_native(link);
        }
        self.take_step(stack, step, None)
    }

    /// The top frame is empty, and is for the step to return from or to reuse.
    fn take_step(
        &self,
        stack: &mut Stack,
        mut step: Step,
        host: Option<&'static Prototype>,
    ) -> Progress {
        loop {
            if let Some(then) = step.then {
                if stack.would_overflow(NATIVE_ROOM) {
                    return Err(overflow());
                }
                let pending = Pending { then: Cell::new(Some(then)), host };
                stack.push_waiting(Value::new_object(Kind::Opaque, pending));
            }
            step = match step.action {
                Action::Done(value) => {
                    stack.top().leave(value);
                    return Ok(None);
                }
                Action::Call(callee, arguments) => prepare(&callee, arguments)?,
                Action::Run(closure, prototype, values) => {
                    return self.start(stack, closure, prototype, values);
                }
                Action::Wait(wait) => match self.tasks.wait(wait)? {
                    Some(value) => Step::done(value),
                    None => return Ok(Some(Pause::Waiting)),
                },
            }
        }
    }

    fn start(
        &self,
        stack: &mut Stack,
        closure: Value,
        prototype: &'static Prototype,
        values: Vec<Value>,
    ) -> Progress {
        let routine = self.program.routine(prototype);
        if stack.would_overflow(routine.registers) {
            return Err(overflow());
        }
        let registers = stack.registers(routine.registers);
        for (register, value) in registers.iter_mut().zip([closure].into_iter().chain(values)) {
            *register = value;
        }
        stack.start(routine.body(), routine.registers);
        // Such a call counts against the time slice too, or a loop of them would never end its slice.
        self.fuel.set(self.fuel.get() - 1);
        if self.fuel.get() == 0 { self.attend_to(stack, Stop::SliceOver) } else { Ok(None) }
    }

    /// Calls a host function that neither waits nor calls back, and drops its arguments. If it fails,
    /// they are left for the unwinding to drop.
    #[inline(always)]
    pub(super) fn run_immediate(
        &self,
        prototype: &'static Prototype,
        arguments: &mut [Value],
    ) -> Result<Value, Fault> {
        let Some(function) = prototype.host().and_then(HostFunction::immediate) else {
            return Ok(Value::NIL);
        };
        let result = function(&mut Call::new(self, Some(prototype), arguments))
            .map_err(|fault| fault.in_host(prototype))?;
        arguments.iter_mut().for_each(|argument| drop(argument.vacate()));
        Ok(result)
    }
}

/// Empties the top frame, which no routine then runs in.
fn take_arguments(stack: &mut Stack, count: usize) -> Vec<Value> {
    stack.become_native();
    stack.registers(count + 1)[1..].iter_mut().map(Value::take).collect()
}

fn prepare(callee: &Value, arguments: Arguments) -> Result<Step, Fault> {
    let (closure, prototype) = arguments.choose(callee)?;
    requests::with_defaults(arguments.arrange(prototype)?, &prototype.parameters, move |values| {
        Ok(Action::Run(closure, prototype, values).into())
    })
}

fn overflow() -> Fault {
    let message = "calls are nested too deeply\n\
         if the recursion does end, make it a tail call or a `recur`, which take no stack";
    Fault::new("StackOverflow", message)
}
