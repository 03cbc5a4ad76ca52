//! `select`: takes a case that is ready, or waits for all of them at once.

use std::rc::Rc;
use std::time::Duration;

use slug_dec64::Dec64;
use slug_passes::cps::SelectCase;

use super::Scheduler;
use super::channel::Channel;
use super::task::{Interest, Task, Waiter};
use crate::Fault;
use crate::value::{List, Value};

pub(super) const NOT_CHOSEN: &str = "another case of the select was chosen";

#[derive(Clone, Copy)]
enum Head<'a> {
    Receive(&'a Rc<Channel>),
    Send(&'a Rc<Channel>, &'a Value),
    Await(&'a Rc<Task>),
    After(Dec64),
    Default,
}

/// Each case with its operands, or else what is wrong with them.
#[inline(always)]
fn heads<'a>(
    cases: &'a [SelectCase],
    operands: &'a [Value],
) -> impl Iterator<Item = Result<Head<'a>, Fault>> {
    let mut operands = operands.iter();
    let mut next = move || operands.next().unwrap_or(const { &Value::NIL });
    cases.iter().map(move |case| {
        if let SelectCase::Default = case {
            return Ok(Head::Default);
        }
        let operand = next();
        let head = match case {
            SelectCase::Receive(_) => Channel::of(operand).map(Head::Receive),
            SelectCase::Send(..) => Channel::of(operand).map(|channel| Head::Send(channel, next())),
            SelectCase::Await(_) => operand.object().map(Head::Await),
            _ => operand.as_number().map(Head::After),
        };
        head.ok_or_else(|| wrong_operand(case, operand))
    })
}

#[cold]
fn wrong_operand(case: &SelectCase, operand: &Value) -> Fault {
    let rule = match case {
        SelectCase::Receive(_) => "`recv` takes a channel",
        SelectCase::Send(..) => "`send` takes a channel",
        SelectCase::Await(_) => "`await` takes a task",
        _ => "`after` takes a number of milliseconds",
    };
    Fault::unlike(rule, operand)
}

impl Head<'_> {
    #[inline(always)]
    fn is_ready(self) -> bool {
        match self {
            Head::Receive(channel) => channel.can_receive(),
            Head::Send(channel, _) => channel.can_send(),
            Head::Await(task) => task.outcome.get().is_some(),
            Head::After(_) | Head::Default => false,
        }
    }
}

/// What a `select` gives.
#[inline(always)]
pub(super) fn chosen(case: usize, value: Value) -> Value {
    List::exactly([case.into(), value].into_iter()).into()
}

impl Scheduler {
    /// Gives the result if there is no need to wait. Otherwise the running task must now be suspended.
    #[inline(never)]
    pub(crate) fn select(
        &self,
        cases: &[SelectCase],
        operands: &[Value],
    ) -> Result<Option<Value>, Fault> {
        if let Some(cancellation) = self.take_cancellation() {
            return Err(cancellation);
        }
        let (mut choice, mut default, mut ready, mut awaits) = (None, None, 0, false);
        for (index, head) in heads(cases, operands).enumerate() {
            let head = head?;
            awaits |= matches!(head, Head::Await(_));
            if let Head::Default = head {
                default = default.or(Some((index, head)));
            } else if head.is_ready() {
                // Each ready case replaces the choice with a chance of one in their number so far.
                ready += 1;
                if ready == 1 || self.random.borrow_mut().usize(..ready) == 0 {
                    choice = Some((index, head));
                }
            }
        }
        let Some((index, head)) = choice.or(default) else {
            let task = self.current();
            for (index, head) in heads(cases, operands).enumerate() {
                self.enlist(&task, index, head?);
            }
            task.is_waiting.set(true);
            return Ok(None);
        };
        let value = match head {
            Head::Receive(channel) => Ok(channel.receive(self)),
            Head::Send(channel, value) => channel.send(value.clone(), self).map(|()| value.clone()),
            Head::Await(awaited) => self.take_over(awaited),
            Head::After(_) | Head::Default => Ok(Value::NIL),
        };
        if awaits {
            for head in heads(cases, operands) {
                if let Head::Await(other) = head? {
                    self.cancel(other, NOT_CHOSEN);
                }
            }
        }
        Ok(Some(chosen(index, value?)))
    }

    #[inline(always)]
    fn enlist(&self, task: &Rc<Task>, index: usize, head: Head) {
        let waiter = |value| Waiter::new(task, Some(index), value);
        let interest = match head {
            Head::Receive(channel) => {
                channel.receivers.borrow_mut().push(waiter(Value::NIL));
                Interest::Receive(channel.clone())
            }
            Head::Send(channel, value) => {
                channel.senders.borrow_mut().push(waiter(value.clone()));
                Interest::Send(channel.clone())
            }
            Head::Await(awaited) => {
                awaited.awaiters.borrow_mut().push(waiter(Value::NIL));
                Interest::Await(awaited.clone(), index)
            }
            Head::After(Dec64::ZERO) | Head::Default => return,
            Head::After(millis) => {
                let duration = Duration::try_from_secs_f64(millis.to_f64().max(0.0) / 1000.0);
                self.reactor.set_timer(duration.unwrap_or(Duration::MAX), waiter(millis.into()))
            }
        };
        task.interests.borrow_mut().push(interest);
    }
}
