//! The life of a task within its nursery: spawning, ending, failing and being cancelled.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::queue::WaitQueue;
use super::task::{Cancellation, Interest, Outcome, Task, Waiter};
use super::{Scheduler, Wake};
use crate::Fault;
use crate::host::Step;
use crate::raised::Raised;
use crate::value::{Kind, Value};

const SIBLING_FAILED: &str = "sibling cancelled due to fail-fast";
const BODY_FAILED: &str = "the body of its nursery ended early";

#[derive(Default)]
pub(super) struct Nursery {
    /// The tasks that have not ended, by id.
    pub(super) tasks: RefCell<BTreeMap<u64, Rc<Task>>>,
    /// How many more of the body's tasks may start; `None` without a limit.
    places: Cell<Option<u64>>,
    /// By id: the tasks that wait for a place.
    queued: RefCell<BTreeMap<u64, (Rc<Task>, Step)>>,
    /// The tasks whose failures nobody has taken over, in the order that they failed.
    failures: RefCell<BTreeMap<u64, Rc<Task>>>,
    /// Set while its tasks are being cancelled, so that any they still spawn are too.
    closing: Cell<Option<&'static str>>,
    /// The body, once it has ended. Its waiter's value tells whether it wants to hear of failures.
    pub(super) body: RefCell<WaitQueue>,
}

impl Scheduler {
    fn current_nursery(&self) -> Rc<Nursery> {
        self.current().nurseries.borrow().last().cloned().unwrap_or_default()
    }

    pub(crate) fn open_nursery(&self, limit: &Value) -> Result<(), Fault> {
        let places = limit.as_integer().filter(|&limit| limit > 0).map(i64::unsigned_abs);
        if places.is_none() && !limit.is_nil() {
            return Err(Fault::unlike("a nursery's limit must be a positive integer", limit));
        }
        let nursery = Nursery { places: places.into(), ..Nursery::default() };
        self.current().nurseries.borrow_mut().push(Rc::new(nursery));
        Ok(())
    }

    pub(crate) fn close_nursery(&self) {
        let task = self.current();
        let mut nurseries = task.nurseries.borrow_mut();
        if nurseries.len() > 1 {
            nurseries.pop();
        }
    }

    /// Gives the new task's handle. With `calls_result`, a result that takes no parameters is called too.
    pub(crate) fn spawn(&self, function: Value, calls_result: bool) -> Value {
        let (parent, nursery) = (self.current(), self.current_nursery());
        let task = Task::new(self.next_number(), nursery.clone(), parent.loading.borrow().clone());
        let mut first = Step::call(function, Vec::new());
        if calls_result {
            first = first.then(|_, result| {
                let is_thunk = result.prototypes().any(|prototype| prototype.parameters.is_empty());
                Ok(if is_thunk { Step::call(result, Vec::new()) } else { Step::done(result) })
            });
        }
        nursery.tasks.borrow_mut().insert(task.id, task.clone());
        let is_from_body = parent.nurseries.borrow().len() > 1;
        if is_from_body && nursery.places.get().is_some() {
            nursery.queued.borrow_mut().insert(task.id, (task.clone(), first));
            self.start_queued(&nursery);
        } else {
            self.make_ready(task.clone(), Wake::Start(first.into()));
        }
        let inherited = match parent.cancellation.get() {
            Cancellation::Requested(reason) => Some(reason),
            _ => nursery.closing.get(),
        };
        inherited.into_iter().for_each(|reason| self.cancel(&task, reason));
        Value::new_object(Kind::Task, task)
    }

    fn start_queued(&self, nursery: &Nursery) {
        if let Some(places @ 1..) = nursery.places.get()
            && let Some((_, (task, first))) = nursery.queued.borrow_mut().pop_first()
        {
            nursery.places.set(Some(places - 1));
            task.holds_place.set(true);
            self.make_ready(task, Wake::Start(first.into()));
        }
    }

    /// Ends the running task, with its result or a raised error.
    pub(crate) fn finish(&self, result: Result<Value, Value>) {
        let task = self.current();
        let is_cancellation =
            |raised: &Value| Raised::of(raised).is_some_and(|raised| raised.is_cancellation);
        let outcome = match (result, task.cancellation.get()) {
            (Err(raised), _) if !is_cancellation(&raised) => Outcome::Failed(raised),
            (_, Cancellation::Unwinding(reason)) => Outcome::Cancelled(reason),
            (Ok(value), _) => Outcome::Value(value),
            (Err(raised), _) => Outcome::Failed(raised),
        };
        task.outcome.get_or_init(|| outcome);
        task.caught.take();
        let nursery = task.nurseries.take().swap_remove(0);
        nursery.tasks.borrow_mut().remove(&task.id);

        let is_awaited = task.awaiters.borrow_mut().has_waiter();
        if matches!(task.outcome.get(), Some(Outcome::Failed(_))) && !is_awaited {
            self.record_failure(&nursery, &task);
            self.cancel_all(&nursery, SIBLING_FAILED);
        }
        self.wake_all(&task.awaiters, || self.take_over(&task));
        if task.holds_place.get() {
            nursery.places.set(nursery.places.get().map(|places| places + 1));
            self.start_queued(&nursery);
        }
        let body = nursery.tasks.borrow().is_empty().then(|| nursery.body.borrow_mut().pop());
        if let Some(body) = body.flatten() {
            self.wake(&body, leave(&nursery, &body.task, body.value.is_truthy()));
        }
    }

