//! Takes an error to the nearest handler continuation.

use super::Machine;
use super::driver::Pause;
use super::frame::Stack;
use crate::Fault;
use crate::raised::Trace;

impl Machine {
    /// `None` if a handler is ready to run.
    pub(super) fn unwind(&self, stack: &mut Stack, fault: Fault) -> Option<Pause> {
        let raised = match fault.raise(|whole| Trace::of(stack, whole)) {
            Ok(raised) => raised,
            Err(status) => return Some(Pause::Exit(status)),
        };
        loop {
            let routine = self.program.routine_at(stack.address());
            if let Some(routine) = routine
                && let Some((handler, parameter)) = routine.handler(stack.address())
            {
                stack.clear(routine.outgoing..routine.registers);
                stack.start(handler, routine.registers);
                self.tasks.note_caught(raised.clone());
                stack.top().registers().set(parameter, raised);
                return None;
            }
            stack.clear(0..routine.map_or(2, |routine| routine.registers));
            if !stack.pop() {
                return Some(Pause::Ended(Err(raised)));
            }
        }
    }
}
