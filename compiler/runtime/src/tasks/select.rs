//! `select`: takes a case that is ready, or waits for all of them at once.

use std::rc::Rc;
use std::time::Duration;

use slug_dec64::Dec64;

use super::Scheduler;
use super::channel::Channel;
use super::task::{Interest, Task, Waiter};
use crate::Fault;
use crate::value::{List, Value};

pub(super) const NOT_CHOSEN: &str = "another case of the select was chosen";

pub(crate) struct Case(Head);

enum Head {
    Receive(Rc<Channel>),
    Send(Rc<Channel>, Value),
    Await(Rc<Task>),
    /// `None` for a time that never comes.
    After(Option<Duration>, Value),
    Default,
}

fn operand<T>(found: Option<T>, head: &str, expected: &str, value: &Value) -> Result<T, Fault> {
    found.ok_or_else(|| {
        Fault::type_error(format!("`{head}` takes {expected}, not {}", value.describe()))
    })
}

impl Case {
    pub(crate) const DEFAULT: Case = Case(Head::Default);

    pub(crate) fn receive(channel: &Value) -> Result<Case, Fault> {
        operand(Channel::of(channel).cloned(), "recv", "a channel", channel)
            .map(|channel| Case(Head::Receive(channel)))
    }

    pub(crate) fn send(channel: &Value, value: Value) -> Result<Case, Fault> {
        operand(Channel::of(channel).cloned(), "send", "a channel", channel)
            .map(|channel| Case(Head::Send(channel, value)))
    }

    pub(crate) fn awaiting(task: &Value) -> Result<Case, Fault> {
        operand(task.object().cloned(), "await", "a task", task).map(|task| Case(Head::Await(task)))
    }

    pub(crate) fn after(millis: Value) -> Result<Case, Fault> {
        let number = operand(millis.as_number(), "after", "a number of milliseconds", &millis)?;
        let duration = (number != Dec64::ZERO)
            .then(|| Duration::try_from_secs_f64(number.to_f64().max(0.0) / 1000.0).ok());
        Ok(Case(Head::After(duration.flatten(), millis)))
    }

    fn is_ready(&self) -> bool {
        match &self.0 {
            Head::Receive(channel) => channel.can_receive(),
            Head::Send(channel, _) => channel.can_send(),
            Head::Await(task) => task.outcome.get().is_some(),
            Head::After(..) | Head::Default => false,
        }
    }
}

/// What a `select` gives.
pub(super) fn chosen(case: usize, value: Value) -> Value {
    List::exactly([case.into(), value].into_iter()).into()
}

impl Scheduler {
    pub(super) fn select(
        &self,
        task: &Rc<Task>,
        mut cases: Vec<Case>,
    ) -> Result<Option<Value>, Fault> {
        // Each ready case replaces the choice with a chance of one in their number so far.
        let (mut choice, mut ready) = (None, 0);
        for index in (0..cases.len()).filter(|&index| cases[index].is_ready()) {
            ready += 1;
            if ready == 1 || self.random.borrow_mut().usize(..ready) == 0 {
                choice = Some(index);
            }
        }
        let Some(index) =
            choice.or_else(|| cases.iter().position(|case| matches!(case.0, Head::Default)))
        else {
            let interests = cases
                .into_iter()
                .enumerate()
                .filter_map(|(index, case)| self.enlist(task, index, case));
            task.waiting.replace(Some(interests.collect()));
            return Ok(None);
        };
        let value = match cases.swap_remove(index).0 {
            Head::Receive(channel) => Ok(channel.receive(self)),
            Head::Send(channel, value) => channel.send(value.clone(), self).map(|()| value),
            Head::Await(awaited) => self.take_over(&awaited),
            Head::After(..) | Head::Default => Ok(Value::NIL),
        };
        for case in cases {
            if let Head::Await(other) = case.0 {
                self.cancel(other, NOT_CHOSEN);
            }
        }
        Ok(Some(chosen(index, value?)))
    }

    fn enlist(&self, task: &Rc<Task>, index: usize, case: Case) -> Option<Interest> {
        let waiter = |value| Waiter::new(task, Some(index), value);
        match case.0 {
            Head::Receive(channel) => {
                channel.receivers.borrow_mut().push(waiter(Value::NIL));
                Some(Interest::Receive(channel))
            }
            Head::Send(channel, value) => {
                channel.senders.borrow_mut().push(waiter(value));
                Some(Interest::Send(channel))
            }
            Head::Await(awaited) => {
                awaited.awaiters.borrow_mut().push(waiter(Value::NIL));
                Some(Interest::Await(awaited, index))
            }
            Head::After(duration, millis) => {
                Some(self.reactor.set_timer(duration?, waiter(millis)))
            }
            Head::Default => None,
        }
    }
}