    fn record_failure(&self, nursery: &Rc<Nursery>, task: &Rc<Task>) {
        let mut failures = nursery.failures.borrow_mut();
        // After a failure that nobody has a handle to await, no later one can ever be the first.
        if failures.last_key_value().is_none_or(|(_, earlier)| Rc::strong_count(earlier) > 1) {
            let number = self.next_number();
            failures.insert(number, task.clone());
            task.reported_to.set(Some((Rc::downgrade(nursery), number)));
        }
    }

    /// What awaiting an ended task gives. Its nursery is relieved of its failure.
    pub(super) fn take_over(&self, task: &Task) -> Result<Value, Fault> {
        if let Some((nursery, number)) = task.reported_to.take()
            && let Some(nursery) = nursery.upgrade()
        {
            nursery.failures.borrow_mut().remove(&number);
        }
        match task.outcome.get() {
            Some(Outcome::Value(value)) => Ok(value.clone()),
            Some(Outcome::Failed(raised)) => Err(Fault::again(raised.clone())),
            Some(Outcome::Cancelled(reason)) => Err(Fault::cancelled(reason)),
            None => Ok(Value::NIL),
        }
    }

    /// Waits for the current nursery's tasks. Being cancelled does not cut this short, but cancels them.
    pub(super) fn join(&self, task: &Rc<Task>, body_failed: bool) -> Result<Option<Value>, Fault> {
        let nursery = self.current_nursery();
        if nursery.tasks.borrow().is_empty() {
            return leave(&nursery, task, !body_failed).map(Some);
        }
        let reason = match task.cancellation.get() {
            Cancellation::Requested(reason) => Some(reason),
            Cancellation::Unwinding(reason) if body_failed => Some(reason),
            _ => body_failed.then_some(BODY_FAILED),
        };
        if let Some(reason) = reason {
            nursery.closing.set(Some(reason));
            self.cancel_all(&nursery, reason);
        }
        nursery.body.borrow_mut().push(Waiter::new(task, None, (!body_failed).into()));
        task.wait_for(Interest::Nursery(nursery));
        Ok(None)
    }

    fn cancel_all(&self, nursery: &Nursery, reason: &'static str) {
        let tasks = nursery.tasks.borrow().values().cloned().collect();
        self.cancel_each(tasks, reason);
    }

    pub(super) fn cancel(&self, task: &Rc<Task>, reason: &'static str) {
        if task.outcome.get().is_none() {
            self.cancel_each(vec![task.clone()], reason);
        }
    }

    fn cancel_each(&self, mut tasks: Vec<Rc<Task>>, reason: &'static str) {
        for index in 0.. {
            let Some(task) = tasks.get(index).cloned() else { break };
            if task.outcome.get().is_some() || task.cancellation.get() != Cancellation::None {
                continue;
            }
            task.cancellation.set(Cancellation::Requested(reason));
            let queued = task.nurseries.borrow()[0].queued.borrow_mut().remove(&task.id);
            if let [Interest::Nursery(inner)] = &task.interests.borrow()[..] {
                inner.closing.set(Some(reason));
                tasks.extend(inner.tasks.borrow().values().cloned());
                continue;
            }
            if queued.is_some() || self.withdraw(&task, |_, _| {}) {
                task.take_cancellation();
                self.make_ready(task, Wake::Raise(Fault::cancellation(reason)));
            }
        }
    }
}

/// What the body gets once its nursery is empty. If it has failed itself, that is always `nil`.
fn leave(nursery: &Nursery, body: &Task, may_throw: bool) -> Result<Value, Fault> {
    nursery.closing.set(None);
    let first = nursery.failures.take().pop_first().filter(|_| may_throw);
    if let Some(reason) = may_throw.then(|| body.take_cancellation()).flatten() {
        return Err(Fault::cancellation(reason));
    }
    match first.as_ref().and_then(|(_, task)| task.outcome.get()) {
        Some(Outcome::Failed(raised)) => Err(Fault::again(raised.clone())),
        _ => Ok(Value::NIL),
    }
}
