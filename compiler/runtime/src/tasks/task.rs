//! One task.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Instant;

use super::Watch;
use super::channel::Channel;
use super::nursery::Nursery;
use super::queue::WaitQueue;
use crate::machine::Stack;
use crate::modules::Module;
use crate::value::Value;

pub(super) struct Task {
    /// In order of creation.
    pub(super) id: u64,
    /// `None` while it runs, before it starts and after it ends.
    pub(super) stack: RefCell<Option<Stack>>,
    /// The nursery that it belongs to, then those that it has opened. Empty once it has ended.
    pub(super) nurseries: RefCell<Vec<Rc<Nursery>>>,
    /// Whether it takes up one of the places of its nursery's limit.
    pub(super) holds_place: Cell<bool>,
    pub(super) cancellation: Cell<Cancellation>,
    /// Numbers its waits. A waiter with an older number has been withdrawn.
    pub(super) ticket: Cell<u64>,
    pub(super) is_waiting: Cell<bool>,
    /// What could end its wait.
    pub(super) interests: RefCell<Vec<Interest>>,
    pub(super) outcome: OnceCell<Outcome>,
    pub(super) awaiters: RefCell<WaitQueue>,
    /// The nursery that will throw its failure unless someone awaits it, and its place there.
    pub(super) reported_to: Cell<Option<(std::rc::Weak<Nursery>, u64)>>,
    /// The raised errors that its handlers got most recently, for `stacktrace`.
    pub(super) caught: RefCell<VecDeque<Value>>,
    /// The modules whose bodies it is running, or was spawned from, outermost first.
    pub(super) loading: RefCell<Rc<[&'static Module]>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cancellation {
    None,
    /// To be raised at its next wait, or at the end of its time slice.
    Requested(&'static str),
    /// Raised already. Its defers may now wait like any other code.
    Unwinding(&'static str),
}

pub(super) enum Outcome {
    Value(Value),
    /// A raised error.
    Failed(Value),
    Cancelled(&'static str),
}

/// One of the things that a task waits for.
pub(super) enum Interest {
    Receive(Rc<Channel>),
    Send(Rc<Channel>),
    /// With the number of the `select` case.
    Await(Rc<Task>, usize),
    Timer(Instant, u64),
    Source(Watch),
    Work(u64),
    Nursery(Rc<Nursery>),
}

/// A task's entry with one thing that it waits for.
pub(super) struct Waiter {
    pub(super) task: Rc<Task>,
    ticket: u64,
    /// The case of a `select`, if that is what waits.
    pub(super) case: Option<usize>,
    /// What it sends, or what a timer gives.
    pub(super) value: Value,
}

impl Waiter {
    pub(super) fn new(task: &Rc<Task>, case: Option<usize>, value: Value) -> Waiter {
        Waiter { task: task.clone(), ticket: task.ticket.get(), case, value }
    }

    pub(super) fn is_current(&self) -> bool {
        self.ticket == self.task.ticket.get()
    }
}

impl Task {
    pub(super) fn new(id: u64, nursery: Rc<Nursery>, loading: Rc<[&'static Module]>) -> Rc<Task> {
        Rc::new(Task {
            id,
            stack: None.into(),
            nurseries: vec![nursery].into(),
            holds_place: false.into(),
            cancellation: Cancellation::None.into(),
            ticket: 0.into(),
            is_waiting: false.into(),
            interests: RefCell::default(),
            outcome: OnceCell::new(),
            awaiters: RefCell::default(),
            reported_to: None.into(),
            caught: RefCell::default(),
            loading: loading.into(),
        })
    }

    pub(super) fn wait_for(&self, interest: Interest) {
        self.interests.borrow_mut().push(interest);
        self.is_waiting.set(true);
    }

    /// The reason, if it has been cancelled and does not know yet.
    pub(super) fn take_cancellation(&self) -> Option<&'static str> {
        let Cancellation::Requested(reason) = self.cancellation.get() else { return None };
        self.cancellation.set(Cancellation::Unwinding(reason));
        Some(reason)
    }
}

/// While this lives, a task counts as running a module's body.
pub(crate) struct Loading {
    task: std::rc::Weak<Task>,
    before: Rc<[&'static Module]>,
}

impl Loading {
    pub(super) fn begin(task: &Rc<Task>, module: &'static Module) -> Loading {
        let before =
            task.loading.replace_with(|before| before.iter().copied().chain([module]).collect());
        Loading { task: Rc::downgrade(task), before }
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        if let Some(task) = self.task.upgrade() {
            task.loading.replace(self.before.clone());
        }
    }
}
