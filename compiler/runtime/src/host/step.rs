//! What a host function asks the machine to do next.

use std::sync::mpsc;
use std::time::Duration;

use super::{Call, Watch};
use crate::code::Prototype;
use crate::machine::arguments::Arguments;
use crate::tasks::Wait;
use crate::{Fault, Value};

/// An action, and what to do with its result. Without [`Step::then`], that is the function's result.
///
/// If the action throws, or the task is cancelled, the closure given to `then` is dropped without
/// running. So whatever must be cleaned up belongs in a value that it owns.
pub struct Step {
    pub(crate) action: Action,
    pub(crate) then: Option<Then>,
}

pub(crate) type Then = Box<dyn FnOnce(&mut Call, Value) -> Result<Step, Fault>>;

pub(crate) enum Action {
    Done(Value),
    Call(Value, Arguments),
    /// A closure, with a value for each of its parameters.
    Run(Value, &'static Prototype, Vec<Value>),
    Wait(Wait),
}

impl From<Action> for Step {
    fn from(action: Action) -> Step {
        Step { action, then: None }
    }
}

impl Step {
    pub fn done(value: impl Into<Value>) -> Step {
        Action::Done(value.into()).into()
    }

    pub fn call(function: Value, arguments: Vec<Value>) -> Step {
        Step::call_with(function, arguments.into())
    }

    /// The names are symbols.
    pub fn call_named(function: Value, named: Vec<(Value, Value)>) -> Step {
        Step::call_with(function, Arguments { positional: Vec::new(), named })
    }

    pub(crate) fn call_with(function: Value, arguments: Arguments) -> Step {
        Action::Call(function, arguments).into()
    }

    pub(crate) fn wait(wait: Wait) -> Step {
        Action::Wait(wait).into()
    }

    /// Lets other tasks run for at least this long, and gives `nil`.
    pub fn sleep(duration: Duration) -> Step {
        Step::wait(Wait::Sleep(duration))
    }

    /// Waits until something happens to a source, and gives `nil`. Use it only after an operation has
    /// failed with `WouldBlock`, and then try that again: it may still not be ready.
    pub fn ready(watch: Watch) -> Step {
        Step::wait(Wait::Ready(watch))
    }

    /// Does blocking work on another thread. If the task is cancelled, the result is thrown away.
    pub fn blocking<T: Send + 'static>(
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut Call, T) -> Result<Step, Fault> + 'static,
    ) -> Step {
        let (sender, receiver) = mpsc::sync_channel(1);
        Step::wait(Wait::Work(Box::new(move || drop(sender.send(work())))))
            .then(move |call, _| then(call, receiver.try_recv().map_err(Fault::host)?))
    }

    /// Goes on with the result. The later `Call` has no arguments.
    pub fn then(
        self,
        next: impl FnOnce(&mut Call, Value) -> Result<Step, Fault> + 'static,
    ) -> Step {
        self.then_boxed(Box::new(next))
    }

    fn then_boxed(self, next: Then) -> Step {
        let then: Then = match self.then {
            Some(first) => Box::new(move |call, value| Ok(first(call, value)?.then_boxed(next))),
            None => next,
        };
        Step { action: self.action, then: Some(then) }
    }
}
