//! Channels. A value goes straight to a waiting receiver if there is one, so it is never in two places.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use super::Scheduler;
use super::queue::WaitQueue;
use crate::Fault;
use crate::code::Parameter;
use crate::value::{Kind, Layout, Schema, Value};

pub(crate) const CHANNEL_MODULE: &str = "slug.channel";

thread_local! {
    static FULL: Schema = schema("Full", vec![Parameter::untagged("value", None)]);
    static EMPTY: Schema = schema("Empty", Vec::new());
}

fn schema(name: &str, fields: Vec<Parameter>) -> Schema {
    Layout::register(name.into(), fields).new_schema()
}

pub(crate) fn channel_schema(name: &str) -> Option<Schema> {
    match name {
        "Full" => Some(FULL.with(|&schema| schema)),
        "Empty" => Some(EMPTY.with(|&schema| schema)),
        _ => None,
    }
}

/// `Full {value}` or `Empty {}`.
fn received(value: Option<Value>) -> Value {
    if value.is_some() { &FULL } else { &EMPTY }.with(|schema| schema.instance(value.into_iter()))
}

fn closed() -> Fault {
    Fault::new("ChannelError", "cannot send on a closed channel")
}

#[derive(Default)]
pub(crate) struct Channel {
    capacity: usize,
    buffer: RefCell<VecDeque<Value>>,
    is_closed: Cell<bool>,
    pub(super) receivers: RefCell<WaitQueue>,
    pub(super) senders: RefCell<WaitQueue>,
}

impl Channel {
    pub(crate) fn with_capacity(capacity: usize) -> Value {
        Value::new_object(Kind::Channel, Rc::new(Channel { capacity, ..Channel::default() }))
    }

    pub(crate) fn of(value: &Value) -> Option<&Rc<Channel>> {
        value.object()
    }

    pub(super) fn can_receive(&self) -> bool {
        !self.buffer.borrow().is_empty()
            || self.is_closed.get()
            || self.senders.borrow_mut().has_waiter()
    }

    pub(super) fn can_send(&self) -> bool {
        self.buffer.borrow().len() < self.capacity
            || self.is_closed.get()
            || self.receivers.borrow_mut().has_waiter()
    }

    /// Only once [`Channel::can_receive`] has said so.
    pub(super) fn receive(&self, scheduler: &Scheduler) -> Value {
        let (buffered, sender) =
            (self.buffer.borrow_mut().pop_front(), self.senders.borrow_mut().pop());
        let Some(sender) = sender else { return received(buffered) };
        let sent = sender.value.clone();
        scheduler.wake(&sender, Ok(sent.clone()));
        if buffered.is_none() {
            return received(Some(sent));
        }
        self.buffer.borrow_mut().push_back(sent);
        received(buffered)
    }

    /// Only once [`Channel::can_send`] has said so.
    pub(super) fn send(&self, value: Value, scheduler: &Scheduler) -> Result<(), Fault> {
        if self.is_closed.get() {
            return Err(closed());
        }
        let receiver = self.receivers.borrow_mut().pop();
        match receiver {
            Some(receiver) => scheduler.wake(&receiver, Ok(received(Some(value)))),
            None => self.buffer.borrow_mut().push_back(value),
        }
        Ok(())
    }

    pub(crate) fn close(&self, scheduler: &Scheduler) {
        self.is_closed.set(true);
        scheduler.wake_all(&self.receivers, || Ok(received(None)));
        scheduler.wake_all(&self.senders, || Err(closed()));
    }
}
