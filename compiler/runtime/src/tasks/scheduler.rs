//! Whose turn it is, and how a task goes to sleep and wakes.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::Watch;
use super::nursery::Nursery;
use super::pool::Work;
use super::queue::WaitQueue;
use super::reactor::Reactor;
use super::select::{NOT_CHOSEN, chosen};
use super::task::{Interest, Loading, Outcome, Task, Waiter};
use crate::Fault;
use crate::host::Step;
use crate::machine::Stack;
use crate::modules::Module;
use crate::raised::Raised;
use crate::value::Value;

/// Timers and sockets are looked at after each time slice, and otherwise after this many turns.
const TURNS_PER_POLL: u32 = 64;
/// How many caught errors a task remembers the traces of.
const REMEMBERED_ERRORS: usize = 8;

pub(crate) enum Wait {
    Sleep(Duration),
    Ready(Watch),
    Work(Work),
    Nursery { cancel: bool },
}

/// How a task goes on.
pub(crate) enum Wake {
    Start(Box<Step>),
    Continue,
    Return(Value),
    Raise(Fault),
}

pub(crate) enum Turn {
    Run(Stack, Wake),
    /// Nothing is ready yet.
    Idle,
    Deadlock,
}

pub(crate) struct Scheduler {
    root: RefCell<Rc<Nursery>>,
    main: RefCell<Rc<Task>>,
    current: RefCell<Rc<Task>>,
    ready: RefCell<VecDeque<(Rc<Task>, Wake)>>,
    turns_to_poll: Cell<u32>,
    numbers: Cell<u64>,
    pub(super) reactor: Reactor,
    /// Seeded, so that a program whose tasks only talk to each other runs the same way each time.
    pub(super) random: RefCell<fastrand::Rng>,
}

impl Scheduler {
    pub(crate) fn new() -> Scheduler {
        let root = Rc::new(Nursery::default());
        let main = Task::new(0, root.clone(), Rc::new([]));
        Scheduler {
            root: root.into(),
            current: main.clone().into(),
            main: main.into(),
            ready: RefCell::default(),
            turns_to_poll: 0.into(),
            numbers: 0.into(),
            reactor: Reactor::default(),
            random: fastrand::Rng::with_seed(0).into(),
        }
    }

    pub(super) fn next_number(&self) -> u64 {
        self.numbers.set(self.numbers.get() + 1);
        self.numbers.get()
    }

    pub(super) fn current(&self) -> Rc<Task> {
        self.current.borrow().clone()
    }

    pub(crate) fn start_main(&self, first: Step) {
        let main = Task::new(self.next_number(), self.root.borrow().clone(), Rc::new([]));
        self.main.replace(main.clone());
        self.make_ready(main, Wake::Start(first.into()));
    }

    pub(crate) fn is_main_running(&self) -> bool {
        Rc::ptr_eq(&self.current.borrow(), &self.main.borrow())
    }

    /// Forgets every task, without running it further.
    pub(crate) fn abandon_all(&self) {
        for task in self.all_tasks() {
            self.withdraw(&task, |_, _| {});
            task.stack.take();
            task.outcome.get_or_init(|| Outcome::Cancelled("interrupted"));
            task.nurseries.take();
        }
        self.ready.take();
        self.root.take();
    }

    fn all_tasks(&self) -> Vec<Rc<Task>> {
        let mut tasks = vec![self.main.borrow().clone()];
        tasks.extend(self.root.borrow().tasks.borrow().values().cloned());
        for index in 0.. {
            let Some(task) = tasks.get(index).cloned() else { break };
            for opened in task.nurseries.borrow().iter().skip(1) {
                tasks.extend(opened.tasks.borrow().values().cloned());
            }
        }
        tasks
    }

    pub(crate) fn for_each_stack(&self, mut visit: impl FnMut(&Stack)) {
        self.all_tasks().iter().for_each(|task| task.stack.borrow().iter().for_each(&mut visit));
    }

    pub(super) fn make_ready(&self, task: Rc<Task>, wake: Wake) {
        self.ready.borrow_mut().push_back((task, wake));
    }

    pub(crate) fn next_turn(&self) -> Turn {
        let is_idle = self.ready.borrow().is_empty();
        if self.reactor.has_waiters() {
            if is_idle || self.turns_to_poll.get() == 0 {
                self.turns_to_poll.set(TURNS_PER_POLL);
                self.wake_due(self.reactor.poll(is_idle));
            }
            self.turns_to_poll.set(self.turns_to_poll.get() - 1);
        } else if is_idle {
            return Turn::Deadlock;
        }
        let Some((task, wake)) = self.ready.borrow_mut().pop_front() else { return Turn::Idle };
        let stack = task.stack.take().unwrap_or_else(Stack::new);
        self.current.replace(task);
        Turn::Run(stack, wake)
    }

    pub(crate) fn suspend(&self, stack: Stack) {
        self.current.borrow().stack.replace(Some(stack));
    }

    /// Puts the running task at the back of the line.
    pub(crate) fn requeue(&self, stack: Stack) {
        self.suspend(stack);
        self.make_ready(self.current(), Wake::Continue);
        self.turns_to_poll.set(0);
    }

    pub(crate) fn raise_in_main(&self, fault: Fault) {
        let main = self.main.borrow().clone();
        self.withdraw(&main, |_, _| {});
        self.make_ready(main, Wake::Raise(fault));
    }

    pub(crate) fn take_cancellation(&self) -> Option<Fault> {
        self.current.borrow().take_cancellation().map(Fault::cancellation)
    }

    /// Gives the result if there is no need to wait. Otherwise the running task must now be suspended.
    pub(crate) fn wait(&self, wait: Wait) -> Result<Option<Value>, Fault> {
        let task = self.current();
        let waiter = || Waiter::new(&task, None, Value::NIL);
        let interest = match wait {
            Wait::Nursery { cancel } => return self.join(&task, cancel),
            _ if let Some(reason) = task.take_cancellation() => {
                return Err(Fault::cancellation(reason));
            }
            Wait::Sleep(duration) => self.reactor.set_timer(duration, waiter()),
            Wait::Ready(watch) => self.reactor.await_source(watch, waiter()),
            Wait::Work(work) => self.reactor.start_work(work, waiter()).map_err(Fault::host)?,
        };
        task.wait_for(interest);
        Ok(None)
    }

    /// Ends a task's wait with every one of the things that it waited for, and tells whether it was
    /// waiting. `awaited` is given each task among those things, with the number of its case.
    #[inline(always)]
    pub(super) fn withdraw(&self, task: &Task, mut awaited: impl FnMut(Rc<Task>, usize)) -> bool {
        task.ticket.set(task.ticket.get() + 1);
        let mut interests = task.interests.borrow_mut();
        while let Some(interest) = interests.pop() {
            match interest {
                Interest::Receive(channel) => channel.receivers.borrow_mut().note_withdrawal(),
                Interest::Send(channel) => channel.senders.borrow_mut().note_withdrawal(),
                Interest::Nursery(nursery) => nursery.body.borrow_mut().note_withdrawal(),
                Interest::Await(other, case) => {
                    other.awaiters.borrow_mut().note_withdrawal();
                    awaited(other, case);
                }
                Interest::Timer(..) | Interest::Source(_) | Interest::Work(_) => {
                    self.reactor.withdraw(&interest)
                }
            }
        }
        task.is_waiting.replace(false)
    }

    pub(super) fn wake(&self, waiter: &Waiter, result: Result<Value, Fault>) {
        let mut losers = Vec::new();
        self.withdraw(&waiter.task, |other, case| {
            losers.extend((Some(case) != waiter.case).then_some(other))
        });
        let wake = match (result, waiter.case) {
            (Ok(value), Some(case)) => Wake::Return(chosen(case, value)),
            (Ok(value), None) => Wake::Return(value),
            (Err(fault), _) => Wake::Raise(fault),
        };
        self.make_ready(waiter.task.clone(), wake);
        losers.iter().for_each(|other| self.cancel(other, NOT_CHOSEN));
    }

    pub(super) fn wake_all(
        &self,
        queue: &RefCell<WaitQueue>,
        result: impl Fn() -> Result<Value, Fault>,
    ) {
        std::iter::from_fn(|| queue.borrow_mut().pop())
            .for_each(|waiter| self.wake(&waiter, result()));
    }

    pub(crate) fn watch(&self, source: &mut impl mio::event::Source) -> std::io::Result<Watch> {
        self.reactor.watch(source)
    }

    pub(crate) fn wake_watchers(&self, watch: Watch) {
        self.wake_due(self.reactor.take_watchers(watch));
    }

    fn wake_due(&self, waiters: Vec<Waiter>) {
        for waiter in waiters.iter().filter(|waiter| waiter.is_current()) {
            self.wake(waiter, Ok(waiter.value.clone()));
        }
    }

    pub(crate) fn note_caught(&self, raised: Value) {
        let task = self.current.borrow();
        let mut caught = task.caught.borrow_mut();
        if caught.front().is_none_or(|latest| !latest.is_identical(&raised)) {
            caught.truncate(REMEMBERED_ERRORS - 1);
            caught.push_front(raised);
        }
    }

    /// The raised error that the running task most recently caught with this value.
    pub(crate) fn recently_caught(&self, error: &Value) -> Option<Value> {
        let has_value =
            |record: &&Value| Raised::of(record).is_some_and(|raised| raised.value == *error);
        self.current.borrow().caught.borrow().iter().find(has_value).cloned()
    }

    /// The modules whose bodies the running task is in, outermost first.
    pub(crate) fn loading(&self) -> Rc<[&'static Module]> {
        self.current.borrow().loading.borrow().clone()
    }

    pub(crate) fn begin_loading(&self, module: &'static Module) -> Loading {
        Loading::begin(&self.current.borrow(), module)
    }
}
